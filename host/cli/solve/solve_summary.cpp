#include "host/cli/solve/solve_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/cli/flags/input_flags.hpp"
#include "host/cli/terminal/time_words.hpp"
#include "host/core/message.hpp"
#include "host/files/json_text.hpp"
#include "host/io/text/quantity.hpp"
#include "pdd/version.hpp"

namespace pdd::cli {
namespace {

using FaultKind = io::InputFaults::Kind;

struct FaultWords {
  const char *key, *title, *predicate;
};

const FaultWords& words_for(FaultKind kind) {
  static constexpr std::array<FaultWords, 4> words{
      {{"not_finite", "invalid", " holds NaN or infinity"},
       {"negative", "invalid", " is negative"},
       {"all_zeros", "warning", " is all zeros"},
       {"out_of_range", "invalid", "the inputs are finite but out of range"}}};
  return words.at(static_cast<std::size_t>(kind));
}

void print_faults(const io::InputFaults& faults) {
  for (const auto& [fault, extent] : faults.found()) {
    const FaultWords& words = words_for(fault.kind);
    fmt::print("  {:<11}{}{} in {}, first in number {}\n", words.title, fault.input, words.predicate,
               io::counted(extent.instances, "instance"), extent.first);
  }
}

io::json::Value faults_as_json(const io::InputFaults& faults) {
  std::vector<io::json::Value> entries;
  for (const auto& [fault, extent] : faults.found()) {
    entries.push_back(
        io::json::object({{"input", fault.input.empty() ? "null" : io::json::string(fault.input)},
                          {"fault", io::json::string(words_for(fault.kind).key)},
                          {"instances", detail::text(extent.instances)},
                          {"first", detail::text(extent.first)}}));
  }
  return io::json::list(entries);
}

}  // namespace

void SolveSummary::add(const io::ResultChunk& chunk) {
  const auto statuses = chunk.at("status").values<std::int32_t>();
  const auto objectives = chunk.at("objective").values<double>();
  for (std::size_t i = 0; i < statuses.size(); ++i) {
    ++counts_.at(static_cast<std::size_t>(statuses[i]));
    if (const auto status = static_cast<Status>(statuses[i]); status == Status::converged) {
      objectives_.push_back(objectives[i]);
    } else {
      add_failure(chunk, i, status);
    }
  }
  instances_ += std::ssize(statuses);
  constexpr std::string_view prefix = "recommend_";
  for (const auto& [name, array] : chunk) {
    if (!name.starts_with(prefix) || array.type() != ElementType::float64 || array.shape().rank() != 1)
      continue;
    if (const Index calls = std::ranges::count(array.values<double>(), 1.0); calls > 0)
      recommended_[name.substr(prefix.size())] += calls;
  }
}

void SolveSummary::print_advice(const Problem& problem) const {
  for (const Parameter& input : problem.parameters) {
    const auto calls = recommended_.find(input.name);
    if (calls == recommended_.end()) continue;
    fmt::print("  advice     {} of {} call for {}{}: {}\n", io::grouped(calls->second),
               io::counted(instances_, "instance"), input_flag_for(input.name),
               input.choices.size() > 1 ? " " + input.choices[1] : "", input.help);
  }
}

void SolveSummary::add_failure(const io::ResultChunk& chunk, std::size_t instance, Status status) {
  const auto name_in = [&](std::string_view array, const std::optional<std::vector<std::string>>& names) {
    if (!names) return std::string();
    const std::int32_t position = chunk.at(std::string(array)).values<std::int32_t>()[instance];
    return position == detail::no_position ? std::string() : names->at(position);
  };
  Failure failure{status, name_in(detail::worst_constraint_name, names_.constraints),
                  name_in(detail::worst_block_name, names_.blocks)};
  // A block that is no result belongs to the problem's reformulation, which its user does not know.
  if (!chunk.contains(failure.block)) failure.block.clear();
  if (!failure.constraint.empty() || !failure.block.empty()) ++failures_[failure];
}

std::optional<std::pair<SolveSummary::Failure, Index>> SolveSummary::commonest_failure() const {
  if (failures_.empty()) return {};
  return *std::ranges::max_element(failures_, {}, [](const auto& counted) { return counted.second; });
}

std::string SolveSummary::failure_as_json() const {
  const auto commonest = commonest_failure();
  if (!commonest) return "null";
  const auto& [failure, instances] = *commonest;
  const auto name = [](const std::string& word) { return word.empty() ? "null" : io::json::string(word); };
  return io::json::object({{"status", io::json::string(std::string(to_string(failure.status)))},
                           {"instances", detail::text(instances)},
                           {"constraint", name(failure.constraint)},
                           {"block", name(failure.block)}});
}

double SolveSummary::finished() const {
  return static_cast<double>(instances_ - count(Status::interrupted) - count(Status::time_limit));
}

std::vector<std::pair<std::string, double>> SolveSummary::statistics() {
  if (objectives_.empty()) return {};
  const auto size = static_cast<double>(objectives_.size());
  const double mean = std::accumulate(objectives_.begin(), objectives_.end(), 0.0) / size;
  std::ranges::sort(objectives_);
  const auto percentile = [&](double share) {
    const double position = share * (size - 1);
    const auto below = static_cast<std::size_t>(position);
    return std::lerp(objectives_[below], objectives_[std::min(below + 1, objectives_.size() - 1)],
                     position - std::floor(position));
  };
  return {{"mean", mean}, {"p5", percentile(0.05)}, {"median", percentile(0.5)}, {"p95", percentile(0.95)}};
}

void SolveSummary::print(const Problem& problem, const io::ChunkedSolver& solver) {
  const double seconds = solver.seconds();
  std::vector<std::string> statuses, figures;
  for (int code = 0; code < status_count; ++code) {
    const auto status = static_cast<Status>(code);
    if (count(status) > 0)
      statuses.push_back(fmt::format("{} {}", io::grouped(count(status)), to_string(status)));
  }
  for (const auto& [name, value] : statistics()) figures.push_back(fmt::format("{} {:.6g}", name, value));

  fmt::print("{}: {} in {}, {} a second\n", problem.name, io::counted(instances_, "instance"),
             duration_in_words(seconds), rate_in_words(finished() / seconds));
  fmt::print("  status     {}\n", detail::join(statuses));
  if (const auto commonest = commonest_failure()) {
    const auto& [failure, instances] = *commonest;
    std::vector<std::string> places;
    if (!failure.constraint.empty()) places.push_back(fmt::format("constraint '{}'", failure.constraint));
    if (!failure.block.empty()) places.push_back(fmt::format("block '{}'", failure.block));
    fmt::print("  worst      {}, in {} {}\n", detail::join(places, " and "), io::grouped(instances),
               to_string(failure.status));
  }
  print_faults(solver.faults());
  print_advice(problem);
  if (!figures.empty()) {
    fmt::print("  objective  {}{}\n             {}\n", problem.objective,
               all_converged() ? "" : ", over the converged instances",
               objectives_.size() == 1 ? fmt::format("{:.6g}", objectives_[0]) : detail::join(figures));
  }
  fmt::print("  back end   {}\n", solver.solver().description());
}

void SolveSummary::print_json(const Problem& problem, const io::ChunkedSolver& chunked) {
  const Solver& solver = chunked.solver();
  const double seconds = chunked.seconds();
  io::json::Members statuses, objective, recommended;
  for (const auto& [name, calls] : recommended_) recommended.emplace_back(name, detail::text(calls));
  for (int code = 0; code < status_count; ++code) {
    const auto status = static_cast<Status>(code);
    statuses.emplace_back(to_string(status), detail::text(count(status)));
  }
  for (const auto& [name, value] : statistics()) objective.emplace_back(name, io::json::number(value));
  fmt::print("{}\n", io::json::object(
                         {{"problem", io::json::string(problem.name)},
                          {"instances", detail::text(instances_)},
                          {"converged", detail::text(count(Status::converged))},
                          {"statuses", io::json::object(statuses)},
                          {"commonest_failure", failure_as_json()},
                          {"input_faults", faults_as_json(chunked.faults())},
                          {"recommended", io::json::object(recommended)},
                          {"objective", objective.empty() ? "null" : io::json::object(objective)},
                          {"solve_seconds", io::json::number(seconds)},
                          {"instances_per_second", io::json::number(finished() / seconds)},
                          {"backend", io::json::string(solver.backend() == Backend::cuda ? "cuda" : "cpu")},
                          {"backend_description", io::json::string(solver.description())},
                          {"pdd_version", io::json::string(version())}}));
}

}  // namespace pdd::cli
