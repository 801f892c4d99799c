"""Plastic hinges under reversing load: bilinear, and the degrading one of Campos and Esteva.

A hinge is rigid until it yields, and stands in series with something elastic. Its "moment" and "rotation" may as
well be a force and a displacement. Both follow the envelope

    M = strength + hardening · θ,       θ the plastic rotation.

The degrading hinge (seismic thesis, section 2.5, eqs 2.46 to 2.49) adds these rules:

1. Unloading leaves θ as it is.
2. Once the moment has changed sign, the excursion just ended adds θ_i / capacity to the damage D.
3. Reloading runs straight from the point of zero moment to a target. The target is at the largest rotation so far
   in that direction, at exp(-α D) times the envelope's moment there, with α = 0.0671.
4. Past the target the slope is kept, until the envelope is met.
5. At θ = capacity, all strength in that direction is lost.

Two points are our reading of a text whose figure is lost. Each direction keeps its own D. And θ_i is counted from
zero, or from where the excursion began if that is nearer, so that ripples about a leaning position do no harm.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import Array, finite, non_negative, positive
from georel.errors import InputError

__all__ = ["degrading_moment"]

ALPHA = 0.0671


class Hinge(Protocol):
    """Many hinges at once. What surrounds them is linear: it applies M = locked - stiffness · θ."""

    def turn(self, locked: Array) -> None:
        """Begin a step: note which way the moment now points."""

    def rotation(self, locked: Array) -> Array:
        """The plastic rotation that balances `locked`. It changes nothing, so it may be tried again."""

    def commit(self, rotation: Array) -> None:
        """End the step."""


class BilinearHinge:
    """Kinematic hardening: no degradation, and no limit to the rotation."""

    def __init__(self, stiffness: Array, strength: Array, hardening: Array) -> None:
        self._total, self._strength = stiffness + hardening, strength
        self._rotation = np.zeros(np.broadcast(stiffness, strength, hardening).shape)

    def turn(self, locked: Array) -> None:
        pass

    def rotation(self, locked: Array) -> Array:
        least, most = (locked - self._strength) / self._total, (locked + self._strength) / self._total
        return np.minimum(np.maximum(self._rotation, least), most)

    def commit(self, rotation: Array) -> None:
        self._rotation = rotation


class DegradingHinge:
    """The Campos-Esteva hinge. Its state is kept as seen along the present direction of the moment."""

    def __init__(self, stiffness: Array, strength: Array, hardening: Array, capacity: Array) -> None:
        self._k, self._strength, self._hardening, self._capacity = (
            np.array(a) for a in np.broadcast_arrays(stiffness, strength, hardening, capacity)
        )
        shape = self._k.shape
        self._sign, self._x = np.ones(shape), np.zeros(shape)
        # Row 0 is the present direction, row 1 the other.
        self._peak, self._damage = np.zeros((2, *shape)), np.zeros((2, *shape))
        # The reloading line is x = origin + compliance · M; solved with the surroundings, x = offset + gain · locked.
        self._origin, self._offset, self._gain = np.zeros(shape), np.zeros(shape), np.zeros(shape)

    def turn(self, locked: Array) -> None:
        turned = np.nonzero(self._sign * locked < self._k * self._x)
        if not turned[0].size:
            return
        x, k, capacity = self._x[turned], self._k[turned], self._capacity[turned]
        both: Any = (slice(None), *turned)
        peak, damage = self._peak[both], self._damage[both]
        peak[0] = np.maximum(peak[0], x)
        damage[0] += np.maximum(x - np.maximum(self._origin[turned], 0), 0) / capacity
        self._peak[both], self._damage[both] = peak[::-1], damage[::-1]
        self._sign[turned] *= -1
        self._x[turned] = self._origin[turned] = -x
        target = np.exp(-ALPHA * damage[1]) * (self._strength[turned] + self._hardening[turned] * peak[1])
        target[peak[1] >= capacity] = 0
        run = peak[1] + x
        scale = np.maximum(target + k * run, np.finfo(float).tiny)
        self._offset[turned] = -x * target / scale
        self._gain[turned] = np.where(target > 0, run / scale, 1 / k)

    def rotation(self, locked: Array) -> Array:
        locked = self._sign * locked
        excess = locked - self._strength
        envelope = np.minimum(excess / (self._k + self._hardening), excess / self._k)
        x: Array = np.maximum(np.maximum(self._offset + self._gain * locked, envelope), self._x)
        return self._sign * x

    def commit(self, rotation: Array) -> None:
        self._x = self._sign * rotation
        # It breaks between steps. A jump within one could keep neighbouring hinges from ever settling.
        if (broken := self._x >= self._capacity).any():
            self._offset[broken], self._gain[broken] = 0, 1 / self._k[broken]


def degrading_moment(
    rotation: ArrayLike, *, stiffness: float, strength: float, capacity: float, hardening: float = 0
) -> Any:
    """The moment at each point of a history of total rotation, imposed on a spring and a degrading hinge in series.

    `stiffness` is the spring's and `hardening` the hinge's, both in moment per radian. The history starts from
    rest and is taken as straight between its points, so the turning points alone give exact moments.
    """
    path = finite("rotation", rotation)
    if path.ndim != 1:
        raise InputError(f"rotation has shape {path.shape}: give one history, as a list of numbers.")
    k = positive("stiffness", stiffness).reshape(1)
    hinge = DegradingHinge(
        k, positive("strength", strength), non_negative("hardening", hardening), positive("capacity", capacity)
    )
    moment = np.empty(len(path))
    for i, locked in enumerate(path[:, None] * k):
        hinge.turn(locked)
        hinge.commit(hinge.rotation(locked))
        hinge.commit(plastic := hinge.rotation(locked))  # again, in case it has just broken
        moment[i] = (locked - k * plastic)[0]
    return moment
