#include "host/cpu/targets.hpp"

#include <stdexcept>

namespace pdd::detail {
namespace {

// Large instances are bound by memory, so AVX-512 shares the AVX2 code for them. Wide packs are compiled
// where their gain was measured.
template <CpuTarget target, class Real>
Runners<Real> compiled_for() {
  constexpr CpuTarget for_large = target == CpuTarget::avx512 ? CpuTarget::avx2 : target;
  constexpr int most_registers = target == CpuTarget::avx2 ? 2 : 1;
  return {packed_runner<target, Real, 1>(),
          packed_runner<target, Real, most_registers>(),
          {run_contiguous<for_large, Real>, 1}};
}

}  // namespace

std::vector<CpuTarget> usable_cpu_targets() {
  std::vector<CpuTarget> targets;
#ifdef PDD_HAS_baseline
  targets.push_back(CpuTarget::baseline);
#endif
#ifdef PDD_HAS_avx2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) targets.push_back(CpuTarget::avx2);
#endif
#ifdef PDD_HAS_avx512
  if (__builtin_cpu_supports("avx512f")) targets.push_back(CpuTarget::avx512);
#endif
  return targets;
}

std::string_view name_of(CpuTarget target) {
  if (target == CpuTarget::avx512) return "AVX-512";
  if (target == CpuTarget::avx2) return "AVX2";
#ifdef __aarch64__
  return "NEON";
#else
  return "SSE2";
#endif
}

template <class Real>
Runners<Real> runners_of(CpuTarget target) {
#ifdef PDD_HAS_baseline
  if (target == CpuTarget::baseline) return compiled_for<CpuTarget::baseline, Real>();
#endif
#ifdef PDD_HAS_avx2
  if (target == CpuTarget::avx2) return compiled_for<CpuTarget::avx2, Real>();
#endif
#ifdef PDD_HAS_avx512
  if (target == CpuTarget::avx512) return compiled_for<CpuTarget::avx512, Real>();
#endif
  throw std::logic_error("the instruction set is not in this build");
}

template Runners<float> runners_of(CpuTarget);
template Runners<double> runners_of(CpuTarget);

}  // namespace pdd::detail
