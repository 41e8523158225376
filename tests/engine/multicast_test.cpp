// Multicast where the optimum has a closed form, and where the input is degenerate.
#include <numeric>

#include "tests/engine/channels.hpp"

namespace engine_test {

class Multicast : public OnEveryTarget {};
INSTANTIATE_TEST_SUITE_P(Cpu, Multicast, every_target());

TEST_P(Multicast, OneUserGetsTheMatchedFilter) {
  Channels channels(19, 5, {0});
  const pdd::Result result = multicast(channels.inputs(), options);
  for (Index i = 0; i < channels.count; ++i) {
    double gain = 0;
    for (Index n = 0; n < channels.antennas; ++n) gain += std::norm(channels.at(i, 0, n));
    EXPECT_EQ(result.status(i), pdd::Status::converged);
    EXPECT_NEAR(result.objective(i), std::log2(1 + 10 * gain), 1e-5);
  }
}

// With gains a and b and overlap c = |h₁·h₂*|, the weaker user's matched filter is optimal if it serves the
// other at least as well; otherwise both get (ab − c²)/(a + b − 2c).
TEST_P(Multicast, TwoUsersOfOneGroupReachTheClosedForm) {
  Channels channels(67, 3, {4, 4});
  const pdd::Result result = multicast(channels.inputs(), options);
  for (Index i = 0; i < channels.count; ++i) {
    double a = 0, b = 0;
    Complex overlap = 0;
    for (Index n = 0; n < channels.antennas; ++n) {
      a += std::norm(channels.at(i, 0, n));
      b += std::norm(channels.at(i, 1, n));
      overlap += channels.at(i, 0, n) * std::conj(channels.at(i, 1, n));
    }
    const double c = std::abs(overlap),
                 gain = c >= std::min(a, b) ? std::min(a, b) : (a * b - c * c) / (a + b - 2 * c);
    EXPECT_EQ(result.status(i), pdd::Status::converged);
    EXPECT_NEAR(result.objective(i), std::log2(1 + 10 * gain), 1e-3) << "instance " << i;
  }
}

TEST_P(Multicast, TheObjectiveIsTheRateOfTheReturnedBeamformer) {
  Channels channels(21, 5, {7, -2, 7, 3, -2});
  const std::vector<Index> column{2, 0, 2, 1, 0};
  channels.noise = 0.5;
  const pdd::Result result = multicast(channels.inputs(), options);
  ASSERT_EQ(result["W"].shape(), (pdd::Shape{21, 5, 3}));
  const double rounding = single() ? 1e-5 : 1e-12;
  for (Index i = 0; i < channels.count; ++i) {
    const auto W = result["W"].values<Complex>().subspan(i * 15, 15);
    double power = 0, least = HUGE_VAL;
    for (const Complex entry : W) power += std::norm(entry);
    for (Index k = 0; k < channels.users; ++k) {
      double signal = 0, rest = channels.noise;
      for (Index g = 0; g < 3; ++g) {
        Complex received = 0;
        for (Index n = 0; n < 5; ++n) received += channels.at(i, k, n) * W[n * 3 + g];
        (g == column[k] ? signal : rest) += std::norm(received);
      }
      least = std::min(least, std::log2(1 + signal / rest));
    }
    EXPECT_NEAR(power, 10, 10 * rounding);
    EXPECT_NEAR(result.objective(i), least, 10 * rounding);
  }
}

TEST_P(Multicast, NoChannelOrNoPowerGivesRateZero) {
  Channels channels(4, 3, {0, 0, 1});
  for (Index n = 0; n < 3; ++n) {
    channels.at(0, 2, n) = channels.at(1, 0, n) = 0;  // alone in its group, and not
    for (Index k = 0; k < 3; ++k) channels.at(2, k, n) = 0;
  }
  channels.power[3] = 0;
  const pdd::Result result = multicast(channels.inputs(), options);
  for (Index i = 0; i < 4; ++i) {
    EXPECT_EQ(result.status(i), pdd::Status::converged) << "instance " << i;
    EXPECT_EQ(result.objective(i), 0) << "instance " << i;
  }
  for (const Complex entry : result["W"].values<Complex>()) EXPECT_TRUE(std::isfinite(std::abs(entry)));
}

// Silent antennas change nothing, but with enough of them the model works in the span of the channels.
TEST_P(Multicast, FewUsersOfManyAntennasReachTheSameRateEvenIfTheirChannelsAreDependent) {
  Channels few(24, 4, {0, 0, 1, 2}), many(24, 32, few.group);
  for (Index i = 0; i < 24; ++i) {
    for (Index n = 0; n < 4; ++n) {
      if (i % 4 == 1) few.at(i, 1, n) = few.at(i, 0, n);
      if (i % 4 == 2) few.at(i, 3, n) = few.at(i, 2, n);
      if (i % 4 == 3) few.at(i, 3, n) = few.at(i, 2, n) + 0.02 * few.at(i, 3, n);
    }
    for (Index k = 0; k < 4; ++k) {
      for (Index n = 0; n < 32; ++n) many.at(i, k, n) = n < 4 ? few.at(i, k, n) : 0;
    }
  }
  const pdd::Result expected = multicast(few.inputs(), options), result = multicast(many.inputs(), options);
  const pdd::Inputs start = pdd::warm_start(result);
  const pdd::Result again = multicast(many.inputs(), options, {.warm_start = &start});
  for (Index i = 0; i < 24; ++i) {
    EXPECT_EQ(result.status(i), pdd::Status::converged) << "instance " << i;
    EXPECT_NEAR(result.objective(i), expected.objective(i), 2e-3) << "instance " << i;
    EXPECT_LE(again["outer_iterations"].values<std::int32_t>()[i], 2) << "instance " << i;
  }
}

TEST_P(Multicast, WithSpareAntennasAHighSnrTakesFewMoreEvaluations) {
  Channels channels(32, 12, {0, 0, 1, 1, 2, 2, 3, 3});
  const auto evaluations_at = [&](double power) {
    std::ranges::fill(channels.power, power);
    const pdd::Result result = multicast(channels.inputs(), options);
    EXPECT_EQ(result.count(pdd::Status::converged), 32);
    const auto counts = result["evaluations"].values<std::int32_t>();
    return std::accumulate(counts.begin(), counts.end(), 0);
  };
  EXPECT_LT(evaluations_at(1e4), 3 * evaluations_at(10));
}

TEST_P(Multicast, GainsMaySpreadOverSixtyDecibels) {
  Channels channels(16, 16, {0, 0, 1, 1, 2, 2, 3, 3});
  for (Index row = 0; row < channels.count * 8; ++row) {
    for (Index n = 0; n < 16; ++n)
      channels.at(0, row, n) *= std::pow(10.0, static_cast<double>(row % 8) * 3 / 7 - 2);
  }
  const pdd::Result result = multicast(channels.inputs(), options);
  const auto counts = result["evaluations"].values<std::int32_t>();
  EXPECT_EQ(result.count(pdd::Status::converged), 16);
  EXPECT_LT(std::accumulate(counts.begin(), counts.end(), 0), 16 * 1000);
}

TEST_P(Multicast, RealChannelsGetComplexBeamformers) {
  Channels channels(40, 4, {0, 0, 0, 0, 0, 0, 0, 0});
  const auto total_rate = [&] {
    const pdd::Result result = multicast(channels.inputs(), options);
    double total = 0;
    for (const double rate : result["objective"].values<double>()) total += rate;
    return total;
  };
  for (Complex& value : channels.values) value = value.real();
  const double of_real = total_rate();
  for (Index row = 0; row < channels.count * channels.users; ++row) {
    for (Index n = 0; n < 4; ++n) channels.at(0, row, n) *= std::polar(1.0, std::sqrt(7 * row));
  }
  EXPECT_GT(of_real, 0.97 * total_rate()) << "a phase for each user does not change the problem";
}

TEST_P(Multicast, OppositeChannelsInOneGroupDoNotCancelTheStart) {
  Channels channels(1, 4, {0, 0});
  double gain = 0;
  for (Index n = 0; n < 4; ++n) gain += std::norm(channels.at(0, 1, n) = -channels.at(0, 0, n));
  EXPECT_NEAR(multicast(channels.inputs(), options).objective(0), std::log2(1 + 10 * gain), 1e-3);
}

}  // namespace engine_test
