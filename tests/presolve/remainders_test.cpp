#include "tests/presolve/point.hpp"

namespace pdd::test {
namespace {

// A square of 1e24 leaves no digit of the others in a sum.
class Remainders : public testing::Test {
 protected:
  Remainders() { at.set(Z, {1e12, 1, 2, 3, 1e12, 4, 5, 6, 1e12}).set(Y, {1, 0, 0, 0, 2, 0, 0, 0, 3}); }

  Matrix value_of(const Expr& written) {
    model.output("value" + std::to_string(++outputs), written);
    return at(presolved(model).model.outputs.back().value);
  }

  Model model;
  const Expr Z = model.complex_variable("Z", {3, 3}), Y = model.variable("Y", {3, 3}), Q = abs2(Z);
  Point at;
  int outputs = 0;
};

TEST_F(Remainders, InterferenceKeepsItsDigitsHoweverItIsSpelt) {
  for (const Expr& signal : {diag(Q), abs2(diag(Z)), pow(abs(diag(Z)), 2), sum(multiply(Q, identity(3)), 1)})
    EXPECT_TRUE(holds(value_of(sum(Q, 1) - signal), {5, 25, 61})) << to_string(signal);
  EXPECT_TRUE(holds(value_of(sum(Q, 0) - diag(Q)), {34, 37, 20}));
  EXPECT_TRUE(holds(value_of(0.5 + squared_norm(Z, 1) - diag(Q)), {5.5, 25.5, 61.5}));
  EXPECT_TRUE(holds(value_of(squared_norm(slice(Z, 1, 2)) - abs2(take(Z, {4}, {}))), {25}));
}

TEST_F(Remainders, WhatIsNoTermOfTheSumIsStillSubtracted) {
  const Expr R = abs2(Y);
  EXPECT_TRUE(holds(value_of(sum(R, 1) - take(R, {4, 4, 4}, {3})), {-3, 0, 5}));
  EXPECT_TRUE(holds(value_of(sum(R, 1) - take(Q, {1, 3, 6}, {3})), {0, -5, -16}));
  EXPECT_TRUE(holds(value_of(sum(R, 1) - diag(Y)), {0, 2, 6}));
  EXPECT_TRUE(holds(value_of(sum(R, 1) - sum(multiply(R, full({3, 3}, 3)), 1)), {-2, -8, -18}));
}

}  // namespace
}  // namespace pdd::test
