"""The operating window: slurry too low lets the wall collapse, and slurry too high fractures the clay.

A sampled panel stands for one interval of slurry levels. Finding its two ends once gives the reliability of every
level that the site might aim for, by averaging over the level's scatter. This goes beyond the thesis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import Array, count, finite, non_negative, positive, require
from georel.errors import InputError
from georel.reliability._tables import Printable, Table
from georel.reliability.problem import Problem
from georel.reliability.variables import Normal
from georel.studies.trench.cases import REQUIRED
from georel.studies.trench.excavation import at_stage, stage_depths
from georel.studies.trench.slurry import same_ground

if TYPE_CHECKING:
    import pandas as pd

_PER_METRE = 100  # levels are resolved to a centimetre
_LENGTHS, _SURCHARGES = (2.0, 20.0), (0.0, 100.0)  # the ranges searched, in m and kPa


@dataclass(frozen=True, repr=False)
class Window(Printable):
    """What the site may do and still reach the `target` reliability. A limit is None where no value reaches it.

    band: the least and the greatest mean slurry drop, in m.
    best_drop, best_reliability: the most reliable mean level, whether or not it reaches the target.
    longest_panel, allowed_surcharge: in m and kPa. Each closes the band to a single level, with the other as it
        is in the case, so they cannot be used together. They are searched from 2 to 20 m and from 0 to 100 kPa.
    depths: the stages that were checked.
    """

    target: float
    band: tuple[float, float] | None
    best_drop: float
    best_reliability: float
    longest_panel: float | None
    allowed_surcharge: float | None
    depths: tuple[float, ...]

    def _page(self) -> tuple[str, list[Table], list[str]]:
        def limit(value: float | None, ends: tuple[float, float], unit: str) -> str:
            if value is None:
                return f"none, not even {ends[0]:g} {unit}"
            return f"{np.floor(10 * value) / 10:.1f} {unit}" + " or more" * (value == ends[1])

        rows = [
            ["quantity", "value"],
            ["band of slurry drop", "{:.2f} to {:.2f} m".format(*self.band) if self.band else "none"],
            ["best slurry drop", f"{self.best_drop:.2f} m, reliability {self.best_reliability:.3f}"],
            ["longest panel", limit(self.longest_panel, _LENGTHS, "m")],
            ["allowed surcharge", limit(self.allowed_surcharge, _SURCHARGES, "kPa")],
        ]
        first, last, stages = self.depths[0], self.depths[-1], len(self.depths)
        checked = f"at {stages} stages from {first:g} to {last:g} m" if stages > 1 else f"at {last:g} m deep only"
        notes = [f"Checked {checked}. Each of the last two limits holds alone, at its own best level."]
        title = "Operating window" if self.band else "No operating window"
        return f"{title} for a reliability of {self.target:g}", [rows], notes


class _Panels:
    """Fixed draws of everything in a case but the slurry level."""

    def __init__(self, problem: Problem, depths: ArrayLike, n: int, seed: int) -> None:
        problem = same_ground(problem)
        level = problem.random.get("slurry_drop")
        if level is not None and not isinstance(level, Normal):
            raise InputError(f"slurry_drop = {level!r} cannot be used: a window needs a number or a gr.Normal.")
        self.scatter, self.depths = level.std if level else 0.0, stage_depths(problem, depths)
        self.problem = problem = problem.replace(slurry_drop=0.0)
        # One Sobol net is quicker and more even than the sixteen that `sample` draws for the sake of an interval.
        net = scipy.stats.qmc.Sobol(problem.dimension, rng=seed).random_base2(int(np.ceil(np.log2(count("n", n)))))
        drawn = problem.from_standard(scipy.special.ndtri(np.maximum(net, 2**-31)))
        assert problem.admissible is not None
        kept = problem.admissible(**drawn, **problem.constants)
        require("n", n, kept.sum() >= 100, f"only {kept.sum()} draws are admissible; raise it, or check the bounds")
        drawn = {name: column[kept] for name, column in drawn.items()}
        self.values = {**problem.constants, **drawn}
        self.fractures = np.broadcast_to(-problem.margins(drawn).get("fracturing", np.inf), kept.sum())

    def reliability(self, drops: Array, name: str, means: Any) -> Array:
        """A row for each of the `means` of one input, and a column for each mean drop. A random input keeps its cov."""
        spread = self.values[name] / self.problem.means[name] if name in self.problem.random else 1.0
        varied = np.outer(means, np.broadcast_to(spread, self.fractures.shape))
        values = {k: v if np.ndim(v) == 0 else np.tile(v, len(varied)) for k, v in self.values.items()}
        collapses = self._collapses(values | {name: varied.ravel()}, varied.size).reshape(varied.shape)
        return np.array([self._average(drops, row) for row in collapses])

    def _collapses(self, values: dict[str, Any], size: int) -> Array:
        """The drop beyond which each panel fails at some stage; minus infinity if it fails even when full."""
        from scipy.optimize.elementwise import find_root

        def overload(drop: Array, index: Any, depth: Any) -> Any:
            x = {k: v if np.ndim(v) == 0 else v[index.astype(int)] for k, v in values.items()} | {"slurry_drop": drop}
            margin = np.minimum(*(self.problem.limit_states[mode](**at_stage(x, depth)) for mode in ("wall", "base")))
            return REQUIRED / (margin + REQUIRED) - 1  # 1/F is finite, and nearly linear in the drop

        limit = np.full(size, np.inf)
        for depth in self.depths:
            lowest, index = np.minimum(limit, depth), np.flatnonzero(limit > 0)
            if len(index := index[overload(lowest[index], index, depth) > 0]):
                root = find_root(overload, (0, lowest[index]), args=(index, depth), tolerances={"xatol": 1e-3})
                limit[index] = np.where(root.success, root.x, -np.inf)
        return limit

    def _average(self, drops: Array, collapses: Array) -> Any:
        ends = np.sort(self.fractures), np.sort(np.maximum(collapses, self.fractures))

        def standing(drop: Array) -> Array:
            return (np.searchsorted(ends[0], drop, "right") - np.searchsorted(ends[1], drop)) / len(collapses)

        if not self.scatter:
            return standing(drops)
        # As in the cases, levels above the ground or below the toe are left out.
        cells = (np.arange(round(self.depths[-1] * _PER_METRE)) + 0.5) / _PER_METRE
        share = standing(cells)
        steps = np.diff(share, prepend=0, append=0)
        edges = np.flatnonzero(steps)
        beyond = scipy.special.ndtr((drops[:, None] - np.append(edges, [0, len(cells)]) / _PER_METRE) / self.scatter)
        return np.clip(beyond[:, :-2] @ steps[edges] / (beyond[:, -2] - beyond[:, -1]), 0, 1)


def window_map(
    problem: Problem,
    slurry_drops: ArrayLike,
    slurry_weights: ArrayLike,
    *,
    depths: ArrayLike = (),
    n: int = 4096,
    seed: int = 1,
) -> "pd.DataFrame":
    """The reliability of a `case`, with a row for each mean slurry weight and a column for each mean slurry drop.

    The other arguments are those of `operating_window`.
    """
    import pandas as pd

    panels = _Panels(problem, depths, n, seed)
    drops = np.ravel(non_negative("slurry_drops", slurry_drops))
    require("slurry_drops", drops, drops <= panels.depths[-1], "it cannot exceed the depth")
    weights = np.ravel(positive("slurry_weights", slurry_weights))
    table = pd.DataFrame(panels.reliability(drops, "slurry_weight", weights), weights, drops)
    return table.rename_axis(index="slurry_weight", columns="slurry_drop")


def operating_window(
    problem: Problem, target: float = 0.95, *, depths: ArrayLike = (), n: int = 4096, seed: int = 1
) -> Window:
    """The band of slurry level, the longest panel and the allowed surcharge that give a `case` a target reliability.

    The case gives the scatter of the level (none in cases 1 to 3); its mean level plays no part. Make it with
    fracturing=True, or nothing stops the band at the top.

    depths: stages to check besides the final depth, such as range(2, 20). A shallow one often governs.
    n: Sobol draws of the ground, rounded up to a power of two. The default is good to about 0.001 in reliability
        (0.003 if the level has no scatter). A target close to 1 needs more: n (1 - target) must be at least 20.
    """
    goal = float(finite("target", target))
    require("target", goal, 0 < goal < 1, "give a reliability between 0 and 1, such as 0.95")
    panels = _Panels(problem, depths, n, seed)
    require("n", n, n * (1 - goal) >= 20, f"a target of {goal:g} needs n = {np.ceil(20 / (1 - goal)):.0f} or more")
    drops = np.arange(int(panels.depths[-1] * _PER_METRE) + 1) / _PER_METRE

    def largest(name: str, ends: tuple[float, float]) -> float | None:
        return _last_passing(lambda value: panels.reliability(drops, name, [value]).max() - goal, *ends)

    (curve,) = panels.reliability(drops, "length", [problem.means["length"]])
    band = drops[curve >= goal]
    return Window(
        target=goal,
        band=(float(band[0]), float(band[-1])) if len(band) else None,
        best_drop=float(drops[curve.argmax()]),
        best_reliability=float(curve.max()),
        longest_panel=largest("length", _LENGTHS),
        allowed_surcharge=largest("surcharge", _SURCHARGES),
        depths=tuple(panels.depths.tolist()),
    )


def _last_passing(surplus: Callable[[float], float], low: float, high: float) -> float | None:
    surplus = cache(surplus)
    if surplus(low) < 0:
        return None
    return high if surplus(high) >= 0 else float(scipy.optimize.brentq(surplus, low, high, xtol=0.01))
