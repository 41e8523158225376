// The singular value decomposition by one-sided Jacobi rotations, which need no branch on the data.
#pragma once

#include "kernels/ops/factor.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// Makes the first `length` entries of rows p and q orthogonal by rotating `width` entries.
template <class Team, class Entry, class V>
PDD_INLINE bool rotate_rows(const Team& team, const Matrix<Entry, V>& work, Int p, Int q, Int length,
                            Int width, const V& negligible) {
  V upper(0), lower(0);
  Entry overlap(V(0));
  for_each(team, length, [&](Int i) {
    upper = add_inner(upper, work(p, i), work(p, i));
    lower = add_inner(lower, work(q, i), work(q, i));
    overlap = add_conjugate_product(overlap, work(p, i), work(q, i));
  });
  upper = team_sum(team, upper);
  lower = team_sum(team, lower);
  overlap = team_sum(team, overlap);
  const V size = sqrt(abs2(overlap));
  const auto rotate = size > V(4) * epsilon<V>() * sqrt(upper * lower) && smaller(upper, lower) > negligible;
  if (!any(rotate)) return false;

  // tan θ is the smaller root of t² + 2ζt − 1 = 0, with ζ = (lower − upper) / (2·size).
  const V half_gap = number<V>(0.5) * (lower - upper);
  const V tangent =
      select(half_gap < V(0), -size, size) / (abs(half_gap) + sqrt(half_gap * half_gap + size * size));
  const V cosine = V(1) / sqrt(V(1) + tangent * tangent);
  const Entry sine = overlap * (tangent * cosine / size);
  for_each(team, width, [&](Int i) {
    const Entry x = work(p, i), y = work(q, i);
    work(p, i) = select(rotate, subtract_product(x * cosine, conjugate(sine), y), x);
    work(q, i) = select(rotate, add_product(y * cosine, sine, x), y);
  });
  return true;
}

template <class Team, class Entry, class V>
PDD_INLINE V squared_row_norm(const Team& team, const Matrix<Entry, V>& work, Int row, Int length) {
  return accumulate<V>(team, length,
                       [&](Int i, const V& sum) { return add_inner(sum, work(row, i), work(row, i)); });
}

/// Replaces a vanished row by the unit vector that the earlier rows cover least, less its part along them.
template <class Team, class Entry, class V>
PDD_INLINE void complete_row(const Team& team, const Matrix<Entry, V>& work, Int row, Int length,
                             const MaskOf<V>& vanished) {
  const V chosen = position_of_largest<V>(0, length, [&](Int i) {
    V uncovered(1);
    PDD_COLD_LOOP for (Int k = 0; k < row; ++k) uncovered = uncovered - abs2(work(k, i));
    return uncovered;
  });
  for_each(team, length, [&](Int i) {
    work(row, i) =
        select(vanished, Entry(one_if<V>(chosen == number<V>(static_cast<double>(i)))), work(row, i));
  });
  for (Int k = 0; k < row; ++k) {
    Entry along(V(0));
    for_each(team, length, [&](Int i) { along = add_conjugate_product(along, work(k, i), work(row, i)); });
    along = team_sum(team, along);
    for_each(team, length, [&](Int i) {
      work(row, i) = select(vanished, subtract_product(work(row, i), along, work(k, i)), work(row, i));
    });
  }
}

/// For aᵀ = U diag(s) Vᴴ, with a of rows ≤ columns: row j of out is [column j of U | column j of V | s_j],
/// with s descending. U has orthonormal columns whatever the rank.
template <class Entry, class Team, class V>
PDD_KERNEL void decompose(const Team& team, const Machine<V>& machine, const Instruction& op) {
  constexpr int most_sweeps = 40;
  const auto a = machine.template matrix<Entry>(op.a), work = machine.template matrix<Entry>(op.out);
  const Int count = op.rows, length = op.columns, width = length + count;

  V peak(0);  // dividing by it keeps the squares in range
  for_each(team, count, length, [&](Int row, Int i) { peak = maximum(rough_modulus(a(row, i)), peak); });
  peak = team_maximum(team, peak);
  const V shrink = V(1) / select(peak == V(0), V(1), peak);
  for_each(team, count, width, [&](Int row, Int i) {
    work(row, i) = i < length ? a(row, i) * shrink : Entry(V(i - length == row ? 1 : 0));
  });
  team.sync();

  const V negligible = epsilon<V>() * epsilon<V>();
  bool rotated = true;
  for (int sweep = 0; sweep < most_sweeps && rotated; ++sweep) {
    rotated = false;
    for (Int p = 0; p < count; ++p) {
      for (Int q = p + 1; q < count; ++q) rotated |= rotate_rows(team, work, p, q, length, width, negligible);
    }
  }

  for (Int row = 0; row < count; ++row) {
    const V square = squared_row_norm(team, work, row, length);
    if (leads(team)) work(row, width) = Entry(square);
  }
  for (Int row = 0; row < count; ++row) {
    team.sync();
    const V chosen =
        position_of_largest<V>(row, count, [&](Int other) { return real_part(work(other, width)); });
    team.sync();
    exchange_rows(team, work, row, chosen, count, 0, width + 1);
    team.sync();
    const V square = real_part(work(row, width));
    const auto vanished = square <= V(2) * negligible;
    if (any(vanished)) complete_row(team, work, row, length, vanished);
    const V to_unit = V(1) / sqrt(squared_row_norm(team, work, row, length));
    team.sync();
    for_each(team, length, [&](Int i) { work(row, i) = work(row, i) * to_unit; });
    if (leads(team)) work(row, width) = Entry(sqrt(square) * peak);
  }
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
