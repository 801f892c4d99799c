"""Reinforced concrete: the steel's stress-strain curve, and how much of a wall must be confined."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import non_negative, positive, require

__all__ = ["confined_length", "steel_stress"]

STEEL_MODULUS = 2e8  # kPa


def confined_length(*, compression_depth: ArrayLike, wall_length: ArrayLike) -> Any:
    """The length at each end of a ductile wall that needs hoops, in m (seismic thesis, eqs 2.13 and 2.14).

    None while the compressed depth c is within c_c = l_w / 10, and α c beyond, with α = 1 - 0.7 c_c / c but no
    less than 0.5. The rule, Paulay and Priestley's, is meant for walls up to 6 times as high as long, at
    displacement ductilities up to 5.
    """
    c, length = positive("compression_depth", compression_depth), positive("wall_length", wall_length)
    require("compression_depth", c, c <= length, "it cannot exceed wall_length")
    return np.where(c > length / 10, np.maximum(c - 0.07 * length, c / 2), 0)[()]


def steel_stress(
    strain: ArrayLike,
    *,
    yield_stress: ArrayLike,
    ultimate_stress: ArrayLike,
    hardening_strain: ArrayLike,
    ultimate_strain: ArrayLike,
    rupture_strain: ArrayLike,
    power: ArrayLike,
) -> Any:
    """Tension in a bar, kPa: elastic (E = 200 GPa), a plateau, then Mander's hardening (seismic thesis, eq. 2.40),

        f = f_su + (f_y - f_su) ((ε_su - ε) / (ε_su - ε_sh))^P.

    The stress is then held at f_su, and is zero beyond `rupture_strain`.
    """
    e, f_y = non_negative("strain", strain), positive("yield_stress", yield_stress)
    f_su, e_sh = positive("ultimate_stress", ultimate_stress), positive("hardening_strain", hardening_strain)
    e_su, e_suu = positive("ultimate_strain", ultimate_strain), positive("rupture_strain", rupture_strain)
    require("ultimate_stress", f_su, f_su >= f_y, "it must be at least yield_stress")
    require("hardening_strain", e_sh, e_sh >= f_y / STEEL_MODULUS, "hardening starts after yield")
    require("ultimate_strain", e_su, e_su > e_sh, "it must exceed hardening_strain")
    require("rupture_strain", e_suu, e_suu >= e_su, "it must be at least ultimate_strain")
    plastic = f_su + (f_y - f_su) * np.clip((e_su - e) / (e_su - e_sh), 0, 1) ** positive("power", power)
    return np.where(e > e_suu, 0, np.minimum(STEEL_MODULUS * e, plastic))[()]
