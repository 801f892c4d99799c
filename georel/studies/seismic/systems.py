"""The three buildings as the thesis prints them, in kN, m and seconds, and its two reliability functions.

The thesis works in kgf and cm. Its intensity y, the 5 % pseudo-acceleration at the building's period, is in gal
there and in m/s² here: 100 gal is 1 m/s².
"""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import Array, non_negative, one_of, positive
from georel.models.pushover import Bilinear, ReferenceSystem
from georel.models.soil_structure import foundation_springs, structural_share
from georel.reliability.fragility import DamageCurve
from georel.reliability.hazard import BoundedHazard, failure_rate
from georel.studies._rows import published

if TYPE_CHECKING:
    import pandas as pd

SYSTEMS = ("SD1", "SD2", "SD3")
KGF, CM, GAL, TONNE = 9.81e-3, 0.01, 0.01, 9.81

# Calibrated: the thesis's curve is lost. `fit_hazard` finds these three numbers again.
HAZARD = BoundedHazard(scale=1.7363, exponent=2.0782, bound=9.8996)

_TABLES = ["2.1", "2.2", "3.1", *(f"4.{i}" for i in range(1, 12)), "A.1.1", "A.1.2"]
_FACTORS = {"cov2_alpha": "4.7", "rho": "4.8", "cov2_rho": "4.9"} | {
    f"{name}_{storey}": number for name, number in (("rho", "4.10"), ("cov2_rho", "4.11")) for storey in (1, 10, 20)
}


@cache
def _read(number: str, digits: bool) -> "pd.DataFrame":
    return published("seismic/table_" + number.replace(".", "_"), index_col=0, dtype=str if digits else None)


def table(number: str, *, digits: bool = False) -> "pd.DataFrame":
    """A table of the thesis, such as "4.3" or "A.1.1", in its own units. With `digits`, as the text printed."""
    one_of("table", number, _TABLES)
    return _read(number, digits).copy()


def _label(name: str) -> str:
    """Tables 4.2 and 4.3 call SD3 "SD3a", to tell it from SD3b, its fit to too few samples."""
    return "SD3a" if name == "SD3" else name


def damage_curve(name: str) -> DamageCurve:
    """Tables 4.1 and 4.2, for y in m/s². "SD3b" is SD3 as fitted with too few samples near collapse."""
    one_of("system", name, (*SYSTEMS, "SD3a", "SD3b"))
    n0, *rest = table("4.1" if name in SYSTEMS else "4.2").loc[name, "n0":]
    return DamageCurve(float(n0 + np.log(GAL)), *map(float, rest))


@dataclass(frozen=True)
class System:
    """What is printed of one building. `springs` and `dashpots` are (sway, rocking)."""

    name: str
    height: float
    embedment: float
    weight: float
    fixed_period: float
    period: float
    springs: tuple[float, float]
    dashpots: tuple[float, float]
    reference: ReferenceSystem
    drift_capacity: float
    failure_rate: float


# Quoted in section 4.3.2, in no table.
DRIFT_CAPACITY = {"SD1": "0.0162", "SD2": "0.0126", "SD3": "0.0089"}


@cache
def system(name: str) -> System:
    """SD1, SD2 or SD3. The weight is not printed: it is the ultimate shear over the printed ratio V_b/W."""
    one_of("system", name, SYSTEMS)
    summary, simple = table("4.3").loc[_label(name)], table("4.4").loc[name]
    points, soil = table("4.5").loc[name], table("A.1.1").loc[name]
    curve = Bilinear(points.Dy_cm * CM, points.Vy_kgf * KGF, points.Du_cm * CM, points.Vu_kgf * KGF)
    return System(
        name,
        height=float(summary.H_m),
        embedment=float(summary.D_m),
        weight=float(curve.ultimate_shear / summary.Vb_over_W),
        fixed_period=float(simple.T_fixed_s),
        period=float(summary.T_ssi_s),
        springs=(soil.kx_kgf_cm * KGF / CM, soil.kr_kgf_cm_per_rad * KGF * CM),
        dashpots=(soil.Cx_kgf_s_cm * KGF / CM, soil.Cr_kgf_s_cm_per_rad * KGF * CM),
        reference=ReferenceSystem(simple.m_kgf_s2_cm * KGF / CM, simple.gamma, simple.q, curve),
        drift_capacity=float(DRIFT_CAPACITY[name]),
        failure_rate=float(summary.nu_F_per_year),
    )


