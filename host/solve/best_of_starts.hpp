#pragma once

#include "host/solve/outer_loop.hpp"

namespace pdd::detail {

/// Solves a job from several starts and keeps each instance's best result, a piece of the batch at a time.
/// "evaluations" counts all starts.
class BestOfStarts {
 public:
  BestOfStarts(const Plan& plan, const Options& options, bool maximised);

  /// As run_job.
  [[nodiscard]] Untaken run(Executor& executor, const Job& job, Supervisor& supervisor);

 private:
  void draw_displacement(int start);
  bool improves(const double* candidate, const double* best) const;
  void keep_best(Index instances, bool is_first);
  void deliver(const Job& job, Range piece) const;

  const Plan& plan_;
  int starts_;
  std::uint64_t seed_;
  bool maximised_;
  // An instance's outputs lie end to end in a record. Whole numbers are int64 in the place of a double.
  std::vector<Index> offsets_;
  Index objective_, violation_, evaluations_;
  std::vector<double> candidates_, best_, displacement_;
  std::vector<Binding> inputs_, outputs_;
};

}  // namespace pdd::detail
