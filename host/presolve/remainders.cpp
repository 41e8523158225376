// Papers write interference as the total power less the signal. At a high SINR that difference keeps few
// digits, or none, so the other terms are summed instead.
#include <algorithm>

#include "host/expr/operations.hpp"
#include "host/presolve/entries.hpp"
#include "host/presolve/merging.hpp"
#include "host/presolve/passes.hpp"

namespace pdd::detail {
namespace {

constexpr Index most_terms_of_sum = 256;  // a sum that several differences share is computed again for each

// The entries of which `a` holds the squares.
std::optional<Selection> squared_entries(const Expr& a) {
  Selection squares = selection_of(a);
  if (node(squares.source).op != Op::abs2) return {};
  const Selection roots = selection_of(node(squares.source).operands[0]);
  for (Index& position : squares.positions) position = roots.positions[position];
  return Selection{roots.source, std::move(squares.positions)};
}

// For total = Σ|z|², the constant w with part = Σ w·|z|², if `part` is written so.
std::optional<Expr> written_weights(const Expr& total, const Expr& z, const Expr& part) {
  if (node(part).op != Op::sum || node(part).variant != node(total).variant) return {};
  const Node& product = node(node(part).operands[0]);
  if (product.op != Op::multiply || product.shape != z.shape()) return {};
  for (std::size_t which = 0; which < 2; ++which) {
    const Node& squares = node(product.operands[which]);
    const Expr& weights = product.operands[1 - which];
    if (squares.op == Op::abs2 && same(squares.operands[0], z) && node(weights).depends == 0) return weights;
  }
  return {};
}

// The same, if each entry of `part` is one of the terms of that entry of `total`.
std::optional<Expr> picking_weights(const Expr& total, const Expr& z, const Expr& part) {
  auto picked = squared_entries(part);
  const Selection terms = selection_of(z);
  if (!picked || !same(picked->source, terms.source)) return {};
  constexpr Index found = -1;
  std::vector<double> weights(terms.positions.size());
  for (Index term = 0; term < std::ssize(weights); ++term) {
    Index& wanted = picked->positions[after_reduction(term, total)];
    if (wanted != terms.positions[term]) continue;
    wanted = found;
    weights[term] = 1;
  }
  if (std::ranges::count(picked->positions, found) < part.shape().size()) return {};
  return constant(z.shape(), weights);
}

std::optional<Expr> other_terms(const Expr& total, const Expr& part) {
  const Node& op = node(total);
  if (op.op != Op::inner || !same(op.operands[0], op.operands[1]) || op.shape != part.shape()) return {};
  const Expr& z = op.operands[0];
  if (z.shape().size() > most_terms_of_sum * op.shape.size()) return {};
  auto weights = written_weights(total, z, part);
  if (!weights) weights = picking_weights(total, z, part);
  if (!weights) return {};
  return sum(multiply(abs2(z), 1 - *weights), optional_axis(op.variant));
}

Expr without_cancellation(const Expr& a) {
  if (node(a).op != Op::subtract || a.is_complex() || !varies(a)) return a;
  const Expr &left = node(a).operands[0], &part = node(a).operands[1];
  if (node(left).op != Op::add) return other_terms(left, part).value_or(a);
  const std::vector<Expr>& addends = node(left).operands;
  for (std::size_t which = 0; which < 2; ++which) {
    if (const auto others = other_terms(addends[which], part)) return *others + addends[1 - which];
  }
  return a;
}

}  // namespace

void sum_remainders(ModelData& model) {
  MergingRewriter rewritten(without_cancellation);
  for (Expr* expression : varying_expressions(model)) *expression = rewritten(*expression);
}

}  // namespace pdd::detail
