#include "host/expr/structure.hpp"

#include <algorithm>
#include <bit>

namespace pdd::detail {
namespace {

std::uint64_t bit_pattern(double value) { return std::bit_cast<std::uint64_t>(value); }

}  // namespace

std::size_t StructureHash::operator()(const Expr& a) const {
  const Node& op = node(a);
  if (op.op == Op::leaf) return std::hash<const Node*>{}(&op);
  auto hash = static_cast<std::uint64_t>(op.op);
  const auto mix = [&](std::uint64_t more) { hash = std::rotl(hash, 23) * 1'000'003 ^ more; };
  for (const Expr& operand : op.operands) mix(std::hash<const Node*>{}(id(operand)));
  if (op.values) std::ranges::for_each(*op.values, mix, bit_pattern);
  if (op.gathering) std::ranges::for_each(op.gathering->positions, mix);
  return hash;
}

bool SameStructure::operator()(const Expr& a, const Expr& b) const {
  const Node &x = node(a), &y = node(b);
  if (x.op == Op::leaf) return &x == &y;
  return x.op == y.op && x.shape == y.shape && x.complex == y.complex && x.variant == y.variant &&
         x.name == y.name && x.penalty == y.penalty && std::ranges::equal(x.operands, y.operands, same) &&
         (!x.values || std::ranges::equal(*x.values, *y.values, {}, bit_pattern, bit_pattern)) &&
         (!x.gathering || *x.gathering == *y.gathering);
}

Expr DistinctNodes::representative(const Expr& a) { return *nodes_.insert(a).first; }

}  // namespace pdd::detail
