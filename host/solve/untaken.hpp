// The instances at the end of a batch that a halt kept from starting.
#pragma once

#include "pdd/solver.hpp"

namespace pdd::detail {

struct Untaken {
  Index count = 0;
  Status status = Status::not_run;
};

struct SolverAccess {
  /// Like Solver::solve, but the returned instances' rows of the result's own arrays are left unwritten.
  /// Touching those pages takes seconds in a large batch, which a caller who pressed Ctrl-C should not wait
  /// for. Buffers are complete.
  static Untaken solve_leaving_blanks(Solver& solver, const Inputs& inputs, Result& result, const Call& call);
};

}  // namespace pdd::detail
