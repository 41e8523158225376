// Stopping, progress, and wrong calls.
#include <gmock/gmock.h>

#include <thread>

#include "tests/engine/channels.hpp"

namespace engine_test {

using testing::AllOf;
using testing::HasSubstr;

template <class... Words>
auto refusal(Words... words) {
  return testing::ThrowsMessage<pdd::UsageError>(AllOf(HasSubstr(""), HasSubstr(words)...));
}

// One channel, seen as a batch too long to finish before the first report.
pdd::Inputs endless(const Channels& channels) { return channels.inputs(0, 100'000, 0); }

TEST(Calls, AStopKeepsWhatWasSolvedAndMarksTheRest) {
  const Channels channels(1, 8, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  std::stop_source source;
  const pdd::Result result =
      multicast(endless(channels), on_cpu, {source.get_token(), [&](Index finished, Index) {
                                              if (finished > 0) source.request_stop();
                                            }});
  EXPECT_GT(result.count(pdd::Status::converged), 0);
  EXPECT_EQ(result.count(pdd::Status::converged) + result.count(pdd::Status::interrupted), result.size());
  EXPECT_EQ(result.status(result.size() - 1), pdd::Status::interrupted);
  EXPECT_TRUE(std::isnan(result.objective(result.size() - 1)));
}

TEST(Calls, AHaltIsSeenInALongRunOfInvalidInstances) {
  Channels channels(1, 2, {0});
  channels.power[0] = -1;
  pdd::Options brief = on_cpu;
  brief.threads = 1;
  brief.time_limit = 1e-3;
  const pdd::Result result = multicast(channels.inputs(0, 500'000, 0), brief);
  EXPECT_EQ(result.status(result.size() - 1), pdd::Status::time_limit);
}

TEST(Calls, ProgressRisesToTheTotalOnTheCallingThreadAndNothingIsPrinted) {
  std::vector<Index> reports;
  const auto caller = std::this_thread::get_id();
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  multicast(Channels(300, 4, {0, 1}).inputs(), on_cpu, {.progress = [&](Index finished, Index total) {
              reports.push_back(std::this_thread::get_id() == caller && total == 300 ? finished : -1);
            }});
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  ASSERT_FALSE(reports.empty());
  EXPECT_GE(reports.front(), 0);
  EXPECT_TRUE(std::ranges::is_sorted(reports));
  EXPECT_EQ(reports.back(), 300);
}

TEST(Calls, ASolverSurvivesAnExceptionFromProgress) {
  const Channels channels(5, 8, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  const auto [model, data] = pdd::prepare(pdd::problem("multicast"), channels.inputs());
  pdd::Solver solver(model, on_cpu);
  const pdd::Result before = solver.solve(data);
  const pdd::Call throwing{.progress = [](Index, Index) { throw std::range_error("enough"); }};
  EXPECT_THROW(solver.solve(pdd::prepare(pdd::problem("multicast"), endless(channels)).data, throwing),
               std::range_error);
  const pdd::Result after = solver.solve(data);
  for (Index i = 0; i < 5; ++i) EXPECT_TRUE(same_bits(before, i, after, i));
}

TEST(Calls, AnEmptyBatchGivesAnEmptyResult) {
  const pdd::Result result = multicast(Channels(1, 4, {0, 1}).inputs(0, 0), on_cpu);
  EXPECT_EQ(result["W"].shape(), (pdd::Shape{0, 4, 2}));
}

TEST(Calls, MisuseNamesTheFieldItsValueAndTheRule) {
  const Channels channels(3, 4, {0, 1});
  const std::vector<double> five(5, 1.0);
  const auto solve_with = [&](const char* name, const pdd::Inputs::Value& value) {
    return [&channels, name, value] { multicast(channels.inputs().set(name, value), on_cpu); };
  };
  EXPECT_THAT(solve_with("noise", pdd::View(five.data(), {5})), refusal("'noise'", "(5,)", "2 users"));
  EXPECT_THAT(solve_with("power", pdd::View(five.data(), {5})),
              refusal("'power'", "5 instances", "'H' has 3"));
  EXPECT_THAT(solve_with("H", pdd::View(five.data(), {5})), refusal("'H'", "(5,)", "users, antennas"));
  EXPECT_THAT(solve_with("power", pdd::View(channels.values.data(), {3})),
              refusal("'power'", "complex", "real"));
  EXPECT_THAT(solve_with("pwoer", 1.0), refusal("'pwoer'", "Did you mean 'power'"));
  EXPECT_THAT([] { multicast(pdd::Inputs().set("power", 1.0), on_cpu); }, refusal("needs the input 'H'"));
  EXPECT_THAT([&] { multicast(channels.inputs(), {.tolerance = -1}); },
              refusal("tolerance", "-1", "positive"));
  EXPECT_THAT([&] { multicast(channels.inputs(), {.threads = -2}); }, refusal("threads", "-2", "from 0"));
}

TEST(Calls, TheBestInstructionSetIsChosenAndAMissingOneRefused) {
  const std::vector<pdd::CpuTarget> usable = pdd::detail::usable_cpu_targets();
  const pdd::Model model = pdd::prepare(pdd::problem("multicast"), Channels(1, 2, {0}).inputs()).model;
  EXPECT_THAT(pdd::Solver(model, on_cpu).description(),
              HasSubstr(std::string(pdd::detail::name_of(usable.back()))));
  if (usable.back() != pdd::CpuTarget::avx512) {
    EXPECT_THROW(pdd::Solver(model, {.cpu_target = pdd::CpuTarget::avx512}), pdd::DeviceError);
  }
}

}  // namespace engine_test
