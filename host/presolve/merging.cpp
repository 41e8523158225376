#include "host/presolve/merging.hpp"

namespace pdd::detail {

Expr MergingRewriter::merged(const Expr& a) {
  return merged_.rewritten(a, [&](const Expr& part) { return distinct_.representative(part); });
}

Expr MergingRewriter::operator()(const Expr& a) {
  return rewritten_.rewritten(a, [&](const Expr& part) { return merged(rule_(part)); });
}

}  // namespace pdd::detail
