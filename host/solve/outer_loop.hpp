// The PDD outer loop, one for every back end.
#pragma once

#include <chrono>

#include "host/backend/backend.hpp"
#include "host/solve/untaken.hpp"
#include "pdd/solver.hpp"

namespace pdd::detail {

/// Watches one call of solve, which may be several jobs: its stop token, its time limit and its progress.
class Supervisor {
 public:
  /// Each of the `instances` is solved `starts` times.
  Supervisor(const Call& call, std::optional<double> time_limit, Index instances, int starts);

  /// The status with which to end everything now, or not_run. Any thread may ask.
  Status halt_status() const;
  void count_retired(Index more) { retired_.fetch_add(more, std::memory_order_relaxed); }
  /// These two are for the calling thread.
  void report_if_due();
  void report() const;
  bool reports() const { return static_cast<bool>(call_.progress); }

 private:
  using Clock = std::chrono::steady_clock;

  const Call& call_;
  std::optional<double> time_limit_;
  Index instances_;
  int starts_;
  Clock::time_point began_ = Clock::now(), reported_ = began_, checked_ = began_;
  int unchecked_calls_ = 0, calls_between_checks_ = 1;
  std::atomic<Index> retired_ = 0;
};

/// Solves a job to its end, on as many threads as the executor has workers. After a halt, the caller stores
/// the blanks of the instances that are returned.
[[nodiscard]] Untaken run_job(Executor& executor, const Job& job, Supervisor& supervisor);

/// Has the executor store those blanks in every output of its latest job.
void abandon(Executor& executor, const Job& job, Untaken untaken);

}  // namespace pdd::detail
