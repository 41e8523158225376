// Rewriting a graph from its leaves up, so that equal subexpressions become one node.
#pragma once

#include "host/expr/structure.hpp"

namespace pdd::detail {

class MergingRewriter {
 public:
  using Rule = Substitution::Rule;

  explicit MergingRewriter(Rule rule) : rule_(std::move(rule)) {}
  Expr operator()(const Expr& a);

 private:
  Expr merged(const Expr& a);

  Rule rule_;
  Substitution rewritten_, merged_;
  DistinctNodes distinct_;
};

}  // namespace pdd::detail
