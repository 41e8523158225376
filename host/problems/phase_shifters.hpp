// A block of phase shifters, which may have a finite resolution.
#pragma once

#include "host/problems/definition.hpp"

namespace pdd::detail {

Parameter phase_bits_parameter();

struct PhaseShifters {
  Expr moving;    ///< the unknown, of unit modulus
  Expr returned;  ///< on the grid, if there is one
};

/// Declares the block, its output `name`, and the schedule that suits it.
PhaseShifters phase_shifters(const Arguments& arguments, Model& model, const std::string& name,
                             const Expr& start);

}  // namespace pdd::detail
