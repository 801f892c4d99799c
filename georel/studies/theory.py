"""The footing that runs through chapters 11 to 15, and the numbers behind the explorers of chapters 11 to 16.

It is a strip on the surface of a dry sand. Every input is assumed, for teaching: it comes from no source or site.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import Array, one_of, require
from georel.errors import InputError
from georel.models.bearing import strip_capacity
from georel.reliability.dependence import normal_correlation, orthogonalise
from georel.reliability.families import Gumbel, Lognormal
from georel.reliability.first_order import FormResult, form
from georel.reliability.problem import Problem
from georel.reliability.variables import Normal, Variable, standard_pdf
from georel.studies.trench import case

__all__ = ["MARGINS", "capacity", "exact_pf", "final_footing", "footing", "trench_modes"]

WIDTH = 2.0  # m
PHI = Normal(35, 2)  # degrees
GAMMA = Normal(18, 0.9)  # kN/m³
LOAD = Normal(550, 110)  # kN/m
RUNS = 40  # independent estimates in `repeated_runs`

# Ways to write one limit state: each is negative exactly when a positive load S exceeds the capacity R.
MARGINS = {
    "R − S": lambda r, s: r - s,
    "R/S − 1": lambda r, s: r / s - 1,
    "ln(R/S)": lambda r, s: np.log(r / s),
    "1 − S/R": lambda r, s: 1 - s / r,
    "1 − (S/R)³": lambda r, s: 1 - (s / r) ** 3,
}


def capacity(phi: ArrayLike, gamma: ArrayLike = GAMMA.mean, width: ArrayLike = WIDTH) -> Any:
    """R = ½ γ B² N_γ in kN/m, with phi in degrees, gamma in kN/m³ and width in m."""
    return strip_capacity(width=width, friction_angle=phi, unit_weight=gamma)


def footing(written: str = "R − S", *, correlation: Any = None, **changes: Any) -> Problem:
    """The footing of chapter 12: `phi`, `gamma` and `load` are normal and independent, and `width` is 2 m.

    written: a key of `MARGINS`. changes: variables or constants to replace, as in `Problem.replace`.
    """
    one_of("written", written, MARGINS)

    def g(phi: Any, gamma: Any, load: Any, width: Any) -> Any:
        return MARGINS[written](capacity(phi, gamma, width), load)

    variables = {"phi": PHI, "gamma": GAMMA, "load": LOAD, "width": WIDTH}
    return Problem(g, variables, correlation=correlation, vectorized=True).replace(**changes)


def final_footing(**changes: Any) -> Problem:
    """The footing as chapter 14 leaves it: a lognormal `phi`, correlated 0.6 with `gamma`, and a Gumbel `load`."""
    shapes: dict[str, Any] = {"phi": Lognormal(PHI.mean, PHI.std), "load": Gumbel(LOAD.mean, LOAD.std)}
    return footing(correlation={("phi", "gamma"): 0.6}, **shapes | changes)


def exact_pf(problem: Problem) -> float:
    """Pf of a footing by quadrature: the chance that the load exceeds the capacity, averaged over the sand.

    For a problem from `footing` or `final_footing`, with a pf above about 1e-9.
    """
    if "load" not in problem.random or any("load" in pair for pair in problem.correlation):
        raise InputError("exact_pf needs a random load that is independent of the sand: use gr.analyze.")
    axes = np.meshgrid(*[np.linspace(-8, 8, 161)] * (problem.dimension - 1), [0.0])
    u = np.column_stack([axis.ravel() for axis in axes])
    x, weights = {**problem.constants, **problem.from_standard(u)}, standard_pdf(u).prod(axis=1)
    return float(weights @ problem.random["load"].sf(capacity(x["phi"], x["gamma"], x["width"])) / weights.sum())


def trench_modes(**changes: Any) -> Problem:
    """The trench of chapter 16: case 4 with fracturing, less the bounds on the soil, which FORM cannot honour.

    The slurry still stays below the ground, since that bound is on an independent variable and can truncate it.
    About one sample in a million has a negative strength, which counts as zero.
    """
    thesis = case(4, fracturing=True, **changes)
    variables = {**thesis.variables, "slurry_drop": thesis.random["slurry_drop"].truncated(0)}

    def floored(mode: str) -> Any:
        return lambda **x: thesis.limit_states[mode](**x | {c: np.maximum(x[c], 0) for c in ("c_triaxial", "c_vane")})

    modes = {**thesis.limit_states, "wall": floored("wall"), "base": floored("base")}
    return Problem(modes, variables, correlation=thesis.correlation, vectorized=True)


def failure_curve(problem: Problem) -> tuple[Array, Array]:
    """The limit state, in standard space, of a footing whose only random variables are `phi` and `load`."""
    u = np.linspace(-7, 5, 241)
    strength = capacity(problem.random["phi"].from_standard(u), problem.constants["gamma"], problem.constants["width"])
    return u, problem.random["load"].to_standard(strength)


def linearised(problem: Problem, u: ArrayLike) -> tuple[float, Array]:
    """beta and alpha of the plane, beta + alpha·u = 0, that a first-order expansion of g about u gives."""
    point, size = np.asarray(u, dtype=float), problem.dimension
    g = problem.margins(problem.from_standard(point + 1e-6 * np.eye(size + 1, size)))["g"]
    gradient = (g[:-1] - g[-1]) / 1e-6
    slope = np.linalg.norm(gradient)
    return float((g[-1] - gradient @ point) / slope), gradient / slope


@dataclass(frozen=True)
class Spaces:
    """Capacity and demand as independent normals u, correlated normals z and themselves x: arrays (3, 2, n)."""

    points: Array
    limit: Array
    design_point: Array
    normal_correlation: float
    form: FormResult


def spaces(resistance: Variable, demand: Variable, correlation: float, method: str, u: Array) -> Spaces:
    """Points u, shaped (2, n), the limit state and the design point in each space of the Nataf transform."""
    rho = normal_correlation(resistance, demand, correlation)
    require("correlation", correlation, abs(rho) < 1, "at this limit the two variables move as one; go nearer zero")
    factor = orthogonalise([[1, rho], [rho, 1]], method)

    def everywhere(z: Array) -> Array:
        x = [resistance.from_standard(z[0]), demand.from_standard(z[1])]
        return np.array([np.linalg.solve(factor, z), z, x])

    def standard(r: Any, s: Any) -> Array:
        return np.array([resistance.to_standard(r), demand.to_standard(s)]).reshape(2, -1)

    pair = {"r": resistance, "s": demand}
    result = form(Problem(MARGINS["R − S"], pair, correlation={("r", "s"): correlation}, vectorized=True), check=False)
    equal = standard(*[np.geomspace(0.02, 20, 300) * demand.mean] * 2)
    limit = equal[:, np.isfinite(equal).all(axis=0)]
    nearest = standard(result.design_point["r"], result.design_point["s"])
    return Spaces(everywhere(factor @ u), everywhere(limit), everywhere(nearest), rho, result)


@cache
def _draws(sampler: str, n: int) -> Array:
    rng = np.random.default_rng(1)
    if sampler == "random":
        return rng.standard_normal((RUNS, n, 2))
    design = {"lhs": scipy.stats.qmc.LatinHypercube, "sobol": scipy.stats.qmc.Sobol}[sampler]
    return np.asarray(scipy.special.ndtri([design(2, rng=rng).random(n) for _ in range(RUNS)]))


def repeated_runs(problem: Problem, sampler: str, n: int, centre: Array) -> tuple[Array, Any, Array]:
    """Estimate a two-variable pf `RUNS` times, from n fixed draws moved to `centre` and weighted back.

    Returns the first run's points in standard space, which of them fail, and every run's estimate.
    """
    u = _draws(sampler, n) + centre
    fails = problem.margins(problem.from_standard(u.reshape(-1, 2)))["g"].reshape(RUNS, n) < 0
    return u[0], fails[0], np.mean(fails * np.exp(centre @ centre / 2 - u @ centre), axis=1)


def both_fail(first: float, second: float, correlation: ArrayLike) -> tuple[Array, Array, Array]:
    """The chance that two linear modes with these positive betas both fail: lower bound, exact, upper bound.

    The bounds are Ditlevsen's (trench thesis, eqs 3.86 to 3.91), and the exact value is by Owen's T function.
    Valid for -1 < correlation < 1.
    """
    rho = np.asarray(correlation, dtype=float)
    a, b = np.array([second - rho * first, first - rho * second]) / np.sqrt(1 - rho**2)
    tail, owen = scipy.special.ndtr, scipy.special.owens_t
    exact = (tail(-first) + tail(-second)) / 2 - owen(first, a / first) - owen(second, b / second)
    p_a, p_b = tail(-first) * tail(-a), tail(-second) * tail(-b)
    lower, upper = np.where(rho >= 0, np.maximum(p_a, p_b), 0), np.where(rho >= 0, p_a + p_b, np.minimum(p_a, p_b))
    return lower, np.maximum(exact, 0), upper
