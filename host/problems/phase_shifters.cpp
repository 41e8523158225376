#include "host/problems/phase_shifters.hpp"

#include <cmath>

#include "host/core/message.hpp"

namespace pdd::detail {
namespace {

constexpr Index most_phase_bits = 8;

}  // namespace

Parameter phase_bits_parameter() {
  return {"phase_bits",
          Parameter::Kind::count,
          {},
          message("Resolution B, from 1 to ", most_phase_bits,
                  ": phases are multiples of 2 pi / 2^B (default: any phase)")};
}

PhaseShifters phase_shifters(const Arguments& arguments, Model& model, const std::string& name,
                             const Expr& start) {
  const std::optional<Index> bits = arguments.count("phase_bits");
  if (bits && (*bits < 1 || *bits > most_phase_bits)) {
    misuse("input 'phase_bits' is ", *bits, "; expected 1 to ", most_phase_bits,
           ", or leave it out for any phase");
  }
  const double size = std::sqrt(start.shape().size());
  const Variable moving = model.complex_variable("free_phases", start.shape(), unit_modulus());
  moving.start(start).scale(size);
  Expr returned = moving;
  model.suggest({.inner_tolerance = 1e-3, .memory = 4});
  if (bits) {
    // The grid is the roots of unity. Unlike the distance to it, this constraint is smooth between grid
    // points: as the penalty tightens, phases settle one after another, and the undecided make up for them.
    const int levels = 1 << *bits;
    model.subject_to(pow(moving, levels) == 1, "grid").scale(size * levels);
    returned = project(discrete_phases(levels), moving);
    model.suggest({.rho = 50, .rho_factor = 0.7, .inner_tolerance = 1e-3, .memory = 6});
  }
  model.output(name, returned);
  moving.warm_start(model.previous(name));
  return {moving, returned};
}

// The rate bends more with the amplitudes than with the phases, so they take shorter steps.
Variable uplink_beside_phases(Model& model, const Expr& start) {
  return model.variable("uplink", start.shape(), sphere(1)).start(start).scale(0.4);
}

}  // namespace pdd::detail
