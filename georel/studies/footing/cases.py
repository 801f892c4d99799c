"""The paper's footing: a surface strip on sand, its variables, and its true probability of failure."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import finite, positive, require
from georel.errors import InputError
from georel.models.bearing import strip_capacity
from georel.reliability._tables import Frozen
from georel.reliability.problem import Problem
from georel.reliability.variables import Normal, standard_pdf

UNIT_WEIGHT = Normal(18, cov=0.05)
# Table 2's loads, kN/m. The results in Tables 4 to 6 were run with LOAD, which is not their total.
LOADS = Frozen(dead=Normal(100, cov=0.10), live=Normal(50, cov=0.25), wind=Normal(20, cov=0.31))
TOTAL_LOAD = Normal(sum(v.mean for v in LOADS.values()), np.sqrt(sum(v.std**2 for v in LOADS.values())))
LOAD = Normal(113.413, 11.095)
SAMPLES = 4000

# A trapezoid rule over the standard normal value of tan φ.
Z = np.linspace(-10, 10, 1001)
WEIGHTS = standard_pdf(Z) / standard_pdf(Z).sum()


def capacity(width: ArrayLike, tan_phi: ArrayLike, unit_weight: ArrayLike) -> Any:
    """Q = ½ γ b² N_γ in kN/m (eq. 4 times the width). A normal tan φ can be negative; that sand carries nothing."""
    tan = finite("tan_phi", tan_phi)
    # Under 2° a sand carries next to nothing, and the angle would be taken for radians.
    angle = np.degrees(np.arctan(np.where(tan > 0.035, tan, 0)))
    return strip_capacity(width=width, friction_angle=angle, unit_weight=unit_weight)


def friction(friction_angle: ArrayLike, cov: ArrayLike) -> Any:
    """The paper's variable: tan φ, normal, with `cov` its own and not the angle's."""
    angle = finite("friction_angle", friction_angle)
    require("friction_angle", angle, (angle >= 10) & (angle <= 50), "give a sand's, in degrees, from 10 to 50")
    return Normal(np.tan(np.radians(angle)), cov=cov)  # type: ignore[arg-type]


def _margin(width: Any, tan_phi: Any, unit_weight: Any, load: Any) -> Any:
    return capacity(width, tan_phi, unit_weight) - load


def case(friction_angle: float = 30, cov: float = 0.08, width: float = 1.0, *, load: Any = LOAD) -> Problem:
    """The footing as a Problem in width, tan_phi, unit_weight and load. `cov` is that of tan φ."""
    variables = {"tan_phi": friction(friction_angle, cov), "unit_weight": UNIT_WEIGHT, "load": load}
    return Problem(_margin, {"width": positive("width", width)[()]} | variables, vectorized=True, thread_safe=True)


def unit_capacities(friction_angle: ArrayLike, cov: ArrayLike) -> Any:
    """½ N_γ at each node of the rule, along a new last axis."""
    tan_phi = friction(friction_angle, cov)
    return capacity(1, np.expand_dims(tan_phi.mean, -1) + np.expand_dims(tan_phi.std, -1) * Z, 1)


def require_normal(load: Any) -> None:
    if not isinstance(load, Normal):
        raise InputError(f"load = {load!r} cannot be used here: give a gr.Normal, or use gr.analyze on case(...).")


def _pf(unit: Any, width: Any, load: Normal) -> Any:
    # Given tan φ, capacity and load are both normal, so only tan φ is left to integrate over.
    require_normal(load)
    size = unit * np.expand_dims(width, -1) ** 2
    z = (load.mean - size * UNIT_WEIGHT.mean) / np.hypot(load.std, size * UNIT_WEIGHT.std)
    return scipy.special.ndtr(z) @ WEIGHTS


def true_pf(friction_angle: ArrayLike, cov: ArrayLike, width: ArrayLike, *, load: Normal = LOAD) -> Any:
    """P(capacity < load), eq. 5, by quadrature with the capacity's real distribution. It broadcasts."""
    return np.minimum(_pf(unit_capacities(friction_angle, cov), positive("width", width), load), 1)


def target(pf: ArrayLike) -> Any:
    p = finite("pf", pf)
    require("pf", p, (p > 0) & (p <= 0.5), "give a probability above 0 and up to 0.5 (2 % is 0.02)")
    return p


def true_width(friction_angle: ArrayLike, cov: ArrayLike, pf: ArrayLike = 0.02, *, load: Normal = LOAD) -> Any:
    """The width, in m, at which `true_pf` is `pf`. It broadcasts."""
    unit, p = unit_capacities(friction_angle, cov), target(pf)
    low, high = np.log(1e-3), np.log(1e3)
    require(
        "pf",
        p,
        _pf(unit, np.exp(high), load) < p,
        "no width reaches it; a normal tan φ this scattered is too often near zero",
    )
    for _ in range(32):  # bisection, on all cases at once
        middle = (low + high) / 2
        narrow = _pf(unit, np.exp(middle), load) > p
        low, high = np.where(narrow, middle, low), np.where(narrow, high, middle)
    return np.exp(high)


def capacity_density(friction_angle: float, cov: float, width: float, at: ArrayLike) -> Any:
    """The capacity's real probability density at the values `at`, per kN/m."""
    size = unit_capacities(friction_angle, cov) * positive("width", width) ** 2
    carries = size > 0
    gamma = finite("at", at)[..., None] / size[carries]
    return UNIT_WEIGHT.pdf(gamma) @ (WEIGHTS[carries] / size[carries])
