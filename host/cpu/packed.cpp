// Compiled for each instruction set PDD_TARGET and number of registers PDD_REGISTERS.
#include "host/cpu/interpreter.hpp"
#include "host/cpu/wide_pack.hpp"
#include "kernels/interpreter.hpp"

namespace pdd::detail {
namespace {

template <class Pack>
[[gnu::flatten]] void run_packed(const Launch<typename Pack::Real>& launch) {
  const kernels::Machine<Pack> machine{reinterpret_cast<Pack*>(launch.workspace), launch.pool, launch.tables,
                                       launch.layout, launch.settings};
  kernels::run(kernels::Serial{}, machine, launch.first, launch.end);
}

}  // namespace

template <CpuTarget target, class Real, int registers>
Runner<Real> packed_runner() {
  using Pack = std::conditional_t<registers == 1, kernels::Pack<Real>, kernels::WidePack<Real>>;
  return {run_packed<Pack>, Pack::lanes};
}

template Runner<float> packed_runner<CpuTarget::PDD_TARGET, float, PDD_REGISTERS>();
template Runner<double> packed_runner<CpuTarget::PDD_TARGET, double, PDD_REGISTERS>();

}  // namespace pdd::detail
