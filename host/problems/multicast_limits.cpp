// Multicast under limits by antenna or station, where the best beams leave the span of the channels.
#include <cmath>

#include "host/problems/multicast_groups.hpp"
#include "host/problems/whitening.hpp"
#include "pdd/functions.hpp"

namespace pdd::detail {

void multicast_with_limits(Model& model, const MulticastGroups& groups, const Expr& channels,
                           const PowerLimits& limits) {
  const Index users = groups.users(), antennas = channels.shape()[1];
  // Each group's beam is whitened for its own curvature: what other users hear counts against the noise, and
  // what its own users hear against their signals. The cap keeps I + BᴴB regular despite rounding.
  const Expr gains = squared_norm(channels, 1), members = transpose(groups.members());
  const Expr emphasis =
      sqrt(where(members, divide_or_zero(3, gains), 1 / (users + 100 * rounding_unit(gains) * gains)));
  const Whitening C = whitening_for(multiply(channels, expand_dims(emphasis, 2)));
  const auto beams = [&](const Expr& Z) { return transpose(squeeze(C.apply(Z), 2)); };

  // Each user adds the beam that brings it an amplitude of 1.
  const Expr amounts =
      multiply(multiply(members, groups.phases()), divide_or_zero(emphasis, squared_norm(C.rows, 2)));
  const Expr first = adjoint(C.rows) * expand_dims(amounts, 2);
  const Variable Z = model.complex_variable("Z", first.shape());
  Z.start(multiply(first, divide_or_zero(1, norm(beams(first))))).scale(1);

  const Expr V = beams(Z), received = abs2(channels * V);
  const Expr sinr = groups.signal(received) / (groups.others(received) + 1);
  groups.maximize_least(model, sinr, channels);
  // The users' multipliers sum to 1, and so do those of the limits.
  const double scale = std::sqrt(static_cast<double>(antennas) / static_cast<double>(users));
  groups.report(model, channels * limits.impose(model, V, scale), sinr);
  Z.warm_start(C.undo(expand_dims(transpose(limits.previous(model)), 2)));
}

}  // namespace pdd::detail
