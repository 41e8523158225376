"""CVXPY with Clarabel, for the convex problems and the semidefinite relaxation."""

import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import cvxpy as cp
import numpy as np

from .arrays import Array, rayleigh
from .cases import Batch
from .contender import Solved, half_decades

OPTIONS = {
    "direct_solve_method": "qdldl",
    "max_threads": 1,
    "iterative_refinement_enable": False,
    "presolve_enable": False,
    "chordal_decomposition_enable": False,
}


class Conic(ABC):
    """Only Clarabel's own time counts, and that of `_answer` where it is part of the method."""

    solver = "Clarabel"
    tolerances: Sequence[float] = half_decades(-1, -4)
    form: str
    _output: str
    _problem: Any
    _answer_is_timed = False

    def __init__(self, batch: Batch) -> None:
        self._batch = batch

    @abstractmethod
    def _pose(self, instance: int) -> None: ...

    @abstractmethod
    def _answer(self, instance: int) -> Array: ...

    def solve(self, count: int, tolerance: float) -> Solved:
        options = OPTIONS | dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance)
        answers, converged, seconds = [], [], 0.0
        for i in range(count):
            self._pose(i)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")  # it counts as not converged
                try:
                    self._problem.solve(solver=cp.CLARABEL, **options)
                except cp.SolverError:  # the rare instance that needs refinement gets it, at no charge
                    self._problem.solve(solver=cp.CLARABEL, **options | {"iterative_refinement_enable": True})
            # The time that Clarabel reports includes the setup for the first instance, so time a repeat.
            began = time.perf_counter()
            self._problem._solver_cache[cp.CLARABEL].solve()
            solved = time.perf_counter()
            answers.append(self._answer(i))
            seconds += (time.perf_counter() if self._answer_is_timed else solved) - began
            converged.append(self._problem.status == cp.OPTIMAL)
        return Solved({self._output: np.array(answers)}, np.array(converged), seconds)


def _as_real(A: Array) -> Array:
    """The matrix that acts on real parts stacked over imaginary parts."""
    return np.block([[A.real, -A.imag], [A.imag, A.real]])


def _as_complex(stacked: Array) -> Array:
    re, im = np.split(stacked, 2)
    return np.asarray(re + 1j * im)


class SparseRecovery(Conic):
    form, _output = "LP", "x"

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        A = batch["A"]
        self._b, self._x = cp.Parameter(len(A)), cp.Variable(A.shape[1])
        self._problem = cp.Problem(cp.Minimize(cp.norm1(self._x)), [A @ self._x == self._b])

    def _pose(self, instance: int) -> None:
        self._b.value = self._batch["b"][instance]

    def _answer(self, instance: int) -> Array:
        return np.asarray(self._x.value)


class SparseBeamforming(Conic):
    """Each signal is taken as real, which makes its SINR target a second-order cone."""

    form, _output = "SOCP", "W"

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        _, users, antennas = batch["H"].shape
        self._H, self._W = cp.Parameter((2 * users, 2 * antennas)), cp.Variable((2 * antennas, users))
        received, cones = self._H @ self._W, []
        for k in range(users):
            others = [j for j in range(users) if j != k]
            disturbance = cp.hstack([received[k, others], received[users + k, others], np.ones(1)])
            cones.append(cp.SOC(received[k, k] / batch["sinr"] ** 0.5, disturbance))
        rows = cp.norm(cp.hstack([self._W[:antennas], self._W[antennas:]]), axis=1)
        self._problem = cp.Problem(
            cp.Minimize(cp.sum_squares(self._W) + batch["lambda"] * cp.sum(rows)), cones
        )

    def _pose(self, instance: int) -> None:
        self._H.value = _as_real(self._batch["H"][instance])

    def _answer(self, instance: int) -> Array:
        return _as_complex(self._W.value)


class Relaxation(Conic):
    """The semidefinite relaxation of one multicast group, and the best of SAMPLES Gaussian draws from it.

    It is posed as the dual, maximise Σy subject to Σ y_k h_kᴴh_k ⪯ I and y ≥ 0, whose multiplier is W Wᴴ.
    """

    form, _output, _answer_is_timed = "relaxation", "W", True
    SAMPLES = 1000

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        _, users, antennas = batch["H"].shape
        size, y = 2 * antennas, cp.Variable(users, nonneg=True)
        self._outer_products = cp.Parameter((size * size, users))
        self._cone = cp.reshape(self._outer_products @ y, (size, size), order="C") << np.eye(size)
        self._problem = cp.Problem(cp.Maximize(cp.sum(y)), [self._cone])
        self._draws = rayleigh(np.random.default_rng(0), antennas, self.SAMPLES)

    def _pose(self, instance: int) -> None:
        products = [_as_real(np.outer(h.conj(), h)).ravel() for h in self._batch["H"][instance]]
        self._outer_products.value = np.transpose(products)

    def _answer(self, instance: int) -> Array:
        left, right = np.split(self._cone.dual_value, 2, axis=1)
        powers, modes = np.linalg.eigh(_as_complex(left) - 1j * _as_complex(right))
        beams = np.hstack([modes[:, -1:], modes * np.sqrt(abs(powers)) @ self._draws])
        least_gain = np.min(abs(self._batch["H"][instance] @ beams) ** 2, axis=0) / np.sum(
            abs(beams) ** 2, axis=0
        )
        return beams[:, [least_gain.argmax()]]
