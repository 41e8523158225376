#include "host/method/review/rescaling.hpp"

#include <cmath>

#include "host/method/scaling.hpp"

namespace pdd::detail {
namespace {

constexpr double tolerated_factor = 4;
// A block may be small only for the moment, and under a small scale it would be slow to grow again.
constexpr double fastest_shrinking = 30;
// Scaled gradients have norm 1, so a multiplier that rescaling lifts above this belongs to an earlier point.
constexpr double plausible_multiplier = 3;

Flag is_off(const Expr& scale, const Expr& before) {
  return below(tolerated_factor, max(maximum(scale / before, before / scale)));
}

Expr rescaled_multipliers(const Expr& multipliers, const Expr& factor, const Flag& trusted) {
  const Expr limit = where(trusted, HUGE_VAL, maximum(abs(multipliers), plausible_multiplier));
  return maximum(minimum(multiply(multipliers, factor), limit), -limit);
}

}  // namespace

Rescaling::Rescaling(const Situation& now) : now_(now) {
  const StandardForm& form = now.lagrangian.form();
  const double least_share = now.options.precision == Precision::float32 ? 1e-12 : 1e-60;
  needed_ = is_off(now.objective_scale, present(form.following).objective_scale);
  misleads_newton_ = below(1e2 * now.objective_scale, present(form.following).objective_scale);
  for (std::size_t b = 0; b < form.blocks.size(); ++b) {
    const Block& block = form.blocks[b];
    const Expr least = maximum(where(now.restarted || now.by_newton, 0.0, block.scale / fastest_shrinking),
                               least_share * block.first_scale);
    const Expr scale =
        positive_or(now.measures.block_scales[b], where(now.restarted, block.first_scale, block.scale));
    block_scales_.push_back(block.follows_point ? maximum(scale, least) : block.scale);
    const Flag off = is_off(block_scales_.back(), block.scale);
    needed_ = needed_ || off;
    if (!block.nonsmooth.absent() && !block.nonsmooth.is_plain_box())
      misleads_newton_ = misleads_newton_ || off;
  }
  for (std::size_t c = 0; c < form.couplings.size(); ++c) {
    coupling_scales_.push_back(now.measures.couplings[c].scale);
    needed_ = needed_ || is_off(coupling_scales_.back(), form.couplings[c].scale);
  }
  // Weights that follow the point can chase each other round a clash of constraints. Any fixed ones will show
  // it.
  constexpr double restoring_rounds = 6;
  needed_ = needed_ && (now.optimising || misleads_newton_ || below(now.record.rounds, restoring_rounds));
}

Rescaling::Values Rescaling::apply(const Flag& flag, Changes& changes) const {
  const Lagrangian& lagrangian = now_.lagrangian;
  const StandardForm& form = lagrangian.form();
  const StateLeaves& state = lagrangian.state();
  Substitution renewed;
  const auto renew = [&](const Expr& scale, const Expr& value) {
    renewed.set(scale, value);
    changes.set(flag, scale, value);
  };
  renew(present(form.following).objective_scale, now_.objective_scale);
  for (std::size_t b = 0; b < form.blocks.size(); ++b) {
    if (form.blocks[b].follows_point) renew(form.blocks[b].scale, block_scales_[b]);
  }
  for (std::size_t c = 0; c < form.couplings.size(); ++c) renew(form.couplings[c].scale, coupling_scales_[c]);
  const auto factor = [&](const Expr& unit) { return unit / renewed(unit); };

  const Expr point = multiply(state.point, factor(lagrangian.block_units()));
  for (const Expr& array : {state.point, state.anchor, state.proposal}) changes.set(flag, array, point);
  const Expr to_multipliers = factor(lagrangian.multiplier_units());
  changes.set(flag, state.multipliers,
              rescaled_multipliers(state.multipliers, to_multipliers, now_.restarted));
  const Expr h = multiply(now_.h, factor(lagrangian.coupling_units()));
  const Expr growth = positive_or(largest_absolute(h) / largest_absolute(now_.h), 1.0);
  const Expr &threshold = now_.scalar(&Scalars::threshold), &last = now_.scalar(&Scalars::last_violation);
  changes.set(flag && !now_.restarted, threshold, threshold * growth);
  changes.set(flag, last, where(now_.restarted, HUGE_VAL, last * growth));

  changes.set(flag, state.inverse_products, 0.0);
  for (const auto field : {&Scalars::curvature, &Scalars::radius, &Scalars::proximal_step})
    changes.set(flag, now_.scalar(field), 0.0);
  changes.set(flag, now_.scalar(&Scalars::residual_step), 1.0);
  changes.set(flag, now_.newton(&NewtonScalars::radius), 1.0);
  for (const auto field : {&NewtonScalars::last_gain, &NewtonScalars::earlier_gain}) {
    const Expr& gain = now_.newton(field);
    changes.set(flag, gain,
                where(now_.restarted || !now_.optimising || misleads_newton_, HUGE_VAL,
                      gain * factor(present(form.following).objective_scale)));
  }
  return {where(flag, h, now_.h),
          where(flag, rescaled_multipliers(now_.estimates, to_multipliers, now_.restarted), now_.estimates),
          where(flag, now_.objective_scale, present(form.following).objective_scale)};
}

}  // namespace pdd::detail
