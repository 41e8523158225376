// Compiled for each instruction set PDD_TARGET.
#include "host/cpu/interpreter.hpp"
#include "kernels/interpreter.hpp"

namespace pdd::detail {

template <CpuTarget target, class Real>
[[gnu::flatten]] void run_contiguous(const Launch<Real>& launch) {
  const kernels::Machine<Real> machine{launch.workspace, launch.pool, launch.tables, launch.layout,
                                       launch.settings};
  kernels::run(kernels::Serial{}, machine, launch.first, launch.end, [&](const kernels::Instruction& op) {
    if (launch.halt_status != nullptr && (*launch.halt_status)() != Status::not_run) return;
    const bool large = op.opcode == kernels::Opcode::product &&
                       std::int64_t{op.rows} * op.columns * op.depth >= kernels::least_library_product;
    if (!large || !try_dense_product<target>(launch, op)) kernels::execute(kernels::Serial{}, machine, op);
  });
}

template void run_contiguous<CpuTarget::PDD_TARGET>(const Launch<float>&);
template void run_contiguous<CpuTarget::PDD_TARGET>(const Launch<double>&);

}  // namespace pdd::detail
