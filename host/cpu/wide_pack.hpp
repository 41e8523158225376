// Two packs as one number type. A small model's instructions are short and wait for one another, so a second
// register's worth of instances costs less than the first.
#pragma once

#include "host/cpu/pack.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// Each half is computed as a Pack would be, so an instance gets the same bits from either type.
template <class Scalar>
struct WidePack {
  using Real = Scalar;
  using Half = Pack<Real>;
  static constexpr int lanes = 2 * Half::lanes;

  struct Mask {
    typename Half::Mask low, high;

    PDD_INLINE friend Mask operator&&(Mask a, Mask b) { return {a.low && b.low, a.high && b.high}; }
    PDD_INLINE friend Mask operator||(Mask a, Mask b) { return {a.low || b.low, a.high || b.high}; }
    PDD_INLINE friend Mask operator!(Mask a) { return {!a.low, !a.high}; }
    PDD_INLINE friend bool any(Mask a) { return any(a.low || a.high); }
  };

  Half low, high;

  WidePack() = default;
  PDD_INLINE WidePack(const Half& first, const Half& second) : low(first), high(second) {}
  PDD_INLINE explicit WidePack(Real value) : low(value), high(value) {}

  using In = const WidePack&;
  // clang-format off
  PDD_INLINE friend WidePack operator+(In a, In b) { return {a.low + b.low, a.high + b.high}; }
  PDD_INLINE friend WidePack operator-(In a, In b) { return {a.low - b.low, a.high - b.high}; }
  PDD_INLINE friend WidePack operator*(In a, In b) { return {a.low * b.low, a.high * b.high}; }
  PDD_INLINE friend WidePack operator/(In a, In b) { return {a.low / b.low, a.high / b.high}; }
  PDD_INLINE friend WidePack operator-(In a) { return {-a.low, -a.high}; }
  PDD_INLINE friend Mask operator<(In a, In b) { return {a.low < b.low, a.high < b.high}; }
  PDD_INLINE friend Mask operator<=(In a, In b) { return {a.low <= b.low, a.high <= b.high}; }
  PDD_INLINE friend Mask operator>(In a, In b) { return b < a; }
  PDD_INLINE friend Mask operator>=(In a, In b) { return b <= a; }
  PDD_INLINE friend Mask operator==(In a, In b) { return {a.low == b.low, a.high == b.high}; }

  PDD_INLINE friend WidePack select(const Mask& mask, In yes, In no) { return {select(mask.low, yes.low, no.low), select(mask.high, yes.high, no.high)}; }
  PDD_INLINE friend WidePack add_product(In c, In a, In b) { return {add_product(c.low, a.low, b.low), add_product(c.high, a.high, b.high)}; }
  PDD_INLINE friend WidePack subtract_product(In c, In a, In b) { return add_product(c, -a, b); }
  PDD_INLINE friend WidePack abs(In a) { return {abs(a.low), abs(a.high)}; }
  PDD_INLINE friend WidePack sqrt(In a) { return {sqrt(a.low), sqrt(a.high)}; }
  PDD_INLINE friend WidePack round_even(In a) { return {round_even(a.low), round_even(a.high)}; }
  PDD_INLINE friend WidePack larger(In a, In b) { return {larger(a.low, b.low), larger(a.high, b.high)}; }
  PDD_INLINE friend WidePack smaller(In a, In b) { return {smaller(a.low, b.low), smaller(a.high, b.high)}; }
  PDD_INLINE friend WidePack exp(In a) { return {exp(a.low), exp(a.high)}; }
  PDD_INLINE friend WidePack log(In a) { return {log(a.low), log(a.high)}; }

  PDD_INLINE friend Real first_lane(In a) { return first_lane(a.low); }
  template <class Map> friend WidePack map_lanes(In a, Map map) { return {map_lanes(a.low, map), map_lanes(a.high, map)}; }
  // clang-format on
};

template <class Real>
inline constexpr int registers_of<WidePack<Real>> = 2;

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
