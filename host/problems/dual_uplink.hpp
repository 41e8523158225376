// Linear precoding under one power limit, through uplink-downlink duality.
//
// A precoder with tr(Wᴴ C W) = 1 reaches the same SINRs as the uplink in which user k sends with amplitude
// a_k, ‖a‖ = 1, to MMSE receivers in noise of covariance C. So K real unknowns stand for the whole precoder,
// and the receivers cancel interference whatever the channel, which keeps high SNRs well conditioned.
#pragma once

#include "host/problems/downlink.hpp"

namespace pdd::detail {

struct DualUplink {
  Expr channels;                        ///< for unit power and noise
  std::optional<Expr> covariance = {};  ///< C; the identity unless given

  /// The weighted rate, in nats.
  Expr rate(const Expr& amplitudes, const Expr& weights) const;
  /// The precoder with that rate.
  Expr precoder(const Expr& amplitudes) const;
  /// Amplitudes to start from. Each round moves power from weak users to strong ones. A user left with none
  /// never comes back, so take one round where other unknowns may yet help it.
  Expr first_amplitudes(const Expr& weights, int rounds) const;
};

/// The uplink amplitudes, up to a factor, of a precoder that is stationary for the weighted rate.
Expr dual_amplitudes(const Expr& received, const Expr& noise, const Expr& weights);

}  // namespace pdd::detail
