"""Hydraulic fracturing of clay: seepage stresses and linear fracture mechanics. Tension is positive.

Equation numbers are those of Arias Escudero (1997), section 2.3.4. The empirical 2 m rule that the thesis
goes on to use is `georel.models.trench.fracturing_margin`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import finite, non_negative, positive, require
from georel.models._constants import WATER

__all__ = [
    "TipStresses",
    "crack_margin",
    "crack_tip_stresses",
    "seepage_stress",
    "seepage_stress_with_drain",
    "stress_intensity",
]


@dataclass(frozen=True)
class TipStresses:
    """Normal stresses along the crack (x) and across it (y), and the shear stress, in kPa."""

    along: Any
    across: Any
    shear: Any


def seepage_stress(*, head: ArrayLike, distance: ArrayLike, half_width: ArrayLike, poisson: ArrayLike) -> Any:
    """Alberro and Hernández (1990): the effective tension that seepage from an opening causes on its axis.

        n = (H γ_w / π) (4α - sin 4α) / (4 (1 - ν) cos² α),    tan α = a / x            (eq. 2.105)

    In kPa, for a head H, a distance x > 0 and an opening 2a wide, all in m; (λ + μ)/(λ + 2μ) is 1/(2 (1 - ν)).
    Valid for steady flow in uniform elastic soil, 0 <= ν <= 0.5. The soil cracks where n exceeds the horizontal
    effective stress it had before, so that stress minus n is the limit state.

    This equation is taken as printed, not derived: its boundary conditions were in a lost figure. It grows without
    bound as x goes to zero.
    """
    nu = non_negative("poisson", poisson)
    require("poisson", nu, nu <= 0.5, "it cannot exceed 0.5")
    alpha = np.arctan2(positive("half_width", half_width), positive("distance", distance))
    shape = (4 * alpha - np.sin(4 * alpha)) / (4 * (1 - nu) * np.cos(alpha) ** 2)
    return (non_negative("head", head) * WATER / np.pi * shape)[()]


def seepage_stress_with_drain(*, head: ArrayLike, angle: ArrayLike) -> Any:
    """The same authors' effective stress beside a drain, equal in all directions (eq. 2.106): H γ_w (α/π - 1).

    In kPa, for a head H in m. Valid for 0 <= α <= 180°, where it is never a tension. The figure that defined α is
    lost; equilibrium makes it the angle round the drain's edge, over which the pore pressure grows to H γ_w.
    """
    alpha = non_negative("angle", angle)
    require("angle", alpha, alpha <= 180, "give degrees, from 0 to 180")
    return (non_negative("head", head) * WATER * (alpha / 180 - 1))[()]


def crack_tip_stresses(*, intensity: ArrayLike, distance: ArrayLike, angle: ArrayLike) -> TipStresses:
    """Stresses near the tip of an opening crack (eq. 2.107), with k = K_I cos(θ/2) / √(2πr):

        along, across = k (1 ∓ sin(θ/2) sin(3θ/2)),    shear = k sin(θ/2) cos(3θ/2)

    K_I is in kN/m^1.5, r in m, and θ in degrees from straight ahead, -180 to 180. Valid in elastic soil, for r much
    less than the crack's length. The thesis exchanges the last sine and cosine, which breaks equilibrium.
    """
    degrees = finite("angle", angle)
    require("angle", degrees, abs(degrees) <= 180, "give degrees, from -180 to 180")
    half = np.radians(degrees) / 2
    k = non_negative("intensity", intensity) * np.cos(half) / np.sqrt(2 * np.pi * positive("distance", distance))
    split = np.sin(half) * np.sin(3 * half)
    return TipStresses((k * (1 - split))[()], (k * (1 + split))[()], (k * np.sin(half) * np.cos(3 * half))[()])


def stress_intensity(*, pressure: ArrayLike, crack_length: ArrayLike) -> Any:
    """K_I = 1.1215 p √(π b), in kN/m^1.5, for a straight fissure that runs b metres in from a plane face.

    p is the fluid's pressure less the stress that holds the fissure shut, in kPa; K_I is zero if that is negative.
    Valid for a uniform p in an elastic half-plane. This geometry is our choice: the thesis gives no formula for K_I.
    """
    opening = np.maximum(finite("pressure", pressure), 0)
    return (1.1215 * opening * np.sqrt(np.pi * non_negative("crack_length", crack_length)))[()]


def crack_margin(*, intensity: ArrayLike, toughness: ArrayLike = 19.0) -> Any:
    """Auvinet and Arias (1991): K_Ic - K_I, in kN/m^1.5. The crack runs at zero or less (eq. 2.108).

    The default toughness is an order of magnitude for Mexico City clay, inferred from field cracking, not measured.
    """
    return (positive("toughness", toughness) - non_negative("intensity", intensity))[()]
