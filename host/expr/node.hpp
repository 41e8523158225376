// The expression graph. Nodes are immutable and shared; derivatives and solver steps are nodes too.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "host/expr/axes.hpp"
#include "pdd/model.hpp"
#include "pdd/penalties.hpp"

namespace pdd::detail {

/// Each has an entry in the table of operations; see table.hpp.
enum class Op : std::uint8_t {
  constant,
  leaf,
  // Entry by entry, with broadcasting.
  negate,
  abs,
  sqrt,
  exp,
  log,
  log1p,
  expm1,
  arctan2,
  sin,
  cos,
  add,
  subtract,
  multiply,
  divide,
  minimum,
  maximum,
  less,
  where,
  real,
  imag,
  conj,
  make_complex,
  phasor,  ///< only in canonical form, where it stands for sin and cos
  abs2,
  penalty_value,
  penalty_slope,
  penalty_proximal,
  nearest,
  // Along the axis `variant`, or over everything.
  sum,
  inner,
  largest,
  largest_absolute,
  // Along the rows of a matrix.
  water_level,
  top,
  normalise,
  onto_sphere,
  remove_part,
  // Of each matrix of a stack.
  product,
  cholesky,
  substitute,
  eliminate,
  decompose,
  // Rearranging.
  transpose,
  swap_axes,  ///< any two but the last two; see swap_variant
  reshape,
  broadcast,
  reinterpret,  ///< complex entries as pairs of reals, or back
  gather,
  // The last operand is the value. The others are what it is a function of, for derivatives and printing.
  modulus,
  norm,
  power,
  solve,
  log_det,
  det_sign,
  pseudo_inverse,
  eigenvalues,
  eigenvectors,
  singular_values,
  left_vectors,
  right_vectors,
  penalty,
  named,  ///< only for printing; the derivative is that of the value
};

inline bool is_alias(Op op) { return op >= Op::modulus; }

/// The `variant` of a reduction over all entries.
inline constexpr int all_axes = -1;
/// A reduction's `variant` as the axis that built it.
inline std::optional<int> optional_axis(int variant) {
  return variant == all_axes ? std::nullopt : std::optional(variant);
}

/// The `variant` of a swap_axes.
inline int swap_variant(int lower, int higher) { return lower * most_axes + higher; }

/// The `variant` of a solve whose result is the inverse.
inline constexpr int of_identity = 1;

/// The kinds of leaf below a node, as bits.
enum Depends : std::uint8_t {
  on_inputs = 1,
  on_variables = 2,
  on_multipliers = 4,  ///< or on ρ
  on_anchors = 8,
  on_previous = 16,
  on_state = 32,
};

/// Entry i is the sum of entries positions[starts[i]] to positions[starts[i + 1] − 1] of the operands,
/// flattened and laid end to end.
struct Gathering {
  std::vector<Index> starts, positions;
  bool operator==(const Gathering&) const = default;
};

struct NodeData {
  Op op = Op::constant;
  Shape shape = {};
  bool complex = false;
  std::vector<Expr> operands = {};
  int variant = 0;
  std::uint8_t depends = 0;
  std::string name = {};                                   ///< of a leaf or a penalty; the opening of `named`
  std::shared_ptr<const std::vector<double>> values = {};  ///< of a constant; complex ones as pairs
  std::shared_ptr<const Gathering> gathering = {};
  std::shared_ptr<const PenaltyData> penalty = {};
};

/// Of a transpose or a swap_axes.
inline std::pair<int, int> axes_swapped_by(const NodeData& op) {
  const int rank = op.operands[0].shape().rank();
  return op.op == Op::transpose ? std::pair(rank - 2, rank - 1)
                                : std::pair(op.variant / most_axes, op.variant % most_axes);
}

struct Node : NodeData {
  explicit Node(NodeData data);
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node();
};

/// The private parts of the public handles.
struct Access {
  using RelationKind = Relation::Kind;

  static Expr wrap(std::shared_ptr<const Node> node) { return Expr(std::move(node)); }
  static const std::shared_ptr<const Node>& node(const Expr& a) { return a.node_; }
  static std::shared_ptr<const Node> release(Expr& a) { return std::move(a.node_); }
  template <class Handle>
  static const auto& data(const Handle& handle) {
    return handle.data_;
  }
  template <class Handle, class Data>
  static Handle handle(Data data) {
    Handle made;
    made.data_ = std::make_shared<const Data>(std::move(data));
    return made;
  }
  static Relation relation(RelationKind kind, const Expr& left, const Expr& right, const Set& set = {}) {
    return {kind, left, right, set};
  }
  static auto parts(const Relation& relation) {
    return std::tie(relation.kind_, relation.left_, relation.right_, relation.set_);
  }
};

inline const Node& node(const Expr& a) { return *Access::node(a); }
inline const Node* id(const Expr& a) { return Access::node(a).get(); }
inline bool same(const Expr& a, const Expr& b) { return id(a) == id(b); }
/// Whether the value changes while an instance is solved.
inline bool varies(const Expr& a) { return (node(a).depends & ~(on_inputs | on_previous)) != 0; }

Expr make(NodeData data);
Expr leaf(const std::string& name, const Shape& shape, bool complex, Depends kind);
/// `value`, printed as the opening, the arguments and a closing parenthesis.
Expr named(const std::string& opening, std::vector<Expr> arguments, const Expr& value);
/// The same operation on other operands of the same shapes.
Expr with_operands(const Expr& a, std::vector<Expr> operands);

inline Index real_count(const Expr& a) { return a.shape().size() * (a.is_complex() ? 2 : 1); }

/// The value of a real constant whose entries are all one number.
std::optional<double> uniform_value(const Expr& a);

/// Every node below the roots, once, operands first. Nodes for which `known` holds are left out, and
/// so is what only they reach.
std::vector<Expr> topological_order(const std::vector<Expr>& roots,
                                    const std::function<bool(const Expr&)>& known = {});
/// How often each node below the roots is an operand or a root.
std::unordered_map<const Node*, int> use_counts(const std::vector<Expr>& roots);
bool mentions(const Expr& a, const Expr& part);
/// Whether `a` is written as adjoint(b).
bool is_adjoint_of(const Expr& a, const Expr& b);

/// Replaces chosen nodes in any number of expressions, which keep sharing their common parts.
class Substitution {
 public:
  /// Takes a node whose operands are replaced, and gives an equal expression of its shape and field.
  using Rule = std::function<Expr(const Expr&)>;

  void set(const Expr& from, const Expr& to);
  Expr operator()(const Expr& a);
  /// Replaces each node that is not yet set by the rule, from the leaves up. What the rule gives stays.
  Expr rewritten(const Expr& a, const Rule& rule);
  /// The same operation on the replacements of its operands, which are all set.
  Expr rebuilt(const Expr& a) const;
  /// The replacement of a node that is set.
  const Expr& at(const Expr& a) const;

 private:
  std::vector<Expr> unset_below(const Expr& a) const;

  struct Entry {
    Expr from, to;  // `from` is held so that its address is not reused
  };
  std::unordered_map<const Node*, Entry> done_;
};

}  // namespace pdd::detail
