// Linear precoders. Row k of `channel` is user k's, divided by the square root of its noise.
// They are inline so that Eigen's templates are compiled once, with the baselines.
#pragma once

// A user's program may hold Eigen compiled for AVX, which allocates in another way. Under the same names the
// linker would mix the two.
#define Eigen pdd_eigen_baselines

#include <Eigen/Core>
#include <cmath>
#include <limits>

#include "kernels/ops/factor.hpp"

namespace pdd::detail::baselines {

using ComplexMatrix = Eigen::MatrixXcd;
using RealVector = Eigen::VectorXd;

/// |gain|² for each user and stream.
inline Eigen::MatrixXd received_powers(const ComplexMatrix& channel, const ComplexMatrix& precoder) {
  return channel.lazyProduct(precoder).cwiseAbs2();
}

/// log2(1 + SINR) of a user who wants one stream and hears the others.
inline double rate_of(const Eigen::MatrixXd& powers, Eigen::Index user, Eigen::Index stream) {
  const double interference =
      powers.row(user).head(stream).sum() + powers.row(user).tail(powers.cols() - stream - 1).sum();
  return std::log2(1 + powers(user, stream) / (interference + 1));
}

inline double weighted_sum_rate(const ComplexMatrix& channel, const ComplexMatrix& precoder,
                                const RealVector& weights) {
  const Eigen::MatrixXd powers = received_powers(channel, precoder);
  double total = 0;
  for (Eigen::Index user = 0; user < powers.rows(); ++user)
    total += weights[user] * rate_of(powers, user, user);
  return total;
}

/// A⁻¹B from the lower triangle of A, or NaN unless A is positive definite. It uses the solver's kernels, as
/// Eigen's are slow to compile.
inline ComplexMatrix solve_positive_definite(ComplexMatrix a, ComplexMatrix b) {
  const auto view = [](ComplexMatrix& matrix) {
    return kernels::Matrix<kernels::Complex<double>, double>{reinterpret_cast<double*>(matrix.data()), 2,
                                                             2 * matrix.rows()};
  };
  ComplexMatrix factor(a.rows(), a.rows());
  kernels::factorise_cholesky(kernels::Serial{}, view(a), view(factor), a.rows());
  if (!(factor.diagonal().real().array() > 0).all())
    return b.setConstant(std::numeric_limits<double>::quiet_NaN());
  kernels::substitute(kernels::Serial{}, view(factor), view(b), view(b), b.rows(), b.cols(), false);
  a = factor.adjoint();
  kernels::substitute(kernels::Serial{}, view(a), view(b), view(b), b.rows(), b.cols(), true);
  return b;
}

/// Hᴴ(H Hᴴ + loading·I)⁻¹, through the smaller Gram matrix. With no loading it is the pseudo-inverse, or
/// NaN if H does not have full rank.
inline ComplexMatrix regularized_inverse(const ComplexMatrix& channel, double loading) {
  const bool is_wide = channel.rows() <= channel.cols();
  const ComplexMatrix tall = is_wide ? ComplexMatrix(channel.adjoint()) : channel;
  ComplexMatrix gram = ComplexMatrix::Zero(tall.cols(), tall.cols());
  for (Eigen::Index j = 0; j < tall.cols(); ++j) {
    for (Eigen::Index i = j; i < tall.cols(); ++i) gram(i, j) = tall.col(i).dot(tall.col(j));
  }
  gram.diagonal().array() += loading;
  ComplexMatrix solution = solve_positive_definite(gram, tall.adjoint());
  return is_wide ? ComplexMatrix(solution.adjoint()) : solution;
}

/// A precoder that is 0 stays 0.
inline ComplexMatrix with_power(const ComplexMatrix& precoder, double power) {
  const double norm = precoder.norm();
  return precoder * (norm == 0 ? 0 : std::sqrt(power) / norm);
}

inline ComplexMatrix with_equal_powers(ComplexMatrix precoder, double power) {
  for (Eigen::Index stream = 0; stream < precoder.cols(); ++stream) precoder.col(stream).normalize();
  return with_power(precoder, power);
}

/// The loading that minimises the mean squared error.
inline double mmse_loading(const ComplexMatrix& channel, double power) {
  return static_cast<double>(channel.rows()) / power;
}

}  // namespace pdd::detail::baselines
