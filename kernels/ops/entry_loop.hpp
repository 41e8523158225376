// The loop of an instruction that works entry by entry.
#pragma once

#include <utility>

#include "kernels/core/machine.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// An operand, as one thread walks along one of its rows.
template <class Entry, class V>
struct Cursor {
  V* position;
  Int stride;

  PDD_INLINE Entry& next() {
    Entry& entry = *reinterpret_cast<Entry*>(position);
    position += stride;
    return entry;
  }
};

template <class Entry, class V>
PDD_INLINE Cursor<Entry, V> start_of_row(V* workspace, const Operand& operand, Int row) {
  return {workspace + (operand.offset + row * operand.row_stride), operand.column_stride};
}

/// The loop on one thread. Rows are mostly a few entries long, so setting a loop up costs as much as running
/// it. Each form is a function of its own, which keeps its set-up to what it needs.
template <int group, class Function, class Out, class V, class... Entries>
class SerialLoop {
 public:
  PDD_KERNEL static void run(V* workspace, const Instruction& op, Function function) {
    if constexpr (group > 1) {
      if (op.columns % group != 0)
        return SerialLoop<1, Function, Out, V, Entries...>::run(workspace, op, function);
    }
    if constexpr (!std::floating_point<V>) {  // scalars serve large models, whose rows are long
      if (op.rows <= 1) return one_row(workspace, op, function, 0, std::index_sequence_for<Entries...>{});
    }
    many_rows(workspace, op, function);
  }

 private:
  PDD_KERNEL static void many_rows(V* workspace, const Instruction& op, Function function) {
    Int row = 0;
    do {
      one_row(workspace, op, function, row, std::index_sequence_for<Entries...>{});
    } while (++row < op.rows);
  }

  template <std::size_t... which>
  PDD_INLINE static void one_row(V* workspace, const Instruction& op, Function function, Int row,
                                 std::index_sequence<which...> /*operands*/) {
    const Operand* const operands[] = {&op.a, &op.b, &op.c, &op.d};
    walk(op.columns, function, start_of_row<Out>(workspace, op.out, row),
         start_of_row<Entries>(workspace, *operands[which], row)...);
  }

  PDD_INLINE static void walk(Int count, Function function, Cursor<Out, V> out, Cursor<Entries, V>... in) {
    do {
      PDD_UNROLL for (int i = 0; i < group; ++i) out.next() = function(in.next()...);
    } while ((count -= group) != 0);
  }
};

/// What a function of entries takes: one machine instruction, a few, or a long series.
enum class Cost : std::uint8_t { least, low, high };

/// out = function(a, b, ...) for each entry, with operands of the given entry types. One thread takes four
/// entries at a time if they cost least, and a single number without a loop unless it costs more than that
/// would.
template <class Team, class V, Cost cost>
struct EntryLoop {
  const Team& team;
  const Machine<V>& machine;
  const Instruction& op;

  template <class Function, class... Entries>
  PDD_INLINE void run(Function function, Matrix<Entries, V>... operands) const {
    using Out = decltype(function(operands(0, 0)...));
    if constexpr (Team::serial) {
      if constexpr (cost != Cost::high && std::is_same_v<Out, V>) {
        if ((op.rows | op.columns) == 1) {
          *machine.at(op.out.offset) = function(*reinterpret_cast<Entries*>(operands.first)...);
          return;
        }
      }
      SerialLoop<cost == Cost::least ? 4 : 1, Function, Out, V, Entries...>::run(machine.workspace, op,
                                                                                 function);
    } else {
      const auto out = machine.template matrix<Out>(op.out);
      for_each(team, op.rows, op.columns,
               [=](Int row, Int column) { out(row, column) = function(operands(row, column)...); });
    }
  }
  template <class A = V, class Function>
  PDD_INLINE void unary(Function function) const {
    run(function, machine.template matrix<A>(op.a));
  }
  template <class A = V, class B = A, class Function>
  PDD_INLINE void binary(Function function) const {
    run(function, machine.template matrix<A>(op.a), machine.template matrix<B>(op.b));
  }
  template <class Function>
  PDD_INLINE void ternary(Function function) const {
    run(function, machine.matrix(op.a), machine.matrix(op.b), machine.matrix(op.c));
  }
};

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
