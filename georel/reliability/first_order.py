"""FORM: the Hasofer-Lind index, its design point, and a check that the tangent plane can be trusted."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy

from georel._checks import Array, count, one_of, positive
from georel.errors import ConvergenceError, InputError, warn
from georel.reliability import _multinormal
from georel.reliability._run import Run, ignored_admissible, require_single, restarting
from georel.reliability._search import OneSided, Point, Step, Surface
from georel.reliability._tables import Frozen, Table
from georel.reliability.problem import Problem
from georel.reliability.results import Result, beta_from_pf, pf_from_beta, probability

CURVED = "strongly curved"  # marks the one doubt about FORM that SORM answers


@dataclass(frozen=True, repr=False, kw_only=True)
class FormResult(Result):
    """A first-order answer. For a system, `modes` holds each limit state's and the rest is the governing one's.

    design_point: the likeliest failure, by name. u: the same point in standard space.
    alpha: unit sensitivities to each variable, positive for a resistance. With independent variables
        u = -beta * alpha; with correlated ones alpha is taken before decorrelating, so order does not matter.
    partial_factors: design value over mean, for each variable whose mean is not zero.
    pf_bound: the chi-square bound, the probability outside the sphere of radius beta.
    history: the iterates, each with `beta`, `g`, `u` and `x`.
    """

    design_point: Mapping[str, float]
    alpha: Mapping[str, float]
    partial_factors: Mapping[str, float]
    u: tuple[float, ...]
    pf_bound: float
    history: tuple[Step, ...]
    modes: Mapping[str, "FormResult"] = field(default_factory=Frozen)
    _normal: tuple[float, ...] = ()

    def _details(self) -> list[Table]:
        modes = [[name, f"{mode.beta:.3f}", probability(mode.pf)] for name, mode in self.modes.items()]
        tables: list[Table] = [[["mode", "beta", "pf"], *modes]] if modes else []
        if self.design_point:
            rows = [["variable", "design point", "alpha", "design / mean"]]
            for name, x in self.design_point.items():
                factor = f"{self.partial_factors[name]:.3f}" if name in self.partial_factors else ""
                rows.append([name, f"{x:.4g}", f"{round(self.alpha[name], 3) + 0.0:+.3f}", factor])
            tables.append(rows)
        return tables


@restarting
def form(
    problem: Problem,
    *,
    start: Mapping[str, float] | None = None,
    algorithm: str = "rackwitz-fiessler",
    check: bool = True,
    tolerance: float = 1e-4,
    max_iterations: int = 200,
    step: float = 1e-5,
) -> FormResult:
    """First-order reliability: beta is the signed distance to the nearest point of g = 0 in standard space.

    A system is linearised mode by mode, and pf is the multinormal probability of those planes.

    start: values to search from, by name; the medians by default.
    algorithm: "rackwitz-fiessler" (1978, with a line search) or "rackwitz" (1976: solve g = 0 at each step).
    check: spend about three calls for each variable looking for another design point and for strong
        curvature, and warn of either. It cannot prove there is none; `analyze` checks by sampling.
    tolerance, step: of the search and of its finite differences, in standard deviations.
    """
    one_of("algorithm", algorithm, ["rackwitz-fiessler", "rackwitz"])
    settings = float(positive("tolerance", tolerance)), count("max_iterations", max_iterations)
    run = Run(problem)
    surfaces = [Surface(run, m, algorithm, *settings, float(positive("step", step))) for m in problem.limit_states]
    origin = None if start is None else problem.to_standard({**problem._medians(), **start})
    if origin is not None and not np.isfinite(origin).all():
        raise InputError(f"start = {dict(start or {})} cannot be used: give values that the variables can take.")
    with run.progress(None):
        result, doubts = solve(surfaces, origin, check)
    for doubt in doubts:
        warn(doubt)
    return replace(result, notes=(*result.notes, *doubts, *ignored_admissible(problem, "FORM")))


@restarting
def design_points(problem: Problem) -> tuple[FormResult, ...]:
    """Every design point found by searching from many directions, nearest first.

    The search is deterministic and reaches 2.5 standard deviations beyond the first point. It can miss one.
    """
    require_single(problem, "design_points")
    run = Run(problem)
    surface = Surface(run, next(iter(problem.limit_states)))
    with run.progress(None):
        _require_random(surface)
        surface.solve()
        surface.scout(rays=64, most=16)
        minima = [point for point in surface.points if not _is_saddle(point, _offsets(surface, point))]
    notes = ignored_admissible(problem, "FORM")
    return tuple(replace(_at(surface, point), notes=notes) for point in minima or surface.points)


def _require_random(surface: Surface) -> None:
    if surface.dimension == 0:
        raise InputError(f"Limit state {surface.mode!r} takes no random variable: make one of its inputs random.")


def solve(surfaces: list[Surface], start: Array | None, check: bool) -> tuple[FormResult, list[str]]:
    """The result for a problem's surfaces, and the reasons to doubt it."""
    run = surfaces[0].run
    system = run.problem.system
    modes, doubts = {}, {}
    for surface in surfaces:
        if system and surface.dimension == 0:
            modes[surface.mode] = _certain(surface, "takes no random variable")
            continue
        _require_random(surface)
        try:
            surface.solve(None if start is None else start[surface.active])
        except OneSided:
            if len(surfaces) == 1:
                raise
            modes[surface.mode] = _certain(surface, "never changed sign out to 9 standard deviations")
        else:
            doubts[surface.mode] = _doubts(surface) if check else []
            modes[surface.mode] = _at(surface, surface.points[0])
    if not system:
        return modes["g"], doubts["g"]
    result = replace(_combine(modes, system), calls=run.calls)
    # Doubt about a mode that hardly adds to a series system is not doubt about the system.
    matter = [m for m in doubts if system == "parallel" or modes[m].pf >= 1e-3 * result.pf]
    joint = _joint_doubts(surfaces, modes, result.pf) if check and system == "parallel" else []
    return result, [doubt for mode in matter for doubt in doubts[mode]] + joint


