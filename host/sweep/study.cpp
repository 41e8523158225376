#include "host/sweep/study.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>

#include "host/core/message.hpp"
#include "host/core/option_fields.hpp"
#include "host/core/views.hpp"
#include "host/sweep/drawer.hpp"
#include "host/sweep/parallel.hpp"

namespace pdd::detail::sweeps {
namespace {

const std::vector<std::string>& outer_methods() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> found;
    Options options;
    for (int method = 0; method <= static_cast<int>(OuterMethod::admm); ++method) {
      options.outer = static_cast<OuterMethod>(method);
      found.push_back(option_field("outer").get(options));
    }
    return found;
  }();
  return names;
}

bool is_outer_method(const std::string& name) { return std::ranges::count(outer_methods(), name) > 0; }

void check(const Sweep& plan, const Options& options) {
  validate(options);
  if (plan.trials) check_trials({0, 0, *plan.trials});
  if (plan.half_width && !(*plan.half_width > 0)) {
    misuse("half_width is ", *plan.half_width, "; it must be a positive number");
  }
  if (options.time_limit) {
    misuse("a sweep takes no time_limit, because its table could not be repeated; use max_evaluations");
  }
}

Index bytes_of(const View& view) { return view.shape.size() * element_bytes(view.type); }

/// The memory of a step that grows with its trials.
Index batched_bytes(const Inputs& inputs, const Result& result) {
  Index bytes = 0;
  for (const auto& [name, value] : inputs.values()) {
    const std::optional<View> view = view_of(value);
    if (view && view->shape[0] == result.size()) bytes += bytes_of(*view);
  }
  for (const std::string& name : result.names()) bytes += bytes_of(result[name].view());
  return bytes;
}

/// A power of two for each thread, so that the count settles and buffers keep their size.
Index ideal_count(Backend backend, int threads, Index count, double seconds, Index bytes) {
  constexpr double bytes_per_thread = 32 << 20;
  // With fewer trials a thread would mostly wait, lanes empty, for its slowest one.
  constexpr double fewest_per_thread = 128;
  const int workers = backend == Backend::cuda ? 32 : thread_count(threads);
  const auto trials = static_cast<double>(count);
  const double in_time = std::max(1.5 * trials / seconds / workers, fewest_per_thread);
  const double in_memory = bytes_per_thread * trials / static_cast<double>(bytes);
  const auto each = static_cast<std::uint64_t>(std::clamp(std::min(in_time, in_memory), 1.0, 1e6));
  return workers * static_cast<Index>(std::bit_floor(each));
}

}  // namespace

std::vector<Point> points_of(const std::vector<Sweep::Axis>& grid) {
  constexpr std::size_t max_points = 100'000;
  std::vector<Point> points(1);
  for (const Sweep::Axis& axis : grid) {
    if (axis.values.empty()) misuse("axis '", axis.name, "' has no values");
    if (points[0].contains(axis.name)) misuse("axis '", axis.name, "' is in the grid twice");
    if (points.size() * axis.values.size() > max_points) misuse("the grid has over ", max_points, " points");
    std::vector<Point> wider;
    for (const Point& point : points) {
      for (const double value : axis.values) {
        if (!std::isfinite(value)) misuse("axis '", axis.name, "' holds ", value, "; it must be finite");
        wider.emplace_back(point).emplace(axis.name, value);
      }
    }
    points = std::move(wider);
  }
  return points;
}

void StepResult::append(const StepResult& next) {
  interrupted = interrupted || next.interrupted;
  if (interrupted) return;
  for (std::size_t method = 0; method < tallies.size(); ++method) {
    tallies[method].add(next.tallies.at(method));
    const std::vector<Outcome>& more = next.outcomes.at(method);
    outcomes[method].insert(outcomes[method].end(), more.begin(), more.end());
  }
  ideal_count = std::min(ideal_count, next.ideal_count);
}

