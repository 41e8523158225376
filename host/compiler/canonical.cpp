#include "host/compiler/canonical.hpp"

#include "host/expr/operations.hpp"
#include "host/expr/structure.hpp"

namespace pdd::detail {
namespace {

Expr simplified(const Expr& a) {
  const Node& op = node(a);
  if (is_alias(op.op)) return op.operands.back();
  if (op.op == Op::reshape) return reshape(op.operands[0], op.shape);
  if (op.op == Op::reinterpret && node(op.operands[0]).op == Op::reinterpret)
    return reshape(node(op.operands[0]).operands[0], op.shape);
  if (op.op == Op::sin || op.op == Op::cos) {
    const Expr both = make({Op::phasor, op.shape, true, op.operands});
    return op.op == Op::cos ? real(both) : imag(both);
  }
  if (op.op == Op::make_complex && node(op.operands[0]).op == Op::real &&
      node(op.operands[1]).op == Op::imag &&
      same(node(op.operands[0]).operands[0], node(op.operands[1]).operands[0]))
    return node(op.operands[0]).operands[0];
  if (op.op == Op::abs && node(op.operands[0]).op == Op::largest_absolute) return op.operands[0];
  if (op.op == Op::add) return op.operands[0] + op.operands[1];
  if (op.op == Op::subtract) return op.operands[0] - op.operands[1];
  if (op.op == Op::sum && !op.complex && node(op.operands[0]).op == Op::multiply) {
    const Node& terms = node(op.operands[0]);
    return inner(broadcast(terms.operands[0], terms.shape), broadcast(terms.operands[1], terms.shape),
                 optional_axis(op.variant));
  }
  const auto outer = as_scaled(a);
  if (!outer) return a;
  if (const auto within = as_scaled(outer->varying))
    return multiply(within->varying, multiply(within->factor, outer->factor));
  return multiply(outer->varying, outer->factor);
}

class Interner {
 public:
  // `rewrite` is off for the few nodes that a rewrite has just made.
  Expr operator()(const Expr& root, bool rewrite) {
    return done_.rewritten(root, [&](const Expr& part) {
      return rewrite ? (*this)(simplified(part), false) : distinct_.representative(part);
    });
  }

 private:
  Substitution done_;
  DistinctNodes distinct_;
};

}  // namespace

void make_canonical(const std::vector<Expr*>& roots) {
  Interner intern;
  for (Expr* root : roots) *root = intern(*root, true);
}

}  // namespace pdd::detail
