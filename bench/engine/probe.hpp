// The CPU back end with its interpreter watched, for what a result does not tell.
#pragma once

#include "bench/engine/workload.hpp"

namespace bench {

/// One solve on one core, in double precision.
struct Observation {
  double seconds = 0, seconds_in_programs = 0;
  Index lanes = 0;
  /// Evaluations that instances asked for, over those that the lanes ran.
  double occupancy = 0;
  /// For one instance. See detail::operations.
  double operations = 0;
  /// Of one thread.
  Index workspace_bytes = 0;
};

/// Of `repeats` solves, the one with the least time outside the programs.
Observation observe(const Case& chosen, Index instances, const pdd::Options& options, int repeats = 1);

/// Seconds for each multiply-add of a double, when the core does nothing else with its widest registers.
double peak_seconds_per_operation();

}  // namespace bench
