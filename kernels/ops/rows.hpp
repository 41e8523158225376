// The instructions that look along rows: sums, maxima, and the searches inside projections.
#pragma once

#include "kernels/core/machine.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// Calls kernel(columns). On one thread the commonest short rows get their length as a constant, because
/// their loops would cost more than their arithmetic.
template <class Team, class Kernel>
PDD_INLINE void with_row_length(const Instruction& op, Kernel kernel) {
  if constexpr (Team::serial) {
    if (op.columns == 2) return kernel(std::integral_constant<Int, 2>{});
    if (op.columns == 4) return kernel(std::integral_constant<Int, 4>{});
  }
  kernel(Int{op.columns});
}

/// out[row] = reduce(crew, row)
template <class Out, class Team, class V, class Reduce>
PDD_INLINE void reduce_rows(const Team& team, const Machine<V>& machine, const Instruction& op,
                            Reduce reduce) {
  const auto out = machine.template matrix<Out>(op.out);
  for_each_row(team, op.rows, op.columns, [=](const auto& crew, Int row) {
    const Out result = reduce(crew, row);
    if (leads(crew)) out(row, 0) = result;
  });
}

template <class Entry, class Team, class V, class Length>
PDD_KERNEL void sum_rows(const Team& team, const Machine<V>& machine, const Instruction& op, Length columns) {
  const auto a = machine.template matrix<Entry>(op.a);
  reduce_rows<Entry>(team, machine, op, [=](const auto& crew, Int row) {
    Entry sum(V(0));
    for_each(crew, columns, [&](Int column) { sum = sum + a(row, column); });
    return team_sum(crew, sum);
  });
}

template <class Entry, class Team, class V, class Length>
PDD_KERNEL void inner_rows(const Team& team, const Machine<V>& machine, const Instruction& op,
                           Length columns) {
  const auto a = machine.template matrix<Entry>(op.a), b = machine.template matrix<Entry>(op.b);
  reduce_rows<V>(team, machine, op, [=](const auto& crew, Int row) {
    return accumulate<V>(crew, columns, [=](Int column, const V& sum) {
      return add_inner(sum, a(row, column), b(row, column));
    });
  });
}

template <class Team, class V, class Measure>
PDD_KERNEL void largest_rows(const Team& team, const Machine<V>& machine, const Instruction& op,
                             Measure measure) {
  const auto a = machine.matrix(op.a);
  const Int columns = op.columns;
  reduce_rows<V>(team, machine, op, [=](const auto& crew, Int row) {
    return largest(crew, columns, -infinity<V>(), [=](Int column) { return measure(a(row, column)); });
  });
}

/// θ with Σ max(a − θ, 0) = b, for projections on the simplex and the proximal operator of the maximum.
/// Michelot's iteration: θ ← (Σ of the entries above θ − b) / their count, which rises to the answer.
template <class Team, class V>
PDD_KERNEL void water_level(const Team& team, const Machine<V>& machine, const Instruction& op) {
  const auto a = machine.matrix(op.a), total = machine.matrix(op.b);
  const Int columns = op.columns;
  reduce_rows<V>(team, machine, op, [=](const auto& crew, Int row) {
    const V everything =
        accumulate<V>(crew, columns, [=](Int column, const V& sum) { return sum + a(row, column); });
    V level = (everything - total(row, 0)) / number<V>(static_cast<double>(columns));
    for (Int pass = 0; pass < columns; ++pass) {
      V sum(0), count(0);
      for_each(crew, columns, [&](Int column) {
        const auto above = a(row, column) > level;
        sum = sum + select(above, a(row, column), V(0));
        count = count + one_if<V>(above);
      });
      count = team_sum(crew, count);
      const V next = (team_sum(crew, sum) - total(row, 0)) / count;
      const auto rose = next > level && count > V(0);
      if (!any(rose)) break;
      level = select(rose, next, level);
    }
    return level;
  });
}

template <class Team, class V>
PDD_KERNEL void mark_top(const Team& team, const Machine<V>& machine, const Instruction& op) {
  const auto a = machine.matrix(op.a), out = machine.matrix(op.out);
  for_each(team, op.rows, op.columns, [&](Int row, Int column) {
    const V mine = a(row, column);
    V ahead(0);
    PDD_COLD_LOOP for (Int other = 0; other < column; ++other) {
      ahead = ahead + one_if<V>(a(row, other) >= mine);
    }
    PDD_COLD_LOOP for (Int other = column + 1; other < op.columns; ++other) {
      ahead = ahead + one_if<V>(a(row, other) > mine);
    }
    out(row, column) = one_if<V>(ahead < number<V>(op.depth));
  });
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
