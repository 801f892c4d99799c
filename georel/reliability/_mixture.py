"""Finding the failure regions of a problem, and a mixture of normals that covers them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from georel._checks import Array
from georel.errors import ConvergenceError, InputError
from georel.reliability._run import Run
from georel.reliability._search import Surface

_MOST_CENTRES = 24
# This share of the samples is spread widely about the origin, in case a region was missed.
_DEFENSIVE = 0.1


@dataclass(frozen=True)
class Mixture:
    """Normal densities in standard space, each with a centre, one standard deviation and a weight."""

    centres: Array
    scales: Array
    weights: Array

    @classmethod
    def around(cls, centres: Array, weights: Array | None = None) -> "Mixture":
        size, dimension = centres.shape
        weights = np.full(size, 1 / size) if weights is None else weights
        wide = np.sqrt(1 + weights @ (centres**2).sum(axis=1) / dimension)
        return cls(
            np.vstack([centres, np.zeros(dimension)]),
            np.append(np.ones(size), wide),
            np.append((1 - _DEFENSIVE) * weights, _DEFENSIVE),
        )

    @classmethod
    def wide(cls, dimension: int) -> "Mixture":
        """Ever wider normals about the origin: they reach any region, knowing nothing of g."""
        scales = np.array([1.5, 2.2, 3.0, 4.0])
        return cls(np.zeros((4, dimension)), scales, np.full(4, 0.25))

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        which = rng.choice(len(self.weights), size, p=self.weights)
        return self.centres[which] + self.scales[which, None] * rng.standard_normal((size, self.centres.shape[1]))

    def log_parts(self, u: Array) -> Array:
        """The log of each weighted component's density over the standard normal's: one column each."""
        radius = (u**2).sum(axis=1, keepdims=True)
        distance = radius - 2 * u @ self.centres.T + (self.centres**2).sum(axis=1)
        constant = np.log(self.weights) - u.shape[1] * np.log(self.scales)
        return np.asarray(constant + (radius - distance / self.scales**2) / 2)

    def importance(self, u: Array) -> Array:
        """The standard normal density over this one."""
        return np.asarray(np.exp(-scipy.special.logsumexp(self.log_parts(u), axis=1))) if len(u) else u[:, 0]


def failing(run: Run, u: Array) -> Array:
    return u[run.combine(run.admitted_margins(u)) < 0]


def design_centres(surfaces: list[Surface], calls: float) -> list[Array]:
    """The design points that can be found within `calls`, on surfaces that are safe at the origin."""
    run = surfaces[0].run
    surfaces = [surface for surface in surfaces if surface.dimension]
    cut_short = True
    with run.allowance(calls):
        for surface in surfaces:
            with suppress(ConvergenceError, InputError):
                surface.solve()
        for surface in surfaces:
            if surface.points:
                surface.scout(rays=int(min(64, calls / 100)), most=max(12, 2 * surface.dimension))
        cut_short = False
    centres = [surface.full(point.u) for surface in surfaces for point in surface.points if point.beta > 0]
    for surface in surfaces if cut_short else ():
        # A failure met but not pursued still marks a region: take it to lie as near as the nearest.
        for lead in surface.leads if surface.points and surface.points[0].beta > 0 else ():
            guess = surface.full(lead) * surface.points[0].beta / np.linalg.norm(lead)
            if all(np.linalg.norm(guess - centre) > 1.5 for centre in centres):
                centres.append(guess)
    return centres


def spread_centres(known: list[Array], failures: Array) -> list[Array]:
    """Add to `known` the likeliest failures that stand apart from it and from one another."""
    centres = list(known)
    if len(failures):
        radius = np.linalg.norm(failures, axis=1)
        candidates = failures[np.argsort(radius)][np.sort(radius) < radius.min() + 2.5]
        apart = max(1.5, np.sqrt(failures.shape[1]))
        for i in range(_MOST_CENTRES):
            if i == len(centres):
                centres.append(candidates[0])
            candidates = candidates[np.linalg.norm(candidates - centres[i], axis=1) > apart]
            if not len(candidates):
                break
    return centres


def pull_in(run: Run, centres: Array, rounds: int) -> Array:
    """Bisect each failing point towards the origin, to near the edge of its region."""
    near, far = np.zeros(len(centres)), np.ones(len(centres))
    for _ in range(rounds):
        middle = (near + far) / 2
        fails = run.combine(run.admitted_margins(middle[:, None] * centres)) < 0
        near, far = np.where(fails, near, middle), np.where(fails, middle, far)
    return far[:, None] * centres


def adapt(mixture: Mixture, failures: Array) -> Mixture:
    """Move each centre towards the failures it accounts for, and weight it by their probability."""
    if not len(failures):
        return mixture
    parts = mixture.log_parts(failures)
    importance = scipy.special.softmax(-scipy.special.logsumexp(parts, axis=1))
    shares = importance[:, None] * scipy.special.softmax(parts[:, :-1], axis=1) + 1e-100
    mass, centres = shares.sum(axis=0), mixture.centres[:-1]
    effective = mass**2 / (shares**2).sum(axis=0)
    # A mean of few samples in many dimensions is mostly noise, so it moves its centre only a little.
    trust = np.where(mass > 1e-50, effective / (effective + failures.shape[1]), 0.0)
    centres = centres + trust[:, None] * (shares.T @ failures / mass[:, None] - centres)
    # Every centre keeps some weight: a region that looked small may have been unlucky.
    return Mixture.around(centres, 0.8 * mass / mass.sum() + 0.2 / len(mass))
