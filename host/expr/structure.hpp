// Finding nodes that are the same operation on the same operands.
#pragma once

#include <unordered_set>

#include "host/expr/node.hpp"

namespace pdd::detail {

struct StructureHash {
  std::size_t operator()(const Expr& a) const;
};

/// A leaf equals only itself. Constants are compared bit by bit.
struct SameStructure {
  bool operator()(const Expr& a, const Expr& b) const;
};

class DistinctNodes {
 public:
  /// The first node given that has the structure of `a`.
  Expr representative(const Expr& a);

 private:
  std::unordered_set<Expr, StructureHash, SameStructure> nodes_;
};

}  // namespace pdd::detail
