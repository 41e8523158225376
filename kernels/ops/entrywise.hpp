// The instructions that work entry by entry.
#pragma once

#include "kernels/ops/entry_loop.hpp"
#include "kernels/ops/penalty.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

template <class Team, class V>
PDD_INLINE void apply_penalty(const Team& team, const Machine<V>& machine, const Instruction& op) {
  const auto apply = [&](auto function) {
    EntryLoop<Team, V, Cost::high>{team, machine, op}.run(
        function, machine.matrix(op.a), machine.matrix(op.b), machine.matrix(op.c), machine.matrix(op.d));
  };
  const auto shape = static_cast<PenaltyShape>(op.variant);
  const Opcode opcode = op.opcode;
  if (shape == PenaltyShape::l1 && opcode == Opcode::penalty_proximal) {
    return apply([](const V& z, const V& lambda, const V& /*parameter*/, const V& step) {
      return soft_threshold(z, lambda, step);
    });
  }
  apply([=](const V& z, const V& lambda, const V& parameter, const V& step) {
    const PenaltyFunction<V> phi{shape, lambda, parameter};
    if (opcode == Opcode::penalty_proximal) return phi.proximal(z, step);
    return opcode == Opcode::penalty_value ? phi.value(z) : phi.slope(z);
  });
}

template <class Team, class V>
PDD_INLINE void snap_to_nearest(const Team& team, const Machine<V>& machine, const Instruction& op) {
  using C = Complex<V>;
  const auto values = machine.template matrix<C>(op.b);
  EntryLoop<Team, V, Cost::high>{team, machine, op}.template unary<C>([values, count = op.depth](const C& x) {
    C best = values(0, 0);
    PDD_COLD_LOOP for (Int i = 1; i < count; ++i) {
      // x is nearer to v than to b if Re⟨v − b, x − (v + b)/2⟩ > 0, which also holds up for huge x.
      const C value = values(0, i), middle = (value + best) * number<V>(0.5);
      best = select(add_inner(V(0), value - best, x - middle) > V(0), value, best);
    }
    return select(is_nan(rough_modulus(x)), x, best);
  });
}

template <class Team, class V>
PDD_KERNEL void gather(const Team& team, const Machine<V>& machine, const Instruction& op) {
  const std::int32_t* const table = machine.tables + op.depth;
  V* const out = machine.at(op.out.offset);
  for_each(team, op.columns, [=](Int i) {
    V sum(0);
    for (Int source = table[i]; source < table[i + 1]; ++source) sum = sum + *machine.at(table[source]);
    out[i] = sum;
  });
}

template <class Team, class V>
PDD_KERNEL void load_pool(const Team& team, const Machine<V>& machine, const Instruction& op) {
  V* const out = machine.at(op.out.offset);
  const RealOf<V>* const from = machine.pool + op.a.offset;
  for_each(team, op.columns, [=](Int i) { out[i] = V(from[i]); });
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
