// What the CPU back end makes of a core, as Markdown tables: bench_engine [throughput] [latency] [size].
#include <cstdio>
#include <exception>
#include <set>
#include <string_view>

#include "bench/engine/probe.hpp"

namespace bench {
namespace {

// A job for Rounds: seconds for each instance.
std::function<double()> per_instance(Workload& workload) {
  return [&workload] { return workload.solve() / static_cast<double>(workload.instances()); };
}

void print_throughput() {
  std::puts(
      "\n| Problem | Evaluations | µs an instance | Single precision | Two threads | 10 × the batch | Lanes "
      "busy | Share of peak |");
  std::puts("|---|---|---|---|---|---|---|---|");
  double least_peak = HUGE_VAL;
  for (const Case& chosen : usual_cases()) {
    pdd::Options single = one_core(), two = one_core();
    single.precision = pdd::Precision::float32;
    two.threads = 2;
    const Index batch = chosen.batch;
    Workload plain(chosen, batch, one_core()), in_single(chosen, batch, single), on_two(chosen, batch, two),
        tenfold(chosen, 10 * batch, one_core());
    const Rounds rounds(
        21, {per_instance(in_single), per_instance(plain), per_instance(on_two), peak_seconds_per_operation});
    // Ten solves of the small batch last as long as one of the large, so both meet the same noise.
    const auto ten_times = [&] {
      double seconds = 0;
      for (int time = 0; time < 10; ++time) seconds += plain.solve();
      return seconds / 10;
    };
    const Rounds longer(5, {[&] { return tenfold.solve(); }, ten_times});
    const Observation seen = observe(chosen, batch, one_core());
    least_peak = std::min(least_peak, rounds.least(3));
    std::printf("| %s | %.0f | %.1f | %.2f × | %.2f × | %.1f × | %.1f%% | %.0f%% |\n", chosen.label.c_str(),
                plain.mean_evaluations(), 1e6 * rounds.least(1), rounds.ratio(1, 0), rounds.ratio(1, 2),
                longer.ratio(0, 1), 100 * seen.occupancy,
                100 * seen.operations * rounds.least(3) / rounds.least(1));
  }
  std::printf("\nThe core's peak was %.1f billion multiply-adds a second.\n", 1e-9 / least_peak);
}

void print_latency() {
  std::puts("\n| Problem | One instance alone, µs | Of which the call, µs |");
  std::puts("|---|---|---|");
  for (const Case& chosen : usual_cases()) {
    Workload alone(chosen, 1, one_core());
    // With one evaluation, the clock that watches the programs adds little.
    pdd::Options brief = one_core();
    brief.max_evaluations = 1;
    const Observation seen = observe(chosen, 1, brief, 200);
    std::printf("| %s | %.0f | %.1f |\n", chosen.label.c_str(),
                1e6 * Rounds(200, {per_instance(alone)}).least(0), 1e6 * seen.seconds_outside_programs);
  }
}

void print_growth() {
  std::puts("\n| Problem | Evaluations | Converged | ms an instance | Lanes | MB a thread | Share of peak |");
  std::puts("|---|---|---|---|---|---|---|");
  for (const Case& chosen : growing_cases()) {
    const Observation seen = observe(chosen, chosen.batch, one_core(), 9);
    const double seconds = seen.seconds / static_cast<double>(chosen.batch);
    std::printf("| %s | %.0f | %.0f%% | %.4g | %d | %.3g | %.0f%% |\n", chosen.label.c_str(),
                seen.evaluations, 100 * seen.converged_share, 1e3 * seconds, static_cast<int>(seen.lanes),
                1e-6 * static_cast<double>(seen.workspace_bytes),
                100 * seen.operations * seen.peak_seconds / seconds);
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) try {
  const std::vector<std::pair<std::string_view, void (*)()>> tables{{"throughput", bench::print_throughput},
                                                                    {"latency", bench::print_latency},
                                                                    {"size", bench::print_growth}};
  std::set<std::string_view> unknown(argv + 1, argv + argc);
  std::vector<void (*)()> chosen;
  for (const auto& [name, print] : tables) {
    if (unknown.erase(name) > 0 || argc == 1) chosen.push_back(print);
  }
  if (!unknown.empty()) throw std::invalid_argument("usage: bench_engine [throughput] [latency] [size]");
  for (const auto print : chosen) print();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