Study::Study(Sweep plan, Options options, const std::vector<std::string>& baselines)
    : plan_(std::move(plan)),
      options_(std::move(options)),
      points_(points_of(plan_.grid)),
      methods_{option_field("outer").get(options_)} {
  check(plan_, options_);

  std::vector<std::string> known = baselines;
  known.insert(known.end(), outer_methods().begin(), outer_methods().end());
  for (const std::string& name : plan_.baselines) {
    if (std::ranges::count(known, name) == 0) {
      misuse("there is no baseline '", name, "' for this problem; it has ", join(known), ".",
             suggestion(name, known));
    }
    if (!is_outer_method(name) && plan_.measure != "objective") {
      misuse("baseline '", name, "' has an objective but no '", plan_.measure, "'");
    }
    if (std::ranges::count(methods_, name) == 0) methods_.push_back(name);
  }
}

void Study::limit_trials(Index available) {
  if (!plan_.trials) plan_.trials = available;
  if (trials().count > available) misuse("trials is ", trials().count, ", but the inputs hold ", available);
}

std::string Study::hardware() { return Solver(model(points_[0]), options_).description(); }

void Study::measure(const Result& result, std::span<Outcome> outcomes) {
  std::vector<std::string> scalars;
  for (const std::string& name : result.names()) {
    const Array& array = result[name];
    if (array.shape().size() == result.size() && !is_complex(array.type())) scalars.push_back(name);
  }
  if (std::ranges::count(scalars, plan_.measure) == 0) {
    misuse("measure is '", plan_.measure, "'; it must be one of ", join(scalars), ".",
           suggestion(plan_.measure, scalars));
  }
  const View values = result[plan_.measure].view();
  for (Index trial = 0; trial < result.size(); ++trial)
    outcomes[trial].value = entry_of(values, trial).real();
}

StepResult Study::run(const Step& step, const Call& call) {
  const Index count = step.trials.count;
  StepResult done;
  done.tallies.resize(methods_.size());
  done.outcomes.resize(methods_.size());
  if (count == 0) return done;

  const auto start = std::chrono::steady_clock::now();
  const Point& point = points_.at(step.point);
  const Model problem = model(point);
  Inputs data;
  Backend backend = Backend::cpu;
  std::vector<Outcome> outcomes(count);

  for (Index method = 0; method < std::ssize(methods_); ++method) {
    Call part;
    part.stop = call.stop;
    part.progress = [&](Index finished, Index /*total*/) {
      if (call.progress) call.progress(method * count + finished, std::ssize(methods_) * count);
    };
    if (is_outer_method(methods_[method])) {
      // Building a solver costs little beside a step, and keeping one for each row would take much memory.
      Options options = options_;
      option_field("outer").set(options, methods_[method]);
      Solver solver(problem, options);
      if (method == 0) {
        backend = solver.backend();
        data = inputs(point, step.trials, backend == Backend::cuda ? Memory::device : Memory::host);
      }
      solver.solve(data, result_, part);
      if (result_.size() != count) {
        misuse("the generator gave a batch of ", result_.size(), " when asked for ", count, " trials");
      }
      const auto statuses = result_["status"].values<std::int32_t>();
      for (Index trial = 0; trial < count; ++trial)
        outcomes[trial].status = static_cast<Status>(statuses[trial]);
      measure(result_, outcomes);
    } else {
      run_baseline(methods_[method], outcomes, part);
      part.progress(count, count);
    }
    done.interrupted = call.stop.stop_requested();
    if (done.interrupted) return done;
    done.tallies[method] = tally_of(outcomes, plan_.unconverged, options_.threads);
    if (plan_.keep_trials) done.outcomes[method] = outcomes;
  }

  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  done.ideal_count =
      ideal_count(backend, options_.threads, count, elapsed.count(), batched_bytes(data, result_));
  return done;
}

}  // namespace pdd::detail::sweeps
