#include "host/expr/node.hpp"

#include <algorithm>
#include <unordered_set>

#include "host/core/message.hpp"

namespace pdd {

Expr::Expr(std::shared_ptr<const detail::Node> node) : node_(std::move(node)) {}
Expr::Expr(const Expr& other) noexcept = default;
Expr::Expr(Expr&& other) noexcept = default;
Expr& Expr::operator=(const Expr& other) noexcept = default;
Expr& Expr::operator=(Expr&& other) noexcept = default;
Expr::~Expr() = default;
const Shape& Expr::shape() const { return node_->shape; }
bool Expr::is_complex() const { return node_->complex; }

namespace detail {

Node::Node(NodeData data) : NodeData(std::move(data)) {
  for (const Expr& operand : operands) depends |= node(operand).depends;
}

// A sum of many terms is a long chain, which recursive destruction would follow off the stack.
Node::~Node() {  // NOLINT(bugprone-exception-escape): only out of memory, where nothing better remains
  std::vector<Expr> pending = std::move(operands);
  while (!pending.empty()) {
    const std::shared_ptr<const Node> last = Access::release(pending.back());
    pending.pop_back();
    // Holding its operands here keeps them alive through its own destructor, which then goes no deeper.
    if (last.use_count() == 1) pending.insert(pending.end(), last->operands.begin(), last->operands.end());
  }
}

Expr make(NodeData data) {
  check_expression_shape(data.shape);
  return Access::wrap(std::make_shared<const Node>(std::move(data)));
}

Expr leaf(const std::string& name, const Shape& shape, bool complex, Depends kind) {
  return make({.op = Op::leaf, .shape = shape, .complex = complex, .depends = kind, .name = name});
}

Expr named(const std::string& opening, std::vector<Expr> arguments, const Expr& value) {
  arguments.push_back(value);
  return make({.op = Op::named,
               .shape = value.shape(),
               .complex = value.is_complex(),
               .operands = std::move(arguments),
               .name = opening});
}

Expr with_operands(const Expr& a, std::vector<Expr> operands) {
  if (std::ranges::equal(operands, node(a).operands, same)) return a;
  NodeData data = static_cast<const NodeData&>(node(a));
  data.operands = std::move(operands);
  data.depends = 0;
  return make(std::move(data));
}

std::optional<double> uniform_value(const Expr& a) {
  const Node& source = node(a).op == Op::broadcast ? node(node(a).operands[0]) : node(a);
  if (source.op != Op::constant || source.values->size() != 1) return {};
  return source.values->front();
}

std::vector<Expr> topological_order(const std::vector<Expr>& roots,
                                    const std::function<bool(const Expr&)>& known) {
  std::vector<Expr> order;
  std::unordered_set<const Node*> seen;
  std::vector<std::pair<const Expr*, std::size_t>> path;
  const auto enter = [&](const Expr& a) {
    if (!(known && known(a)) && seen.insert(id(a)).second) path.emplace_back(&a, 0);
  };
  for (const Expr& root : roots) {
    enter(root);
    while (!path.empty()) {
      const Expr& current = *path.back().first;
      if (const std::size_t next = path.back().second++; next < node(current).operands.size()) {
        enter(node(current).operands[next]);
      } else {
        order.push_back(current);
        path.pop_back();
      }
    }
  }
  return order;
}

std::unordered_map<const Node*, int> use_counts(const std::vector<Expr>& roots) {
  std::unordered_map<const Node*, int> uses;
  for (const Expr& root : roots) ++uses[id(root)];
  for (const Expr& part : topological_order(roots)) {
    for (const Expr& operand : node(part).operands) ++uses[id(operand)];
  }
  return uses;
}

bool mentions(const Expr& a, const Expr& part) {
  return std::ranges::any_of(topological_order({a}), [&](const Expr& other) { return same(other, part); });
}

bool is_adjoint_of(const Expr& a, const Expr& b) {
  if (a.is_complex() && node(a).op != Op::conj) return false;
  const Node& turned = node(a.is_complex() ? node(a).operands[0] : a);
  return turned.op == Op::transpose && same(turned.operands[0], b);
}

void Substitution::set(const Expr& from, const Expr& to) {
  done_.insert_or_assign(id(from), Entry{from, to});
}

const Expr& Substitution::at(const Expr& a) const { return done_.at(id(a)).to; }

Expr Substitution::rebuilt(const Expr& a) const {
  const std::vector<Expr>& before = node(a).operands;
  if (std::ranges::all_of(before, [&](const Expr& operand) { return same(at(operand), operand); })) return a;
  std::vector<Expr> operands;
  operands.reserve(before.size());
  for (const Expr& operand : before) operands.push_back(at(operand));
  return with_operands(a, std::move(operands));
}

std::vector<Expr> Substitution::unset_below(const Expr& a) const {
  const auto is_set = [&](const Expr& part) { return done_.contains(id(part)); };
  // Rules ask for each node that they make, which seldom needs a search.
  if (is_set(a)) return {};
  if (std::ranges::all_of(node(a).operands, is_set)) return {a};
  return topological_order({a}, is_set);
}

Expr Substitution::operator()(const Expr& a) {
  for (const Expr& part : unset_below(a)) set(part, rebuilt(part));
  return at(a);
}

Expr Substitution::rewritten(const Expr& a, const Rule& rule) {
  for (const Expr& part : unset_below(a)) {
    const Expr result = rule(rebuilt(part));
    set(part, result);
    if (!done_.contains(id(result))) set(result, result);
  }
  return at(a);
}

}  // namespace detail
}  // namespace pdd
