"""The paper's way: normal curves fitted to load and capacity, and the area that they share. It is not eq. 5."""

import numpy as np
import scipy

from georel._checks import positive
from georel.reliability.variables import Normal
from georel.studies.footing.cases import (
    LOAD,
    UNIT_WEIGHT,
    WEIGHTS,
    capacity,
    friction,
    require_normal,
    target,
    unit_capacities,
)


def fitted_normal(friction_angle: float, cov: float, width: float, *, first_order: bool = False) -> Normal:
    """The normal variable with the capacity's exact mean and deviation, or with their first-order estimates.

    The left halves of Tables 5 and 6 match the exact moments, and the right halves the first-order ones.
    """
    scale = UNIT_WEIGHT.mean * float(positive("width", width)) ** 2
    if first_order:
        tan_phi = friction(friction_angle, cov)
        below, mean, above = capacity(1, tan_phi.mean * np.array([1 - 1e-5, 1, 1 + 1e-5]), scale)
        return Normal(mean, np.hypot(cov * (above - below) / 2e-5, mean * UNIT_WEIGHT.cov))
    unit = unit_capacities(friction_angle, cov)
    mean, square = unit @ WEIGHTS, unit**2 @ WEIGHTS * (1 + UNIT_WEIGHT.cov**2)
    return Normal(scale * mean, scale * np.sqrt(square - mean**2))


def crossing(capacity: Normal, load: Normal = LOAD) -> float:
    """The force at which the load's density falls below the capacity's."""
    require_normal(load)
    gap, log_ratio = capacity.mean - load.mean, np.log(capacity.std / load.std)
    root = np.sqrt(gap**2 + 2 * (capacity.std**2 - load.std**2) * log_ratio)
    # This form of the quadratic's root also holds for equal deviations.
    shift = load.std * (gap**2 + 2 * capacity.std**2 * log_ratio) / (gap * load.std + capacity.std * root)
    return float(load.mean + shift)


def overlap_area(capacity: Normal, load: Normal = LOAD) -> float:
    """What the paper calls Pf: P(capacity < x) + P(load > x), with x the `crossing` of two normal densities."""
    x = crossing(capacity, load)
    return float(capacity.cdf(x) + load.sf(x))


def overlap_width(friction_angle: float, cov: float, area: float = 0.02, *, load: Normal = LOAD) -> float:
    """The paper's required width, m: where `overlap_area`, with first-order moments, equals `area`.

    However wide the footing, the fitted normal puts Φ(-1 / cov) below zero. If that exceeds `area`, it is inf.
    """
    require_normal(load)
    unit, wanted = fitted_normal(friction_angle, cov, 1, first_order=True), float(target(area))

    def excess(log_ratio: float) -> float:
        return overlap_area(Normal(load.mean * np.exp(log_ratio), cov=unit.cov), load) - wanted

    if excess(20) > 0:
        return np.inf
    # The search starts from equal means, where the area is over a half.
    return float(np.sqrt(load.mean * np.exp(scipy.optimize.brentq(excess, 1e-9, 20, xtol=1e-8)) / unit.mean))
