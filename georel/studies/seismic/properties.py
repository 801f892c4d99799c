"""Loads and materials as random variables: section 2.3 of the thesis.

The thesis gives the form of every model and the numbers of only some. The others are in ASSUMED: they are our
choices, of an ordinary size, and come from no survey or test.
"""

from typing import Any

import numpy as np
import scipy

from georel._checks import Array, count, positive
from georel.reliability._run import generator
from georel.reliability._tables import Frozen
from georel.reliability.dependence import normal_correlation
from georel.reliability.families import Gamma, Lognormal
from georel.reliability.variables import Normal
from georel.studies.seismic.systems import CM, KGF

KGF_CM2 = KGF / CM**2
LIVE_MEAN = 75.1 * KGF

ASSUMED = Frozen(
    {
        "live load: cov between buildings": 0.15,
        "live load: cov between floors": 0.35,
        "live load: cov from point to point": 1.4,
        "live load: correlation area d (m²)": 0.85,
        "live load: stacking correlation": 0.7,
        "floor area (m²)": 400.0,
        "nominal dead load (kPa)": 10.0,
        "concrete: correlation between storeys": 0.6,
        "member depth: cov": 0.01,
        "steel ratio of a section": 0.01,
    }
)
# Assumed too: the five lognormal variables of eq. 2.41, taken as independent, for bars of nominal 412 MPa.
_STEEL = {
    "yield_stress": Lognormal(450e3, cov=0.08),
    "stress_gain": Lognormal(280e3, cov=0.10),
    "plateau_strain": Lognormal(0.006, cov=0.30),
    "hardening_strain": Lognormal(0.11, cov=0.15),
    "necking_strain": Lognormal(0.03, cov=0.30),
}


def _live_covariances(area: float) -> tuple[float, float]:
    """The variance of a floor's average live load, and its covariance with another floor's (eqs 2.26 to 2.31)."""
    between, floor, point = (
        (LIVE_MEAN * ASSUMED[f"live load: cov {where}"]) ** 2
        for where in ("between buildings", "between floors", "from point to point")
    )
    ratio = float(positive("area", area)) / ASSUMED["live load: correlation area d (m²)"]
    shape = (scipy.special.erf(np.sqrt(ratio)) + np.expm1(-ratio) / np.sqrt(np.pi * ratio)) ** 2
    spatial = point * np.pi * shape / ratio
    return between + floor + spatial, between + ASSUMED["live load: stacking correlation"] * spatial


def live_load(area: float, floors: int = 1) -> Gamma:
    """Sustained live load in kPa, averaged over a square `area` (m²) on several floors. Only its mean is printed."""
    own, shared = _live_covariances(area)
    return Gamma(LIVE_MEAN, np.sqrt(shared + (own - shared) / count("floors", floors)))


def random_variables() -> dict[str, Any]:
    """Every variable of one storey, in kPa where it has units. `modulus_factor` times √f_c is the modulus."""
    mean, cov = 0.95 * 268, 1.15 * 0.167  # concrete in place, kgf/cm²
    factor = 8500 * np.sqrt(250 / mean) / (1 - cov**2 / 8)  # eq. 2.38
    factor_cov = np.sqrt((0.12**2 * (8 - cov**2) ** 2 - 16 * cov**2) / (64 + cov**4))  # eq. 2.39
    return {
        "dead_load": Gamma(ASSUMED["nominal dead load (kPa)"] / (1 + 2 * 0.08), cov=0.08),
        "live_load": live_load(ASSUMED["floor area (m²)"]),
        "concrete_strength": Lognormal(mean * KGF_CM2, cov=cov),
        "tensile_strength": Lognormal(1.935 * np.sqrt(250) * KGF_CM2, cov=0.20),
        "modulus_factor": Lognormal(factor * np.sqrt(KGF_CM2), cov=factor_cov),
        "depth_factor": Normal(1, ASSUMED["member depth: cov"]),
        "steel_area_factor": Lognormal(1.01, cov=0.04),
        **_STEEL,
    }


def sample_properties(n: int, *, seed: int, levels: int = 21) -> dict[str, Array]:
    """`random_variables` for `n` buildings, each as an array (n, levels), correlated as section 2.3 describes."""
    rng = generator(count("seed", seed, least=0), 1)
    shape, variables = (count("n", n), count("levels", levels)), random_variables()
    own, shared = _live_covariances(ASSUMED["floor area (m²)"])
    between_levels = {
        "dead_load": 0.5,
        "live_load": shared / own,
        "concrete_strength": ASSUMED["concrete: correlation between storeys"],
    }
    rho = {name: normal_correlation(variables[name], variables[name], r) for name, r in between_levels.items()}
    # One lot of steel for each building, and as much scatter within the lot as between lots.
    rho["yield_stress"] = 0.5
    z = {}
    for name in variables:
        r = rho.get(name, 0)
        z[name] = np.sqrt(r) * rng.standard_normal((shape[0], 1)) + np.sqrt(1 - r) * rng.standard_normal(shape)
    r = normal_correlation(variables["concrete_strength"], variables["tensile_strength"], 0.4)
    z["tensile_strength"] = r * z["concrete_strength"] + np.sqrt(1 - r**2) * z["tensile_strength"]
    return {name: variable.ppf(scipy.special.ndtr(z[name])) for name, variable in variables.items()}
