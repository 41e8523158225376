// The entry points of the code that is compiled once for each instruction set.
#pragma once

#include <functional>

#include "kernels/core/instruction.hpp"
#include "pdd/options.hpp"
#include "pdd/status.hpp"

namespace pdd::kernels {
struct Layout;
struct Settings;
}  // namespace pdd::kernels

namespace pdd::detail {

/// A program, and the kernels::Machine that it runs on.
template <class Real>
struct Launch {
  const kernels::Instruction *first, *end;
  Real* workspace;
  const Real* pool;
  const std::int32_t* tables;
  const kernels::Layout* layout;
  const kernels::Settings* settings;
  /// On the contiguous path, once this is not Status::not_run, the remaining instructions are left out.
  const std::function<Status()>* halt_status = nullptr;
};

/// How a plan's instances are run: in packs, or one at a time.
template <class Real>
struct Runner {
  void (*run)(const Launch<Real>&);
  int lanes;
};

/// Runs on as many instances as the registers have lanes, interleaved: number i of lane l is at i·lanes + l.
template <CpuTarget target, class Real, int registers>
Runner<Real> packed_runner();

/// Runs on one instance, with Eigen for large products.
template <CpuTarget target, class Real>
void run_contiguous(const Launch<Real>& launch);

/// Computes a `product` instruction of a contiguous workspace, unless Eigen cannot take its strides.
template <CpuTarget target, class Real>
[[gnu::noinline]] bool try_dense_product(const Launch<Real>& launch, const kernels::Instruction& op);

}  // namespace pdd::detail
