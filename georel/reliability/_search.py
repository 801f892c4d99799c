"""The search for design points: the points of a limit-state surface nearest the origin of standard space."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from georel._checks import Array
from georel.errors import ConvergenceError, InputError
from georel.reliability._calling import describe
from georel.reliability._run import Run, generator
from georel.reliability._tables import Frozen


class OneSided(ConvergenceError):
    """The limit state had the same sign at every point tried."""


@dataclass(frozen=True)
class Step:
    """One iterate: its signed distance `beta`, g there, and where it is in standard (u) and real (x) space."""

    beta: float
    g: float
    u: tuple[float, ...]
    x: Frozen[str, float]


@dataclass(frozen=True)
class Point:
    """A design point, u = -beta * normal, where `normal` is the unit gradient and `slope` its length."""

    beta: float
    normal: Array
    slope: float
    history: tuple[Step, ...]

    @property
    def u(self) -> Array:
        return -self.beta * self.normal

    def covers(self, u: Array) -> bool:
        """Whether u lies beyond this point's tangent plane, seen from the origin."""
        return bool(u @ self.u >= 0.98 * self.beta**2)


class Surface:
    """One limit state as a function of the standard normal coordinates that it depends on."""

    def __init__(
        self,
        run: Run,
        mode: str,
        algorithm: str = "rackwitz-fiessler",
        tolerance: float = 1e-4,
        max_iterations: int = 200,
        step: float = 1e-5,
    ) -> None:
        self.run, self.mode, self.algorithm = run, mode, algorithm
        self.tolerance, self.max_iterations, self.step = tolerance, max_iterations, step
        problem = run.problem
        names = problem._arguments[mode]
        used = np.array([name in names for name in problem.random])
        if any(name in problem._parents for name in names):
            used[:] = True
        self.active = np.flatnonzero(used if problem._factor is None else problem._factor[used].any(axis=0))
        self.dimension = len(self.active)
        self.points: list[Point] = []
        self.leads: list[Array] = []  # points across the surface, kept in case the calls to pursue them run out
        self._nearest = [np.inf, np.inf]  # the distance to the nearest safe point tried, and failing one

    def full(self, u: Array) -> Array:
        whole = np.zeros((*u.shape[:-1], self.run.problem.dimension))
        whole[..., self.active] = u
        return whole

    def __call__(self, u: Array) -> Array:
        with np.errstate(all="ignore"):
            g: Array = self.run.margins(self.run.values(self.full(u)), len(u), self.mode)[0]
        radius = np.sqrt((u * u).sum(axis=1))
        self._nearest = [
            radius[side].min(initial=old) for side, old in zip((g >= 0, g < 0), self._nearest, strict=True)
        ]
        return g

    def at(self, u: Array) -> float:
        return float(self(u[None])[0])

    @cached_property
    def origin(self) -> float:
        g = self.at(np.zeros(self.dimension))
        if np.isnan(g):
            where = describe(self.run.problem._medians(), 0)
            raise InputError(f"Limit state {self.mode!r} is NaN at the medians, {where}: check its inputs.")
        return g

    @property
    def nearest_across(self) -> float:
        """The distance to the nearest point tried that is across the surface: |beta| cannot be more."""
        return self._nearest[self.origin >= 0]

    def across(self, g: Array) -> Any:
        """Where g is on the other side of the surface from the origin."""
        return g >= 0 if self.origin < 0 else g < 0

    def gradient(self, u: Array, g: float) -> Array:
        steps = self.step * np.eye(self.dimension)
        with np.errstate(invalid="ignore"):
            gradient = (self(u + steps) - g) / self.step
            if (outside := ~np.isfinite(gradient)).any():
                gradient[outside] = (g - self(u - steps[outside])) / self.step
        return gradient

    def _record(self, u: Array, g: float) -> Step:
        whole = self.full(u)
        x = Frozen({k: float(v) for k, v in self.run.problem.from_standard(whole).items()})
        return Step(float(np.linalg.norm(u)) * (-1 if self.origin < 0 else 1), g, tuple(whole.tolist()), x)

    def descend(self, u: Array) -> Point:
        """Iterate from u to a point where the surface is normal to the radius."""
        g = self.at(u) if u.any() else self.origin
        history = [self._record(u, g)]
        fault = f"it had not settled after {self.max_iterations} iterations"
        for _ in range(self.max_iterations):
            gradient = self.gradient(u, g) if np.isfinite(g) else np.zeros(1)
            slope = float(scipy.linalg.norm(gradient, check_finite=False))
            if not 0 < slope < np.inf:
                fault = "g is flat or not finite there"
                break
            normal = gradient / slope
            point = Point(float(g / slope - normal @ u), normal, slope, tuple(history))
            if np.linalg.norm(point.u - u) <= self.tolerance * max(1, abs(point.beta)):
                return point
            moved = self._along_normal(point) if self.algorithm == "rackwitz" else self._line_search(u, g, point)
            if moved is None or np.linalg.norm(moved[0]) > 1e4:
                fault = "no step brought it closer to g = 0"
                break
            u, g = moved
            history.append(self._record(u, g))
        raise ConvergenceError(
            f"The search for the design point of {self.mode!r} stopped at {describe(history[-1].x, 0)}: {fault}. "
            "Give another start=, a larger step= if g is noisy, or use gr.analyze, which needs no gradient.",
            tuple(history),
        )

    def _line_search(self, u: Array, g: float, target: Point) -> tuple[Array, float] | None:
        """Shorten the Rackwitz-Fiessler step until the merit ½|u|² + c |g| / slope falls (Armijo's rule)."""
        direction, radius = target.u - u, float(np.linalg.norm(u))
        length = min(1.0, max(8.0, radius) / float(np.linalg.norm(direction)))
        weight = (2 * max(radius, length * abs(target.beta)) + 0.1) / target.slope
        merit, rate = u @ u / 2 + weight * abs(g), u @ direction - weight * abs(g)
        for _ in range(20):
            trial = u + length * direction
            value = self.at(trial)
            if trial @ trial / 2 + weight * abs(value) <= merit + 0.2 * length * rate:
                return trial, value
            length /= 2
        return None

    def _along_normal(self, target: Point) -> tuple[Array, float] | None:
        """Rackwitz (1976): keep the direction cosines and solve g = 0 for beta."""

        def g(beta: float) -> float:
            return self.at(-beta * target.normal) if beta else self.origin

        near, far = 0.0, float(np.copysign(min(max(abs(target.beta), 0.1), 8.0), self.origin))
        for _ in range(30):
            value = g(far)
            if self.across(np.array(value)):
                beta = scipy.optimize.brentq(g, near, far, xtol=1e-3 * self.tolerance)
                return -beta * target.normal, g(beta)
            near, far = (near, (near + far) / 2) if np.isnan(value) else (far, 1.3 * far)
        return None

    def keep(self, point: Point) -> None:
        """Add a design point, nearest first, unless it is known or lies on the far side of its region."""
        faces_origin = point.beta * self.origin >= 0 or abs(point.beta) < self.tolerance
        if faces_origin and all(np.linalg.norm(point.u - known.u) > 0.3 for known in self.points):
            self.points = sorted([*self.points, point], key=lambda p: abs(p.beta))

    def pursue(self, starts: list[Array], most: int) -> None:
        """Search from each point across the surface that no known design point accounts for."""
        self.leads += starts
        tried: list[Array] = []
        for start in starts:
            if len(tried) == most:
                return
            if any(p.covers(start) for p in self.points) or any(u @ start > 0.95 * (u @ u) for u in tried):
                continue
            tried.append(start)
            try:
                self.keep(self.descend(self._crossing(start)))
            except ConvergenceError:
                continue

    def _crossing(self, u: Array) -> Array:
        near, far = 0.0, 1.0
        for _ in range(5):
            middle = (near + far) / 2
            near, far = (near, middle) if self.across(self(middle * u[None]))[0] else (middle, far)
        return far * u

    def scout(self, rays: int, most: int) -> None:
        """Walk outward along the axes and `rays` fixed directions, and pursue the crossings met."""
        axes = np.eye(self.dimension)
        others = generator(0).standard_normal((rays if self.dimension > 1 else 0, self.dimension))
        mirrors = [np.sign(point.beta) * point.normal for point in self.points[:1]]
        directions = np.vstack([*mirrors, axes, -axes, others / np.linalg.norm(others, axis=1, keepdims=True)])
        reach = abs(self.points[0].beta) + 2.5 if self.points else 9.0
        starts: list[Array] = []
        for radius in np.linspace(0, reach, 10 if self.dimension <= 6 else 3)[1:]:
            crossed = self.across(self(radius * directions))
            starts.extend(radius * directions[crossed])
            directions = directions[~crossed]
        self.pursue(starts, most)

    def solve(self, start: Array | None = None) -> None:
        """Find a design point, unless one is known, or raise a ConvergenceError."""
        if self.points:
            return
        try:
            point = self.descend(np.zeros(self.dimension) if start is None else start)
        except ConvergenceError as error:
            failure = error
        else:
            self.keep(point)
            if not self.points:
                self.pursue([0.99 * point.u], most=1)
            failure = ConvergenceError(
                f"The search on {self.mode!r} found only the far side of a region: use gr.analyze.",
                point.history,
            )
        if not self.points:
            self.scout(rays=32, most=6)
        if self.points:
            return
        if self.nearest_across == np.inf:
            region, sign = ("safe", "negative") if self.origin < 0 else ("failure", "positive")
            raise OneSided(
                f"No {region} region was found: {self.mode!r} was {sign} at every point tried, out to 9 standard "
                "deviations. g must be negative at failure: for a safety factor F, return F - 1.",
                failure.history,
            )
        raise failure
