#include "host/compiler/factor_folding.hpp"

#include <algorithm>
#include <numeric>

#include "host/expr/operations.hpp"
#include "host/expr/table.hpp"

namespace pdd::detail {
namespace {

// Costs are in reals written at each evaluation. Starting an instruction costs about this many.
constexpr Index instruction_cost = 12;
// A longer search gains little, and would take quadratic time on a long sum.
constexpr int deepest_search = 8;

struct Folded {
  Expr value;
  Index cost;
};

// The ways to multiply a node by a factor: in each, the operands that all take it.
std::vector<std::vector<std::size_t>> factor_takers(const Node& op) {
  // The parts of a concatenation would each take a pass.
  if (op.gathering && op.operands.size() > 1) return {};
  const auto all_from = [&](std::size_t first) {
    std::vector<std::size_t> chosen(op.operands.size() - first);
    std::iota(chosen.begin(), chosen.end(), first);
    return chosen;
  };
  switch (operation_of(op.op).linear) {
    case Linear::in_none: break;
    case Linear::in_first: return {{0}};
    case Linear::in_all: return {all_from(0)};
    case Linear::in_all_but_first: return {all_from(1)};
    case Linear::in_each: return {{0}, {1}};
  }
  return {};
}

class Folder {
 public:
  /// The roots outlive it.
  explicit Folder(const std::vector<Expr>& roots) : uses_(use_counts(roots)) {
    for (const Expr& part : topological_order(roots)) {
      const Expr rebuilt = results_.rebuilt(part);
      const Expr result = varies(rebuilt) ? rewritten(rebuilt) : rebuilt;
      if (!same(result, part)) uses_[id(result)] += uses_.at(id(part));
      results_.set(part, result);
    }
  }

  const Expr& operator()(const Expr& a) const { return results_.at(a); }

 private:
  // Only what has one use can be changed without being computed twice. A new node has no count.
  bool is_private(const Expr& a) const {
    const auto uses = uses_.find(id(a));
    return varies(a) && (uses == uses_.end() || uses->second == 1);
  }

  Expr rewritten(const Expr& a) const {
    const Node& op = node(a);
    if (op.op == Op::conj) return conjugated(op.operands[0]).value_or(a);
    std::optional<Folded> best;
    if (op.op == Op::negate) best = times(op.operands[0], -1.0, 0);
    for (std::size_t which = 0; op.op == Op::multiply && which < 2 && !best; ++which) {
      const Expr &factor = op.operands[1 - which], &other = op.operands[which];
      if (factor.shape().rank() == 0 && !factor.is_complex() && varies(other) &&
          (other.shape().size() > 1 || !varies(factor)))
        best = times(other, factor, 0);
    }
    if (best) return best->cost < instruction_cost + real_count(a) ? best->value : a;
    return op.op == Op::inner || op.op == Op::multiply ? with_sign_in_fixed_operand(a) : a;
  }

  // −x meets a fixed array, which can hold the sign.
  static Expr with_sign_in_fixed_operand(const Expr& a) {
    const std::vector<Expr>& in = node(a).operands;
    for (std::size_t which = 0; which < 2; ++which) {
      if (node(in[which]).op == Op::negate && !varies(in[1 - which]))
        return with_operands(a, {-in[0], -in[1]});
    }
    return a;
  }

  // conj(A·B) = conj(A)·conj(B), which is no dearer if one of them is conjugated already.
  std::optional<Expr> conjugated(const Expr& a) const {
    const Node& op = node(a);
    if (!is_private(a)) return {};
    if (op.op == Op::transpose) {
      const auto below = conjugated(op.operands[0]);
      return below ? std::optional(transpose(*below)) : std::nullopt;
    }
    const auto is_conjugated = [](const Expr& factor) { return node(factor).op == Op::conj; };
    if (op.op != Op::product || std::ranges::none_of(op.operands, is_conjugated)) return {};
    return conj(op.operands[0]) * conj(op.operands[1]);
  }

  // a·factor, in the cheapest way found.
  Folded times(const Expr& a, const Expr& factor, int depth) const {
    if (uniform_value(a) == 0.0) return {a, 0};
    const Expr plainly = multiply(a, factor);
    // A fixed array times a fixed factor is computed once, but an instance may have to carry both.
    if (!varies(plainly)) return {plainly, node(plainly).depends == 0 ? 0 : real_count(a) / 2};
    Folded best{plainly, instruction_cost + real_count(a)};
    if (!is_private(a) || depth == deepest_search) return best;

    const Node& op = node(a);
    if (uniform_value(factor) == -1.0 && op.op == Op::subtract) return {op.operands[1] - op.operands[0], 0};
    if (op.op == Op::negate) {
      const Folded inner_part = times(op.operands[0], -factor, depth + 1);
      return {inner_part.value, inner_part.cost - instruction_cost};
    }
    for (const std::vector<std::size_t>& takers : factor_takers(op)) {
      std::vector<Expr> operands = op.operands;
      Index cost = 0;
      for (const std::size_t which : takers) {
        const Folded part = times(operands[which], factor, depth + 1);
        operands[which] = part.value;
        cost += part.cost;
      }
      if (cost < best.cost) best = {with_operands(a, std::move(operands)), cost};
    }
    return best;
  }

  std::unordered_map<const Node*, int> uses_;
  Substitution results_;
};

}  // namespace

void fold_factors(const std::vector<Expr*>& roots) {
  std::vector<Expr> before;
  before.reserve(roots.size());
  for (const Expr* root : roots) before.push_back(*root);
  const Folder folded(before);
  for (Expr* root : roots) *root = folded(*root);
}

}  // namespace pdd::detail
