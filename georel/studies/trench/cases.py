"""The five cases of the thesis's chapter 4, with the inputs that give its results."""

from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

from georel._checks import finite, non_negative, one_of, positive, require, unknown
from georel.errors import warn
from georel.models.trench import base_safety_factor, fracturing_margin, wall_safety_factor
from georel.reliability.problem import Problem
from georel.reliability.variables import Normal

TONNE = 9.81  # kN in a tonne-force
REQUIRED = 1.2  # the wall and the base count as failed below this safety factor

# Table 4.1 rounds to kN what was run in tonnes; 1.07 t/m³ is the slurry density measured in Table 2.2.
AS_PRINTED = MappingProxyType(
    {"soil_weight": 12.0, "slurry_weight": 11.0, "c_triaxial": 25.0, "c_vane": 28.0, "surcharge": 10.0}
)
AS_RUN = MappingProxyType(
    {name: tonnes * TONNE for name, tonnes in zip(AS_PRINTED, (1.2, 1.07, 2.5, 2.8, 1.0), strict=True)}
)

_COVS = {"soil_weight": 0.6 / 12, "c_triaxial": 5 / 25, "c_vane": 6 / 28, "surcharge": 2 / 10}
_CORRELATION = {
    ("soil_weight", "c_triaxial"): 0.8,
    ("soil_weight", "c_vane"): 0.8,
    ("c_triaxial", "c_vane"): 1.0,
}
# The program's bounds on a sample (appendix D.4, block 5).
_BOUNDS = {
    "soil_weight": (1.1 * TONNE, 1.7 * TONNE),
    "c_triaxial": (1.5 * TONNE, 3.5 * TONNE),
    "c_vane": (1.5 * TONNE, 3.5 * TONNE),
}
_WATER_TABLE = 2.5  # m below ground; stated only in the program


def case(
    number: int,
    *,
    fracturing: bool = False,
    negative_pressure: bool = True,
    scale_bounds: bool = False,
    **changes: Any,
) -> Problem:
    """Case 1 to 5 as a series system of "wall" and "base", and "fracturing" if asked for.

        case  slurry_drop     surcharge            always random
        1     0               0                    soil_weight, c_triaxial, c_vane
        2     0               9.81 kPa
        3     1.5 m           9.81 kPa
        4     1.5 ± 1 m       9.81 kPa
        5     1.5 ± 1 m       9.81 kPa, cov 0.2

    changes: any argument of `wall_safety_factor`, and `water_table` with fracturing. A number sets a constant,
        or the mean of a random variable, which keeps its cov (slurry_drop keeps its std). A variable replaces it.
    scale_bounds: the thesis discards samples outside fixed bounds that suit its own clay. True moves the bounds
        in proportion to the means, as another soil needs.
    """
    one_of("case", number, [1, 2, 3, 4, 5])
    inputs: dict[str, Any] = {
        "depth": 20.0,
        "length": 7.2,
        **AS_RUN,
        "slurry_drop": 1.5 if number >= 3 else 0.0,
    }
    if number == 1:
        inputs["surcharge"] = 0.0
    if fracturing:
        inputs["water_table"] = _WATER_TABLE
    for name in changes:
        if name not in inputs:
            unknown("The input", name, inputs)
    inputs |= changes
    for name in [*_BOUNDS, *["slurry_drop", "surcharge"][: max(0, number - 3)]]:
        if not hasattr(mean := inputs[name], "ppf"):
            if name == "slurry_drop":
                inputs[name] = Normal(float(finite(name, mean)), 1.0)
            elif (non_negative if name == "surcharge" else positive)(name, mean):
                inputs[name] = Normal(mean, cov=_COVS[name])

    modes: dict[str, Any] = {"wall": partial(_wall, negative_pressure=negative_pressure), "base": _base}
    if fracturing:
        modes["fracturing"] = _fracturing
    # Not thread_safe: the wedge search is many short steps, and runs faster while other threads only draw.
    problem = Problem(modes, inputs, correlation=_CORRELATION, vectorized=True)
    problem.margins()  # lets the models refuse an impossible input now, by name
    bounds = _bounds(problem, scale_bounds)
    if "slurry_drop" in problem.constants:
        drop = problem.constants["slurry_drop"]
        require("slurry_drop", drop, drop >= 0, "the thesis's cases keep the slurry at or below the ground")
    return problem._with(admissible=partial(_admissible, bounds=bounds))


def _bounds(problem: Problem, scale: bool) -> dict[str, tuple[float, float]]:
    bounds = {}
    for name, (low, high) in _BOUNDS.items():
        variable = problem.random[name]
        ratio = variable.mean / AS_RUN[name] if scale else 1.0
        bounds[name] = ratio * low, ratio * high
        if not scale and (outside := variable.cdf(low) + variable.sf(high)) > 0.25:
            warn(
                f"The thesis's bounds on {name}, {low:.1f} to {high:.1f}, discard {100 * outside:.0f} % of "
                f"{variable!r}, so the samples do not have that mean and std. Pass scale_bounds=True."
            )
    return bounds


def _admissible(*, bounds: Mapping[str, tuple[float, float]], **x: Any) -> Any:
    kept = (x["soil_weight"] > x["slurry_weight"]) & (x["surcharge"] >= 0)
    kept = kept & (x["slurry_drop"] >= 0) & (x["slurry_drop"] <= x["depth"])
    for name, (low, high) in bounds.items():
        kept = kept & (x[name] > low) & (x[name] < high)
    return kept


def _wall(*, negative_pressure: bool, water_table: Any = None, **x: Any) -> Any:
    return wall_safety_factor(**x, negative_pressure=negative_pressure) - REQUIRED


def _base(*, length: Any, c_vane: Any, water_table: Any = None, **x: Any) -> Any:
    return base_safety_factor(**x) - REQUIRED


def _fracturing(slurry_drop: Any, water_table: Any) -> Any:
    # The thesis counts a head of exactly 2 m as fractured, and a limit state fails only below zero.
    return fracturing_margin(slurry_drop=slurry_drop, water_table=water_table) - 1e-9


def central_safety_factor(problem: Problem) -> float:
    """The wall's safety factor with every variable of a case at its mean."""
    return float(problem.margins()["wall"] + REQUIRED)
