// What the models of multicast share, and those models.
#pragma once

#include "host/problems/power_limits.hpp"

namespace pdd::detail {

class MulticastGroups {
 public:
  explicit MulticastGroups(const Arguments& arguments);

  Index users() const { return members_.shape()[0]; }
  Index count() const { return members_.shape()[1]; }
  bool are_mostly_single() const { return users() < 2 * count(); }
  /// Users × groups: 1 for a user's own group.
  const Expr& members() const { return members_; }
  /// A different phase for each user, for starts: real channels would keep a real start real.
  Expr phases() const;

  /// Each user's signal and interference, for the powers `gains` = |E W|².
  Expr signal(const Expr& gains) const { return sum(multiply(gains, members_), 1); }
  Expr others(const Expr& gains) const { return sum(multiply(gains, 1 - members_), 1); }

  /// Makes the least SINR the objective, with a schedule for it. The channels are for unit power and noise.
  void maximize_least(Model& model, const Expr& sinr, const Expr& channels) const;
  /// Adds the outputs, for the amplitudes `received` in unit noise of beams that were meant to give these
  /// SINRs.
  void report(Model& model, const Expr& received, const Expr& solved_sinr) const;

 private:
  Expr members_;
};

/// Under a total limit alone. `channels` are for unit power and noise.
void multicast_with_total_limit(Model& model, const MulticastGroups& groups, const Expr& channels,
                                const Expr& power);
/// `channels` are those of the limits.
void multicast_with_limits(Model& model, const MulticastGroups& groups, const Expr& channels,
                           const PowerLimits& limits);

}  // namespace pdd::detail
