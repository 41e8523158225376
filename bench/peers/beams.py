"""Starting points of the general solvers, and the precoders that go with a dual uplink.

Channels E are scaled for unit power and unit noise.
"""

import numpy as np

from .arrays import Array, Arrays, adjoint, power_of, unit


def receivers(E: Array, powers: Array, noise: Array | None = None) -> Array:
    """The uplink's MMSE receivers as unit columns, for a column of powers and the covariance of the noise."""
    covariance = (np.eye(E.shape[2]) if noise is None else noise) + adjoint(E) @ (powers * E)
    return unit(np.linalg.solve(covariance, adjoint(E)), -2)


def equal_amplitudes(E: Array) -> Array:
    return np.full((*E.shape[:2], 1), E.shape[1] ** -0.5)


def regularised_zero_forcing(E: Array) -> Array:
    return receivers(E, equal_amplitudes(E) ** 2)


def _downlink_powers(received: Array, powers: Array, uplink_noise: Array | float, noise: Array) -> Array:
    """The column of beam powers that gives each user its uplink SINR, for a column of the users' noise."""
    identity = np.eye(received.shape[1])
    leaks = abs(received) ** 2 * (1 - identity)
    system = identity * (uplink_noise + adjoint(powers) @ leaks) - leaks * adjoint(powers)
    return np.asarray(powers * np.maximum(np.linalg.solve(system, noise), 0))


def dual_precoder(E: Array, amplitudes: Array) -> Array:
    """The precoder that gives each user the SINR that it has in the uplink with these amplitudes."""
    powers = unit(amplitudes) ** 2
    beams = receivers(E, powers)
    return np.asarray(beams * adjoint(_downlink_powers(E @ beams, powers, 1, np.ones_like(powers))) ** 0.5)


def dual_relay(H: Array, G: Array, amplitudes: Array, T: Array) -> Arrays:
    """The same for a relay, whose uplink sends its MMSE estimates through T along the modes of H."""
    B, powers = unit(amplitudes) * G, unit(amplitudes) ** 2
    F = np.linalg.solve(np.eye(G.shape[2]) + adjoint(B) @ B, adjoint(B)) @ adjoint(np.linalg.svd(H).U @ T)
    F /= np.sqrt(power_of(B @ F) + power_of(F))
    through = F @ H
    beams = receivers(G @ through, powers, np.eye(H.shape[2]) + adjoint(through) @ through)
    sent = through @ beams
    # Scaling F to its limit scales the users' own noise, by the factor at which the beams' powers sum to 1.
    for_relay, for_own = (
        _downlink_powers(G @ sent, powers, 1 + power_of(sent, -2), noise)
        for noise in (power_of(G @ F, -1), np.ones_like(powers))
    )
    factor = (1 - for_relay.sum(1, keepdims=True)) / for_own.sum(1, keepdims=True)
    return {"W": beams * adjoint(for_relay + factor * for_own) ** 0.5, "F": F}


def aligned_surface(direct: Array, R: Array, G: Array) -> Array:
    """A row of phases that lines the elements up with the users' channels."""
    theta = np.ones((len(R), 1, R.shape[2]), complex)
    for _ in range(4):
        E = direct + (R * theta) @ G
        pull = (E / (E.shape[1] + power_of(E, -1))) @ adjoint(G)
        theta = np.exp(1j * np.angle(np.sum(R.conj() * pull, axis=1, keepdims=True)))
    return theta


def paired_modes(H: Array, G: Array) -> Array:
    """A source precoder that sends the strongest modes of the first hop through those of the second."""
    return np.asarray(adjoint(np.linalg.svd(H).Vh) @ adjoint(np.linalg.svd(G).U))
