"""One panel followed down through every stage of its excavation, as the thesis's conclusions ask."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import Array, positive, require
from georel.reliability._tables import Printable, Table
from georel.reliability.problem import Problem
from georel.reliability.sampling import sample
from georel.studies.trench.cases import REQUIRED
from georel.studies.trench.slurry import same_ground

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Stages(Printable):
    """`table` has, by depth, the central safety_factor, that stage's reliability, and the reliability so_far."""

    table: "pd.DataFrame"

    @property
    def governing_depth(self) -> float:
        """The least reliable stage; among equals, the one with the least central safety factor."""
        return float(self.table.sort_values(["reliability", "safety_factor"]).index[0])

    @property
    def reliability(self) -> float:
        """The probability of passing through every stage."""
        return float(self.table.so_far.iloc[-1])

    def _page(self) -> tuple[str, list[Table], list[str]]:
        rows = [["stage", "depth (m)", "central F", "reliability"]]
        for name, depth in [("final", self.table.index[-1]), ("governing", self.governing_depth)]:
            stage = self.table.loc[depth]
            rows.append([name, f"{depth:g}", f"{stage.safety_factor:.2f}", f"{stage.reliability:.3f}"])
        rows.append([f"all {len(self.table)}", "", "", f"{self.reliability:.3f}"])
        return "Reliability through the excavation", [rows], []


def stage_depths(problem: Problem, depths: ArrayLike | None) -> Array:
    """The depths to check, in order and ending at the panel's own; by default every metre from 2 m."""
    final = problem.means["depth"]
    require("depth", final, "depth" in problem.constants, "stages need a depth that is not random")
    given = np.arange(2, final) if depths is None else positive("depths", depths)
    require("depths", given, given <= final, f"a stage cannot be deeper than the panel, {final:g} m")
    return np.unique(np.append(given, final))


def at_stage(values: dict[str, Any], depth: float) -> dict[str, Any]:
    """The inputs of a panel dug only to `depth`, which is dry until it reaches the slurry's level."""
    return values | {"depth": depth, "slurry_drop": np.minimum(values["slurry_drop"], depth)}


def stages(problem: Problem, depths: ArrayLike | None = None, *, n: int = 20_000, seed: int = 1) -> Stages:
    """The reliability of a `case` at each depth on the way down (every metre from 2 m), and through them all.

    Each sampled panel keeps its soil, slurry and surcharge at every stage. As in analyses 1 and 5, the strengths
    at the toe do not change with its depth. Fracturing, if the case counts it, is the same at every stage.
    """
    import pandas as pd

    problem = same_ground(problem)
    drawn = {**problem.constants, **{k: v.to_numpy() for k, v in sample(problem, n, seed=seed).items()}}
    collapse = [problem.limit_states[mode] for mode in ("wall", "base")]
    intact = standing = problem.margins({k: drawn[k] for k in problem.random}).get("fracturing", np.array(0)) >= 0
    rows = {}
    for depth in stage_depths(problem, depths):
        safe = intact & np.all([margin(**at_stage(drawn, depth)) >= 0 for margin in collapse], axis=0)
        standing = standing & safe
        rows[depth] = collapse[0](**at_stage(dict(problem.means), depth)) + REQUIRED, safe.mean(), standing.mean()
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["safety_factor", "reliability", "so_far"])
    return Stages(table.rename_axis("depth"))
