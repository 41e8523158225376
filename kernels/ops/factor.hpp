// Cholesky factors and linear systems. Entry is V or Complex<V>.
#pragma once

#include "kernels/core/machine.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// Entries [first, first + count) of column j. Their sums run side by side, each in its own order.
template <int count, class Entry, class V>
PDD_INLINE void cholesky_entries(const Matrix<Entry, V>& a, const Matrix<Entry, V>& factor, Int first, Int j,
                                 const V& shrink) {
  Entry sums[count];
  PDD_UNROLL for (int i = 0; i < count; ++i) sums[i] = Entry(V(0));
  for (Int k = 0; k < j; ++k) {
    PDD_UNROLL for (int i = 0; i < count; ++i) sums[i] =
        add_conjugate_product(sums[i], factor(j, k), factor(first + i, k));
  }
  PDD_UNROLL for (int i = 0; i < count; ++i) factor(first + i, j) = (a(first + i, j) - sums[i]) * shrink;
}

/// Reads the lower triangle. From the first pivot that is not positive on, the columns are not finite.
template <class Entry, class Team, class V>
PDD_KERNEL void factorise_cholesky(const Team& team, const Matrix<Entry, V> a, const Matrix<Entry, V> factor,
                                   Int size) {
  constexpr int together = Team::serial && std::is_same_v<Entry, V> ? 8 / registers_of<V> : 1;
  for (Int j = 0; j < size; ++j) {
    V square = real_part(a(j, j));
    PDD_COLD_LOOP for (Int k = 0; k < j; ++k) square = square - abs2(factor(j, k));
    const V pivot = sqrt(square), shrink = V(1) / pivot;
    for_each(team, j + 1, [&](Int i) { factor(i, j) = Entry(i == j ? pivot : V(0)); });
    Int first = j + 1;
    if constexpr (together > 1) {
      // The last group overlaps the one before, which is faster than single sums.
      for (; first < size && j + together < size; first += together)
        cholesky_entries<together>(a, factor, first + together <= size ? first : size - together, j, shrink);
    }
    for_each(team, size - first, [&](Int i) { cholesky_entries<1>(a, factor, first + i, j, shrink); });
    team.sync();
  }
}

template <class Entry, class Team, class V>
PDD_INLINE void cholesky(const Team& team, const Machine<V>& machine, const Instruction& op) {
  factorise_cholesky(team, machine.template matrix<Entry>(op.a), machine.template matrix<Entry>(op.out),
                     op.rows);
}

/// x = a⁻¹·b for triangular a. A thread keeps its columns throughout, so no barrier is needed.
template <class Entry, class Team, class V>
PDD_KERNEL void substitute(const Team& team, const Matrix<Entry, V> a, const Matrix<Entry, V> b,
                           const Matrix<Entry, V> x, Int size, Int columns, bool upper) {
  for (Int done = 0; done < size; ++done) {
    const Int row = upper ? size - 1 - done : done, first = upper ? row + 1 : 0;
    const Entry inverse = reciprocal(a(row, row));
    for_each(team, columns, [&](Int column) {
      Entry rest = b(row, column);
      for (Int k = first; k < first + done; ++k) rest = subtract_product(rest, a(row, k), x(k, column));
      x(row, column) = rest * inverse;
    });
  }
}

template <class Entry, class Team, class V>
PDD_INLINE void solve_triangular(const Team& team, const Machine<V>& machine, const Instruction& op) {
  substitute(team, machine.template matrix<Entry>(op.a), machine.template matrix<Entry>(op.b),
             machine.template matrix<Entry>(op.out), op.rows, op.columns, (op.flags & upper_a) != 0);
}

/// Exchanges row `row` with row `chosen`, which differs from lane to lane, over columns [first, end).
template <class Team, class Entry, class V>
PDD_INLINE void exchange_rows(const Team& team, const Matrix<Entry, V>& a, Int row, const V& chosen, Int rows,
                              Int first, Int end) {
  for (Int other = row + 1; other < rows; ++other) {
    const auto swap = chosen == number<V>(static_cast<double>(other));
    if (!any(swap)) continue;
    for_each(team, end - first, [&](Int j) {
      const Entry upper = a(row, first + j), lower = a(other, first + j);
      a(row, first + j) = select(swap, lower, upper);
      a(other, first + j) = select(swap, upper, lower);
    });
  }
}

