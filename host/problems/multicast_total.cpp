// Multicast under a total power limit alone. Its unknown has norm 1, and stands for W up to a factor.
#include <functional>

#include "host/problems/multicast_groups.hpp"

namespace pdd::detail {
namespace {

struct BeamCoordinates {
  Variable unknown;
  Expr sinr, W;
  std::function<Expr(const Expr&)> from_W;
};

// The unknown is Z = Lᴴ W with ‖Z‖² = ‖E W‖² + K‖W‖², which evens out the
// curvature. The noise is written as ‖W‖², so one product gives every term of the SINR.
BeamCoordinates whitened_beams(Model& model, const MulticastGroups& groups, const Expr& channels) {
  const Index users = groups.users(), antennas = channels.shape()[1];
  // A strong user is scaled down, noise and all, which changes no SINR and bounds the cancellation below.
  const Expr noise = minimum(100 * users / squared_norm(channels, 1), 1);
  const Expr E = scale_rows(channels, sqrt(noise));
  const Expr L = cholesky(adjoint(E) * E + users * identity(antennas)), whitened = solve(L, adjoint(E));

  const Variable Z = model.complex_variable("U", {antennas, groups.count()}, sphere(1)).scale(1);
  Z.start(unit_columns(whitened) * scale_rows(groups.members(), groups.phases()));
  const Expr gains = abs2(adjoint(whitened) * Z);
  const Expr signal = groups.signal(gains), others = groups.others(gains);
  return {Z, signal / (others + noise / users * (1 - sum(signal + others))), solve(adjoint(L), Z),
          [=](const Expr& W) { return adjoint(L) * W; }};
}

/// Channels E that are rescaled user by user, with the noise that keeps each SINR.
struct RescaledUsers {
  Expr E, noise;
  Expr gram;  ///< E Eᴴ, with a diagonal that keeps it positive definite
};

// The users' gains decide how far the beams Eᴴ(I + E Eᴴ)⁻¹ go from matched to zero forcing. They follow the
// SNR, but within limits that keep the coordinates well conditioned: a floor, a spread of 16, and a ceiling
// where there is no interference or the channels are nearly dependent, as a small pivot shows.
RescaledUsers rescaled_users(const MulticastGroups& groups, const Expr& channels) {
  constexpr double least_gain = 5, ceiling = 50;
  const Index users = groups.users();
  const Expr gram = channels * adjoint(channels), own = real(diag(gram)) + 1e-30;
  const Expr rounding = rounding_unit(own);
  const Expr regular = less(0.3 * sqrt(rounding), min(abs2(diag(cholesky(gram))) / own));
  Expr gains = full({users}, least_gain);
  if (groups.count() > 1) {
    gains = maximum(own / users / (groups.are_mostly_single() ? 1 : 0.45), least_gain);
    gains = minimum(gains, minimum(16 * min(gains), where(regular, 1 / rounding, ceiling)));
  }
  const Expr noise = gains / own, factors = sqrt(noise);
  return {scale_rows(channels, factors), noise,
          multiply(gram, multiply(reshape(factors, {users, 1}), factors)) +
              diag(where(regular, 0, 4 * rounding) * gains)};
}

// The users of a group start at phases that agree, so that their beams add up at little cost in power.
Expr agreeing_phases(const MulticastGroups& groups, const Expr& errors) {
  constexpr double inertia = 0.3;
  const Expr together = groups.members() * transpose(groups.members());
  const Expr pull = multiply(errors, (1 + inertia) * identity(groups.users()) - together);
  Expr phases = groups.phases();
  for (int round = 0; round < 3; ++round) phases = phases_of(pull * phases);
  return phases;
}

// For at most as many users as antennas. The best beams lie in the span of the channels, so W = Eᴴ P with
// P = (I + E Eᴴ)⁻¹ X. The users then receive X − P, and ‖W‖² = ⟨P, X − P⟩. At a high SNR, X is about what
// they receive, and its entries for interference take steps as small as the noise.
BeamCoordinates beam_for_each_user(Model& model, const MulticastGroups& groups, const Expr& channels) {
  const Index users = groups.users();
  const Expr& members = groups.members();
  const RescaledUsers rescaled = rescaled_users(groups, channels);
  const Expr errors = inverse(rescaled.gram + identity(users)), missed = real(diag(errors));
  const Expr inverse_sinr =
      (groups.are_mostly_single() ? 4 : 0.9) * dot(rescaled.noise, missed / maximum(1 - missed, 1e-6));
  // Below the size of `missed`, the beams no longer tell interference from the signals.
  const Expr small = sqrt(minimum(maximum(inverse_sinr, abs2(sum(missed) / users)), 1));
  const Expr sizes = groups.count() > 1 ? members + (1 - members) * small : 1;

  const Variable U = model.complex_variable("U", members.shape(), sphere(1)).scale(1);
  U.start(scale_rows(members, agreeing_phases(groups, errors)));
  const Expr X = multiply(U, sizes), P = errors * X, received = X - P, gains = abs2(received);
  const auto from_W = [=](const Expr& W) {
    const Expr heard = rescaled.E * W;
    // The Gram matrix squares the condition of E, which one refinement undoes.
    const Expr rough = solve(rescaled.gram, heard);
    const Expr missing = rescaled.E * (W - adjoint(rescaled.E) * rough);
    return (heard + rough + solve(rescaled.gram, missing)) / sizes;
  };
  return {U, groups.signal(gains) / (groups.others(gains) + rescaled.noise * inner(P, received)),
          adjoint(rescaled.E) * P, from_W};
}

}  // namespace

void multicast_with_total_limit(Model& model, const MulticastGroups& groups, const Expr& channels,
                                const Expr& power) {
  // A beam for each user costs more to evaluate. Spare antennas pay for that, and so does the start of
  // groups.
  const Index spare_antennas = channels.shape()[1] - groups.users();
  const BeamCoordinates beams = spare_antennas >= (groups.are_mostly_single() ? 1 : 0)
                                    ? beam_for_each_user(model, groups, channels)
                                    : whitened_beams(model, groups, channels);
  groups.maximize_least(model, beams.sinr, channels);
  const Expr unit_W = project(sphere(1), beams.W);
  model.output("W", sqrt(power) * unit_W);
  groups.report(model, channels * unit_W, beams.sinr);
  beams.unknown.warm_start(beams.from_W(project(sphere(1), model.previous("W"))));
}

}  // namespace pdd::detail
