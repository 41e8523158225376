#include "host/problems/downlink.hpp"

#include <numbers>

namespace pdd::detail {

Parameter channel_parameter() {
  return {"H",
          Parameter::Kind::complex,
          {"user", "antenna"},
          "Channels: amplitude gains from the antennas to the users",
          true};
}

Parameter power_parameter() {
  return {"power", Parameter::Kind::real, {}, "Total transmit power, in the unit of noise", true, true};
}

Parameter noise_parameter() {
  return {"noise",  Parameter::Kind::real,
          {"user"}, "Noise power, one value or one for each user (default: 1)",
          false,    true};
}

Parameter weights_parameter() {
  return {
      "weights", Parameter::Kind::real, {"user"}, "The weight of each user's rate, 0 or more (default: 1)"};
}

Expr unit_channels(const Expr& H, const Expr& power, const Expr& noise) {
  return scale_rows(H, sqrt(power) / sqrt(noise));
}

// Masking, unlike subtracting the signal from the total, loses nothing at a high SINR.
Expr interference(const Expr& received) {
  return sum(multiply(abs2(received), 1 - identity(received.shape()[0])), 1);
}

Expr user_rates(const Expr& received, const Expr& noise) {
  return log1p(diag(abs2(received)) / (interference(received) + noise));
}

void report_rates(Model& model, const Expr& rates) { model.output("rates", rates / std::numbers::ln2); }

Expr weighted_rate(const Expr& received, const Expr& noise, const Expr& weights) {
  return dot(weights, user_rates(received, noise));
}

void maximize_rate(Model& model, const Expr& rate, const Expr& at_start, const Expr& returned,
                   const Expr& weights) {
  // A step changes a low rate in proportion, and a high one by about a nat for each user.
  model.maximize(rate, minimum(at_start, norm(weights)));
  model.output("objective", returned / std::numbers::ln2);
  model.output("loss_by_rounding", rate - returned);
}

Expr regularised_zero_forcing(const Expr& E, const Expr& q, const std::optional<Expr>& C) {
  const Index users = E.shape()[0], antennas = E.shape()[1];
  if (users > antennas)
    return solve(C.value_or(identity(antennas)) + adjoint(E) * scale_rows(E, q), adjoint(E));
  const Expr matched = C ? solve(*C, adjoint(E)) : adjoint(E);
  return matched * inverse(identity(users) + scale_rows(E * matched, q));
}

}  // namespace pdd::detail