def _joint_doubts(surfaces: list[Surface], modes: dict[str, FormResult], pf: float) -> list[str]:
    """A parallel system fails where its planes meet, which can be far from where any of them was drawn."""
    surfaces = [surface for surface in surfaces if surface.points]
    if len(surfaces) < 2 or pf == 0:
        return []
    drawn = {surface.mode: modes[surface.mode] for surface in surfaces}
    normals, betas = np.array([m._normal for m in drawn.values()]), np.array([m.beta for m in drawn.values()])
    beyond = scipy.optimize.LinearConstraint(normals, ub=-betas)
    corner = scipy.optimize.minimize(lambda u: u @ u, np.zeros(normals.shape[1]), constraints=beyond).x
    # Slide each plane until it gives the true g at that corner.
    moved = np.array([s.at(corner[s.active]) / s.points[0].slope for s in surfaces]) - normals @ corner
    if not np.isnan(moved).any() and 0.5 < _multinormal.all_exceed(moved, mode_correlation(drawn)) / pf < 2:
        return []
    return ["The modes' tangent planes are poor where they meet, so pf may be off twofold or more. Use gr.analyze."]


def _certain(surface: Surface, reason: str) -> FormResult:
    fails = surface.origin < 0
    return FormResult(
        method="FORM",
        beta=-np.inf if fails else np.inf,
        pf=float(fails),
        calls=surface.run.calls,
        notes=(f"{surface.mode!r} {reason}: it is taken as {'failed' if fails else 'safe'}.",),
        design_point=Frozen(),
        alpha=Frozen(),
        partial_factors=Frozen(),
        u=(),
        pf_bound=float(fails),
        history=(),
        _normal=(0.0,) * surface.run.problem.dimension,
    )


def _at(surface: Surface, point: Point) -> FormResult:
    problem, u = surface.run.problem, surface.full(point.u) + 0.0
    x = Frozen({name: float(value) for name, value in problem.from_standard(u).items()})
    alpha, means = _sensitivities(surface, point), problem.means
    return FormResult(
        method="FORM",
        beta=point.beta,
        pf=pf_from_beta(point.beta),
        calls=surface.run.calls,
        design_point=x,
        alpha=Frozen(zip(x, alpha.tolist(), strict=True)),
        partial_factors=Frozen({k: x[k] / means[k] for k in x if means[k] and np.isfinite(means[k])}),
        u=tuple(u.tolist()),
        pf_bound=float(scipy.special.chdtrc(surface.dimension, max(point.beta, 0) ** 2)),
        history=point.history,
        _normal=tuple(surface.full(point.normal).tolist()),
    )


def _sensitivities(surface: Surface, point: Point) -> Array:
    problem, normal = surface.run.problem, surface.full(point.normal)
    factor = problem._factor
    if factor is None:
        return normal
    size = len(factor)
    if size == problem.dimension:
        gradient = np.linalg.solve(factor.T, normal)
    else:
        # Perfectly correlated variables share a coordinate, so each must be nudged on its own.
        z = (factor @ surface.full(point.u))[:, None] + surface.step * np.eye(size, size + 1)
        g = surface.run.margins(surface.run.at_normals(z), size + 1, surface.mode)[0]
        gradient = g[:-1] - g[-1]
    return np.asarray(gradient / scipy.linalg.norm(gradient))


