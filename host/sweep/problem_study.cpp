#include "host/sweep/problem_study.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "host/core/message.hpp"
#include "host/core/views.hpp"
#include "host/sweep/baselines.hpp"
#include "host/sweep/parallel.hpp"
#include "host/sweep/settings.hpp"

namespace pdd::detail::sweeps {
namespace {

/// ‖found − planted‖ / ‖planted‖ for one trial. A factorisation finds columns in any order, so each
/// planted column is compared with the nearest one found.
double relative_error(const View& found, const View& planted, Index trial) {
  const Index rows = planted.shape[1];
  const Index columns = planted.shape[2];
  const auto entry = [&](const View& view, Index row, Index column) {
    return entry_of(view, (trial * rows + row) * columns + column);
  };
  double error = 0;
  double size = 0;
  for (Index wanted = 0; wanted < columns; ++wanted) {
    double nearest = std::numeric_limits<double>::infinity();
    for (Index column = 0; column < columns; ++column) {
      double distance = 0;
      for (Index row = 0; row < rows; ++row) {
        distance += std::norm(entry(found, row, column) - entry(planted, row, wanted));
      }
      nearest = std::min(nearest, distance);
    }
    error += nearest;
    for (Index row = 0; row < rows; ++row) size += std::norm(entry(planted, row, wanted));
  }
  return std::sqrt(error / size);
}

bool has_planted_signal(const Scenario& scenario) {
  return !scenario.drawn.empty() && scenario.recipe.kind != kernels::Recipe::Kind::channels;
}

}  // namespace

ProblemStudy::ProblemStudy(const Problem& problem, Inputs settings, const Sweep& plan, const Options& options,
                           InstanceSource source)
    : Study(plan, options, baseline_names(problem)),
      problem_(problem),
      settings_(std::move(settings)),
      source_(std::move(source)),
      drawer_(options.threads, options.devices.empty() ? 0 : options.devices[0]) {
  for (const Sweep::Axis& axis : plan.grid) {
    if (settings_.values().contains(axis.name))
      misuse(axis.name, " is both a setting and an axis of the grid");
  }
  if (source_.read) first_from_source_ = source_.read(0, 1);
  for (const Point& point : points()) {
    const Scenario scenario = scenario_at(point, first_from_source_);
    if (source_.read || scenario.batch_size) {
      limit_trials(source_.read ? source_.instances : scenario.batch_size.value_or(0));
    }
    if (plan.measure == "error" && !has_planted_signal(scenario)) {
      misuse("measure 'error' needs a planted signal: drawn instances of sparse-recovery or volmin");
    }
    const Inputs instance = first_instance(scenario);
    if (const Parameter* power = find_parameter(problem_, "power");
        power != nullptr && power->required && !instance.values().contains("power")) {
      misuse(problem_.name, " needs a power: set snr_db, power or power_db");
    }
    prepare(problem_, instance);
    for (const std::string& name : plan.baselines) check_baseline(problem_, name, instance);
  }
}

Scenario ProblemStudy::scenario_at(const Point& point, const Inputs& from_source) const {
  Inputs settings = from_source;
  for (const auto& [name, value] : settings_.values()) settings.set(name, value);
  for (const auto& [name, value] : point) settings.set(name, value);
  return scenario_of(problem_, settings);
}

Inputs ProblemStudy::first_instance(const Scenario& scenario) const {
  return Drawer(1).instances(scenario, {options().seed, 0, 1}).inputs;
}

Model ProblemStudy::model(const Point& point) {
  return prepare(problem_, first_instance(scenario_at(point, first_from_source_))).model;
}

Inputs ProblemStudy::inputs(const Point& point, const Trials& trials, Memory preferred) {
  if (source_.read && (trials.first != latest_trials_.first || trials.count != latest_trials_.count)) {
    latest_from_source_ = source_.read(trials.first, trials.count);
  }
  latest_scenario_ = scenario_at(point, latest_from_source_);
  if (source_.read) latest_scenario_.batch_first = trials.first;
  latest_trials_ = trials;
  return prepare(problem_, drawer_.instances(latest_scenario_, trials, preferred).inputs).data;
}

void ProblemStudy::run_baseline(const std::string& name, std::span<Outcome> outcomes, const Call& call) {
  const Inputs on_host = drawer_.instances(latest_scenario_, latest_trials_).inputs;
  const Baseline baseline = make_baseline(problem_, name, on_host, latest_trials_);
  const auto run_trial = [&](Index slot) {
    if (!call.stop.stop_requested()) outcomes[slot] = baseline(slot);
  };
  for_each_index(std::ssize(outcomes), options().threads, run_trial,
                 [&](Index done) { call.progress(done, std::ssize(outcomes)); });
}

void ProblemStudy::measure(const Result& result, std::span<Outcome> outcomes) {
  if (plan().measure != "error") {
    Study::measure(result, outcomes);
    return;
  }
  const std::string variable = latest_scenario_.recipe.kind == kernels::Recipe::Kind::mixture ? "X" : "x";
  const Inputs planted = drawer_.instances(latest_scenario_, latest_trials_).planted;
  const View truth = std::get<Array>(planted.values().at(message(planted_prefix, variable))).view();
  const View found = result[variable].view();
  for_each_index(std::ssize(outcomes), options().threads,
                 [&](Index slot) { outcomes[slot].value = relative_error(found, truth, slot); });
}

}  // namespace pdd::detail::sweeps
