"""The compiled WMMSE of bench/wmmse.cpp."""

import ctypes
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.ctypeslib import ndpointer

from .cases import Batch
from .contender import Solved, half_decades


class Wmmse:
    solver = "WMMSE"
    form = "Eigen"
    tolerances: Sequence[float] = half_decades(0, -5)

    def __init__(self, batch: Batch, build: Path) -> None:
        self._channels, self._power = np.ascontiguousarray(batch["H"]), batch["power"]
        self._run = ctypes.CDLL(str(build / "bench/libbench_wmmse.so")).wmmse
        matrices, number, size = ndpointer(complex, flags="C"), ctypes.c_double, ctypes.c_int
        self._run.argtypes = ctypes.c_int64, size, size, matrices, number, number, matrices, ndpointer(bool)
        self._run.restype = ctypes.c_bool

    def solve(self, count: int, tolerance: float) -> Solved:
        H = self._channels[:count]
        count, users, antennas = H.shape
        W, converged = np.full((count, antennas, users), np.nan, complex), np.zeros(count, bool)
        began = time.perf_counter()
        compiled = self._run(count, users, antennas, H, self._power, tolerance, W, converged)
        seconds = time.perf_counter() - began
        if not compiled:
            raise ValueError(f"bench/wmmse.cpp is not compiled for {antennas} antennas and {users} users")
        return Solved({"W": W}, converged, seconds)