/// The first position in [first, end) with the largest size(position). Every thread finds it alone.
template <class V, class Size>
PDD_INLINE V position_of_largest(Int first, Int end, Size size) {
  V best = size(first), position = number<V>(static_cast<double>(first));
  PDD_COLD_LOOP for (Int i = first + 1; i < end; ++i) {
    const V candidate = size(i);
    position = select(candidate > best, number<V>(static_cast<double>(i)), position);
    best = larger(candidate, best);
  }
  return position;
}

/// Brings a large entry of column k to the diagonal. One within a quarter of the largest stays: that is as
/// stable in practice, and in most matrices no lane then needs an exchange. The row also changes its sign,
/// which keeps the determinant.
template <class Team, class Entry, class V>
PDD_INLINE void choose_pivot(const Team& team, const Matrix<Entry, V>& work, Int k, Int size, Int width) {
  V peak(0);
  PDD_COLD_LOOP for (Int i = k + 1; i < size; ++i) peak = larger(rough_modulus(work(i, k)), peak);
  const auto small = V(4) * rough_modulus(work(k, k)) < peak;
  if (!any(small)) return;
  const V chosen = position_of_largest<V>(k, size, [&](Int i) { return rough_modulus(work(i, k)); });
  team.sync();
  exchange_rows(team, work, k, select(small, chosen, V(-1)), size, k, width);
  for_each(team, width - k,
           [&](Int j) { work(k, k + j) = select(small, work(k, k + j) * V(-1), work(k, k + j)); });
  team.sync();
}

/// Rows [first, end) lose their entry in column k times row k, over columns [from, width).
template <class Team, class Entry>
PDD_INLINE void clear_column(const Team& team, Entry* work, Int width, Int k, Int first, Int end, Int from) {
  const Entry* const pivot_row = work + k * width;
  if constexpr (Team::serial) {
    for (Entry* row = work + first * width; row != work + end * width; row += width) {
      const Entry factor = row[k];
      for (Int j = from; j < width; ++j) row[j] = subtract_product(row[j], factor, pivot_row[j]);
    }
  } else {
    for_each(team, end - first, width - from, [=](Int i, Int j) {
      Entry* const row = work + (first + i) * width;
      row[from + j] = subtract_product(row[from + j], row[k], pivot_row[from + j]);
    });
  }
  team.sync();
}

/// Gaussian elimination on [a | b], in the contiguous `out`. Each pivot row is divided by its pivot.
template <class Entry, class Team, class V>
PDD_KERNEL void eliminate(const Team& team, const Machine<V>& machine, const Instruction& op) {
  const auto a = machine.template matrix<Entry>(op.a), b = machine.template matrix<Entry>(op.b);
  const auto matrix = machine.template matrix<Entry>(op.out);
  Entry* const work = &matrix(0, 0);
  const Int size = op.rows, width = size + op.columns;
  const bool conjugated = (op.flags & conjugate_a) != 0;
  for_each(team, size, size,
           [=](Int i, Int j) { work[i * width + j] = conjugated ? conjugate(a(i, j)) : a(i, j); });
  for_each(team, size, width - size, [=](Int i, Int j) { work[i * width + size + j] = b(i, j); });
  team.sync();
  for (Int k = 0; k < size; ++k) {
    choose_pivot(team, matrix, k, size, width);
    Entry* const row = work + k * width;
    // After a zero pivot the solution is not finite, but the other pivots are, so that the determinant is 0.
    const Entry inverse = reciprocal(row[k]);
    const Entry or_zero = select(rough_modulus(row[k]) == V(0), Entry(V(0)), inverse);
    for_each(team, size - k - 1, [=](Int j) { row[k + 1 + j] = row[k + 1 + j] * or_zero; });
    for_each(team, width - size, [=](Int j) { row[size + j] = row[size + j] * inverse; });
    team.sync();
    clear_column(team, work, width, k, k + 1, size, k + 1);
  }
  for (Int k = size - 1; k > 0; --k) clear_column(team, work, width, k, 0, k, size);
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
