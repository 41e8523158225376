// Compiled for each instruction set PDD_TARGET.

#include "host/cpu/target_namespace.hpp"

#define Eigen PDD_TARGET_NAMESPACE(pdd_eigen_)
#define EIGEN_DONT_PARALLELIZE

#include <Eigen/Core>
#include <utility>

#include "host/cpu/interpreter.hpp"

namespace pdd::detail {
namespace {

using Eigen::Index;
template <class Real>
using Dense = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

// Strides count reals, whether entries are real or complex.
template <class Real>
struct Factor {
  Real* first;
  Index rows, columns, row_stride, column_stride;
  Real imaginary_sign = 1;

  Factor transposed() const { return {first, columns, rows, column_stride, row_stride, imaginary_sign}; }
  Real* at(Index row, Index column) const { return first + row * row_stride + column * column_stride; }
  bool by_column(Index parts = 1) const {
    return (rows == 1 || row_stride == parts) && (columns == 1 || column_stride >= rows * parts);
  }
  bool by_row(Index parts = 1) const { return transposed().by_column(parts); }
  // Of a factor stored by column, with the parts of a complex entry as two rows.
  auto stored(Index parts = 1) const {
    return Eigen::Map<Dense<Real>, 0, Eigen::OuterStride<>>(
        first, rows * parts, columns, Eigen::OuterStride<>(columns == 1 ? rows * parts : column_stride));
  }
};

template <class Real>
Factor<Real> view_of(Dense<Real>& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), 1, matrix.rows()};
}

template <class Real>
bool multiply_reals(const Factor<Real>& a, const Factor<Real>& b, const Factor<Real>& out) {
  if (!out.by_column())
    return out.by_row() && multiply_reals(b.transposed(), a.transposed(), out.transposed());
  const auto with_matrix = [](const Factor<Real>& factor, auto use) {
    if (factor.by_column()) return use(factor.stored());
    return factor.by_row() && use(factor.transposed().stored().transpose());
  };
  return with_matrix(a, [&](const auto& left) {
    return with_matrix(b, [&](const auto& right) {
      out.stored().noalias() = left * right;
      return true;
    });
  });
}

template <class Real, class Body>
void for_each_entry(const Factor<Real>& matrix, Body body) {
  for (Index j = 0; j < matrix.columns; ++j) {
    for (Index i = 0; i < matrix.rows; ++i) body(i, j, matrix.at(i, j));
  }
}

// Eigen's real product runs twice as fast as its complex one. The larger factor is read as reals where it
// lies, and the smaller is rearranged to suit.
template <class Real>
bool multiply_complex(const Factor<Real>& a, const Factor<Real>& b, const Factor<Real>& out) {
  if (a.rows < b.columns) return multiply_complex(b.transposed(), a.transposed(), out.transposed());
  const Index depth = a.columns, width = b.columns;
  const bool by_row = a.by_row(2);
  if (!by_row && !a.by_column(2)) return false;
  // By row, [Re a, Im a] meets [Re b, Im b; −Im b, Re b]. By column, [Re a; Im a] meets [Re b, Im b].
  const auto left = by_row ? Factor<Real>{a.first, a.rows, 2 * depth, a.row_stride, 1}
                           : Factor<Real>{a.first, 2 * a.rows, depth, 1, a.column_stride};
  Dense<Real> right(left.columns, 2 * width), sums(left.rows, 2 * width);
  for_each_entry(b, [&](Index k, Index j, const Real* entry) {
    const Real re = entry[0], im = b.imaginary_sign * entry[1];
    right(by_row ? 2 * k : k, 2 * j) = re;
    right(by_row ? 2 * k : k, 2 * j + 1) = im;
    if (!by_row) return;
    right(2 * k + 1, 2 * j) = -a.imaginary_sign * im;
    right(2 * k + 1, 2 * j + 1) = a.imaginary_sign * re;
  });
  if (width == 1) {  // packing the matrix would cost more than reading it twice
    for (const Index part : {0, 1})
      multiply_reals(left, {&right(0, part), right.rows(), 1, 1, 0}, {&sums(0, part), sums.rows(), 1, 1, 0});
  } else {
    multiply_reals(left, view_of(right), view_of(sums));
  }
  for_each_entry(out, [&](Index i, Index j, Real* entry) {
    entry[0] = by_row ? sums(i, 2 * j) : sums(2 * i, 2 * j) - a.imaginary_sign * sums(2 * i + 1, 2 * j + 1);
    entry[1] =
        by_row ? sums(i, 2 * j + 1) : sums(2 * i, 2 * j + 1) + a.imaginary_sign * sums(2 * i + 1, 2 * j);
  });
  return true;
}

}  // namespace

template <CpuTarget target, class Real>
bool try_dense_product(const Launch<Real>& launch, const kernels::Instruction& op) {
  const auto factor = [](Real* base, const kernels::Operand& operand, Index rows, Index columns) {
    return Factor<Real>{base + operand.offset, rows, columns, operand.row_stride, operand.column_stride};
  };
  // One type serves factors and the result. Nothing writes through `a`.
  Factor<Real> a =
      factor((op.flags & kernels::pooled_a) != 0 ? const_cast<Real*>(launch.pool) : launch.workspace, op.a,
             op.rows, op.depth);
  if ((op.flags & kernels::conjugate_a) != 0) a.imaginary_sign = -1;
  const Factor<Real> b = factor(launch.workspace, op.b, op.depth, op.columns);
  const Factor<Real> out = factor(launch.workspace, op.out, op.rows, op.columns);
  return (op.flags & kernels::complex_entries) != 0 ? multiply_complex(a, b, out) : multiply_reals(a, b, out);
}

template bool try_dense_product<CpuTarget::PDD_TARGET>(const Launch<float>&, const kernels::Instruction&);
template bool try_dense_product<CpuTarget::PDD_TARGET>(const Launch<double>&, const kernels::Instruction&);

}  // namespace pdd::detail
