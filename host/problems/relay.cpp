// Joint precoding at a source and an amplify-and-forward relay.
#include <algorithm>

#include "host/problems/dual_uplink.hpp"

namespace pdd::detail {
namespace {

// What the users receive when the relay gets `streams` = H·W in unit noise and sends with unit power.
struct Link {
  Expr F, received, noise;

  static Link through(const Expr& G, const Expr& direction, const Expr& streams) {
    const Expr forwarded = direction * streams;
    const Expr F = direction / sqrt(squared_norm(forwarded) + squared_norm(direction) + 1e-30), GF = G * F;
    return {F, GF * streams, 1 + squared_norm(GF, 1)};
  }
  Expr rate(const Expr& weights) const { return weighted_rate(received, noise, weights); }
};

// At every stationary point the relay takes the MMSE estimate of the streams and precodes it by regularised
// zero forcing. That leaves it two real unknowns for each user: an uplink amplitude and a gain.
Expr relay_direction(const Expr& G, const Expr& streams, const Expr& amplitudes, const Expr& gains) {
  const Expr estimator = adjoint(regularised_zero_forcing(adjoint(streams), full(gains.shape(), 1)));
  return multiply(unit_columns(regularised_zero_forcing(G, abs2(amplitudes))), gains) * estimator;
}

Model relay_model(const Arguments& arguments) {
  const Index users = arguments.size("user"), antennas = arguments.size("antenna");
  Model m;
  const Expr power = nonnegative_input(arguments, m, "power");
  const Expr relay_power = nonnegative_input(arguments, m, "relay_power");
  const Expr relay_noise = noise_input(arguments, m, "relay_noise");
  const Expr H = unit_channels(arguments.data(m, "H"), power, relay_noise);
  const Expr G = unit_channels(arguments.data(m, "G"), relay_power, noise_input(arguments, m));
  const Expr weights = nonnegative_input(arguments, m, "weights", 1);

  // The start sends the strongest modes of the first hop through the strongest of the second.
  const Index modes = std::min({users, antennas, arguments.size("relay_antenna")});
  const Expr first = DualUplink{G}.first_amplitudes(weights, 3);
  const Expr pairing =
      slice(svd(H).v, 0, modes, 1) * adjoint(slice(svd(scale_rows(G, first)).u, 0, modes, 1));
  const Expr first_W = project(sphere(1), multiply(pairing, first));

  const Variable W = m.complex_variable("unit_W", {antennas, users}, sphere(1)).start(first_W).scale(1);
  const Variable a = m.variable("uplink", {users}, sphere(1)).start(first).scale(1);
  // Short steps keep the gains from drifting to streams that are switched off, where they change nothing.
  const Variable gains = m.variable("gains", {users}, sphere(1)).start(first).scale(0.7);
  const auto link_at = [&](const Expr& precoder, const Expr& amplitudes, const Expr& stream_gains) {
    const Expr streams = H * precoder;
    return Link::through(G, relay_direction(G, streams, amplitudes, stream_gains), streams);
  };
  const Link link = link_at(W, a, gains);
  maximize_rate(m, link.rate(weights), link_at(first_W, first, first).rate(weights), link.rate(weights),
                weights);
  m.output("W", sqrt(power) * W);
  m.output("F", sqrt(relay_power) / sqrt(relay_noise) * link.F);

  // Real gains need streams that arrive with phase 0.
  const Expr old_W = project(sphere(1), m.previous("W"));
  const Link old = Link::through(G, project(sphere(1), m.previous("F")), H * old_W);
  const Expr arrival = diag(old.received);
  W.warm_start(multiply(old_W, conj(project(unit_modulus(), arrival))));
  const Expr old_amplitudes = project(sphere(1), dual_amplitudes(old.received, old.noise, weights));
  const Expr beam_norms = norm(regularised_zero_forcing(G, abs2(old_amplitudes)), 0);
  a.warm_start(old_amplitudes);
  gains.warm_start(multiply(multiply(weights, abs(arrival)), beam_norms) /
                   (interference(old.received) + old.noise));
  m.suggest({.inner_tolerance = 1e-3, .memory = 8});
  return m;
}

}  // namespace

Definition relay() {
  using enum Parameter::Kind;
  return {
      {"relay",
       "Joint source and relay precoding for the weighted sum rate",
       "Maximises sum_k weights_k log2(1 + SINR_k) over the channel G F H, subject to ||W||^2 <= power and\n"
       "||F H W||^2 + relay_noise ||F||^2 <= relay_power. User k also hears the relay's noise through\n"
       "G[k,:] F. There is no direct path.\n"
       "Outputs: W (antennas x users) and F (relay antennas x relay antennas).",
       rate_label,
       {{"H",
         complex,
         {"relay_antenna", "antenna"},
         "Channels from the source's antennas to the relay",
         true},
        {"G", complex, {"user", "relay_antenna"}, "Channels from the relay to the users", true},
        power_parameter(),
        {"relay_power", real, {}, "The relay's transmit power, in the unit of noise", true, true},
        {"relay_noise", real, {}, "Noise power at each of the relay's antennas (default: 1)", false, true},
        noise_parameter(),
        weights_parameter()}},
      relay_model};
}

}  // namespace pdd::detail
