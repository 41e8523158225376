#include "host/cpu/tile.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "host/core/state_layouts.hpp"

namespace pdd::detail {
namespace {

// Whole cache lines, so that each of a tile's workspaces is aligned.
Index workspace_length(const Plan& plan, int lanes) { return (Index{plan.size} * lanes + 15) / 16 * 16; }

}  // namespace

template <class Real>
Tile<Real>::Tile(const Plan& plan, Runner<Real> runner)
    : plan_(plan),
      runner_(runner),
      memory_(bytes(plan, runner.lanes) / Index{sizeof(Real)}),
      main_{memory_.data(), std::vector<Index>(runner.lanes)},
      aside_{nullptr, {}},
      inbox_(main_.workspace + (runner.lanes == 1 ? 0 : workspace_length(plan, runner.lanes))),
      outbox_(inbox_ + (inbox_ - main_.workspace)) {
  if (workspaces(plan, runner.lanes) == 4) aside_ = {outbox_ + (outbox_ - inbox_), main_.instances};
  in_outbox_.reserve(runner.lanes);
}

template <class Real>
int Tile<Real>::workspaces(const Plan& plan, int lanes) {
  if (lanes == 1) return 1;
  return plan.layout.reviewed ? 4 : 3;
}

template <class Real>
Index Tile<Real>::bytes(const Plan& plan, int lanes) {
  return workspace_length(plan, lanes) * workspaces(plan, lanes) * Index{sizeof(Real)};
}

template <class Real>
void Tile<Real>::start(const Job& job, const Real* pool, Index claim_size) {
  job_ = &job;
  pool_ = pool;
  settings_ = job.settings;
  claim_size_ = claim_size;
  claimed_ = stocked_ = {};
  next_stocked_ = 0;
  drained_ = false;
  std::ranges::fill(main_.instances, vacant);
  in_outbox_.clear();
  run(plan_.prime, main_.workspace);
  if (aside_.instances.empty()) return;
  for (int lane = 0; lane < runner_.lanes; ++lane) vacate(aside_, lane);
  for (Real* const workspace : {inbox_, aside_.workspace}) run(plan_.prime, workspace);
}

template <class Real>
void Tile<Real>::run(const Program& program, Real* workspace,
                     const std::function<Status()>* halt_status) const {
  runner_.run({program.data(), program.data() + program.size(), workspace, pool_, plan_.tables.data(),
               &plan_.layout, &settings_, halt_status});
}

template <class Real>
Real* Tile<Real>::scalar(Real* workspace, std::size_t field) const {
  return workspace + (plan_.layout.scalars + static_cast<Index>(field)) * runner_.lanes;
}

template <class Real>
bool Tile<Real>::any_awaits_update(const Lanes& lanes) const {
  const Real *status = scalar(lanes.workspace, offsetof(Scalars, status)),
             *inner_end = scalar(lanes.workspace, offsetof(Scalars, inner_end));
  bool found = false;
  for (int lane = 0; lane < runner_.lanes; ++lane) found |= (status[lane] == 0) & (inner_end[lane] > 0);
  return found;
}

template <class Real>
void Tile<Real>::inner_steps() {
  const bool aside =
      !aside_.instances.empty() && (aside_.occupied() == runner_.lanes || main_.occupied() == 0);
  at_work_ = aside ? &aside_ : &main_;
  // A round stays short, so that the host sees a stop request soon.
  const int most_steps = std::clamp(200'000 / plan_.loop_end, 1, 64);
  for (int step = 0; step < most_steps; ++step) {
    run(plan_.step, at_work_->workspace);
    update_due_ = any_awaits_update(*at_work_);
    if (update_due_) break;
  }
  if (update_due_ && !aside) move_aside();
}

template <class Real>
void Tile<Real>::outer_update() {
  if (update_due_) run(plan_.update, at_work_->workspace);
}

// Between two of its line searches. Newton's method has no use for the pairs of L-BFGS, and drops them if it
// hands an instance back.
template <class Real>
void Tile<Real>::move_aside() {
  if (aside_.instances.empty() || (drained_ && main_.occupied() + aside_.occupied() == 1)) return;
  const kernels::Layout& layout = plan_.layout;
  const auto newton_scalar = [&](std::size_t field) {
    return main_.workspace + (layout.newton + static_cast<Index>(field)) * runner_.lanes;
  };
  const Real *status = scalar(main_.workspace, offsetof(Scalars, status)),
             *active = newton_scalar(offsetof(NewtonScalars, active)),
             *step = newton_scalar(offsetof(NewtonScalars, step));
  for (int lane = 0; lane < runner_.lanes; ++lane) {
    if (main_.instances[lane] == vacant || status[lane] != 0 || active[lane] == 0 || step[lane] != 0)
      continue;
    const Index free = std::ranges::find(aside_.instances, vacant) - aside_.instances.begin();
    if (free == runner_.lanes) break;
    for (const Range numbers :
         {Range{0, plan_.carried_end}, Range{layout.gradient, layout.gradient + layout.unknowns},
          Range{layout.residual, layout.residual + layout.unknowns}})
      move_numbers(numbers, main_.workspace, lane, aside_.workspace, free);
    aside_.instances[free] = main_.instances[lane];
    vacate(main_, lane);
  }
}

template <class Real>
Worker::Tally Tile<Real>::retire_and_refill(Queue& queue) {
  Tally tally{retire_aside(), false};
  move_aside();  // now, so that the lanes are refilled on the beat
  tally.busy = aside_.occupied() > 0;
  const Real* const status = scalar(main_.workspace, offsetof(Scalars, status));
  const std::vector<Index>& instances = main_.instances;
  int ended = 0;
  while (ended < runner_.lanes && (instances[ended] == vacant || status[ended] != 0)) ++ended;
  if (ended == runner_.lanes) tally.retired += renew_in_place(queue);
  for (int lane = 0; lane < runner_.lanes; ++lane) {
    if (instances[lane] == vacant) refill(lane, queue);
    // An invalid instance has ended on arrival. A long run of them must not keep a stop request waiting.
    while (instances[lane] != vacant && status[lane] != 0 && tally.retired < 1024) {
      retire(main_, lane);
      ++tally.retired;
      refill(lane, queue);
    }
    tally.busy |= instances[lane] != vacant;
  }
  if (!tally.busy) empty_outbox();
  return tally;
}

template <class Real>
Index Tile<Real>::retire_aside() {
  Index retired = 0;
  for (int lane = 0; lane < std::ssize(aside_.instances); ++lane) {
    if (aside_.instances[lane] == vacant || scalar(aside_.workspace, offsetof(Scalars, status))[lane] == 0)
      continue;
    retire(aside_, lane);
    ++retired;
  }
  return retired;
}

// Arrays have room for an even count of numbers.
template <class Real>
void Tile<Real>::move_numbers(Range numbers, const Real* from, Index from_lane, Real* to,
                              Index to_lane) const {
  if (from == to) return;
  const Index lanes = runner_.lanes, end = numbers.end * lanes;
  for (Index i = numbers.begin * lanes; i < end; i += 2 * lanes) {
    to[i + to_lane] = from[i + from_lane];
    to[i + lanes + to_lane] = from[i + lanes + from_lane];
  }
}

template <class Real>
Range Tile<Real>::set_up_pack(Real* workspace, Queue& queue) {
  if (claimed_.size() == 0 && !drained_) claimed_ = queue.claim(claim_size_);
  drained_ = claimed_.size() == 0;
  if (drained_) return {};
  const Range pack{claimed_.begin, std::min(claimed_.begin + runner_.lanes, claimed_.end)};
  claimed_.begin = pack.end;
  for (std::size_t port = 0; port < plan_.inputs.size(); ++port) {
    for (Index lane = 0; lane < pack.size(); ++lane) {
      kernels::load_instance(kernels::Serial{}, job_->inputs[port].array, pack.begin + lane,
                             plan_.inputs[port].region, workspace + lane, runner_.lanes);
    }
  }
  run(plan_.setup, workspace, &queue.halt_status());
  // One large instance can take seconds to set up, and as long to finish. After a halt it was never started.
  const Status halt = runner_.lanes == 1 ? queue.halt_status()() : Status::not_run;
  if (halt == Status::not_run) {
    if (plan_.layout.reviewed) run(plan_.update, workspace);  // the first review, of all lanes at once
    return pack;
  }
  store_blanks(plan_, *job_, {pack.begin, std::exchange(claimed_, {}).end}, halt);
  drained_ = true;
  return {};
}

template <class Real>
void Tile<Real>::finish_pack(Real* workspace, std::span<const Index> instances) const {
  run(plan_.finish, workspace);
  for (std::size_t port = 0; port < plan_.outputs.size(); ++port) {
    for (std::size_t lane = 0; lane < instances.size(); ++lane) {
      if (instances[lane] == vacant) continue;
      kernels::store_instance(kernels::Serial{}, workspace + lane, runner_.lanes, plan_.outputs[port].region,
                              job_->outputs[port].array, instances[lane]);
    }
  }
}

template <class Real>
Index Tile<Real>::renew_in_place(Queue& queue) {
  const Real* const status = scalar(main_.workspace, offsetof(Scalars, status));
  const Index retired = main_.occupied();
  // The last few of a batch may as well share the outbox's run.
  const bool share = !in_outbox_.empty() && std::ssize(in_outbox_) + retired <= runner_.lanes;
  for (int lane = 0; lane < runner_.lanes; ++lane) {
    if (main_.instances[lane] != vacant &&
        (share || status[lane] == static_cast<Real>(Status::invalid_input)))
      retire(main_, lane);
  }
  if (main_.occupied() > 0) finish_pack(main_.workspace, main_.instances);

  const Range pack = set_up_pack(main_.workspace, queue);
  for (int lane = 0; lane < runner_.lanes; ++lane) {
    main_.instances[lane] = pack.begin + lane;
    if (lane >= pack.size()) vacate(main_, lane);
  }
  return retired;
}

template <class Real>
void Tile<Real>::refill(int lane, Queue& queue) {
  if (next_stocked_ == stocked_.end) {
    stocked_ = set_up_pack(inbox_, queue);
    next_stocked_ = stocked_.begin;
    if (stocked_.size() == 0) return;
  }
  move_numbers({0, plan_.carried_end}, inbox_, next_stocked_ - stocked_.begin, main_.workspace, lane);
  main_.instances[lane] = next_stocked_++;
}

template <class Real>
void Tile<Real>::retire(Lanes& lanes, int lane) {
  const Index instance = std::exchange(lanes.instances[lane], vacant);
  if (scalar(lanes.workspace, offsetof(Scalars, status))[lane] == static_cast<Real>(Status::invalid_input)) {
    store_blanks(plan_, *job_, {instance, instance + 1}, Status::invalid_input);
    return;
  }
  move_numbers({0, plan_.carried_end}, lanes.workspace, lane, outbox_, std::ssize(in_outbox_));
  in_outbox_.push_back(instance);
  if (std::ssize(in_outbox_) == runner_.lanes) empty_outbox();
}

// A lane with a status takes no part in steps and updates.
template <class Real>
void Tile<Real>::vacate(Lanes& lanes, Index lane) const {
  lanes.instances[lane] = vacant;
  scalar(lanes.workspace, offsetof(Scalars, status))[lane] = static_cast<Real>(Status::interrupted);
}

template <class Real>
void Tile<Real>::empty_outbox() {
  if (!in_outbox_.empty()) finish_pack(outbox_, in_outbox_);
  in_outbox_.clear();
}

template class Tile<float>;
template class Tile<double>;

}  // namespace pdd::detail
