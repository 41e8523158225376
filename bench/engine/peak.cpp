// Compiled for this processor, unlike the rest of the benchmark.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <xsimd/xsimd.hpp>

#include "bench/engine/probe.hpp"

namespace {

double rate_of_one_burst() {
  using Batch = xsimd::batch<double>;
  constexpr int rounds = 400'000;
  // Twelve chains are enough for two units with a latency of up to six cycles, and fit sixteen registers.
  std::array<Batch, 12> chains;
  double seed = 0.5;
  for (Batch& chain : chains) {
    benchmark::DoNotOptimize(seed);
    chain = Batch(seed);
  }
  const Batch factor(seed), offset(seed / 4);
  const auto began = std::chrono::steady_clock::now();
  for (int round = 0; round < rounds; ++round) {
    for (Batch& chain : chains) chain = chain * factor + offset;
  }
  Batch total(0.0);
  for (const Batch& chain : chains) total += chain;
  benchmark::DoNotOptimize(total);
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
  return static_cast<double>(rounds * chains.size() * Batch::size) / took.count();
}

}  // namespace

// The best of a few seconds of bursts, so that some find a shared core free.
double bench::peak_rate() {
  double best = 0;
  for (int burst = 0; burst < 4000; ++burst) best = std::max(best, rate_of_one_burst());
  return best;
}
