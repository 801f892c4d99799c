"""Fragility curves, and two ways to estimate one from simulated events."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import Array, finite, positive, require
from georel.errors import ConvergenceError, InputError, warn

__all__ = ["DamageCurve", "Fragility", "fit_damage_curve", "fit_fragility"]


@dataclass(frozen=True)
class Fragility:
    """The intensity that brings failure is lognormal; `dispersion` is the standard deviation of its logarithm.

    Called with an intensity y it gives the probability of failure, Φ(-β), with β = ln(median / y) / dispersion.
    """

    median: float
    dispersion: float

    def __post_init__(self) -> None:
        positive("median", self.median)
        positive("dispersion", self.dispersion)

    def beta(self, intensity: ArrayLike) -> Any:
        return np.log(self.median / positive("intensity", intensity)) / self.dispersion

    def __call__(self, intensity: ArrayLike) -> Any:
        return scipy.special.ndtr(-self.beta(intensity))


@dataclass(frozen=True)
class DamageCurve:
    """The moments of Z = ln y, the log of the intensity that brings a damage D (seismic thesis, eqs 4.1 and 4.2):

    E[Z | D] = n0 - n1 (1 - D) - n2 (1 - D)²,     var[Z | D] = n3 + n4 (1 - D)².
    """

    n0: float
    n1: float
    n2: float
    n3: float
    n4: float

    def mean(self, damage: ArrayLike) -> Any:
        left = 1 - finite("damage", damage)
        return self.n0 - self.n1 * left - self.n2 * left**2

    def variance(self, damage: ArrayLike) -> Any:
        return self.n3 + self.n4 * (1 - finite("damage", damage)) ** 2

    @property
    def fragility(self) -> Fragility:
        """Collapse is D = 1, where only n0 and n3 remain (eq. 4.4)."""
        require("n3", self.n3, self.n3 > 0, "the variance at collapse must be above zero; add samples near D = 1")
        return Fragility(float(np.exp(self.n0)), float(np.sqrt(self.n3)))


def _pairs(intensity: ArrayLike, name: str, outcome: ArrayLike) -> tuple[Array, Array]:
    z, values = np.log(positive("intensity", intensity)), finite(name, outcome)
    if z.ndim != 1 or z.shape != values.shape:
        raise InputError(f"intensity and {name} have shapes {z.shape} and {values.shape}: give lists of one length.")
    return z, values


def fit_damage_curve(intensity: ArrayLike, damage: ArrayLike) -> DamageCurve:
    """Least squares on ln y, and then on the squared residuals, with n3 and n4 kept from going negative.

    It warns if fewer than 5 samples have D above 0.8, since collapse is then an extrapolation. The answer also
    depends on which intensities were tried: `fit_fragility`, which does not, is the check.
    """
    z, d = _pairs(intensity, "damage", damage)
    require("damage", d, d <= 1, "it runs from 0, intact, to 1, collapsed")
    if len(d) < 6 or len(np.unique(d)) < 3:
        raise InputError(f"{len(d)} samples cannot fix five parameters: give 6 or more, at 3 or more damages.")
    if (near := np.count_nonzero(d > 0.8)) < 5:
        warn(f"Only {near} samples have a damage above 0.8, so the collapse intensity is extrapolated.")
    terms = np.vander(1 - d, 3, increasing=True)
    mean = np.linalg.lstsq(terms, z)[0]
    n3, n4 = scipy.optimize.nnls(terms[:, ::2], (z - terms @ mean) ** 2)[0]
    return DamageCurve(*map(float, (mean[0], -mean[1], -mean[2], n3, n4)))


def fit_fragility(intensity: ArrayLike, failed: ArrayLike) -> Fragility:
    """The lognormal curve under which the failures and survivals seen are most likely (a probit regression)."""
    z, outcome = _pairs(intensity, "failed", failed)
    require("failed", outcome, (outcome == 0) | (outcome == 1), "give True or False for each event")
    down, up = z[outcome == 1], z[outcome == 0]
    if not (down.size and up.size and down.min() < up.max() and down.mean() > up.mean()):
        raise InputError(
            f"{down.size} failures and {up.size} survivals cannot fix a fragility curve: failures must be commoner "
            "at high intensities, and the two must overlap. Simulate more events near the median."
        )
    terms = (2 * outcome - 1)[:, None] * np.column_stack([np.ones_like(z), (z - z.mean()) / z.std()])
    line = np.zeros(2)
    for _ in range(100):  # Newton's method, on a concave likelihood
        t = terms @ line
        ratio = np.sqrt(2 / np.pi) / scipy.special.erfcx(-t / np.sqrt(2))
        step = np.linalg.solve(terms.T * (ratio * (ratio + t)) @ terms, terms.T @ ratio)
        line += step
        if np.abs(step).max() < 1e-10:
            return Fragility(float(np.exp(z.mean() - z.std() * line[0] / line[1])), float(z.std() / line[1]))
    raise ConvergenceError("The fragility curve did not settle: simulate more events near the median.")
