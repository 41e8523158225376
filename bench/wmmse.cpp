// WMMSE for the sum rate under a total power limit: the specialised peer of bench/run.
//
// The noise is written as ‖W‖², so the power limit is a final scaling and needs no bisection. With W = Eᴴ X,
// an iteration inverts one users × users matrix. For the receivers u, the weights w and q = w·u²:
//
//   X = S (I + S E Eᴴ S)⁻¹ diag(√w),   S = diag(√(q / Σq))
#include <Eigen/Core>
#include <cmath>
#include <complex>
#include <cstdint>

namespace {

using Complex = std::complex<double>;
constexpr int most_iterations = 1000;

// Real and imaginary parts are kept apart, which vectorises without shuffles.
template <int users>
struct Square {
  Eigen::Matrix<double, users, users> re, im;
};

// Gauss-Jordan elimination by columns. A positive definite matrix has real pivots and needs no exchanges.
template <int users>
void invert(Square<users>& a) {
  for (int k = 0; k < users; ++k) {
    const double reciprocal = 1 / a.re(k, k);
    const Eigen::Vector<double, users> axis = Eigen::Vector<double, users>::Unit(k);
    const Eigen::Vector<double, users> re = (a.re.col(k) - axis) * reciprocal, im = a.im.col(k) * reciprocal;
    for (int j = 0; j < users; ++j) {
      const double factor_re = a.re(k, j), factor_im = a.im(k, j);
      a.re.col(j) -= re * factor_re - im * factor_im;
      a.im.col(j) -= re * factor_im + im * factor_re;
    }
    a.re.col(k) = axis - re;
    a.im.col(k) = -im;
  }
}

// Stops when an iteration adds less than `tolerance` nats, and says whether it did.
template <int users, int antennas>
bool solve(const Complex* channels, double power, double tolerance, Complex* precoder) {
  using Vector = Eigen::Array<double, users, 1>;
  const Eigen::Map<const Eigen::Matrix<Complex, users, antennas, Eigen::RowMajor>> H(channels);
  const Eigen::Matrix<double, users, antennas> re = H.real(), im = H.imag();
  Square<users> gram, inverse;
  gram.re = power * (re.lazyProduct(re.transpose()) + im.lazyProduct(im.transpose()));
  gram.im = power * im.lazyProduct(re.transpose());
  gram.im -= gram.im.transpose().eval();

  // The first pass gives regularised zero forcing.
  Vector q = Vector::Constant(1.0 / users), weights = Vector::Ones(), s, used_weights;
  const double least_growth = std::exp(tolerance);
  double previous = 0, sent = 0;
  bool converged = false;
  for (int iteration = 0; iteration < most_iterations && !converged; ++iteration) {
    s = q.sqrt();
    const Eigen::Matrix<double, users, users> outer = s.matrix() * s.matrix().transpose();
    const Square<users> scaled{gram.re.cwiseProduct(outer), gram.im.cwiseProduct(outer)};
    inverse = scaled;
    inverse.re.diagonal().array() += 1;
    invert(inverse);

    // E W = S⁻¹ (I − inverse) diag(√w). `own` is 1 − inverse_kk, in a form that a weak user's digits survive.
    const Vector own =
        (scaled.re.cwiseProduct(inverse.re) + scaled.im.cwiseProduct(inverse.im)).rowwise().sum();
    Eigen::Matrix<double, users, users> leaks = inverse.re.cwiseAbs2() + inverse.im.cwiseAbs2();
    leaks.diagonal().setZero();
    sent = (weights * (own * inverse.re.diagonal().array() - leaks.rowwise().sum().array())).sum();
    const Vector signal = weights * own.square();  // this and the next are q times the received powers
    const Vector disturbance = leaks.lazyProduct(weights.matrix()).array() + sent * q;

    used_weights = weights;
    weights = 1 + signal / disturbance;
    q *= signal / (disturbance * (signal + disturbance));
    q = (q / q.sum()).max(1e-60);  // a user who is switched off must not underflow
    converged = weights.prod() < previous * least_growth;
    previous = weights.prod();
  }

  const Eigen::Matrix<double, users, users> outer =
      s.matrix() * (power * (used_weights / sent).sqrt()).matrix().transpose();
  const Square<users> X{inverse.re.cwiseProduct(outer), inverse.im.cwiseProduct(outer)};
  const Eigen::Matrix<double, antennas, users> re_t = re.transpose(), im_t = im.transpose();
  const Eigen::Matrix<double, antennas, users> W_re = re_t.lazyProduct(X.re) + im_t.lazyProduct(X.im),
                                               W_im = re_t.lazyProduct(X.im) - im_t.lazyProduct(X.re);
  Eigen::Map<Eigen::Matrix<Complex, antennas, users, Eigen::RowMajor>> W(precoder);
  W.real() = W_re;
  W.imag() = W_im;
  return converged;
}

}  // namespace

// Arrays are row-major with the batch axis first. Returns false for a size that is not compiled in.
extern "C" bool wmmse(std::int64_t count, int users, int antennas, const Complex* channels, double power,
                      double tolerance, Complex* precoders, bool* converged) {
  const auto solve_one = users == 4 && antennas == 4    ? solve<4, 4>
                         : users == 8 && antennas == 16 ? solve<8, 16>
                                                        : nullptr;
  if (solve_one == nullptr) return false;
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t offset = i * users * antennas;
    converged[i] = solve_one(channels + offset, power, tolerance, precoders + offset);
  }
  return true;
}
