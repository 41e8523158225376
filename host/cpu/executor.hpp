#pragma once

#include "host/cpu/targets.hpp"

namespace pdd::detail {

/// A tile for each thread, run by whichever of the runners suits the plan. Real is float or double.
template <class Real>
std::unique_ptr<Executor> cpu_executor(const Plan& plan, const Runners<Real>& runners, int threads);

}  // namespace pdd::detail
