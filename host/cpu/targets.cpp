#include "host/cpu/targets.hpp"

#include <stdexcept>

namespace pdd::detail {
namespace {

// A build for a processor with AVX-512 leaves out two AVX2 registers, which are the slowest code to compile.
#ifdef PDD_LACKS_WIDE_AVX2
constexpr bool has_wide_avx2 = false;
#else
constexpr bool has_wide_avx2 = true;
#endif

[[maybe_unused]] bool never(const Plan& /*plan*/, Index /*packs*/) { return false; }

// Two registers gain only while the loop stays in the first cache, and too little to make up for the lanes
// that run empty at the end of a short batch.
[[maybe_unused]] bool two_registers_pay(const Plan& plan, Index packs) {
  return plan.loop_end - plan.loop_begin <= 1000 && packs >= 8;
}

// AVX-512 loses once a pack's workspace is well beyond the second cache. Few runs touch a Hessian.
[[maybe_unused]] bool long_registers_pay(const Plan& plan, Index packs) {
  return plan.size - newton_matrices(plan.layout) <= 20'000 && packs >= 1;
}

// AVX-512 is the wide pack of the AVX2 code. Two registers are compiled where their gain was measured.
template <CpuTarget target, class Real>
Runners<Real> compiled_for() {
  constexpr CpuTarget narrow = target == CpuTarget::avx512 ? CpuTarget::avx2 : target;
  const Runner<Real> packed = packed_runner<narrow, Real, 1>(), contiguous{run_contiguous<narrow, Real>, 1};
  if constexpr (target == CpuTarget::avx512) {
    return {packed, packed_runner<target, Real, 1>(), contiguous, long_registers_pay};
  } else if constexpr (target == CpuTarget::avx2 && has_wide_avx2) {
    return {packed, packed_runner<target, Real, 2>(), contiguous, two_registers_pay};
  } else {
    return {packed, packed, contiguous, never};
  }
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
