#include "host/problems/phase_shifters.hpp"

#include <cmath>
#include <numbers>

#include "host/core/message.hpp"

namespace pdd::detail {
namespace {

constexpr Index most_phase_bits = 8;

Expr phasors(const Expr& angles) { return exp(make_complex(0, angles)); }

// A guess that is linear in the cosine is off by less than 0.34, and each round cubes the error.
Expr angles_of(const Expr& values) {
  const Expr unit = project(unit_modulus(), values), size = std::numbers::pi / 2 * (1 - real(unit));
  Expr angles = where(less(imag(unit), 0), -size, size);
  for (int round = 0; round < 3; ++round) angles = angles + imag(multiply(conj(phasors(angles)), unit));
  return angles;
}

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
  if (!bits) {
    const Variable angles = model.variable("angles", start.shape()).start(angles_of(start)).scale(size);
    const Expr phases = phasors(angles);
    model.output(name, phases);
    angles.warm_start(angles_of(model.previous(name)));
    model.suggest({.inner_tolerance = 1e-3, .memory = 6});
    return {phases, phases};
  }
  // Angles would be half as many unknowns, but single precision cannot hold them close enough to the grid.
  const Variable moving = model.complex_variable("free_phases", start.shape(), unit_modulus());
  moving.start(start).scale(size);
  // The grid is the roots of unity. Unlike the distance to it, this constraint is smooth between grid points:
  // as the penalty tightens, phases settle one after another, and the undecided make up for them.
  const int levels = 1 << *bits;
  model.subject_to(pow(moving, levels) == 1, "grid").scale(size * levels);
  const Expr returned = project(discrete_phases(levels), moving);
  model.output(name, returned);
  moving.warm_start(model.previous(name));
  model.suggest({.rho = 50, .rho_factor = 0.7, .inner_tolerance = 1e-3, .memory = 6});
  return {moving, returned};
}

}  // namespace pdd::detail
