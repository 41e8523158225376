// Matrix products.
#pragma once

#include "kernels/core/machine.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// A matrix in the pool, read as the same entry in every lane.
template <class Entry, class V>
struct PooledMatrix {
  const RealOf<V>* first;
  Int row_stride, column_stride;

  PDD_INLINE Entry operator()(Int row, Int column) const {
    const RealOf<V>* const entry = first + row * row_stride + column * column_stride;
    if constexpr (std::is_same_v<Entry, V>) {
      return V(entry[0]);
    } else {
      return {V(entry[0]), V(entry[1])};
    }
  }
};

/// out = a·b, or c + sign·a·b.
template <bool conjugated, class Entry, class V, class Left>
struct Product {
  Left a;
  Matrix<Entry, V> b, c, out;
  Int depth, sign;
  bool resumed = false;  ///< whether `out` holds the sums of earlier terms

  /// One tile, whose sums stay in registers. Each entry adds its terms in order, so the tile's size does not
  /// change its bits.
  template <int height, int width>
  PDD_INLINE void tile(Int row, Int column) const {
    Entry sums[height][width];
    const auto for_each_sum = [&](auto body) {
      PDD_UNROLL for (int i = 0; i < height; ++i) {
        PDD_UNROLL for (int j = 0; j < width; ++j) body(sums[i][j], row + i, column + j);
      }
    };
    for_each_sum([&](Entry& sum, Int i, Int j) { sum = resumed ? out(i, j) : Entry(V(0)); });
    Int k = 0;
    do {
      for_each_sum([&](Entry& sum, Int i, Int j) {
        sum = conjugated ? add_conjugate_product(sum, a(i, k), b(k, j)) : add_product(sum, a(i, k), b(k, j));
      });
    } while (++k < depth);
    if (sign != 0)
      for_each_sum([&](Entry& sum, Int i, Int j) { sum = add_product(c(i, j), sum, V(sign > 0 ? 1 : -1)); });
    for_each_sum([&](const Entry& sum, Int i, Int j) { out(i, j) = sum; });
  }

  template <int width>
  PDD_INLINE void strip(Int rows, Int column) const {
    // Eight sums keep two multiply-add units busy, and take half of sixteen registers.
    constexpr int height = (std::is_same_v<Entry, V> ? 8 : 4) / registers_of<V> / width;
    Int row = 0;
    for (; row + height <= rows; row += height) tile<height, width>(row, column);
    for (; row < rows; ++row) tile<1, width>(row, column);
  }
};

template <bool conjugated, class Entry, class Team, class V, class Left>
PDD_KERNEL void multiply_matrices(const Team& team, const Machine<V>& machine, const Instruction& op,
                                  const Left a) {
  const Int rows = op.rows, columns = op.columns;
  const Product<conjugated, Entry, V, Left> product{a,
                                                    machine.template matrix<Entry>(op.b),
                                                    machine.template matrix<Entry>(op.c),
                                                    machine.template matrix<Entry>(op.out),
                                                    op.depth,
                                                    op.flags & taken_from_c ? -1 : op.flags & added_to_c};
  if constexpr (Team::serial) {
    Int column = 0;
    for (; column + 2 <= columns; column += 2) product.template strip<2>(rows, column);
    if (column < columns) product.template strip<1>(rows, column);
  } else {
    for_each(team, rows, columns, [&](Int row, Int column) { product.template tile<1, 1>(row, column); });
  }
}

/// The same bits for matrices that leave the cache. A block of `a` stays in the second cache, and two columns
/// of `b` are copied together, as their rows would often share a set of the first.
template <bool conjugated, class Entry, class V>
PDD_KERNEL void multiply_in_blocks(const Machine<V>& machine, const Instruction& op) {
  constexpr Int block = 64, parts = std::is_same_v<Entry, V> ? 1 : 2;
  const auto a = machine.template matrix<Entry>(op.a), b = machine.template matrix<Entry>(op.b);
  const auto out = machine.template matrix<Entry>(op.out);
  V buffer[block * 2 * parts];
  const Matrix<Entry, V> copied{buffer, 2 * parts, parts};
  for (Int k = 0; k < op.depth; k += block) {
    const Int depth = op.depth - k < block ? op.depth - k : block;
    for (Int row = 0; row < op.rows; row += block) {
      const Int rows = op.rows - row < block ? op.rows - row : block;
      for (Int column = 0; column < op.columns; column += 2) {
        const Int width = column + 1 < op.columns ? 2 : 1;
        for (Int i = 0; i < depth; ++i) {
          copied(i, 0) = b(k + i, column);
          copied(i, 1) = b(k + i, column + width - 1);
        }
        const Product<conjugated, Entry, V, Matrix<Entry, V>> product{
            a.from(row, k), copied, out, out.from(row, column), depth, 0, k > 0};
        width == 2 ? product.template strip<2>(rows, 0) : product.template strip<1>(rows, 0);
      }
    }
  }
}

template <bool conjugated, class Entry, class Team, class V>
PDD_INLINE void product_of(const Team& team, const Machine<V>& machine, const Instruction& op) {
  // Scalars have Eigen or cuBLAS for large products, and two registers serve small models only.
  if constexpr (!std::floating_point<V> && registers_of<V> == 1) {
    if (op.depth > 4 && op.rows > 4 && op.columns > 2 && !(op.flags & pooled_a) &&
        Int{op.rows} * op.columns * op.depth >= 8 * least_library_product)
      return multiply_in_blocks<conjugated, Entry>(machine, op);
  }
  if constexpr (Team::serial && std::floating_point<V>) {  // the pool then lies like the workspace
    Matrix<Entry, V> a = machine.template matrix<Entry>(op.a);
    if (op.flags & pooled_a) a.first = const_cast<V*>(machine.pool) + op.a.offset;
    multiply_matrices<conjugated, Entry>(team, machine, op, a);
  } else if (op.flags & pooled_a) {
    const PooledMatrix<Entry, V> a{machine.pool + op.a.offset, op.a.row_stride, op.a.column_stride};
    multiply_matrices<conjugated, Entry>(team, machine, op, a);
  } else {
    multiply_matrices<conjugated, Entry>(team, machine, op, machine.template matrix<Entry>(op.a));
  }
}

template <class Team, class V>
PDD_INLINE void product(const Team& team, const Machine<V>& machine, const Instruction& op) {
  if (!(op.flags & complex_entries)) return product_of<false, V>(team, machine, op);
  if (op.flags & conjugate_a) return product_of<true, Complex<V>>(team, machine, op);
  product_of<false, Complex<V>>(team, machine, op);
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
