#include "host/problems/dual_uplink.hpp"

namespace pdd::detail {
namespace {

Expr column_powers(const Expr& beams, const std::optional<Expr>& C) {
  return C ? sum(real(multiply(conj(beams), *C * beams)), 0) : squared_norm(beams, 0);
}

// User k's mean square error is e_k = [(I + G)⁻¹]_kk with G = B C⁻¹ Bᴴ, and its SINR is (1 − e_k)/e_k.
Expr uplink_sinr(const DualUplink& uplink, const Expr& amplitudes) {
  const auto& [E, C] = uplink;
  const Index users = E.shape()[0], antennas = E.shape()[1];
  if (users > antennas) {  // the receivers come from the smaller system
    const Expr q = abs2(amplitudes), beams = regularised_zero_forcing(E, q, C), gains = abs2(E * beams);
    return multiply(q, diag(gains)) /
           (q * multiply(gains, 1 - identity(users)) + column_powers(beams, C) + 1e-30);
  }
  const Expr G = multiply(E * (C ? solve(*C, adjoint(E)) : adjoint(E)),
                          multiply(reshape(amplitudes, {users, 1}), amplitudes));
  const Expr errors = inverse(identity(users) + G);
  // 1 − e_k is taken as [G (I + G)⁻¹]_kk, which keeps its digits at a low SINR.
  return sum(real(multiply(conj(G), errors)), 1) / real(diag(errors));
}

}  // namespace

Expr DualUplink::rate(const Expr& amplitudes, const Expr& weights) const {
  return dot(weights, log1p(uplink_sinr(*this, amplitudes)));
}

// The beams are the uplink's receivers. Their powers q_k·x_k give each user its uplink SINR when
// x_k·(uplink interference and noise of k) = downlink interference of k + 1.
Expr DualUplink::precoder(const Expr& amplitudes) const {
  const Index users = channels.shape()[0];
  const Expr q = abs2(amplitudes);
  const Expr beams = unit_columns(regularised_zero_forcing(channels, q, covariance));
  const Expr beam_power = column_powers(beams, covariance);
  const Expr leaks = multiply(abs2(channels * beams), 1 - identity(users));
  const Expr disturbance = q * leaks + where(beam_power, beam_power, 1);
  const Expr x = solve(diag(disturbance) - multiply(leaks, q), full({users}, 1));
  return multiply(beams, sqrt(multiply(q, maximum(x, 0))));
}

// Powers in proportion to the weights are best at a high SNR. Users that are alike would sit on a saddle
// point, so each gets a little less than the one before.
Expr DualUplink::first_amplitudes(const Expr& weights, int rounds) const {
  const Index users = channels.shape()[0];
  std::vector<double> tilt(users);
  for (Index user = 0; user < users; ++user)
    tilt[user] = 1 - 0.1 * static_cast<double>(user) / static_cast<double>(users);
  Expr amplitudes = multiply(sqrt(weights), constant({users}, tilt));
  for (int round = 0; round < rounds; ++round) {  // q ∝ weight·SINR/(1 + SINR)
    const Expr sinr = maximum(uplink_sinr(*this, project(sphere(1), amplitudes)), 0);
    amplitudes = sqrt(multiply(weights, sinr / (1 + sinr)));
  }
  return project(sphere(1), amplitudes);
}

// q_k ∝ weight·SINR / (all that user k receives), from the stationarity of the rate in W.
Expr dual_amplitudes(const Expr& received, const Expr& noise, const Expr& weights) {
  const Expr signal = diag(abs2(received)), disturbance = interference(received) + noise;
  return sqrt(multiply(weights, signal / disturbance) / (signal + disturbance));
}

}  // namespace pdd::detail
