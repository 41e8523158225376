#include "host/sweep/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>

namespace pdd::detail::sweeps {

void for_each_index(Index count, int threads, const std::function<void(Index)>& work, const Pulse& pulse) {
  using Clock = std::chrono::steady_clock;
  const int team = thread_count(threads);
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  Clock::time_point pulsed = Clock::now();
  // Short runs, so that the calling thread has work, and pulses, until the others are nearly done.
#pragma omp parallel for num_threads(team) if (count > 1) \
    schedule(dynamic, std::clamp<Index>(count / (Index{16} * team), 1, 1024))
  for (Index i = 0; i < count; ++i) {
    if (failed.load(std::memory_order_relaxed)) continue;
    try {
      work(i);
      if (pulse && omp_get_thread_num() == 0 && Clock::now() - pulsed >= std::chrono::milliseconds(100)) {
        pulse(i);
        pulsed = Clock::now();
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

Trials share_of(const Trials& trials, Index part, Index parts) {
  const Index each = trials.count / parts;
  const Index extra = trials.count % parts;
  return {trials.seed, trials.first + part * each + std::min(part, extra), each + (part < extra ? 1 : 0)};
}

}  // namespace pdd::detail::sweeps
