// The threads that share an instance on a device. See kernels/core/team.hpp for the contract.
#pragma once

#include <cuda_runtime.h>

#include <concepts>

#include "cuda/device/arguments.hpp"
#include "kernels/core/team.hpp"

namespace pdd::gpu {

extern __shared__ double shared_memory[];

/// Part of a warp, a warp or a block. The size is `fixed_size`, or a run-time value if that is 0.
template <int fixed_size>
class SizedTeam {
 public:
  static constexpr bool serial = false;

  __device__ explicit SizedTeam(int threads)
      : size_(threads), rank_(static_cast<int>(threadIdx.x) & (size() - 1)) {
    if (size() < warp_size) lanes_ = ((1U << size() % warp_size) - 1) << (threadIdx.x - rank_);
  }

  __device__ int rank() const { return rank_; }
  __device__ int size() const { return fixed_size > 0 ? fixed_size : size_; }
  __device__ int number_in_block() const {
    return size() < warp_size ? static_cast<int>(threadIdx.x) / size() : 0;
  }
  __device__ int number() const {
    return static_cast<int>(blockIdx.x) * (size() < warp_size ? warp_size / size() : 1) + number_in_block();
  }

  __device__ void sync() const {
    if (size() > warp_size) {
      __syncthreads();
    } else {
      __syncwarp(lanes());
    }
  }

  /// Unless `combine` commutes, both partners put the lower lane first: a maximum of 0 and −0 depends on
  /// that.
  template <bool commutes = false, class V, class Combine>
  __device__ V all_reduce(V value, Combine combine) const {
    if constexpr (fixed_size > 0) {
      return reduce<commutes>(value, combine);
    } else {
      return call_reduce<commutes>(*this, value, combine);
    }
  }

 private:
  /// For a run-time size the code is long, and the interpreter would hold it in dozens of places.
  template <bool commutes, class V, class Combine>
  static __device__ __attribute__((noinline)) V call_reduce(const SizedTeam team, V value, Combine combine) {
    return team.reduce<commutes>(value, combine);
  }

  template <bool commutes, class V, class Combine>
  __device__ V reduce(V value, Combine combine) const {
    for (int distance = 1; distance < size() && distance < warp_size; distance *= 2) {
      const V other = __shfl_xor_sync(lanes(), value, distance);
      const bool upper = !commutes && (rank_ & distance) != 0;
      value = combine(upper ? other : value, upper ? value : other);
    }
    if (size() <= warp_size) return value;

    V* const of_warp = reinterpret_cast<V*>(shared_memory);
    if (rank_ % warp_size == 0) of_warp[rank_ / warp_size] = value;
    __syncthreads();
    value = of_warp[0];
    for (int warp = 1; warp < size() / warp_size; ++warp) value = combine(value, of_warp[warp]);
    __syncthreads();
    return value;
  }

  __device__ unsigned lanes() const { return fixed_size >= warp_size ? ~0U : lanes_; }

  int size_, rank_;
  unsigned lanes_ = ~0U;
};

using Team = SizedTeam<0>;

/// The kernels find this in place of their own team_sum. It saves the selects of the commonest reduction.
template <int fixed_size, std::floating_point V>
__device__ V team_sum(const SizedTeam<fixed_size>& team, const V& partial) {
  return team.template all_reduce<true>(partial, [](V a, V b) { return a + b; });
}

__device__ inline std::int32_t slot_of(const SlotSet& slots, int team) {
  return slots.list ? slots.list[slots.first + team] : slots.first + team;
}

template <class Real>
__device__ Real* workspace_of(const SlotSet& slots, std::int32_t slot) {
  return static_cast<Real*>(slots.workspaces) + slot * slots.stride;
}

template <class AnyTeam, class Real>
__device__ void copy_reals(const AnyTeam& team, const Real* from, Real* to, std::int32_t count) {
  kernels::for_each(team, count, [=](kernels::Int i) { to[i] = from[i]; });
}

}  // namespace pdd::gpu
