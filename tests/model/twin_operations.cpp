#include "tests/model/twins.hpp"

namespace pdd::test {
namespace {

using MaybeTwin = std::optional<Twin>;
using Table = std::map<std::string, TwinOperation>;
using Values = const std::vector<Matrix>&;
using Operands = const std::vector<Expr>&;
using Numbers = const std::vector<Number>&;

enum class Field { real, complex, same, either };

Twin applied(const std::vector<Twin>& operands, const std::function<Expr(Operands)>& write,
             const std::function<Matrix(Values)>& compute) {
  std::vector<Expr> expressions;
  expressions.reserve(operands.size());
  for (const Twin& operand : operands) expressions.push_back(operand.expression);
  return {write(expressions), [operands, compute](const Point& point) {
            std::vector<Matrix> values;
            values.reserve(operands.size());
            for (const Twin& operand : operands) values.push_back(operand.reference(point));
            return compute(values);
          }};
}

bool gives(Field field, const Wanted& wanted) {
  return field == Field::same || (field == Field::complex) == wanted.complex;
}

// Of the operands in the `same` field as a complex result, all but the `leading` one may be real.
bool is_complex(TwinSource& source, Field field, const Wanted& wanted, bool leading) {
  if (field == Field::same) return wanted.complex && (leading || source.random.coin());
  return field == Field::either ? source.random.coin() : field == Field::complex;
}

Shape broadcasting_to(TwinSource& source, const Shape& shape) {
  std::vector<Index> lengths(
      shape.begin() + source.random.below(3) / 2 * source.random.below(shape.rank() + 1), shape.end());
  for (Index& length : lengths) length = source.random.below(3) == 0 ? 1 : length;
  return Shape(lengths);
}

TwinOperation by_entry(Field result, const std::vector<Field>& fields, Expr (*write)(Operands),
                       Number (*compute)(Numbers)) {
  return [=](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (!gives(result, wanted)) return {};
    const Index count = std::ssize(fields), whole = source.random.below(count);
    const Index leading = fields[0] == Field::same ? source.random.below(count) : count - 1;
    std::vector<Twin> operands;
    operands.reserve(count);
    for (Index k = 0; k < count; ++k) {
      operands.push_back(source.operand({k == whole ? wanted.shape : broadcasting_to(source, wanted.shape),
                                         is_complex(source, fields[k], wanted, k == leading)}));
    }
    return applied(operands, write, [=](Values x) {
      return tabulate(wanted.shape, [&](Index i, Index j) {
        std::vector<Number> entries;
        entries.reserve(x.size());
        for (const Matrix& value : x) entries.push_back(value(i, j));
        return compute(entries);
      });
    });
  };
}

// Operands are first brought into the operation's domain.
void add_entrywise(Table& table) {
  constexpr Field r = Field::real, c = Field::complex, s = Field::same, e = Field::either;
#define BY_ENTRY(name, result, written, computed, ...)                   \
  table[name] = by_entry(                                                \
      result, {__VA_ARGS__}, [](Operands x) -> Expr { return written; }, \
      [](Numbers x) -> Number { return computed; })
  BY_ENTRY("add", s, x[0] + x[1], x[0] + x[1], s, s);
  BY_ENTRY("subtract", s, x[0] - x[1], x[0] - x[1], s, s);
  BY_ENTRY("negate", s, -x[0], -x[0], s);
  BY_ENTRY("multiply", s, multiply(x[0], x[1]), x[0] * x[1], s, s);
  BY_ENTRY("multiply_add", s, multiply(x[0], x[1]) + x[2], x[0] * x[1] + x[2], s, s, s);
  BY_ENTRY("multiply_subtract", s, x[2] - multiply(x[0], x[1]), x[2] - x[0] * x[1], s, s, s);
  BY_ENTRY("scale", s, -0.5 * x[0] / 3 * 2 - 1, -x[0] / 3.0 - 1.0, s);
  BY_ENTRY("divide", s, x[0] / (x[1] + abs2(x[1]) + 1), x[0] / (x[1] + std::norm(x[1]) + 1.0), s, s);
  BY_ENTRY("real", r, real(x[0]), x[0].real(), e);
  BY_ENTRY("imag", r, imag(x[0]), x[0].imag(), e);
  BY_ENTRY("conj", s, conj(x[0]), std::conj(x[0]), s);
  BY_ENTRY("make_complex", c, make_complex(x[0], x[1]), Number(x[0].real(), x[1].real()), r, r);
  BY_ENTRY("abs2", r, abs2(x[0]), std::norm(x[0]), e);
  BY_ENTRY("abs", r, abs(x[0]), std::abs(x[0]), e);
  BY_ENTRY("exp", s, exp(x[0] / (1 + abs2(x[0]))), std::exp(x[0] / (1 + std::norm(x[0]))), s);
  BY_ENTRY("log", r, log(0.5 + abs2(x[0])), std::log(0.5 + std::norm(x[0])), e);
  BY_ENTRY("log1p", r, log1p(abs2(x[0])), std::log1p(std::norm(x[0])), e);
  BY_ENTRY("sqrt", r, sqrt(0.5 + abs2(x[0])), std::sqrt(0.5 + std::norm(x[0])), e);
  BY_ENTRY("sin", r, sin(5 * x[0]), std::sin(5.0 * x[0]), r);
  BY_ENTRY("cos", r, cos(5 * x[0]), std::cos(5.0 * x[0]), r);
  BY_ENTRY("cube", s, pow(x[0], 3), x[0] * x[0] * x[0], s);
  BY_ENTRY("negative_power", s, pow(x[0] + abs2(x[0]) + 1, -2), std::pow(x[0] + std::norm(x[0]) + 1.0, -2),
           s);
  BY_ENTRY("power", r, pow(0.5 + abs2(x[0]), sin(x[1])),
           std::pow(0.5 + std::norm(x[0]), std::sin(x[1].real())), e, r);
  BY_ENTRY("minimum", r, minimum(x[0], x[1]), std::min(x[0].real(), x[1].real()), r, r);
  BY_ENTRY("maximum", r, maximum(x[0], x[1]), std::max(x[0].real(), x[1].real()), r, r);
  BY_ENTRY("where", s, where(less(x[0], 0.1), x[1], x[2]), x[0].real() < 0.1 ? x[1] : x[2], r, s, s);
#undef BY_ENTRY
}

TwinOperation reducing(Field result, Field field, Expr (*write)(const Expr&, std::optional<int>),
                       Number (*compute)(const Matrix&)) {
  return [=](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (!gives(result, wanted) || wanted.shape.rank() == 2) return {};
    const bool whole = wanted.shape.rank() == 0, down = source.random.coin();
    const Index kept = wanted.shape[0], length = source.length();
    const Shape shape = whole ? source.shape() : (down ? Shape{length, kept} : Shape{kept, length});
    const std::optional<int> axis = whole ? std::nullopt : std::optional(down ? 0 : -1);
    return applied(
        {source.operand({shape, is_complex(source, field, wanted, true)})},
        [=](Operands x) { return write(x[0], axis); },
        [=](Values x) {
          return tabulate(wanted.shape, [&](Index, Index k) {
            const auto along = [&](Index, Index i) { return down ? x[0](i, k) : x[0](k, i); };
            return compute(whole ? x[0] : tabulate({length}, along));
          });
        });
  };
}

Number sum_of(const Matrix& a) {
  Number total = 0;
  for (const Number& entry : a.entries) total += entry;
  return total;
}

Number largest_of(const Matrix& a) {
  return std::ranges::max(a.entries, {}, [](Number entry) { return entry.real(); });
}

void add_reductions(Table& table) {
  using M = const Matrix&;
  table["sum"] = reducing(Field::same, Field::same, sum, sum_of);
  table["squared_norm"] =
      reducing(Field::real, Field::either, squared_norm, [](M a) -> Number { return inner(a, a); });
  table["norm"] = reducing(Field::real, Field::either, pdd::norm, [](M a) -> Number { return norm(a); });
  table["max"] = reducing(Field::real, Field::real, max, largest_of);
  table["min"] = reducing(Field::real, Field::real, min, [](M a) { return -largest_of(-1.0 * a); });
}

// Operands of these shapes, of which at least one is in the wanted field.
std::vector<Twin> operands_of(TwinSource& source, const std::vector<Shape>& shapes, const Wanted& wanted) {
  const Shape* const leading = &shapes[source.random.below(std::ssize(shapes))];
  std::vector<Twin> operands;
  operands.reserve(shapes.size());
  for (const Shape& shape : shapes)
    operands.push_back(source.operand({shape, is_complex(source, Field::same, wanted, &shape == leading)}));
  return operands;
}

// Invertible whatever the operand, with its large entries off the diagonal so that rows must be exchanged.
Twin invertible(const Twin& square) {
  const Index size = square.expression.shape()[0];
  const Matrix shift =
      tabulate({size, size}, [&](Index i, Index j) { return j == (i + 1) % size ? 1.5 : 0; });
  return applied(
      {square}, [=](Operands x) { return x[0] / sqrt(1 + squared_norm(x[0])) + as_constant(shift); },
      [=](Values x) { return 1 / std::sqrt(1 + inner(x[0], x[0])) * x[0] + shift; });
}

// Gauss-Jordan elimination. Returns the inverse and log |det|.
std::pair<Matrix, double> inverted(Matrix a) {
  const Index size = a.rows();
  Matrix inverse = eye(size);
  double log_size = 0;
  for (Index k = 0; k < size; ++k) {
    Index pivot = k;
    for (Index i = k; i < size; ++i) pivot = std::abs(a(i, k)) > std::abs(a(pivot, k)) ? i : pivot;
    const auto from = [&](Index i) { return i == k ? pivot : (i == pivot ? k : i); };
    const Matrix before = a;
    for (Matrix* side : {&a, &inverse}) {
      *side = tabulate(a.shape, [&](Index i, Index j) {
        const Number lead = (*side)(pivot, j) / before(pivot, k);
        return i == k ? lead : (*side)(from(i), j) - before(from(i), k) * lead;
      });
    }
    log_size += std::log(std::abs(before(pivot, k)));
  }
  return {inverse, log_size};
}

void add_linear_algebra(Table& table) {
  table["product"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Shape& shape = wanted.shape;
    if (shape.rank() == 0) return {};
    const Index depth = source.length();
    std::vector<Shape> shapes{{shape[0], depth}, {depth, shape[1]}};
    if (shape.rank() == 1) shapes[1] = {depth};
    if (shape.rank() == 1 && source.random.coin()) shapes = {Shape{depth}, Shape{depth, shape[0]}};
    return applied(
        operands_of(source, shapes, wanted), [](Operands x) { return x[0] * x[1]; },
        [](Values x) { return x[0] * x[1]; });
  };
  table["adjoint_product"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 2) return {};
    const Index depth = source.length();
    return applied(
        operands_of(source, {{depth, wanted.shape[0]}, {wanted.shape[1], depth}}, wanted),
        [](Operands x) { return pdd::adjoint(x[0]) * pdd::adjoint(x[1]); },
        [](Values x) { return adjoint(x[1] * x[0]); });
  };
  // These have shorter derivatives or fewer instructions than their parts.
  table["gram_product"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Index size = wanted.shape[0];
    if (wanted.shape != Shape{size, size}) return {};
    const bool of_columns = source.random.coin();
    const Shape shape = of_columns ? Shape{source.length(), size} : Shape{size, source.length()};
    const auto gram = [=](const auto& x) { return of_columns ? adjoint(x[0]) * x[0] : x[0] * adjoint(x[0]); };
    return applied({source.operand({shape, wanted.complex})}, gram, gram);
  };
  table["sum_with_product"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Shape& shape = wanted.shape;
    if (shape.rank() != 2) return {};
    const Index depth = source.length(), form = source.random.below(4);
    const auto combined = [=](const auto& x) {
      const auto product = adjoint(x[0]) * x[1];
      if (form == 0) return product + x[2];
      if (form == 1) return x[2] - product;
      return form == 2 ? -1.0 * (product - 0.3 * x[2]) : x[2] + adjoint(adjoint(x[1]) * (2.5 * x[0]));
    };
    return applied(operands_of(source, {{depth, shape[0]}, {depth, shape[1]}, shape}, wanted), combined,
                   combined);
  };
  table["real_inner"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 0 || wanted.complex) return {};
    const Wanted both{source.shape(), true};
    return applied(
        {source.operand(both), source.operand(both)},
        [](Operands x) { return sum(real(multiply(conj(x[0]), x[1]))); },
        [](Values x) { return Matrix{{}, {inner(x[0], x[1])}}; });
  };
  table["dot"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 0) return {};
    const Shape shape = source.shape();
    return applied(
        operands_of(source, {shape, shape}, wanted), [](Operands x) { return dot(x[0], x[1]); },
        [](Values x) { return Matrix{{}, {{inner(x[0], x[1]), inner(Number(0, 1) * x[0], x[1])}}}; });
  };
  table["trace"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 0) return {};
    const Index size = source.length();
    return applied(
        operands_of(source, {{size, size}}, wanted), [](Operands x) { return trace(x[0]); },
        [=](Values x) {
          return Matrix{{}, {sum_of(tabulate({size}, [&](Index, Index k) { return x[0](k, k); }))}};
        });
  };
  table["solve"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() == 0) return {};
    const auto sides = operands_of(source, {{wanted.shape[0], wanted.shape[0]}, wanted.shape}, wanted);
    return applied(
        {invertible(sides[0]), sides[1]}, [](Operands x) { return solve(x[0], x[1]); },
        [](Values x) { return inverted(x[0]).first * x[1]; });
  };
  table["inverse"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 2 || wanted.shape[0] != wanted.shape[1]) return {};
    return applied(
        {invertible(source.operand(wanted))}, [](Operands x) { return inverse(x[0]); },
        [](Values x) { return inverted(x[0]).first; });
  };
  table["log_det"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 0 || wanted.complex) return {};
    const Index size = source.length();
    return applied(
        {invertible(source.operand({{size, size}, source.random.coin()}))},
        [](Operands x) { return log_det(x[0]); },
        [](Values x) { return Matrix{{}, {inverted(x[0]).second}}; });
  };
}

