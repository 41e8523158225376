// The passes of presolve, in the order in which they run, and what they share.
#pragma once

#include "host/presolve/presolve.hpp"
#include "host/prox/penalty_data.hpp"

namespace pdd::detail {

/// Scales rows or columns in place of a product with diag(v), and takes exp(i·x) without a real exponential.
void take_cheaper_forms(ModelData& model);
/// Gives every square one form, without a root or an absolute value inside, and merges equal subexpressions.
void simplify_squares(ModelData& model);
/// Writes a sum of squares less some of its terms as the sum of the others.
void sum_remainders(ModelData& model);
/// Moves bounds on a real block's entries into its box.
void absorb_bounds(Presolved& presolved);
/// Solves for the signals H·W in place of beams W.
void solve_for_received_signals(Presolved& presolved);
/// Makes a limit on the norm of a block, or of its parts, the block's ball or sphere.
void absorb_norm_limits(Presolved& presolved);
/// Solves for the root of a nonnegative block that appears under a square root.
void solve_in_roots(Presolved& presolved);
/// Writes 0 < a ≤ b as log(a / b) ≤ 0, where b is not affine.
void take_ratio_form(Presolved& presolved);

/// Whether the author said how it is to be treated. Presolve then leaves it alone.
bool is_tuned(const VariableData& variable);
bool is_tuned(const ConstraintData& constraint);

/// Makes `unknown` the block's leaf. The block as written becomes an output, and that its warm start.
void solve_for(ModelData& model, VariableData& variable, const Expr& unknown);

/// Every expression of the model that may depend on variables.
std::vector<Expr*> varying_expressions(ModelData& model);

/// The blocks that are themselves the argument of a penalty in the objective, each with its first penalty.
std::unordered_map<const Node*, PenaltyData> penalised_blocks(const ModelData& model);

}  // namespace pdd::detail
