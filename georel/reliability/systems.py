"""Bounds on a system's probability of failure, from the first-order results of its modes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from georel.errors import InputError
from georel.reliability import _multinormal
from georel.reliability._run import require_problem
from georel.reliability._tables import Frozen, Table
from georel.reliability.first_order import FormResult, form, mode_correlation
from georel.reliability.problem import Problem
from georel.reliability.results import Result, probability


@dataclass(frozen=True, repr=False, kw_only=True)
class BoundsResult(Result):
    """`pf` is the first-order multinormal value; `correlation` is by pair of modes, in either order."""

    unimodal: tuple[float, float]
    bimodal: tuple[float, float]
    correlation: Mapping[tuple[str, str], float]
    modes: Mapping[str, FormResult]

    def _details(self) -> list[Table]:
        bounds = {"unimodal": self.unimodal, "bimodal": self.bimodal}
        modes = [["mode", "beta", "pf", *(f"ρ with {name}" for name in self.modes)]]
        for a, mode in self.modes.items():
            rho = [f"{round(self.correlation[a, b], 3) + 0.0:.3f}" for b in self.modes]
            modes.append([a, f"{mode.beta:.3f}", probability(mode.pf), *rho])
        return [
            [["bounds", "lower", "upper"], *([k, *map(probability, v)] for k, v in bounds.items())],
            modes,
        ]


def system_bounds(problem: Problem) -> BoundsResult:
    """Unimodal and bimodal bounds on pf. They bound the linearised system: exact where the modes are linear.

    Series, unimodal: max p_i to 1 - ∏(1 - p_i), or to Σ p_i if any modes correlate negatively.
    Series, bimodal (Ditlevsen), likeliest mode first: Σ max(0, p_i - Σ_{j<i} p_ij) to Σ (p_i - max_{j<i} p_ij).
    Parallel, unimodal: ∏ p_i (with a negative correlation, max(0, 1 - Σ(1 - p_i))) to min p_i.
    Parallel, bimodal: the same lower bound, to min p_ij; with two modes, p_12 itself.
    """
    require_problem(problem)
    if len(problem.limit_states) < 2:
        raise InputError("system_bounds needs a system: give Problem a dict of two or more limit states.")
    first = form(problem)
    names, rho = list(first.modes), mode_correlation(first.modes)
    beta = np.array([mode.beta for mode in first.modes.values()])
    p = np.array([mode.pf for mode in first.modes.values()])
    joint = np.diag(p)
    for i, j in combinations(range(len(p)), 2):
        joint[i, j] = joint[j, i] = _multinormal.all_exceed(beta[[i, j]], rho[np.ix_([i, j], [i, j])])
    associated = bool(np.all(rho > -1e-9))
    if problem.system == "series":
        with np.errstate(divide="ignore"):
            unimodal = p.max(), -np.expm1(np.log1p(-p).sum()) if associated else min(1, p.sum())
        order = np.argsort(-p)
        earlier = np.tril(joint[np.ix_(order, order)], -1)
        bimodal = (
            np.maximum(p[order] - earlier.sum(axis=1), 0).sum(),
            min(1, p.sum() - earlier.max(axis=1).sum()),
        )
    else:
        unimodal = p.prod() if associated else max(0, 1 - (1 - p).sum()), p.min()
        bimodal = joint.min() if len(p) == 2 else unimodal[0], joint.min()
    return BoundsResult(
        method=f"First-order {problem.system} system",
        beta=first.beta,
        pf=first.pf,
        calls=first.calls,
        notes=tuple(note for note in first.notes if "governing" not in note),
        unimodal=(float(unimodal[0]), float(unimodal[1])),
        bimodal=(float(bimodal[0]), float(bimodal[1])),
        correlation=Frozen({(a, b): float(rho[i, j]) for i, a in enumerate(names) for j, b in enumerate(names)}),
        modes=first.modes,
    )