// entry(x, i, j) is the result's entry from the operands' values.
template <class Write, class Entry>
Twin rearranged(TwinSource& source, const std::vector<Shape>& shapes, const Wanted& wanted,
                const Write& write, Entry entry) {
  return applied(operands_of(source, shapes, wanted), write, [=](Values x) {
    return tabulate(wanted.shape, [&](Index i, Index j) { return entry(x, i, j); });
  });
}

Shape with_length(const Shape& shape, int axis, Index length) {
  std::vector<Index> lengths(shape.begin(), shape.end());
  lengths[axis] = length;
  return Shape(lengths);
}

void add_rearrangements(Table& table) {
  table["transpose"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() != 2) return {};
    return rearranged(
        source, {{wanted.shape[1], wanted.shape[0]}}, wanted, [](Operands x) { return transpose(x[0]); },
        [](Values x, Index i, Index j) { return x[0](j, i); });
  };
  table["diag"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Index size = wanted.shape[0];
    const bool extracts = wanted.shape.rank() == 1;
    if (!extracts && wanted.shape != Shape{size, size}) return {};
    return rearranged(
        source, {extracts ? Shape{size, size + source.random.below(2)} : Shape{size}}, wanted,
        [](Operands x) { return diag(x[0]); },
        [=](Values x, Index i, Index j) { return extracts || i == j ? x[0](j, j) : 0; });
  };
  table["reshape"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Shape& shape = wanted.shape;
    return applied(
        {source.operand(
            {source.random.coin() ? Shape{shape[1], shape[0]} : Shape{shape.size()}, wanted.complex})},
        [=](Operands x) { return reshape(x[0], shape); },
        [=](Values x) { return Matrix{shape, x[0].entries}; });
  };
  table["index"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    if (wanted.shape.rank() == 2) return {};
    const Index height = source.length(), row = source.random.below(height);
    const bool scalar = wanted.shape.rank() == 0;
    return rearranged(
        source, {{height, scalar ? 2 : wanted.shape[0]}}, wanted,
        [=](Operands x) { return scalar ? x[0](row, -1) : x[0][row - height]; },
        [=](Values x, Index, Index j) { return x[0](row, scalar ? 1 : j); });
  };
  table["take"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Shape shape = source.shape();
    std::vector<Index> positions(wanted.shape.size());
    for (Index& position : positions) position = source.random.below(shape.size());
    return rearranged(
        source, {shape}, wanted, [=](Operands x) { return take(x[0], positions, wanted.shape); },
        [=](Values x, Index i, Index j) { return x[0].entries[positions[i * wanted.shape[1] + j]]; });
  };
  table["slice"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const int rank = wanted.shape.rank();
    if (rank == 0) return {};
    const auto axis = static_cast<int>(source.random.below(rank));
    const Index begin = source.random.below(3), end = begin + wanted.shape[axis];
    return rearranged(
        source, {with_length(wanted.shape, axis, end + source.random.below(2))}, wanted,
        [=](Operands x) { return slice(x[0], begin, end, axis); },
        [=](Values x, Index i, Index j) {
          return axis == rank - 1 ? x[0](i, j + begin) : x[0](i + begin, j);
        });
  };
  table["concatenate"] = [](TwinSource& source, const Wanted& wanted) -> MaybeTwin {
    const Shape& shape = wanted.shape;
    const auto axis = static_cast<int>(source.random.below(std::max(shape.rank(), 1)));
    if (shape[axis] == 1) return {};
    const Index cut = 1 + source.random.below(shape[axis] - 1);
    return rearranged(
        source, {with_length(shape, axis, cut), with_length(shape, axis, shape[axis] - cut)}, wanted,
        [=](Operands x) { return concatenate(x, axis); },
        [=](Values x, Index i, Index j) {
          if (axis == shape.rank() - 1) return j < cut ? x[0](i, j) : x[1](i, j - cut);
          return i < cut ? x[0](i, j) : x[1](i - cut, j);
        });
  };
}

}  // namespace

const std::map<std::string, TwinOperation>& twin_operations() {
  static const Table operations = [] {
    Table table;
    for (const auto add : {add_entrywise, add_reductions, add_linear_algebra, add_rearrangements}) add(table);
    return table;
  }();
  return operations;
}

}  // namespace pdd::test
