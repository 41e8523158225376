"""What the benchmark asks of a solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from .arrays import Array, Arrays


@dataclass(frozen=True)
class Solved:
    """`point` has the problem's outputs by name. `seconds` is the total time inside the solver."""

    point: Arrays
    converged: Array
    seconds: float


class Contender(Protocol):
    """A solver with a formulation, set up for one batch. `tolerances` go from loose to tight."""

    solver: str
    form: str
    tolerances: Sequence[float]

    def solve(self, count: int, tolerance: float) -> Solved:
        """Solves the first `count` instances, each from a cold start."""


def half_decades(loosest: int, tightest: int) -> tuple[float, ...]:
    """1e-1, 3e-2, 1e-2 for the exponents -1 and -2."""
    steps = (f"{digit}e{exponent}" for exponent in range(loosest, tightest - 1, -1) for digit in (3, 1))
    return tuple(map(float, steps))[1:]
