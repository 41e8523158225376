// Single and mixed precision, and further starts in the lanes of a short batch.
#include <gmock/gmock.h>

#include <numeric>

#include "tests/engine/channels.hpp"

namespace engine_test {

using pdd::Status;

const pdd::Options in_mixed{.backend = pdd::Backend::cpu, .precision = pdd::Precision::mixed};

// The point of the unit ball that is nearest to "a" over "unit".
pdd::Model nearest_in_ball(bool reviewed) {
  pdd::Model model;
  const pdd::Expr a = model.input("a", {3}) / model.input("unit"), x = model.variable("x", {3});
  model.minimize(squared_norm(x - a), reviewed ? std::nullopt : std::optional<pdd::Expr>(1.0));
  model.subject_to(squared_norm(x) <= 1.0, "ball").scale(1);
  return model;
}

TEST(MixedPrecision, ReachesToleranceAndRangeThatSingleCannot) {
  const std::vector<double> units{1, 1e-60, 1e60, NAN};
  std::vector<double> a;
  for (const double unit : units) a.insert(a.end(), {2 * unit, -3 * unit, 6 * unit});
  const auto inputs =
      pdd::Inputs().set("a", pdd::View(a.data(), {4, 3})).set("unit", pdd::View(units.data(), {4}));
  pdd::Options options = in_mixed;
  options.tolerance = 1e-10;
  for (const bool reviewed : {false, true}) {
    const pdd::Result result = pdd::Solver(nearest_in_ball(reviewed), options).solve(inputs);
    for (Index i = 0; i < 3; ++i) {
      EXPECT_EQ(result.status(i), Status::converged) << "instance " << i;
      EXPECT_NEAR(result["x"].values<double>()[3 * i + 1], -3.0 / 7, 1e-8);
      EXPECT_NEAR(result["multiplier_ball"].values<double>()[i], 6, 1e-6);
    }
    EXPECT_EQ(result.status(3), Status::invalid_input);
  }
}

TEST(MixedPrecision, CountsBothPassesAndSpendsLittleInDouble) {
  const Channels channels(64, 8, {0, 0, 1, 1, 2, 2});
  pdd::Options single = in_mixed;
  single.precision = pdd::Precision::float32;
  const pdd::Result result = multicast(channels.inputs(), in_mixed),
                    coarse = multicast(channels.inputs(), single),
                    expected = multicast(channels.inputs(), on_cpu);
  EXPECT_EQ(result.count(Status::converged), 64);
  Index in_double = 0;
  for (Index i = 0; i < 64; ++i) {
    EXPECT_NEAR(result.objective(i), expected.objective(i), 5e-3);
    const Index more =
        result["evaluations"].values<std::int32_t>()[i] - coarse["evaluations"].values<std::int32_t>()[i];
    EXPECT_GE(more, 1);
    in_double += more;
  }
  EXPECT_LT(in_double, 3 * 64);
}

// Its second derivatives, in watts, are beyond the range of single precision.
TEST(MixedPrecision, LeavesNewtonStepsToDoublePrecision) {
  pdd::Model model;
  const pdd::Expr W = model.complex_variable("W", {4, 3}),
                  gains = abs2(1e-6 * model.complex_input("H", {3, 4}) * W);
  model.minimize(squared_norm(W));
  model.subject_to(diag(gains) / (sum(gains, 1) - diag(gains) + 1e-13) >= 100);
  const pdd::Array H = pdd::gaussian({.count = 32}, pdd::ElementType::complex128, {3, 4});
  const pdd::Result mixed = pdd::Solver(model, in_mixed).solve(pdd::Inputs().set("H", H)),
                    plain = pdd::Solver(model, on_cpu).solve(pdd::Inputs().set("H", H));
  const auto work = [](const pdd::Result& result) {
    const auto counts = result["evaluations"].values<std::int32_t>();
    return std::accumulate(counts.begin(), counts.end(), 0);
  };
  EXPECT_EQ(mixed.count(Status::converged), 32);
  for (Index i = 0; i < 32; ++i) EXPECT_NEAR(mixed.objective(i) / plain.objective(i), 1, 1e-3);
  EXPECT_LT(work(mixed), 2 * work(plain));
}

TEST(MixedPrecision, TheLimitOnEvaluationsHoldsForBothPassesTogether) {
  pdd::Options options = in_mixed;
  options.max_evaluations = 8;
  const pdd::Result result = multicast(Channels(8, 8, {0, 0, 1, 1, 2, 2}).inputs(), options);
  EXPECT_EQ(result.count(Status::iteration_limit), 8);
  for (const std::int32_t spent : result["evaluations"].values<std::int32_t>()) EXPECT_EQ(spent, 8);
}

// Its records are so long that a piece holds 16.
TEST(MixedPrecision, SolvesEveryPieceOfALongBatch) {
  constexpr Index count = 37, size = 140'000;
  pdd::Model model;
  const pdd::Expr a = model.input("a"), x = model.variable("x");
  model.minimize(abs2(x - a), 1.0);
  model.output("copies", x + pdd::full({size}, 0));
  std::vector<double> targets(count);
  std::iota(targets.begin(), targets.end(), 1);
  const pdd::Result result =
      pdd::Solver(model, in_mixed).solve(pdd::Inputs().set("a", pdd::View(targets.data(), {count})));
  EXPECT_EQ(result.count(Status::converged), count);
  for (Index i = 0; i < count; ++i)
    EXPECT_NEAR(result["copies"].values<double>()[(i + 1) * size - 1], targets[i], 0.05);
}

TEST(MixedPrecision, IsNamedInTheDescription) {
  EXPECT_THAT(pdd::Solver(nearest_in_ball(false), in_mixed).description(),
              testing::HasSubstr("mixed precision"));
}

TEST(FurtherStarts, GiveTheSameBitsSideBySideAsOneAfterAnother) {
  const Channels channels(12, 4, {0, 0, 0, 0, 0, 0, 0, 0});
  pdd::Options options = on_cpu;
  const pdd::Result one_start = multicast(channels.inputs(), options);
  options.starts = 6;
  const pdd::Result batch = multicast(channels.inputs(), options);
  int improved = 0;
  for (Index first = 0; first < 12; first += 3) {
    const pdd::Result few = multicast(channels.inputs(first, 3), options);
    for (Index i = 0; i < 3; ++i) {
      EXPECT_TRUE(same_bits(few, i, batch, first + i));
      improved += few.objective(i) > 1.001 * one_start.objective(first + i) ? 1 : 0;
    }
  }
  EXPECT_GT(improved, 0);
}

const pdd::Options in_single{.backend = pdd::Backend::cpu, .precision = pdd::Precision::float32};

TEST(SinglePrecision, BeamsThatCannotCancelTheInterferenceHaveNotConverged) {
  const Channels channels(16, 8, {0, 1, 2, 3});
  for (const char* name : {"multicast", "sum-rate"}) {
    for (const double power : {1e6, 1e11, 1e14}) {
      auto inputs = pdd::Inputs().set("H", pdd::View(channels.values.data(), {16, 4, 8})).set("power", power);
      if (std::string_view(name) == "multicast") inputs.set("group", pdd::View(channels.group.data(), {4}));
      const pdd::Result single = pdd::solve(pdd::problem(name), inputs, in_single),
                        exact = pdd::solve(pdd::problem(name), inputs, on_cpu);
      EXPECT_EQ(exact.count(Status::converged), 16);
      if (power != 1e11) {
        EXPECT_EQ(single.count(power < 1e11 ? Status::converged : Status::stalled), 16) << name;
      }
      EXPECT_FALSE(single.contains("loss_by_rounding"));
      for (Index i = 0; i < 16; ++i) {
        if (single.status(i) != Status::converged) continue;
        EXPECT_NEAR(single["objective"].values<double>()[i] / exact["objective"].values<double>()[i], 1,
                    2e-3);
      }
    }
  }
}

TEST(SinglePrecision, AModelsOwnLossByRoundingIsWeighedAgainstItsObjective) {
  pdd::Model model;
  model.minimize(abs2(model.variable("x") - 1) + 100, 1.0);
  model.output("loss_by_rounding", model.input("loss"));
  const std::vector<double> losses{-5, 0.09, 0.11};
  const auto inputs = pdd::Inputs().set("loss", pdd::View(losses.data(), {3}));
  const pdd::Result single = pdd::Solver(model, in_single).solve(inputs);
  EXPECT_EQ(single.count(Status::converged), 2);
  EXPECT_EQ(single.status(2), Status::stalled);
  EXPECT_EQ(pdd::Solver(model, on_cpu).solve(inputs).count(Status::converged), 3);
}

TEST(SinglePrecision, MeetsTargetsWhoseInterferenceIsWrittenAsADifference) {
  pdd::Model model;
  const pdd::Expr W = model.complex_variable("W", {8, 4}), gains = abs2(model.complex_input("H", {4, 8}) * W);
  model.minimize(squared_norm(W));
  model.subject_to(diag(gains) / (sum(gains, 1) - diag(gains) + 1) >= 1e7);
  const Channels channels(16, 8, {0, 1, 2, 3});
  const auto inputs = pdd::Inputs().set("H", pdd::View(channels.values.data(), {16, 4, 8}));
  const pdd::Result single = pdd::Solver(model, in_single).solve(inputs),
                    exact = pdd::Solver(model, on_cpu).solve(inputs);
  EXPECT_EQ(single.count(Status::converged), 16);
  for (Index i = 0; i < 16; ++i)
    EXPECT_NEAR(single["objective"].values<double>()[i] / exact["objective"].values<double>()[i], 1, 1e-3);
}

}  // namespace engine_test
