"""One scorer for each problem. It makes any solver's point feasible, and gives that point's objective."""

from collections.abc import Callable

import numpy as np

from .arrays import Array, Arrays, diagonal, power_of, unit
from .cases import Batch


def membership(batch: Batch) -> Array:
    """Users × groups, with 1 where the user wants that column."""
    return np.asarray(np.eye(batch["group"].max() + 1)[batch["group"]])


def _rates(received: Array, wanted: Array | None = None, noise: Array | float = 1.0) -> Array:
    gains = abs(received) ** 2
    wanted = np.eye(gains.shape[-1]) if wanted is None else wanted
    return np.asarray(np.log2(1 + (gains * wanted).sum(-1) / ((gains * (1 - wanted)).sum(-1) + noise)))


def _full_power(batch: Batch, W: Array) -> Array:
    return np.asarray(batch["power"] ** 0.5 * unit(W))


def _multicast(batch: Batch, point: Arrays) -> Array:
    return np.asarray(_rates(batch["H"] @ _full_power(batch, point["W"]), membership(batch)).min(-1))


def _sum_rate(batch: Batch, point: Arrays) -> Array:
    return np.asarray(_rates(batch["H"] @ _full_power(batch, point["W"])).sum(-1))


def _relay(batch: Batch, point: Arrays) -> Array:
    streams, F = batch["H"] @ _full_power(batch, point["W"]), point["F"]
    forwarded = batch["G"] @ F * np.sqrt(batch["relay_power"] / (power_of(F @ streams) + power_of(F)))
    return np.asarray(_rates(forwarded @ streams, noise=1 + power_of(forwarded, -1)[..., 0]).sum(-1))


def _ris(batch: Batch, point: Arrays) -> Array:
    theta = np.exp(1j * np.angle(point["theta"])).reshape(len(batch), 1, -1)
    channels = batch["H"] + (batch["R"] * theta) @ batch["G"]
    return np.asarray(_rates(channels @ _full_power(batch, point["W"])).sum(-1))


def _hybrid(batch: Batch, point: Arrays) -> Array:
    return _sum_rate(batch, {"W": np.exp(1j * np.angle(point["analog"])) @ point["digital"]})


def _sparse_beamforming(batch: Batch, point: Arrays) -> Array:
    """The beams keep their directions, and get the powers that meet every target exactly."""
    gains = abs(batch["H"] @ point["W"]) ** 2
    own = np.eye(gains.shape[-1]) * diagonal(gains)[..., None]
    powers = np.linalg.solve(own / batch["sinr"] - (gains - own), np.ones(gains.shape[-1]))
    rows = np.sum(abs(point["W"]) ** 2 * np.where(powers > 0, powers, np.nan)[:, None], axis=-1)
    return np.asarray(rows.sum(-1) + batch["lambda"] * np.sqrt(rows).sum(-1))


def _sparse_recovery(batch: Batch, point: Arrays) -> Array:
    """The signal is projected on A x = b."""
    A, x = batch["A"], point["x"]
    return np.asarray(abs(x - (x @ A.T - batch["b"]) @ np.linalg.pinv(A).T).sum(-1))


_SCORERS: dict[str, Callable[[Batch, Arrays], Array]] = {
    "multicast": _multicast,
    "sum-rate": _sum_rate,
    "relay": _relay,
    "ris": _ris,
    "hybrid": _hybrid,
    "sparse-beamforming": _sparse_beamforming,
    "sparse-recovery": _sparse_recovery,
}


def is_minimised(problem: str) -> bool:
    return problem.startswith("sparse")


def score(batch: Batch, point: Arrays) -> Array:
    """Each instance's objective. A point that cannot be made feasible has rate 0, or an infinite cost."""
    with np.errstate(invalid="ignore", divide="ignore"):
        objective = _SCORERS[batch.problem](batch, point)
    return np.where(np.isfinite(objective), objective, np.inf if is_minimised(batch.problem) else 0)
