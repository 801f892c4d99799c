"""How often a structure fails: a hazard curve times a fragility curve.

A hazard curve ν(y) is the yearly rate of events of intensity above y. A fragility curve P(y) is the probability
that an event of intensity y brings failure. Any measure of intensity will do, if both use the same one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import Array, finite, non_negative, positive, require
from georel.errors import InputError, warn

__all__ = ["BoundedHazard", "HazardTable", "failure_density", "failure_rate"]

Curve = Callable[[Any], Any]

# Wide enough for g, m/s² or gal, in steps of 0.1 %.
_EDGES = np.geomspace(1e-4, 1e6, 23_001)
_MIDDLES = np.sqrt(_EDGES[1:] * _EDGES[:-1])


@dataclass(frozen=True)
class BoundedHazard:
    """ν(y) = scale · y^-exponent · (1 - y / bound), and zero beyond `bound`, the most that the site can receive."""

    scale: float
    exponent: float
    bound: float

    def __post_init__(self) -> None:
        for name in ("scale", "exponent", "bound"):
            positive(name, getattr(self, name))

    def __call__(self, intensity: ArrayLike) -> Any:
        y = positive("intensity", intensity)
        return self.scale * y**-self.exponent * np.maximum(1 - y / self.bound, 0)


class HazardTable:
    """A hazard curve through points: straight on log-log paper, with its end slopes carried on beyond them.

    A rate of zero ends the curve, which comes down to it along a straight line on plain paper.
    """

    def __init__(self, intensity: ArrayLike, rate: ArrayLike) -> None:
        y, nu = positive("intensity", intensity), non_negative("rate", rate)
        if y.ndim != 1 or y.shape != nu.shape or np.count_nonzero(nu) < 2:
            raise InputError(
                f"intensity and rate have shapes {y.shape} and {nu.shape}: "
                "give two lists of one length, with two or more rates above zero."
            )
        self.intensity, self.rate = np.sort(y), nu[np.argsort(y)]
        require("intensity", self.intensity[1:], np.diff(self.intensity) > 0, "list each intensity once")
        require("rate", self.rate[1:], np.diff(self.rate) <= 0, "rates of exceedance cannot rise with intensity")

    def __repr__(self) -> str:
        return f"Hazard curve of {len(self.rate)} points, from {self.intensity[0]:g} to {self.intensity[-1]:g}"

    def __call__(self, intensity: ArrayLike) -> Any:
        y, known = positive("intensity", intensity), np.count_nonzero(self.rate)
        x, xs, logs = np.log(y), np.log(self.intensity[:known]), np.log(self.rate[:known])
        i = np.clip(np.searchsorted(xs, x) - 1, 0, known - 2)
        rate = np.exp(np.minimum(logs[i] + (np.diff(logs) / np.diff(xs))[i] * (x - xs[i]), 700))
        if known < len(self.rate):
            rate = np.where(x > xs[-1], np.interp(y, self.intensity, self.rate), rate)
        return rate[()]


def _values(name: str, curve: Curve, intensity: Array) -> Array:
    if not callable(curve):
        example = "HazardTable(intensity, rate)" if name == "hazard" else "Fragility(median, dispersion)"
        raise InputError(f"{name} = {curve!r:.40} cannot be used: give a function of intensity, or {example}.")
    try:
        values = curve(intensity)
    except InputError:
        raise
    except (TypeError, ValueError):  # written for one number at a time, with math or if
        values = np.vectorize(curve, otypes=[float])(intensity)
    return np.broadcast_to(finite(name, values), intensity.shape)


def _probabilities(fragility: Curve, intensity: Array) -> Array:
    p = _values("fragility", fragility, intensity)
    require("fragility", p, (p >= 0) & (p <= 1), "it must return probabilities, between 0 and 1")
    return p


def failure_rate(hazard: Curve, fragility: Curve) -> float:
    """Failures a year: ν_F = ∫ (-dν/dy) P(y) dy (seismic thesis, eq. 4.5).

    Each curve is a function of intensity; for a hazard curve in a table, give a HazardTable. The integral is taken
    by parts, as ∫ ν dP, so nothing is differentiated. It warns if over 1 % comes from beyond a table's ends.
    """
    rates, p = _values("hazard", hazard, _MIDDLES), _probabilities(fragility, _EDGES)
    require("hazard", rates, rates >= 0, "a rate cannot be negative: end the curve with np.maximum(..., 0)")
    require("hazard", rates[1:], np.diff(rates) <= 1e-9 * rates[1:], "rates of exceedance cannot rise with intensity")
    require("fragility", p[1:], np.diff(p) >= -1e-9, "the probability of failure must not fall as intensity rises")
    parts = rates * np.diff(p)
    below = rates[0] * p[0]
    total = float(parts.sum() + below)
    if below > 0.01 * total:
        warn(f"Much of the failure rate comes from intensities under {_EDGES[0]:g}: check both curves near zero.")
    if isinstance(hazard, HazardTable):
        low, high = hazard.intensity[[0, -1]]
        if (beyond := parts[(low > _MIDDLES) | (high < _MIDDLES)].sum()) > 0.01 * total:
            warn(
                f"{beyond / total:.0%} of the failure rate rests on extending the table beyond {low:g} to {high:g}: "
                "add points, and check that both curves use the same units."
            )
    return total


def failure_density(hazard: Curve, fragility: Curve, intensity: ArrayLike) -> Any:
    """The integrand (-dν/dy) P(y) of `failure_rate`: it shows which intensities the failures come from."""
    y, step = positive("intensity", intensity), 1e-5
    fall = _values("hazard", hazard, y * (1 - step)) - _values("hazard", hazard, y * (1 + step))
    return fall / (2 * step * y) * _probabilities(fragility, y)