def plan_side(name: str) -> int:
    """The plans are lost. They are assumed square, of side H / (H/L) to the nearest metre."""
    one_of("system", name, SYSTEMS)
    summary = table("4.3").loc[_label(name)]
    return round(float(summary.H_m / summary.H_over_L))


def springs_from_soil(name: str) -> tuple[float, float]:
    """Static sway and rocking springs from Table A.1.2, for the whole building. The piles' modulus is assumed."""
    side, soil = plan_side(name), table("A.1.2").loc[name]
    return foundation_springs(
        side=side,
        embedment=soil.D_m,
        layer_depth=soil.Hs_m,
        shear_modulus=soil.G_t_m2 * TONNE,
        poisson=soil.poisson,
        piles=soil.n_piles,
        pile_diameter=soil.pile_d_m,
        pile_length=soil.pile_L_m,
        pile_modulus=21.7e6,
    )


def factor(name: str, which: str, demand: ArrayLike) -> Any:
    """A transformation factor as the thesis fits it to Q, the elastic `demand` over the yield displacement.

    "mu" is the mean ductility (eq. 4.9). The rest follow eq. 4.10: the means "rho", "rho_1", "rho_10" and
    "rho_20", and the squared coefficients of variation "cov2_alpha", "cov2_rho", "cov2_rho_1" and so on.
    """
    one_of("system", name, SYSTEMS)
    one_of("factor", which, ("mu", *_FACTORS))
    q = non_negative("demand", demand)
    if which == "mu":
        return q * np.exp(table("4.6").b[name] * q)
    row = table(_FACTORS[which]).loc[name]
    if "storey" in row:
        row = row.set_index("storey").loc[int(which.rpartition("_")[2])]
    return row.b0 + row.b1 * q - row.b2 * np.expm1(-row.b3 * q)


def drift_beta(name: str, intensity: ArrayLike, *, interaction: bool = False) -> Any:
    """The reliability index by the second criterion, global drift through the reference system (eqs 2.59 to 2.62).

    ρ is taken as lognormal. With `interaction`, the demand counts only the structure's share of the roof's
    displacement, as in eq. 10 of appendix A.3; the thesis's eq. 2.59 counts all of it.
    """
    building = system(name)
    simple = building.reference
    demand = positive("intensity", intensity) * simple.mass / simple.yield_force
    roof = simple.participation * simple.yield_displacement * factor(name, "mu", demand)
    if interaction:
        periods = {"fixed_period": building.fixed_period, "period": building.period}
        roof = roof * structural_share(roof, simple.curve.shear(roof), stiffness=simple.curve.stiffness, **periods)
    margin = np.log(building.drift_capacity * building.height / (roof * factor(name, "rho", demand)))
    return margin / np.sqrt(np.log1p(factor(name, "cov2_rho", demand)))


def fit_hazard() -> BoundedHazard:
    """The bounded curve that best returns the four failure rates of Table 4.3, by least squares on their logs."""
    printed = table("4.3").nu_F_per_year
    fragilities = [damage_curve(name).fragility for name in printed.index]

    def misfit(logs: Array) -> Any:
        return np.log([failure_rate(BoundedHazard(*np.exp(logs)), f) for f in fragilities] / printed.to_numpy())

    return BoundedHazard(*np.exp(scipy.optimize.least_squares(misfit, np.log([1, 2, 10])).x).tolist())
