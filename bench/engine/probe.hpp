// The CPU back end with its interpreter watched, for what a result does not tell.
#pragma once

#include <cmath>

#include "bench/engine/workload.hpp"

namespace bench {

/// Solves on one core, in double precision.
struct Observation {
  /// The least of the solves: of the whole call, and of the part outside the programs.
  double seconds = HUGE_VAL, seconds_outside_programs = HUGE_VAL;
  double evaluations = 0, converged_share = 0;
  Index lanes = 0;
  /// Evaluations that instances asked for, over those that the lanes ran.
  double occupancy = 0;
  /// For one instance. See detail::operations.
  double operations = 0;
  /// Of one thread.
  Index workspace_bytes = 0;
};

/// Solves `repeats` times, or fewer if that takes more than two seconds.
Observation observe(const Case& chosen, Index instances, const pdd::Options& options, int repeats = 1);

/// Multiply-adds of doubles a second, when the core does nothing else with its widest registers.
double peak_rate();

}  // namespace bench