def mode_correlation(modes: Mapping[str, FormResult]) -> Array:
    normals = np.array([mode._normal for mode in modes.values()])
    correlation = np.clip(normals @ normals.T, -1, 1)
    np.fill_diagonal(correlation, 1)
    return np.asarray(correlation)


def _combine(modes: dict[str, FormResult], system: str) -> FormResult:
    betas = np.array([mode.beta for mode in modes.values()])
    parallel = system == "parallel"
    pf = (_multinormal.all_exceed if parallel else _multinormal.any_exceeds)(betas, mode_correlation(modes))
    name = list(modes)[int(np.argmax(betas) if parallel else np.argmin(betas))]
    notes = [note for mode in modes.values() for note in mode.notes]
    if modes[name].design_point:
        notes.append(f"The design point is that of the governing mode, {name!r}.")
    return replace(
        modes[name],
        method=f"FORM, {system} system",
        # Beyond beta = 8 in failure, or 37 in safety, pf rounds to 1 or 0 and no longer gives beta.
        beta=beta_from_pf(pf) if 0 < pf < 1 or (parallel and pf == 0) else modes[name].beta,
        pf=pf,
        pf_bound=modes[name].pf_bound if parallel else min(1.0, sum(m.pf_bound for m in modes.values())),
        modes=Frozen(modes),
        notes=tuple(notes),
    )


def tangents(point: Point) -> Any:
    """Orthonormal rows that span the tangent plane."""
    return scipy.linalg.null_space(point.normal[None]).T


def _offsets(surface: Surface, point: Point) -> Array:
    """How far the surface lies beyond the tangent plane, one standard deviation along each tangent."""
    offsets = surface(point.u + tangents(point)) / point.slope
    return np.where(np.isfinite(offsets), offsets, 0.0)


def _is_saddle(point: Point, offsets: Array) -> bool:
    return bool(np.any(1 + 2 * point.beta * offsets < 0))


def _doubts(surface: Surface) -> list[str]:
    first, name = surface.points[0], f"Limit state {surface.mode!r}"
    offsets = _offsets(surface, first)
    if _is_saddle(first, offsets):
        for direction in tangents(first)[1 + 2 * first.beta * offsets < 0][:1]:
            for side in (direction, -direction):
                try:
                    surface.keep(surface.descend(first.u + side))
                except ConvergenceError:
                    continue
    # Probe the sphere beyond which a region would add under a tenth to pf.
    radius = -scipy.special.ndtri_exp(scipy.special.log_ndtr(-abs(first.beta)) - np.log(10))
    axes = np.eye(surface.dimension)
    corners = itertools.product((-1, 1), repeat=len(axes)) if 1 < len(axes) <= 3 else ()
    probes = np.vstack([np.sign(first.beta) * first.normal, axes, -axes, *np.divide(list(corners), len(axes) ** 0.5)])
    probes *= radius
    probes = probes[[not first.covers(probe) for probe in probes]]
    surface.pursue(list(probes[surface.across(surface(probes))]), most=3)

    nearest, *others = surface.points
    if nearest is not first:
        offsets = _offsets(surface, nearest)
    doubts = []
    if rivals := [f"{point.beta:.3f}" for point in others if abs(point.beta) < radius]:
        doubts.append(
            f"{name} has more than one design point (beta = {nearest.beta:.3f} and {', '.join(rivals)}), and "
            "FORM's pf counts only the nearest. Use gr.analyze."
        )
    if surface.nearest_across < abs(nearest.beta) - 0.05:
        doubts.append(
            f"{name} also changes sign within {surface.nearest_across:.2f} of the origin, at a corner or a jump "
            "where FORM cannot settle, so its beta is wrong. Use gr.analyze."
        )
    further = surface.at(-np.sign(first.beta) * radius * first.normal)
    if first.beta and not np.isnan(further) and not surface.across(np.array(further)):
        doubts.append(f"{name} changes sign again just past its design point, which FORM ignores. Use gr.analyze.")
    shifted = nearest.beta + offsets.sum()
    if abs(scipy.special.log_ndtr(-shifted) - scipy.special.log_ndtr(-nearest.beta)) > np.log(2):
        doubts.append(f"{name} is {CURVED}, so FORM's pf may be off twofold or more. Use gr.analyze.")
    return doubts
