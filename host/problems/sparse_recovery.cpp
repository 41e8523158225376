// The sparsest signal that explains linear measurements.
#include <cmath>

#include "host/problems/penalty_choice.hpp"
#include "host/problems/pieces.hpp"

namespace pdd::detail {
namespace {

Model sparse_recovery_model(const Arguments& arguments) {
  const Index measurements = arguments.size("measurement"), unknowns = arguments.size("unknown");
  Model m;
  const Expr A = arguments.data(m, "A"), b = arguments.data(m, "b");
  const Penalty penalty = chosen_penalty(arguments, m);

  // A is never scaled, so a shared A stays one copy. `size` is ‖x‖ if x lies along typical columns.
  const Expr size = ratio_or_zero(norm(b), norm(A)) * std::sqrt(unknowns);
  const Expr direction = project(sphere(1), adjoint(A) * project(sphere(1), b));
  const Variable x =
      arguments.is_complex() ? m.complex_variable("x", {unknowns}) : m.variable("x", {unknowns});
  x.start(size * direction).scale(size);
  m.minimize(penalty(x), penalty(size * direction));

  // The tolerance applies to each real number of the residual; with this scale it holds for the norm too.
  const Expr residual = A * x - b;
  m.subject_to(arguments.has("radius") ? in(residual, ball(arguments.data(m, "radius"))) : residual == 0,
               "fit")
      .scale(norm(b) / std::sqrt(measurements * (arguments.is_complex() ? 2 : 1)));
  // With a nonconvex φ, accurate inner solves under a weak penalty admit the entries from the largest down.
  m.suggest(is_convex_penalty(arguments) ? Schedule{.rho = 10, .inner_tolerance_factor = 0.6, .memory = 5}
                                         : Schedule{.rho = 30, .inner_tolerance = 0.01});
  return m;
}

}  // namespace

Definition sparse_recovery() {
  using enum Parameter::Kind;
  return {{"sparse-recovery", "A sparse signal from linear measurements",
           "Minimises sum_j phi(|x_j|) subject to ||A x - b|| <= radius. With the penalty l1 this is basis "
           "pursuit.\n"
           "x is real if A and b are.\n"
           "Output: x (unknowns), with exact zeros.",
           "penalty",
           with_penalty_parameters(
               {{"A", real_or_complex, {"measurement", "unknown"}, "The measurement matrix", true},
                {"b", real_or_complex, {"measurement"}, "The measurements", true},
                {"radius", real, {}, "The largest norm of the residual, in the unit of b (default: 0)"}})},
          sparse_recovery_model};
}

}  // namespace pdd::detail
