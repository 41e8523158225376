"""Equal accuracy: how many instances a solver can afford, and the loosest tolerance that is good enough."""

import bisect
import math
import time

import numpy as np

from .arrays import Array
from .cases import Batch
from .contender import Contender
from .scoring import is_minimised, score

SLACK = 0.001  # of the mean objective
FEWEST_INSTANCES = 4


def advantage(problem: str, objectives: Array, reference: Array) -> float:
    """How much better the mean objective is than that of `reference`, as a share of it."""
    excess = float(np.mean(objectives) / np.mean(reference) - 1)
    return -excess if is_minimised(problem) else excess


def affordable_count(contender: Contender, most: int, seconds: float, rounds: int) -> int:
    """The instances for which calibration and the timed rounds take about `seconds`."""
    tolerance = contender.tolerances[len(contender.tolerances) // 2]
    passes = 1 + math.ceil(math.log2(len(contender.tolerances))) + rounds
    contender.solve(1, tolerance)  # compiles and loads what it needs
    count = 2
    while True:
        began = time.perf_counter()
        contender.solve(count, tolerance)
        affordable = count * seconds / passes / (time.perf_counter() - began)
        if count >= most or affordable < 8 * count:
            return min(most, max(FEWEST_INSTANCES, int(affordable)))
        count = min(most, 4 * count)


def loosest_tolerance(contender: Contender, batch: Batch, ours: Array) -> float:
    """The loosest with a mean objective within SLACK of `ours`, or half that of this solver's best."""

    def lead(tolerance: float) -> float:
        return advantage(batch.problem, score(batch, contender.solve(len(batch), tolerance).point), ours)

    ladder = contender.tolerances
    bar = min(-SLACK, lead(ladder[-1]) - SLACK / 2)
    return ladder[bisect.bisect_left(ladder[:-1], True, key=lambda tolerance: lead(tolerance) >= bar)]
