#pragma once

#include "kernels/core/state.hpp"

namespace pdd::detail {

/// The layouts of the state, whose fields name its entries.
using Scalars = kernels::Scalars<char>;
using NewtonScalars = kernels::NewtonScalars<char>;

}  // namespace pdd::detail
