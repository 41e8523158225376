"""Linear algebra on stacks of matrices, with the batch axis first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Arrays = dict[str, Array]


def adjoint(a: Array) -> Array:
    return a.conj().swapaxes(-1, -2)


def power_of(a: Array, axis: int | tuple[int, int] = (-2, -1)) -> Array:
    """The squared norm, which keeps its axes."""
    return np.asarray(np.sum(abs(a) ** 2, axis=axis, keepdims=True))


def unit(a: Array, axis: int | tuple[int, int] = (-2, -1)) -> Array:
    return np.asarray(a / np.sqrt(power_of(a, axis)))


def diagonal(a: Array) -> Array:
    return np.diagonal(a, axis1=-2, axis2=-1)


def rayleigh(random: np.random.Generator, *shape: int) -> Array:
    return random.normal(scale=0.5**0.5, size=(*shape, 2)).view(complex)[..., 0]
