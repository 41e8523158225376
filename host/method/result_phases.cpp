// Judging the point that would be returned, and returning it.
#include <algorithm>
#include <cmath>

#include "host/expr/operations.hpp"
#include "host/method/diagnosis.hpp"
#include "host/method/flags.hpp"
#include "host/method/phases.hpp"
#include "host/method/review/measures.hpp"
#include "host/method/scaling.hpp"

namespace pdd::detail {
namespace {

Expr reported_objective(const ModelData& model) {
  const auto own = std::ranges::find(model.outputs, "objective", &Output::name);
  return own == model.outputs.end() ? model.objective : own->value;
}

// Under a penalty that nobody tuned, the objective may drag the point far from the constraints, or to where a
// broken one has no gradient left to pull it back. There, any more violation than at the start is too much.
Expr violation_ceiling(const Lagrangian& lagrangian, const Expr& first_violation, const Options& options) {
  const StandardForm& form = lagrangian.form();
  if (!form.objective_scaled_automatically || options.outer != OuterMethod::pdd) return HUGE_VAL;
  Expr ceiling = maximum(2 * first_violation, 1.0);
  for (std::size_t c = 0; c < form.couplings.size(); ++c) {
    const Coupling& coupling = form.couplings[c];
    if (!coupling.nonsmooth.is_comparison() || coupling.given_scale) continue;
    const Expr broken = less(options.tolerance, largest_absolute(lagrangian.couplings()[c].h));
    ceiling = where(broken * less(scaled_slope(form, coupling), 1e-3), first_violation, ceiling);
  }
  return ceiling;
}

Expr multiplier_of(const AbsorbedConstraint& absorbed, const Lagrangian& lagrangian) {
  const StandardForm& form = lagrangian.form();
  const auto block = std::ranges::find_if(
      form.blocks, [&](const Block& b) { return same(b.variable.leaf, absorbed.variable); });
  Substitution with_slope;
  with_slope.set(absorbed.slope, multiply(lagrangian.gradient()[block - form.blocks.begin()],
                                          form.objective_scale / block->scale));
  return with_slope(absorbed.multiplier);
}

// The largest |μ·g| over the inequalities, scaled.
Expr complementarity(const Lagrangian& lagrangian) {
  Expr largest = 0.0;
  for (std::size_t c = 0; c < lagrangian.couplings().size(); ++c) {
    const Coupling& coupling = lagrangian.form().couplings[c];
    if (coupling.nonsmooth.set.kind != SetKind::nonpositive) continue;
    largest = maximum(largest, largest_absolute(multiply(lagrangian.couplings()[c].estimate,
                                                         coupling.argument / coupling.scale)));
  }
  return largest;
}

// The solver measures a relaxed block where it stands, which is in its alphabet only once the dive has ended.
Returned returned_violation(const Lagrangian& lagrangian, const Flag& failed, const Expr& as_snapped) {
  const Expr measured = lagrangian.state().scalar(&Scalars::violation);
  Returned violation{{"violation", measured}};
  if (std::ranges::any_of(lagrangian.form().blocks,
                          [](const Block& block) { return block.relaxed.has_value(); }))
    violation.after_failure = where(failed, as_snapped, measured);
  return violation;
}

Returned returned_position(std::string_view name, const Flag& failed, const Worst& worst) {
  return {{std::string(name), no_position}, true, no_position, where(failed, worst.position, no_position)};
}

// The first-order verdict trusts any local minimum of the violation, whereas the review knows better. A set
// of separate points or pieces has such minima all over, and a start that meets the constraints disproves
// one.
Expr could_be_infeasible(const StandardForm& form, const Options& options) {
  if (form.following || form.is_combinatorial()) return form.following ? 1.0 : 0.0;
  Substitution at_start = form.at_start();
  Expr violation = 0.0;
  for (const Coupling& coupling : form.couplings) {
    if (coupling.nonsmooth.set.kind != SetKind::whole_space)
      violation =
          maximum(violation, relative_violation(coupling, at_start(coupling.argument), coupling.scale));
  }
  return uniform_value(violation) ? 1.0 : 1.0 - less(violation, options.tolerance);
}

// Single precision can solve for better results than it can write, such as beams that cancel interference.
Expr loses_too_much(const Expr& loss, const ModelData& model, const StandardForm& form,
                    const Options& options) {
  const double allowed = std::max(10 * options.tolerance, 1e-3);
  // The scale is for an objective near 0. One that follows the gradient can be far above any real change.
  const Expr least_size = (form.following ? 1e-2 : 1.0) * form.objective_scale;
  return less(allowed * maximum(abs(model.objective), least_size), max(real(loss)));
}

}  // namespace

Substitution as_returned(const Lagrangian& lagrangian) {
  Substitution returned;
  const std::vector<Coupling>& couplings = lagrangian.form().couplings;
  for (std::size_t c = 0; c < couplings.size(); ++c) {
    const Coupling& coupling = couplings[c];
    if (!coupling.returned) continue;
    Expr y = lagrangian.couplings()[c].y * coupling.scale;
    const SetData& set = coupling.nonsmooth.set;
    if (set.kind == SetKind::box || set.kind == SetKind::alphabet)
      y = project_scaled(set, y, 1.0, Magnitudes::moderate);
    returned.set(*coupling.returned, coupling.returned_sign * y);
  }
  for (const Block& block : lagrangian.form().blocks) {
    const SetData& set = block.relaxed ? block.relaxed->alphabet : block.nonsmooth.set;
    if (set.kind != SetKind::alphabet || block.copies) continue;
    returned.set(block.variable.leaf, project_scaled(set, block.variable.leaf, 1.0, Magnitudes::moderate));
  }
  return returned;
}

Expr returned_objective(const ModelData& model, const Lagrangian& lagrangian) {
  return as_returned(lagrangian)(reported_objective(model));
}

Inspection inspection_of(const ModelData& model, const Lagrangian& lagrangian,
                         const std::vector<Expr>& blocks, const Setup& setup, const Options& options) {
  const StandardForm& form = lagrangian.form();
  Substitution at_trial = lagrangian.at(blocks), returned = as_returned(lagrangian);
  std::optional<Expr> violations[2];  // of the coupled and of the kept constraints
  for (std::size_t c = 0; c < form.couplings.size(); ++c) {
    const Coupling& coupling = form.couplings[c];
    const Expr unit = violation_unit(form, coupling, options.precision);
    Expr size = largest_absolute(lagrangian.couplings()[c].h / unit);
    const Expr snapped = returned(coupling.argument);
    if (!coupling.nonsmooth.term && !coupling.splits_variable && !same(snapped, coupling.argument)) {
      const Expr e = snapped / coupling.scale;
      const Expr nearest = project_scaled(coupling.nonsmooth.set, e, coupling.scale, Magnitudes::moderate);
      size = maximum(size, largest_absolute((e - nearest) / unit));
    }
    std::optional<Expr>& largest = violations[coupling.kept ? 1 : 0];
    largest = largest ? maximum(*largest, size) : size;
  }
  return {at_trial(lagrangian.joined_values(&CouplingValues::h)),
          at_trial(lagrangian.joined_values(&CouplingValues::estimate)),
          at_trial(violations[0].value_or(0.0)),
          at_trial(violations[1].value_or(0.0)),
          at_trial(residual_unit(form, options.precision)),
          options.history > 0 ? at_trial(returned_objective(model, lagrangian)) : 0.0,
          at_trial(violation_ceiling(lagrangian, setup.first_violation, options))};
}

Results results_of(const ModelData& model, const Lagrangian& lagrangian, const Setup& setup,
                   const Options& options) {
  const StateLeaves& state = lagrangian.state();
  Substitution at_point = lagrangian.at(lagrangian.blocks_of(state.point)),
               returned = as_returned(lagrangian);
  std::vector<Output> values{{"objective", at_point(returned(reported_objective(model)))}};
  for (const VariableData& variable : model.variables) {
    if (!variable.warm_start) values.push_back({node(variable.leaf).name, at_point(returned(variable.leaf))});
  }
  Expr may_be_infeasible = could_be_infeasible(lagrangian.form(), options), spoilt = 0.0;
  for (const Output& output : model.outputs) {
    if (output.name == "proof_of_infeasibility") {
      may_be_infeasible = multiply(may_be_infeasible, at_point(output.value));
    } else if (output.name == rounding_loss_name) {
      if (options.precision == Precision::float32)
        spoilt = spoilt + at_point(returned(loses_too_much(output.value, model, lagrangian.form(), options)));
    } else if (output.name != "objective") {
      values.push_back({output.name, at_point(returned(output.value))});
    }
  }
  // Undoing the scaling can overflow, and `converged` promises finite results.
  Expr peak = 0.0;
  for (const Output& output : values) peak = maximum(peak, largest_absolute(output.value));
  Expr status = state.scalar(&Scalars::status);
  if (uniform_value(may_be_infeasible) != 1.0) {
    status = where(!equals(status, Status::infeasible) || is_positive(max(abs(may_be_infeasible))), status,
                   code(Status::stalled));
  }
  if (uniform_value(spoilt) != 0.0)
    status = where(equals(status, Status::converged) && is_positive(spoilt), code(Status::stalled), status);
  const Expr if_not_finite =
      where(status - static_cast<int>(Status::converged), status, static_cast<int>(Status::not_finite));

  for (std::size_t c = 0; c < lagrangian.couplings().size(); ++c) {
    values.push_back({multiplier_name(lagrangian.form().couplings[c].name),
                      at_point(multiply(lagrangian.couplings()[c].estimate, lagrangian.multiplier_unit(c)))});
  }
  for (const AbsorbedConstraint& absorbed : model.absorbed)
    values.push_back({multiplier_name(absorbed.name), at_point(multiplier_of(absorbed, lagrangian))});
  values.push_back({"stationarity", state.scalar(&Scalars::stationarity)});
  values.push_back({"complementarity", at_point(complementarity(lagrangian))});
  values.push_back({"rho", state.scalar(&Scalars::rho)});
  if (options.history > 0)
    values.push_back({"history", reshape(state.history, {options.history, kernels::history_columns})});
  if (options.qualification) values.push_back({"qualification", qualification_of(lagrangian, options)});

  const Expr final_status = where(less(peak, HUGE_VAL), status, if_not_finite);
  const Expr &iterations = state.scalar(&Scalars::outer_iterations),
             &evaluations = state.scalar(&Scalars::evaluations);
  // The vacant lanes of a pack have not run either, so they cause no diagnosis.
  const Flag failed = !equals(final_status, Status::converged) && is_positive(iterations + evaluations);
  const Worst constraint = worst_constraint(model, lagrangian, options);
  std::vector<Returned> arrays{{{"status", final_status}, true},
                               {{"outer_iterations", iterations + setup.earlier_iterations}, true},
                               {{"evaluations", evaluations + setup.earlier_evaluations}, true},
                               returned_violation(lagrangian, failed, constraint.size)};
  for (const Output& output : values) arrays.push_back({output});
  const WrittenNames names = written_names(model);
  if (names.constraints) arrays.push_back(returned_position(worst_constraint_name, failed, constraint));
  if (names.blocks)
    arrays.push_back(returned_position(worst_block_name, failed, worst_block(model, lagrangian, options)));
  return {arrays, failed.value};
}

}  // namespace pdd::detail
