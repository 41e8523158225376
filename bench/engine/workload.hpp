// Instances of a built-in problem, and timing that a noisy machine disturbs little.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "pdd/pdd.hpp"

namespace bench {

using pdd::Index;

struct Case {
  std::string label, problem;
  /// Settings of pdd::generate.
  std::map<std::string, double> settings;
  /// Enough for lanes to stay full, and few enough for a solve of about 50 ms.
  Index batch = 0;
};

/// One of each problem, at a usual size.
std::vector<Case> usual_cases();
/// Three problems at growing sizes.
std::vector<Case> growing_cases();

/// A solver, warmed up on its instances.
class Workload {
 public:
  /// `adapt` sees the solver before its first solve.
  Workload(const Case& chosen, Index instances, const pdd::Options& options,
           const std::function<void(pdd::Solver&)>& adapt = {});

  /// Solves once, and returns the seconds of the whole call.
  double solve();
  Index instances() const { return result_.size(); }
  double mean_evaluations() const;
  double converged_share() const;

 private:
  pdd::Instances drawn_;
  pdd::PreparedProblem prepared_;
  pdd::Solver solver_;
  pdd::Result result_;
};

pdd::Options one_core();

/// The seconds that each job reported, for rounds in which all jobs ran in turn.
class Rounds {
 public:
  Rounds(int count, const std::vector<std::function<double()>>& jobs);

  double least(std::size_t job) const;
  /// The median over the rounds of one job's seconds over another's.
  double ratio(std::size_t job, std::size_t other) const;

 private:
  std::vector<std::vector<double>> seconds_;
};

}  // namespace bench
