#pragma once

#include <string_view>
#include <vector>

#include "host/cpu/tile.hpp"

namespace pdd::detail {

/// The instruction sets that are in this build and that this processor has, best last.
std::vector<CpuTarget> usable_cpu_targets();
std::string_view name_of(CpuTarget target);

template <class Real>
struct Runners {
  Runner<Real> packed, wide, contiguous;  ///< `wide` gives the bits of `packed`, and may be the same
  /// Whether `wide` is the faster, if each thread gets so many wide packs of instances.
  bool (*wide_pays)(const Plan& plan, Index packs);
};

/// The target must be usable.
template <class Real>
Runners<Real> runners_of(CpuTarget target);

}  // namespace pdd::detail
