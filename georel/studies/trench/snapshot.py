"""Everything the trench explorer shows for one position of its controls."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from georel._checks import Array
from georel.models.trench import Wedge, critical_wedge
from georel.reliability.sampling import sample
from georel.reliability.variables import Normal
from georel.studies.trench.analyses import THESIS_SAMPLES
from georel.studies.trench.cases import REQUIRED, case


@dataclass(frozen=True)
class Snapshot:
    means: Mapping[str, float]
    wedge: Wedge
    safety_factors: Array
    reliability: Mapping[str, float]


def snapshot(number: int, strength: float, strength_cov: float, **changes: Any) -> Snapshot:
    """A case on 5,000 fixed draws. `strength` is the mean c_T; c_v and the bounds keep their proportion to it."""
    thesis = case(1).random
    c_t, c_v = thesis["c_triaxial"], thesis["c_vane"]
    problem = case(
        number,
        c_triaxial=Normal(strength, cov=strength_cov),
        c_vane=Normal(strength * c_v.mean / c_t.mean, cov=strength_cov * c_v.cov / c_t.cov),
        scale_bounds=True,
        **changes,
    )
    margins = problem.margins(sample(problem, THESIS_SAMPLES, seed=1))
    safe = {mode: margin >= 0 for mode, margin in margins.items()}
    safe["system"] = np.all(list(safe.values()), axis=0)
    mechanics: dict[str, Any] = {name: mean for name, mean in problem.means.items() if name != "water_table"}
    return Snapshot(
        means=problem.means,
        wedge=critical_wedge(**mechanics),
        safety_factors=margins["wall"] + REQUIRED,
        reliability={mode: float(kept.mean()) for mode, kept in safe.items()},
    )
