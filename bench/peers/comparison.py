"""Measures one case: pdd and each peer take turns, and the best round of each counts."""

import math
from collections.abc import Sequence

import numpy as np

from .arrays import Array
from .calibration import advantage, affordable_count, loosest_tolerance
from .cases import Batch, Case
from .contender import Contender, Solved
from .figures import Comparison, Entry
from .ours import Pdd
from .scoring import score

INSTANCES_ALONE = 64


class _Runner:
    """A contender with a fixed task, which keeps its fastest round."""

    def __init__(self, contender: Contender, count: int, tolerance: float) -> None:
        self._contender, self._count, self.tolerance = contender, count, tolerance
        self._best = Solved({}, np.zeros(0), math.inf)

    def run(self) -> None:
        solved = self._contender.solve(self._count, self.tolerance)
        self._best = min(self._best, solved, key=lambda s: s.seconds)

    def entry(self, batch: Batch, ours: Array, form: str | None = None) -> Entry:
        count = self._count
        objectives, ours = score(batch.first(count), self._best.point), ours[:count]
        return Entry(
            solver=self._contender.solver,
            form=form or self._contender.form,
            tolerance=self.tolerance,
            instances=count,
            seconds=self._best.seconds / count,
            converged=float(np.mean(self._best.converged)),
            objective=float(objectives.mean()),
            pdd_objective=float(ours.mean()),
            advantage=advantage(batch.problem, objectives, ours),
            advantage_error=float(np.std(objectives - ours, ddof=1) / count**0.5 / ours.mean()),
        )


def compare(case: Case, batch: Batch, peers: Sequence[Contender], budget: float, rounds: int) -> Comparison:
    """`budget` is the seconds for each peer."""
    pdd, size = Pdd(batch), len(batch)
    ours = score(batch, pdd.solve(size).point)

    def calibrated(contender: Contender, count: int) -> _Runner:
        return _Runner(contender, count, loosest_tolerance(contender, batch.first(count), ours[:count]))

    default, matched = _Runner(pdd, size, pdd.tolerances[-1]), calibrated(pdd, size)
    others = [calibrated(peer, affordable_count(peer, size, budget, rounds)) for peer in peers]
    alone = math.inf
    for _ in range(rounds):
        for runner in matched, *others, default:
            runner.run()
        alone = min(alone, pdd.seconds_alone(min(size, INSTANCES_ALONE), matched.tolerance))
    return Comparison(
        case=case.name,
        targets=case.targets,
        pdd=matched.entry(batch, ours),
        default=default.entry(batch, ours, "default"),
        seconds_alone=alone,
        peers=[runner.entry(batch, ours) for runner in others],
    )
