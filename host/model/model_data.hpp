// A model as its author wrote it.
#pragma once

#include <string_view>
#include <unordered_set>

#include "host/prox/set_data.hpp"

namespace pdd::detail {

/// A result array that the model names.
struct Output {
  std::string name;
  Expr value;
};

struct InputData {
  Expr leaf;
  std::optional<double> fallback;
};

/// Beams that presolve has replaced by the signals that are received of them.
struct ReceivedSignals {
  Expr beams;        ///< the leaf as written, which the block's start and warm start still stand for
  Expr coordinates;  ///< the signals, as a function of that and of blocks that were not replaced
};

struct VariableData {
  Expr leaf, anchor;
  SetData set;
  std::optional<Expr> start = {}, scale = {}, update = {}, warm_start = {};
  bool split = false;
  std::optional<ReceivedSignals> received = {};

  /// The leaf's value for a start or a warm start, with the other blocks at `others`.
  Expr from_written(const Expr& value, Substitution others) const {
    if (!received) return value;
    others.set(received->beams, value);
    return others(received->coordinates);
  }
};

/// `residual` lies in `set`. It is left − right, or for an inequality that without its kinks.
struct ConstraintData {
  std::string name;
  Expr left, right, residual;
  SetData set;
  Expr multiplier;
  std::optional<Expr> scale = {}, bound = {};
  bool kept = false;
  /// Of inputs alone, and broadcast to the residual: 1 where that is the logarithm of a ratio, so is
  /// relative.
  Expr in_logarithms = 0.0;
  /// The written constraint's multiplier is this times that of `residual`. It may depend on variables.
  Expr multiplier_factor = 1.0;
};

/// A constraint that presolve made part of a block's set.
struct AbsorbedConstraint {
  std::string name;
  Expr variable;  ///< the block's leaf
  /// A leaf shaped like the block. It stands for the block's gradient, ∂/∂re + i·∂/∂im, of the Lagrangian
  /// without the absorbed constraints, in the model's units and for a minimised objective.
  Expr slope;
  /// Of `variable`, `slope` and inputs: the written constraint's multiplier, which is 0 where it is inactive.
  Expr multiplier;
  /// A scalar of inputs alone: 0 if the set is not empty, otherwise the least relative violation, in (0, 2].
  Expr contradiction;
};

struct ModelData {
  std::vector<InputData> inputs;
  std::vector<Relation> requirements;
  std::vector<VariableData> variables;
  std::vector<ConstraintData> constraints;
  std::vector<AbsorbedConstraint> absorbed;
  std::vector<std::string> constraint_names;  ///< of both kinds, in the written order
  std::vector<Output> outputs;
  std::vector<Expr> previous;  ///< leaves named after outputs
  Expr objective = 0.0;
  bool maximised = false;
  std::optional<Expr> objective_scale;
  Expr rho = leaf("rho", {}, false, on_multipliers);
  Schedule schedule;
  std::unordered_set<const Node*> leaves{id(rho)};
};

/// The output that tells how much of the objective the returned arrays lose. Presolve may add several.
inline constexpr const char* rounding_loss_name = "loss_by_rounding";

inline std::string multiplier_name(const std::string& constraint) { return "multiplier_" + constraint; }

}  // namespace pdd::detail
