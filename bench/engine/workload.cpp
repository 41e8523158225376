#include "bench/engine/workload.hpp"

#include <algorithm>
#include <chrono>
#include <numeric>

#include "host/core/message.hpp"

namespace bench {
namespace {

using pdd::detail::message;

Case multicast(Index antennas, Index users, Index groups, Index batch) {
  return {message("`multicast`, ", antennas, " antennas, ", groups, " groups of ", users / groups),
          "multicast",
          {{"antennas", antennas}, {"users", users}, {"groups", groups}, {"power", 10}},
          batch};
}

Case sum_rate(Index antennas, Index users, Index batch) {
  return {message("`sum-rate`, ", antennas, " antennas, ", users, " users"),
          "sum-rate",
          {{"antennas", antennas}, {"users", users}, {"power", 10}},
          batch};
}

Case ris(Index elements, Index antennas, Index users, Index batch) {
  return {message("`ris`, ", elements, " elements, ", antennas, " antennas, ", users, " users"),
          "ris",
          {{"elements", elements},
           {"antennas", antennas},
           {"users", users},
           {"power", 10.0 / static_cast<double>(elements)}},
          batch};
}

pdd::Instances draw(const Case& chosen, Index instances) {
  pdd::Inputs settings;
  for (const auto& [name, value] : chosen.settings) settings.set(name, value);
  return pdd::generate(pdd::problem(chosen.problem), settings, {.seed = 1, .count = instances});
}

}  // namespace

std::vector<Case> usual_cases() {
  return {multicast(4, 4, 2, 4000),
          multicast(8, 8, 4, 2000),
          multicast(16, 16, 4, 1000),
          sum_rate(4, 4, 10'000),
          {"`relay`, 4 × 4 × 4",
           "relay",
           {{"antennas", 4}, {"relay_antennas", 4}, {"users", 4}, {"power", 10}, {"relay_power", 10}},
           1000},
          ris(64, 4, 4, 1000),
          {"`hybrid`, 32 antennas, 4 chains, 4 users",
           "hybrid",
           {{"antennas", 32}, {"chains", 4}, {"users", 4}, {"power", 10}},
           1000},
          {"`sparse-beamforming`, 16 antennas, 4 users",
           "sparse-beamforming",
           {{"antennas", 16}, {"users", 4}, {"sinr", 10}, {"lambda", 5}},
           1000},
          {"`sparse-recovery`, 32 × 64",
           "sparse-recovery",
           {{"measurements", 32}, {"unknowns", 64}, {"nonzeros", 8}},
           1000}};
}

std::vector<Case> growing_cases() {
  return {multicast(16, 4, 2, 2048),  multicast(32, 8, 4, 512),   multicast(64, 16, 8, 128),
          multicast(128, 32, 16, 48), multicast(256, 64, 16, 24), multicast(256, 64, 64, 16),
          sum_rate(16, 4, 4096),      sum_rate(32, 8, 2048),      sum_rate(64, 16, 512),
          sum_rate(128, 32, 128),     sum_rate(256, 64, 32),      ris(64, 4, 4, 512),
          ris(256, 4, 4, 128),        ris(1024, 4, 4, 64),        ris(1024, 16, 8, 24),
          ris(1024, 32, 16, 16),      ris(1024, 64, 32, 4),       ris(1024, 256, 64, 1)};
}

Workload::Workload(const Case& chosen, Index instances, const pdd::Options& options,
                   const std::function<void(pdd::Solver&)>& adapt)
    : drawn_(draw(chosen, instances)),
      prepared_(pdd::prepare(pdd::problem(chosen.problem), drawn_.inputs)),
      solver_(prepared_.model, options) {
  if (adapt) adapt(solver_);
  solve();
}

double Workload::solve() {
  const auto began = std::chrono::steady_clock::now();
  solver_.solve(prepared_.data, result_);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

double Workload::mean_evaluations() const {
  const auto counts = result_["evaluations"].values<std::int32_t>();
  return std::accumulate(counts.begin(), counts.end(), 0.0) / static_cast<double>(instances());
}

double Workload::converged_share() const {
  return static_cast<double>(result_.count(pdd::Status::converged)) / static_cast<double>(instances());
}

pdd::Options one_core() {
  pdd::Options options;
  options.backend = pdd::Backend::cpu;
  options.threads = 1;
  return options;
}

Rounds::Rounds(int count, const std::vector<std::function<double()>>& jobs) : seconds_(jobs.size()) {
  for (int round = 0; round < count; ++round) {
    for (std::size_t job = 0; job < jobs.size(); ++job) seconds_[job].push_back(jobs[job]());
  }
}

double Rounds::least(std::size_t job) const { return std::ranges::min(seconds_[job]); }

double Rounds::ratio(std::size_t job, std::size_t other) const {
  std::vector<double> ratios;
  std::ranges::transform(seconds_[job], seconds_[other], std::back_inserter(ratios), std::divides{});
  std::ranges::sort(ratios);
  return ratios[ratios.size() / 2];
}

}  // namespace bench
