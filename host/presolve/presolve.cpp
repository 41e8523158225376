#include "host/presolve/presolve.hpp"

#include <utility>

#include "host/presolve/passes.hpp"
#include "host/prox/terms.hpp"

namespace pdd::detail {

bool is_tuned(const VariableData& variable) {
  return variable.split || variable.scale || variable.warm_start || variable.update;
}

bool is_tuned(const ConstraintData& constraint) {
  return constraint.kept || constraint.scale || constraint.bound;
}

void solve_for(ModelData& model, VariableData& variable, const Expr& unknown) {
  const Expr written = std::exchange(variable.leaf, unknown);
  const std::string& name = node(written).name;
  variable.warm_start =
      model.previous.emplace_back(leaf(name, written.shape(), written.is_complex(), on_previous));
  variable.anchor = leaf(node(variable.anchor).name, unknown.shape(), unknown.is_complex(), on_anchors);
  model.leaves.insert({id(unknown), id(*variable.warm_start), id(variable.anchor)});
  model.outputs.push_back({name, written});
}

std::vector<Expr*> varying_expressions(ModelData& model) {
  std::vector<Expr*> all{&model.objective};
  for (VariableData& variable : model.variables) {
    if (variable.update) all.push_back(&*variable.update);
    if (variable.received) all.push_back(&variable.received->coordinates);
  }
  for (ConstraintData& constraint : model.constraints) {
    all.insert(all.end(),
               {&constraint.left, &constraint.right, &constraint.residual, &constraint.multiplier_factor});
    if (constraint.scale) all.push_back(&*constraint.scale);
    if (constraint.bound) all.push_back(&*constraint.bound);
  }
  for (AbsorbedConstraint& absorbed : model.absorbed) all.push_back(&absorbed.multiplier);
  for (Output& output : model.outputs) all.push_back(&output.value);
  return all;
}

std::unordered_map<const Node*, PenaltyData> penalised_blocks(const ModelData& model) {
  std::unordered_map<const Node*, PenaltyData> penalties;
  for (const Term& term : split_terms(model.maximised ? -model.objective : model.objective).terms) {
    const Expr block = node(term.argument).op == Op::negate ? -term.argument : term.argument;
    if (term.penalty && node(block).op == Op::leaf) penalties.emplace(id(block), *term.penalty);
  }
  return penalties;
}

Presolved presolve(const ModelData& model) {
  Presolved presolved{model, {}};
  take_cheaper_forms(presolved.model);
  simplify_squares(presolved.model);
  sum_remainders(presolved.model);
  // A block has one set. A box comes first, because it keeps logarithms and roots in their domains.
  absorb_bounds(presolved);
  solve_for_received_signals(presolved);
  absorb_norm_limits(presolved);
  solve_in_roots(presolved);
  take_ratio_form(presolved);
  return presolved;
}

}  // namespace pdd::detail
