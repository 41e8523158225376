#include "host/method/review/measures.hpp"

#include <cmath>

#include "host/expr/derivatives.hpp"
#include "host/method/flags.hpp"
#include "host/method/scaling.hpp"
#include "kernels/core/random.hpp"

namespace pdd::detail {
namespace {

// With four random directions, a row's norm is underestimated tenfold once in five thousand.
constexpr int jacobian_probes = 4;

// In a long real block, small entries are mostly small values of one quantity. A penalty that followed each
// would be needlessly uneven.
bool is_long(const Block& block) {
  const Expr& x = block.variable.leaf;
  return block.follows_point && !x.is_complex() && x.shape().size() > most_entries_scaled_alone;
}

// About 1 for entries of one size, and far less if they span decades: their geometric mean over their typical
// size.
Expr evenness(const Expr& x) {
  const Expr sizes = abs(x), mean = exp(sum(where(sizes, log(sizes), 0.0)) / sum(is_positive(sizes).value));
  return minimum(positive_or(2 * std::sqrt(x.shape().size()) * mean / whole_norm(x), 1.0), 1.0);
}

// Of the typical entry, the share that is any entry's least scale, or it could never grow. Powers and the
// like span decades.
Expr least_share(const Block& block) {
  if (is_long(block)) return maximum(evenness(block.variable.leaf), 0.1);
  const SetData& set = block.nonsmooth.set;
  return set.kind == SetKind::box ? where(below(set.parameters[0], 0.0), 0.3, 0.1) : 0.3;
}

Expr sizes_by_entry(const Block& block) {
  const Expr& x = block.variable.leaf;
  const SetData& set = block.nonsmooth.set;
  const double root = std::sqrt(x.shape().size());
  const Expr length = whole_norm(x);
  Expr scale = maximum(root * abs(x), least_share(block) * length);
  if (set.kind == SetKind::box) {  // a box that the block comes near to filling is its natural size
    const Expr width = set.parameters[1] - set.parameters[0];
    const Flag filled = below(width, 10 * largest_absolute(x)) && is_positive(width);
    scale = where(filled, root * width, scale);
  }
  return scale;
}

Expr scale_of(const Block& block) {
  if (!block.follows_point) return block.scale;
  return is_scaled_by_entry(block) ? sizes_by_entry(block) : whole_norm(block.variable.leaf);
}

// A step as long as the block, entry by entry if it is real. Unlike the scale it has no floor, so no unit
// enters it. Only a start of zero needs one, to give the first inner solve some scales.
Expr reach_of(const Block& block, const Flag& restarted) {
  const Expr& x = block.variable.leaf;
  if (!block.follows_point) return block.scale;
  return where(restarted && !is_positive(largest_absolute(x)), block.first_scale,
               x.is_complex() ? whole_norm(x) : std::sqrt(x.shape().size()) * abs(x));
}

// The reach, with small entries raised to the block's scale where they are small values of one quantity. In a
// matrix they are taken to be: its zeros would make it look uneven.
Expr even_reach_of(const Block& block, const Expr& reach, const Expr& scale) {
  const Expr& x = block.variable.leaf;
  if (!is_long(block)) return reach;
  const bool is_matrix = std::ranges::count_if(x.shape(), [](Index length) { return length > 1; }) > 1;
  return where(is_matrix ? constant_flag(true) : below(0.1, evenness(x)), maximum(reach, scale), reach);
}

std::vector<Expr> arguments_of(const StandardForm& form) {
  std::vector<Expr> arguments;
  std::ranges::transform(form.couplings, std::back_inserter(arguments), &Coupling::argument);
  return arguments;
}

// For each coupling, the norm of each entry's gradient times the blocks' reach.
std::vector<Expr> row_norms_of(const StandardForm& form, const std::vector<Expr>& reach) {
  const std::vector<Expr> arguments = arguments_of(form);
  const auto normals = [&](std::size_t b, int probe) {
    return fixed_normals(form.blocks[b].variable.leaf, kernels::probe_stream, b * jacobian_probes + probe);
  };
  std::vector<std::vector<Seed>> seeds(jacobian_probes);
  for (std::size_t b = 0; b < reach.size(); ++b) {
    const Expr& x = form.blocks[b].variable.leaf;
    Expr squares = 0.0;
    for (int probe = 0; probe < jacobian_probes; ++probe) squares = squares + abs2(normals(b, probe));
    // Each entry's probes have norm 1, so that a row with one entry is exact.
    for (int probe = 0; probe < jacobian_probes; ++probe)
      seeds[probe].emplace_back(x, multiply(normals(b, probe) / sqrt(squares), reach[b]));
  }
  std::vector<Expr> norms(arguments.size(), 0.0);
  for (const std::vector<Seed>& probe : seeds) {
    const std::vector<Expr> change = tangents(arguments, probe);
    for (std::size_t c = 0; c < norms.size(); ++c)
      norms[c] = norms[c] + abs2(change[c] / form.couplings[c].scale);
  }
  for (std::size_t c = 0; c < norms.size(); ++c)
    norms[c] = positive_or(multiply(sqrt(norms[c]), form.couplings[c].scale), 0.0);
  return norms;
}

Expr root_mean_square(const Expr& a) { return whole_norm(a) / std::sqrt(a.shape().size()); }

// The larger side, if the comparison has a part that does not vary. Otherwise both sides may vanish, and the
// size is that of the terms, |J|·|x|. No size is so small that the tolerance would ask for their rounding.
Expr comparison_size(const Coupling& coupling, const Expr& terms, const Expr& even_terms, double resolution) {
  const auto [varying, fixed] = separate_constant(coupling.argument);
  Expr size = maximum(abs(fixed), abs(varying));
  if (coupling.fixed_side) {  // as written, the sides may be far smaller than their parts
    const Expr side = abs(*coupling.fixed_side);
    size = where(is_positive(side), minimum(size, side + abs(coupling.argument)), size);
  }
  size = where(is_positive(abs(fixed)), size,
               maximum(maximum(size, maximum(0.1 * terms, 1e-2 * even_terms)), coupling.least_size));
  return where(Flag{coupling.in_logarithms}, 1.0, maximum(size, resolution * terms));
}

CouplingMeasures measures_of(const Coupling& coupling, const Expr& row_norms, const Expr& even_row_norms,
                             bool is_affine, double root_size, const Options& options) {
  const Expr& e = coupling.argument;
  const bool by_entry = coupling.nonsmooth.is_comparison();
  const auto typical = [&](const Expr& norms) { return by_entry ? norms : root_mean_square(norms); };
  const Expr slope = typical(even_row_norms), terms = typical(row_norms) / root_size;
  const double resolution = resolution_of(options);
  CouplingMeasures measures;
  measures.size = by_entry ? comparison_size(coupling, terms, slope / root_size, resolution)
                           : maximum(maximum(root_mean_square(e), 0.1 * terms), coupling.least_size);
  measures.size = positive_or(coupling.given_scale.value_or(measures.size), coupling.scale);
  // Where a constraint is flat or far from binding, its slope would make it a wall.
  const Expr slack = coupling.nonsmooth.set.kind == SetKind::nonpositive ? -e : 0.0;
  // Far from the origin, or along a chain, an inequality's slope would make it far weaker than its size asks.
  const Expr firm = is_zero(slack) ? slope : maximum(minimum(slope, 30 * measures.size), slope / 10);
  measures.scale = coupling.given_scale
                       ? measures.size
                       : positive_or(maximum(maximum(firm, 1e-2 * measures.size), slack), coupling.scale);
  measures.scale = broadcast(measures.scale, coupling.scale.shape());
  if (coupling.nonsmooth.set.kind == SetKind::whole_space) return measures;
  measures.violation = relative_violation(coupling, e, measures.size);
  measures.drift = relative_violation(coupling, e, positive_or(maximum(terms, measures.size), 1.0));
  if (by_entry) {
    const Expr least = resolution * terms, fixed = abs(separate_constant(e).fixed);
    const Flag binds = below(-options.tolerance * least, is_zero(slack) ? abs(e) : e);
    measures.unresolved = max((binds && is_positive(fixed) && below(fixed, least)).value);
  }
  if (by_entry && !is_affine) {
    const Flag broken = below(options.tolerance * measures.size, is_zero(slack) ? abs(e) : e);
    measures.flatness = min(where(broken, slope / coupling.scale, 1.0));
  }
  return measures;
}

Expr open_extent(const Block& block) {
  const SetData& set = block.nonsmooth.set;
  const Expr& x = block.variable.leaf;
  if (is_bounded(set)) return 0.0;
  if (set.kind != SetKind::box) return largest_absolute(x);
  return largest_absolute(
      where(Flag{is_finite(where(is_positive(x), set.parameters[1], set.parameters[0]))}, 0.0, x));
}

}  // namespace

double resolution_of(const Options& options) {
  return std::clamp(50 * rounding_of(options.precision) / options.tolerance, 1e-8, 0.1);
}

Expr relative_violation(const Coupling& coupling, const Expr& e, const Expr& size) {
  return largest_absolute((e - project_scaled(coupling.nonsmooth.set, e, 1.0, Magnitudes::any)) / size);
}

Measures measures_of(const Lagrangian& lagrangian, const Options& options) {
  const StandardForm& form = lagrangian.form();
  Measures measures;
  const Flag restarted = equals(lagrangian.state().scalar(&Scalars::inner_end), kernels::InnerEnd::restarted);
  std::vector<Expr> reach, even_reach;
  std::vector<Seed> fixed_direction;
  Index largest_block = 1;
  for (const Block& block : form.blocks) {
    measures.block_scales.push_back(scale_of(block));
    reach.push_back(reach_of(block, restarted));
    even_reach.push_back(even_reach_of(block, reach.back(), measures.block_scales.back()));
    fixed_direction.emplace_back(block.variable.leaf,
                                 fixed_normals(block.variable.leaf, kernels::probe_stream, 0));
    measures.extent = maximum(measures.extent, open_extent(block));
    largest_block = std::max(largest_block, block.variable.leaf.shape().size());
  }
  measures.objective = form.objective();
  measures.slope = positive_or(objective_size(form, reach), 0.0);

  const std::vector<Expr> row_norms = row_norms_of(form, reach),
                          slopes = tangents(arguments_of(form), fixed_direction);
  const std::vector<Expr> even_row_norms =
      std::ranges::equal(reach, even_reach, same) ? row_norms : row_norms_of(form, even_reach);
  Expr of_constraints = 0.0, of_floors = 0.0;
  const Expr& objective_scale = present(form.following).objective_scale;
  for (std::size_t c = 0; c < form.couplings.size(); ++c) {
    const Coupling& coupling = form.couplings[c];
    const CouplingValues& values = lagrangian.couplings()[c];
    const CouplingMeasures& own = measures.couplings.emplace_back(measures_of(
        coupling, row_norms[c], even_row_norms[c], !varies(slopes[c]), std::sqrt(largest_block), options));
    measures.violation = maximum(measures.violation, own.violation);
    measures.drift = maximum(measures.drift, own.drift);
    measures.unresolved = maximum(measures.unresolved, own.unresolved);
    const auto stake_at = [&](const Expr& size) {
      return objective_scale * sum(multiply(abs(values.estimate), size / coupling.scale));
    };
    Expr& stake = coupling.nonsmooth.term ? measures.stake : of_constraints;
    stake = stake + stake_at(own.size);
    of_floors = of_floors + stake_at(where(own.size - coupling.least_size, 0.0, own.size));
    measures.price = measures.price + objective_scale * sum(multiply(abs(values.estimate), abs(values.h)));
    if (const auto& term = coupling.nonsmooth.term)
      measures.price = measures.price + abs(term->value - objective_scale * values.penalty);
  }
  // Multipliers of dependent constraints can be huge and cancel, so they count only as far as the objective
  // bears out. At an exact 0 it says nothing: rounding may have kept the point from yielding to them.
  const Expr borne_out = 1e3 * (measures.slope + abs(measures.objective)) + of_floors;
  measures.stake = measures.stake + minimum(of_constraints, positive_or(borne_out, of_constraints));
  return measures;
}

}  // namespace pdd::detail
