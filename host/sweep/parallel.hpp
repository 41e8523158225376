#pragma once

#include <functional>

#include "host/cpu/threads.hpp"
#include "pdd/sweep.hpp"

namespace pdd::detail::sweeps {

/// Is told roughly how many items of a long loop are done, on the calling thread, about ten times a second.
using Pulse = std::function<void(Index)>;

/// Calls work(i) for each i in [0, count), on several threads. An exception ends it and reaches the caller.
void for_each_index(Index count, int threads, const std::function<void(Index)>& work,
                    const Pulse& pulse = {});

/// One of `parts` consecutive and nearly equal shares of the trials, counted from 0.
Trials share_of(const Trials& trials, Index part, Index parts);

}  // namespace pdd::detail::sweeps
