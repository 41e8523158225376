// Beams W that matter only through the signals H·W and through their power are solved as W = B·Y, where entry
// (k, j) of Y is about what row k of H receives of beam j. Interference, whose curvature grows with the SNR,
// then has entries of its own. B spans the rows of H alone, since power that is sent elsewhere reaches
// nobody.
#include <algorithm>

#include "host/core/message.hpp"
#include "host/expr/operations.hpp"
#include "host/presolve/passes.hpp"
#include "host/presolve/receptions.hpp"
#include "host/presolve/trends.hpp"

namespace pdd::detail {
namespace {

constexpr Index most_blocks = 16;  // each costs a walk through the model, and a basis

struct Basis {
  Expr beams;        ///< B·Y
  Expr signals;      ///< H·B·Y
  Expr coordinates;  ///< the Y of the part of W that B spans
};

// Not written as a product with Y on the right, which the choice of starts would take for a reception.
Expr applied(const Expr& matrix, const Expr& Y) { return transpose(transpose(Y) * transpose(matrix)); }

// With the rows of norm 1 as U·S·Vᴴ, B = V·(S² + α)^(−1/2)·Uᴴ. It has full rank whatever H is.
Basis fixed_basis(const Expr& H, const Expr& W, const Expr& Y) {
  const auto [u, s, v] = decomposed(multiply(H, divide_or_zero(1.0, row_lengths(H))));
  const Expr root = sqrt(abs2(s) + beam_regularisation), B = (v / root) * adjoint(u);
  return {applied(B, Y), (H * B) * Y, u * (adjoint(multiply(v, root)) * W)};
}

// Singular vectors have no derivative where values tie, so B = Eᴴ·(E·Eᴴ + α)⁻¹, with E the rows over their
// typical lengths. Then X = (E·Eᴴ + α)⁻¹·Y gives W = Eᴴ·X and E·W = Y − α·X.
Basis moving_basis(const Expr& H, const Expr& typical, const Expr& W, const Expr& Y) {
  const Expr lengths = row_lengths(typical), E = multiply(H, divide_or_zero(1.0, lengths));
  const Expr one = identity(rows(H.shape())), T = inverse(E * adjoint(E) + beam_regularisation * one);
  return {adjoint(E) * applied(T, Y), multiply(one - beam_regularisation * T, lengths) * Y,
          E * W + beam_regularisation * (adjoint(pinv(E)) * W)};
}

// Angles with no pattern, at which terms neither add up nor cancel. 710 is close to a multiple of 2π.
Expr scattered_angles(const Shape& shape) {
  std::vector<double> angles(shape.size());
  for (Index i = 0; i < shape.size(); ++i) angles[i] = static_cast<double>((i + 1) * (i + 1) % 710);
  return constant(shape, angles);
}

// H at scattered phases, if it varies through phases alone. Other blocks could make its rows vanish.
std::optional<Expr> at_typical_phases(const Expr& H, const ModelData& model, const ModelData& with_sets) {
  Substitution scattered;
  for (std::size_t b = 0; b < model.variables.size(); ++b) {
    const Expr& x = model.variables[b].leaf;
    const SetData& set = with_sets.variables[b].set;
    if (!x.is_complex() || !mentions(H, x)) continue;
    if (set.kind != SetKind::sphere || set.per != Per::entry) return {};
    const Expr angles = scattered_angles(x.shape());
    scattered.set(x, project_scaled(set, make_complex(cos(angles), sin(angles)), 1.0, Magnitudes::any));
  }
  for (const Expr& part : topological_order({H}, [](const Expr& a) { return !varies(a); })) {
    if (node(part).op == Op::sin || node(part).op == Op::cos)
      scattered.set(part, with_operands(part, {scattered_angles(part.shape())}));
  }
  const Expr typical = scattered(H);
  return varies(typical) ? std::nullopt : std::optional(typical);
}

// The norms and squared norms of W and of its columns.
std::vector<Expr> powers_of(const Expr& W, const std::vector<Expr>& roots) {
  std::vector<Expr> powers = topological_order(roots, [](const Expr& a) { return !varies(a); });
  std::erase_if(powers, [&](const Expr& part) {
    const Node& op = node(part);
    const bool is_size = op.op == Op::norm || (op.op == Op::inner && same(op.operands[1], W));
    return !is_size || !same(op.operands[0], W) || (op.variant != all_axes && op.variant != 0);
  });
  return powers;
}

// Whether W occurs nowhere else, and less power for the same signals never does harm.
bool gains_from_less_power(const ModelData& model, const Expr& W, const std::vector<Reception>& receptions,
                           const std::vector<Expr>& powers, SignProver& sign) {
  TrendProver trend(sign);
  trend.assume(W, either_way);
  for (const Reception& reception : receptions) trend.assume(reception.product, steady);
  for (const Expr& power : powers) trend.assume(power, rising);
  const auto is_eased = [&](const ConstraintData& constraint) {
    if (constraint.bound) return false;  // it is written for W's anchor
    const Trend of_residual = trend(constraint.residual);
    return of_residual == steady || (of_residual == rising && constraint.set.kind == SetKind::nonpositive);
  };
  return (trend(model.objective) & (model.maximised ? rising : falling)) == 0 &&
         std::ranges::all_of(model.constraints, is_eased);
}

// A moving B is ill-conditioned where rows are nearly parallel, and a target for them could look infeasible.
bool has_targets(const ModelData& model, const std::vector<Reception>& receptions) {
  return std::ranges::any_of(model.constraints, [&](const ConstraintData& constraint) {
    return std::ranges::any_of(receptions, [&](const Reception& reception) {
      return mentions(constraint.residual, reception.product);
    });
  });
}

void substitute(ModelData& model, VariableData& variable, const Expr& Y, const Basis& basis,
                const std::vector<Reception>& receptions) {
  const Expr W = variable.leaf;
  Substitution in_signals;
  in_signals.set(W, basis.beams);
  Index first = 0;
  for (const Reception& reception : receptions) {
    const Index end = first + rows(reception.rows.shape());
    in_signals.set(reception.product, reception.as_product(slice(basis.signals, first, end)));
    first = end;
  }
  Substitution in_beams;
  in_beams.set(W, basis.beams);
  const Expr of_beams = in_beams(model.objective);
  solve_for(model, variable, Y);
  for (Expr* expression : varying_expressions(model)) *expression = in_signals(*expression);
  model.outputs.push_back(
      {rounding_loss_name, (model.maximised ? 1.0 : -1.0) * (model.objective - of_beams)});
  variable.received = {W, basis.coordinates};
}

bool may_be_beams(const VariableData& variable) {
  const Expr& W = variable.leaf;
  return !is_tuned(variable) && variable.set.kind == SetKind::whole_space && W.is_complex() &&
         W.shape().rank() == 2;
}

}  // namespace

void solve_for_received_signals(Presolved& presolved) {
  ModelData& model = presolved.model;
  if (const Index count = std::ranges::count_if(model.variables, may_be_beams);
      count == 0 || count > most_blocks)
    return;
  Presolved with_sets = presolved;
  absorb_norm_limits(with_sets);
  SignProver sign(model.variables);
  for (VariableData& variable : model.variables) {
    if (!may_be_beams(variable)) continue;
    const Expr W = variable.leaf;
    std::vector<Expr> problem{model.objective};
    std::ranges::transform(model.constraints, std::back_inserter(problem), &ConstraintData::residual);
    const std::vector<Reception> receptions = receptions_of(W, problem);
    if (receptions.empty()) continue;
    const Expr H = channels_of(receptions);
    if (!suits_zero_forcing(H) || !gains_from_less_power(model, W, receptions, powers_of(W, problem), sign))
      continue;
    const auto typical = at_typical_phases(H, model, with_sets.model);
    if (!typical || (varies(H) && has_targets(model, receptions))) continue;

    const Expr Y = leaf(node(W).name, {rows(H.shape()), columns(W.shape())}, true, on_variables);
    substitute(model, variable, Y, varies(H) ? moving_basis(H, *typical, W, Y) : fixed_basis(H, W, Y),
               receptions);
    presolved.notes.push_back(message("block '", node(W).name, "' is solved for the ", Y.shape(),
                                      " signals that are received of it"));
  }
}

}  // namespace pdd::detail
