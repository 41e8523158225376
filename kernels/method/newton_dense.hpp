// The Newton system of a small model: H column by column, then Cholesky factors under a rising δ.
#pragma once

#include "kernels/method/newton_system.hpp"
#include "kernels/ops/factor.hpp"

namespace pdd::kernels {
inline namespace PDD_TARGET {

/// Odd, so that the entries of a column do not share a few sets of the cache.
PDD_INLINE Int matrix_stride(Int size) { return size | 1; }

template <class Team, class V>
PDD_INLINE void begin_columns(const Team& team, const Machine<V>& machine) {
  const NewtonSystem<V> system(machine);
  for_each(team, system.size, [&](Int i) { system.probe[i] = V(i == 0 ? 1 : 0); });
}

/// Stores product number `count` and asks for the next. Returns whether there is one.
template <class Team, class V>
PDD_INLINE bool take_column(const Team& team, const Machine<V>& machine, Int count) {
  const NewtonSystem<V> system(machine);
  V* const row = system.matrices + count * matrix_stride(system.size);
  for_each(team, system.size, [&](Int i) {
    row[i] = system.finite_product(i);
    system.probe[i] = V(i == count + 1 ? 1 : 0);
  });
  return count + 1 < system.size;
}

template <class Team, class V>
class DenseNewton {
 public:
  PDD_INLINE DenseNewton(const Team& team, const Machine<V>& machine)
      : team_(team),
        system_(machine),
        size_(system_.size),
        hessian_{system_.matrices, matrix_stride(size_), 1},
        factor_{system_.matrices + size_ * matrix_stride(size_), matrix_stride(size_), 1},
        right_(system_.spare),
        y_(right_ + size_) {}

  /// Turns H into U H U + B. Returns zᵀ diag(H) z.
  PDD_INLINE V scale() const {
    V stiffness(0);
    for_each(team_, size_, [&](Int i) {
      V peak(0);  // a product of two entries has curvature, but none on the diagonal
      PDD_COLD_LOOP for (Int j = 0; j < size_; ++j) peak = larger(abs(hessian_(i, j)), peak);
      stiffness = stiffness + system_.set_unit(i, larger(abs(hessian_(i, i)), number<V>(1e-6) * peak));
      system_.solution[i] = system_.bend[i] = V(0);
    });
    team_.sync();
    for_each(team_, size_, size_, [&](Int i, Int j) {
      hessian_(i, j) =
          hessian_(i, j) * system_.unit[i] * system_.unit[j] + (i == j ? system_.barrier[i] : V(0));
    });
    team_.sync();
    return team_sum(team_, stiffness);
  }

  /// Solves for y with δ more on the diagonal. Where that is not positive definite, y is instead a direction
  /// of negative curvature, and the pivot that failed is returned; elsewhere the result is positive.
  PDD_INLINE V solve(const V& more) const {
    for_each(team_, size_, [&](Int i) {
      hessian_(i, i) = hessian_(i, i) + more;
      right_[i] = -system_.unit[i] * system_.g[i];
    });
    team_.sync();
    factorise_cholesky(team_, hessian_, factor_, size_);
    const Matrix<V, V> right{right_, 1, 0}, y{y_, 1, 0};
    substitute(team_, factor_, right, y, size_, 1, false);
    team_.sync();

    // With the first k rows of L, Lᵀy = e_k gives yᵀAy = the pivot k.
    V failed = number<V>(static_cast<double>(size_));
    PDD_COLD_LOOP for (Int k = size_ - 1; k >= 0; --k) {
      failed = select(factor_(k, k) > V(0), failed, index(k));
    }
    const auto definite = failed == index(size_);
    V pivot(1);
    team_.sync();
    if (any(!definite)) pivot = select(definite, pivot, cut_factor_at(failed));
    for_each(team_, size_,
             [&](Int i) { right_[i] = select(definite, y_[i], one_if<V>(index(i) == failed)); });
    team_.sync();
    substitute(team_, Matrix<V, V>{factor_.first, 1, factor_.row_stride}, right, y, size_, 1, true);
    team_.sync();
    return pivot;
  }

  /// Copies y, in z, where the mask holds.
  PDD_INLINE void keep(const MaskOf<V>& mask, V* to) const {
    for_each(team_, size_, [&](Int i) { to[i] = select(mask, system_.unit[i] * y_[i], to[i]); });
  }

  PDD_INLINE V decrement() const {
    return -system_.sum(team_, [&](Int i) { return system_.g[i] * system_.solution[i]; });
  }

  PDD_INLINE V square() const {
    return system_.sum(team_, [&](Int i) { return abs2(y_[i]); });
  }

  PDD_INLINE V length() const {
    return sqrt(system_.sum(team_, [&](Int i) { return abs2(system_.solution[i]); }));
  }

  /// Returns whether any entry was blocked.
  PDD_INLINE MaskOf<V> hold_blocked(const MaskOf<V>& mask) const {
    V count(0);
    for_each(team_, size_, [&](Int i) {
      const auto blocked = mask && system_.is_blocked(i) && hessian_(i, i) < number<V>(held_diagonal);
      hessian_(i, i) = select(blocked, number<V>(2 * held_diagonal), hessian_(i, i));
      count = count + one_if<V>(blocked);
    });
    return team_sum(team_, count) > V(0);
  }

 private:
  static constexpr double held_diagonal = 1e18;

  PDD_INLINE static V index(Int i) { return number<V>(static_cast<double>(i)); }

  /// Makes L the identity after row k, with a 1 for that row's pivot, which is returned.
  PDD_INLINE V cut_factor_at(const V& k) const {
    V pivot(0);
    for_each(team_, size_, [&](Int i) {
      V rest = hessian_(i, i);
      PDD_COLD_LOOP for (Int j = 0; j < i; ++j) {
        factor_(i, j) = select(index(i) > k, V(0), factor_(i, j));
        rest = rest - abs2(factor_(i, j));
      }
      factor_(i, i) = select(index(i) < k, factor_(i, i), V(1));
      pivot = pivot + select(index(i) == k, smaller(rest, V(0)), V(0));
    });
    return team_sum(team_, pivot);
  }

  const Team& team_;
  NewtonSystem<V> system_;
  Int size_;
  Matrix<V, V> hessian_, factor_;
  V *right_, *y_;
};

/// δ rises until the matrix is positive definite and the step lies within the trust radius.
template <class Team, class V>
PDD_KERNEL NewtonOutcome<V> solve_dense(const Team& team, const Machine<V>& machine) {
  constexpr int most_factorisations = 24;
  const NewtonSystem<V> system(machine);
  const DenseNewton<Team, V> dense(team, machine);
  const NewtonScalars<V>& newton = machine.newton();

  // A decrement that is to end the inner solve must not owe its size to δ.
  V damping = select(is_near_rest(newton), least_damping<V>(), larger(newton.damping, least_damping<V>()));
  V added(0);
  NewtonOutcome<V> outcome{infinity<V>(), V(0), V(0), dense.scale()};
  auto open = newton.served > V(0);
  for (int round = 0; round < most_factorisations && any(open); ++round) {
    const V pivot = dense.solve(damping - added);
    added = damping;
    const auto solved = open && pivot > V(0), failed = open && !solved;
    dense.keep(failed, system.bend);
    dense.keep(solved, system.solution);
    set_where(failed, outcome.bending, -pivot);
    const V decrement = dense.decrement(), excess = dense.length() / newton.radius;
    const auto first = solved && outcome.decrement == infinity<V>();
    set_where(first, outcome.decrement,
              decrement + hidden_gain(newton, damping, dense.square(), outcome.stiffness));
    set_where(first, outcome.damping, number<V>(0.125) * damping);
    const auto blocked = dense.hold_blocked(solved);
    const auto too_long = solved && !blocked && excess > V(2);
    // Along y the matrix is decrement/‖y‖², and the step shortens as that grows.
    set_where(too_long, damping, damping + (excess - V(1)) * larger(decrement / dense.square(), damping));
    // pivot/‖y‖² is the curvature along y, so δ must rise by at least as much.
    const V raised = damping * select(damping < number<V>(1e-6), V(100), V(8));
    set_where(failed, damping, larger(V(-3) * pivot / dense.square(), raised));
    open = failed || blocked || too_long;
  }
  team.sync();
  return outcome;
}

}  // namespace PDD_TARGET
}  // namespace pdd::kernels
