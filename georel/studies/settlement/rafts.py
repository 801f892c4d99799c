"""A compensated raft as a reliability problem, and the load statistics of section 3.3.2."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import non_negative, positive, require
from georel.errors import InputError
from georel.models.settlement import Profile, distortion, settlement
from georel.reliability.families import Lognormal
from georel.reliability.problem import Problem
from georel.reliability.variables import Normal
from georel.studies.settlement.calibration import DEPTH, RELIEF, lake_profile

LOAD_COV = 0.076
SETTLEMENT_LIMIT = 0.30  # m
DISTORTION_LIMIT = 0.004


def load_cov(area: ArrayLike, live_share: ArrayLike) -> Any:
    """The cov of dead plus live load, taken as independent: 0.08 for dead, 0.25 + 1.4 / √area for live (eq. 122).

    area: m², over which the live load acts. live_share: mean live load over mean total load.
    """
    share = non_negative("live_share", live_share)
    require("live_share", share, share <= 1, "give a ratio: 10 % is 0.1")
    return np.hypot(0.08 * (1 - share), (0.25 + 1.4 / np.sqrt(positive("area", area))) * share)


def raft(
    width: float,
    length: float,
    *,
    pressure: Any = RELIEF,
    depth: float = DEPTH,
    load_cov: float = LOAD_COV,
    soil_cov: float = 0,
    settlement_limit: float = SETTLEMENT_LIMIT,
    distortion_limit: float = DISTORTION_LIMIT,
    heave_limit: float = SETTLEMENT_LIMIT,
    profile: Profile | None = None,
) -> Problem:
    """A flexible rectangular raft, by default fully compensated on `lake_profile()`: a series system of four modes.

        settlement   the centre sinks by more than settlement_limit (m)
        distortion   it dishes by more than distortion_limit, from centre to corner
        heave        the centre rises by more than heave_limit (m), or it arches by more than distortion_limit
        flotation    the building weighs less than the water pressure under it

    pressure: gross, in kPa. A number is the mean of a normal with `load_cov`; a variable is used as it is.
    soil_cov: of `compressibility`, a lognormal factor of mean 1 on every movement. It is the same across the site.
    The sizes, the depth and the limits are constants of the problem, for `gr.design` and `gr.sweep`.
    """
    ground = lake_profile() if profile is None else profile
    for name, cov in (("load_cov", load_cov), ("soil_cov", soil_cov)):
        require(name, cov, non_negative(name, cov) <= 2, "give a ratio: 20 % is 0.2")
    if not hasattr(pressure, "cdf"):
        mean = float(positive("pressure", pressure))
        pressure = Normal(mean, cov=load_cov) if load_cov else mean
    limits = {"settlement_limit": settlement_limit, "distortion_limit": distortion_limit, "heave_limit": heave_limit}
    constants = {name: float(positive(name, v)) for name, v in ({"width": width, "length": length} | limits).items()}
    # Bad ground or a bad depth is refused here, and not in the middle of an analysis.
    settlement(ground, 0, (width, length), 0)
    ground.total_stress(depth)

    def move(model: Any, pressure: Any, width: Any, length: Any, depth: Any) -> Any:
        # A raft that floats has failed already, and the model refuses it. Its rise is extended in a straight line,
        # so that every sample has a margin and FORM has a slope to follow.
        uplift = ground.pore_pressure(depth)
        beyond = np.maximum(uplift - pressure, 0) / np.maximum(ground.effective_stress(depth), 1)
        return (1 + beyond) * model(ground, np.maximum(pressure, uplift), (width, length), depth)

    def sinks(pressure: Any, compressibility: Any, width: Any, length: Any, depth: Any, settlement_limit: Any) -> Any:
        return settlement_limit - compressibility * move(settlement, pressure, width, length, depth)

    def dishes(pressure: Any, compressibility: Any, width: Any, length: Any, depth: Any, distortion_limit: Any) -> Any:
        return distortion_limit - compressibility * move(distortion, pressure, width, length, depth)

    def rises(
        pressure: Any,
        compressibility: Any,
        width: Any,
        length: Any,
        depth: Any,
        heave_limit: Any,
        distortion_limit: Any,
    ) -> Any:
        centre, slope = (move(model, pressure, width, length, depth) for model in (settlement, distortion))
        return 1 + compressibility * np.minimum(centre / heave_limit, slope / distortion_limit)

    def floats(pressure: Any, depth: Any) -> Any:
        return pressure - ground.pore_pressure(depth)

    return Problem(
        {"settlement": sinks, "distortion": dishes, "heave": rises, "flotation": floats},
        {"pressure": pressure, "compressibility": Lognormal(1, cov=soil_cov) if soil_cov else 1, "depth": depth}
        | constants,
        vectorized=True,
        thread_safe=True,
    )


def critical_pressure(problem: Problem, mode: str) -> float:
    """The pressure (kPa) at which a mode of `raft` is just met, with everything else at its mean."""
    single = problem.mode(mode).replace(pressure=Normal(0, 1))  # `margins` varies only what is random

    def margin(pressure: float) -> float:
        return float(single.margins({"pressure": pressure})["g"])

    low, high = 0.0, problem.means["pressure"]
    for _ in range(10):
        if margin(low) * margin(high) <= 0:
            return float(scipy.optimize.brentq(margin, low, high))
        low, high = high, 2 * high
    raise InputError(f"mode = {mode!r} has no critical pressure: its limit is not reached between 0 and {low:g} kPa.")
