// One-layer rate splitting for the max-min rate.
#include <cmath>
#include <numbers>

#include "host/problems/downlink.hpp"
#include "pdd/functions.hpp"

namespace pdd::detail {
namespace {

// In nats. A user decodes the common stream first, and takes it away before it decodes its own.
struct StreamRates {
  Expr common, own;
};

StreamRates stream_rates(const Expr& received, const Expr& noise) {
  const Index users = received.shape()[0];
  const Expr gains = abs2(received), of_private = slice(gains, 1, users + 1, 1), signal = diag(of_private);
  const Expr disturbance = sum(multiply(of_private, 1 - identity(users)), 1) + noise;
  return {log1p(transpose(gains)[0] / (disturbance + signal)), log1p(signal / disturbance)};
}

// Water-filling: the common rate raises the lowest private rates to one level.
Expr fairest_shares(const StreamRates& rates) {
  const Expr total = min(rates.common), lead = minimum(rates.own - min(rates.own), total);
  return total * project(simplex(), -divide_or_zero(lead, total));
}

// W = basis·Z with ‖Z‖² = ‖E W‖² + α‖W‖², which evens out the curvature. With enough antennas, row k of Z is
// about what user k receives.
struct ReceivedCoordinates {
  Expr channels;  ///< E·basis
  Expr basis, inverse_basis;
};

ReceivedCoordinates received_coordinates(const Expr& E, double alpha) {
  const auto [u, s, v] = svd(E);
  const Expr root = sqrt(abs2(s) + alpha);
  const auto turned = [&, &u = u](const Expr& X) {
    return E.shape()[0] <= E.shape()[1] ? X * adjoint(u) : X;
  };
  const Expr basis = turned(v / root);
  return {E * basis, basis, adjoint(turned(multiply(v, root)))};
}

// The sizes of the steps in Z. Private streams need less power than the common one, and their interference
// must be as small as the noise. `arriving` is the share of a row's square that reaches its user.
Expr step_sizes(const Expr& arriving, const Expr& noise, Index rows) {
  const Index users = arriving.shape().size();
  const Expr inverse_sinr = mean(multiply(noise, 1 - arriving) / (arriving + 1e-30));
  const Expr leak = sqrt(clip(25 * inverse_sinr, 1e-3, 1));
  const Expr of_private = rows == users ? where(identity(users), 1, leak) : full({rows, users}, 1);
  return concatenate({full({rows, 1}, 1), 0.25 * of_private}, 1);
}

// The common beam adds the users' at different phases, so that real channels do not keep it real.
Expr first_streams(const Expr& channels, const Expr& noise, double common_share) {
  const Index users = channels.shape()[0];
  std::vector<std::complex<double>> phases(users);
  for (Index user = 0; user < users; ++user) phases[user] = std::polar(1.0, static_cast<double>(user));
  const Expr beams = normalised(multiply(unit_columns(adjoint(channels)), sqrt(noise)));
  const Expr common = normalised(beams * complex_constant({users, 1}, phases));
  return concatenate({std::sqrt(common_share) * common, std::sqrt(1 - common_share) * beams}, 1);
}

Model rate_splitting_model(const Arguments& arguments) {
  Model m;
  const Index users = arguments.size("user");
  const Expr H = arguments.data(m, "H"), power = nonnegative_input(arguments, m, "power");
  const Expr E = unit_channels(H, power, noise_input(arguments, m));
  // A strong user is scaled down, noise and all, which changes no SINR and bounds the cancellation in ‖W‖².
  const Expr noise = minimum(100 * users / squared_norm(E, 1), 1);
  const double alpha = 1.4 * static_cast<double>(users);
  const ReceivedCoordinates space = received_coordinates(scale_rows(E, sqrt(noise)), alpha);
  const auto rates_at = [&](const Expr& Z) {
    const Expr received = space.channels * Z;
    return stream_rates(received, noise / alpha * (squared_norm(Z) - sum(abs2(received))) + 1e-30);
  };

  // With too few antennas to keep the users apart, the common stream matters more and the solve is harder.
  const bool crowded = users > arguments.size("antenna");
  const Expr first = first_streams(space.channels, noise, crowded ? 0.5 : 0.4);
  const Expr sizes = step_sizes(squared_norm(space.channels, 1), noise, first.shape()[0]);
  const Expr first_share = min(rates_at(first).common) / users,
             level = first_share + min(rates_at(first).own);
  const Expr scale = where(level, minimum(level, 1), 1);
  const Variable U = m.complex_variable("U", first.shape(), sphere(1)).start(first / sizes).scale(1);
  const Variable c = m.variable("c", {users}, nonnegative()).start(first_share).scale(3.5 * scale);
  const StreamRates rates = rates_at(multiply(U, sizes));
  m.maximize(min(c + rates.own), scale);
  m.subject_to(sum(c) <= rates.common, "common_rate").scale(1.5 * scale);

  // The shares are found again for the returned W, so that every user can decode them.
  const Expr unit_W = normalised(space.basis * multiply(U, sizes));
  const StreamRates returned = stream_rates(E * unit_W, 1);
  const Expr shares = fairest_shares(returned);
  m.output("W", sqrt(power) * unit_W);
  m.output("shares", shares / std::numbers::ln2);
  report_rates(m, shares + returned.own);
  m.output("objective", min(shares + returned.own) / std::numbers::ln2);
  m.output("loss_by_rounding", min(c + rates.own) - min(shares + returned.own));
  U.warm_start(space.inverse_basis * m.previous("W") / sizes);
  c.warm_start(std::numbers::ln2 * m.previous("shares"));
  m.suggest({.rho = 0.23 * alpha,
             .rho_factor = 0.35,
             .inner_tolerance = 0.35,
             .inner_tolerance_factor = 0.9,
             .memory = crowded ? 8 : 4});
  return m;
}

}  // namespace

namespace baselines {
std::vector<Baseline> of_rate_splitting();
}

Definition rate_splitting() {
  return {
      {"rate-splitting",
       "Max-min fair beamforming with a common stream that all users share",
       "Maximises min_k (shares_k + private rate_k) subject to ||W||^2 <= power. Every user decodes the\n"
       "common stream, column 0 of W, with all private streams as interference, and then its own, column\n"
       "k + 1. The shares are not negative, and their sum is at most each user's common rate.\n"
       "Outputs: W (antennas x (1 + users)), shares (users) and rates (users), which include the shares.",
       "least rate (bit/s/Hz)",
       {channel_parameter(), power_parameter(), noise_parameter()}},
      rate_splitting_model,
      dropped_channel_draws({transmit_snr()}),
      {{"users", 3}, {"antennas", 4}, {"snr_db", 10}},
      baselines::of_rate_splitting()};
}

}  // namespace pdd::detail
