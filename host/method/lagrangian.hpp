// The scaled augmented Lagrangian of a standard form, over the arrays of the solver's state.
#pragma once

#include "host/core/state_layouts.hpp"
#include "host/method/standard_form.hpp"
#include "kernels/core/state.hpp"

namespace pdd::detail {

/// The pairs of L-BFGS, or 0 if the inner method has no use for any.
inline int pairs_kept(const Options& options) {
  return is_blockwise(options.inner) || options.inner == InnerMethod::newton
             ? 0
             : options.schedule.memory.value_or(1);
}

/// Leaves for the arrays that kernels::Layout names.
struct StateLeaves {
  StateLeaves(Index unknowns, Index constraints, Index blocks, const Options& options);

  Expr scalars, point, proposal, gradient, anchor, multipliers, block_steps, history, inverse_products;
  /// Of the Newton method. Its trials are prox(point + step·direction), with the proximal step
  /// step·newton_gamma.
  Expr newton, probe, direction, newton_gamma;

  const Expr& scalar(char Scalars::* field) const;
  const Expr& newton_scalar(char NewtonScalars::* field) const;

 private:
  std::vector<Expr> scalar_entries_, newton_entries_;
};

/// A coupling at given multipliers, scaled.
struct CouplingValues {
  Expr y, h, estimate;  ///< h = e − y and μ = λ + h/ρ
  Expr penalty;         ///< ψ(y), unless y is a block
};

/// Unless said otherwise, expressions are of the model's variables: `at` puts them at a point of the state.
class Lagrangian {
 public:
  Lagrangian(const ModelData& model, StandardForm form, const Options& options);

  const StandardForm& form() const { return form_; }
  const StateLeaves& state() const { return state_; }
  Index unknowns() const { return block_offsets_.back(); }
  /// The reals of the couplings before this one.
  Index constraint_offset(std::size_t coupling) const { return coupling_offsets_[coupling]; }

  /// The scaled blocks in a vector of all unknowns.
  std::vector<Expr> blocks_of(const Expr& unknowns) const;
  Substitution at(const std::vector<Expr>& scaled_blocks) const;

  Expr multiplier(std::size_t coupling) const;
  Expr rho(std::size_t coupling) const;
  /// A coupling with y minimised exactly, whether or not it has a block for it.
  CouplingValues minimised(std::size_t coupling, const Expr& multiplier, const Expr& rho,
                           const Expr& inverse_rho, const std::optional<Expr>& anchor = {}) const;
  const std::vector<CouplingValues>& couplings() const { return values_; }
  /// One of those values for all couplings, end to end.
  Expr joined_values(Expr CouplingValues::* value) const;
  /// The model's multiplier is this times the scaled one.
  Expr multiplier_unit(std::size_t coupling) const;
  /// For each real of the state's point, of h and of λ: the scale that gives it in the standard form's units.
  const Expr& block_units() const { return block_units_; }
  const Expr& coupling_units() const { return coupling_units_; }
  Expr multiplier_units() const;

  /// f and the couplings' penalties, without the terms in h.
  const Expr& value() const { return value_; }
  /// The gradient of L's smooth part in each scaled block.
  const std::vector<Expr>& gradient() const { return gradient_; }
  /// The proximal operator of a block's own set or penalty, on scaled values.
  Proximal proximal(std::size_t block, const Expr& v, const Expr& step, const Expr& anchor) const;

 private:
  StandardForm form_;
  Expr rho_leaf_;
  std::vector<Index> block_offsets_, coupling_offsets_;
  StateLeaves state_;
  std::vector<CouplingValues> values_;
  Expr value_ = 0.0, block_units_ = 1.0, coupling_units_ = 1.0;
  std::vector<Expr> gradient_;
};

/// The reals of all parts, end to end; a single 0 if there are none.
Expr joined(const std::vector<Expr>& parts);

}  // namespace pdd::detail
