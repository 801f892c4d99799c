"""The size that meets a target, where each size has a problem of its own because its averaging differs."""

import warnings
from bisect import bisect_left
from collections.abc import Callable
from functools import cache

import numpy as np

from georel.errors import ConvergenceError, InputError, ReliabilityWarning, warn
from georel.reliability.analysis import AnalysisResult, analyze
from georel.reliability.first_order import form
from georel.reliability.problem import Problem

__all__: list[str] = []

PRECISION = 0.05  # cov of a sampled pf, which is about 0.015 in beta
_STEP = 0.05  # m between the sizes that are tried


def first_order_beta(problem: Problem) -> float:
    """FORM's index, held within ±8; NaN if the search fails."""
    try:
        return float(np.clip(form(problem, check=False).beta, -8, 8))
    except ConvergenceError:
        return np.nan


def find_size(
    build: Callable[[float], Problem], ends: tuple[float, float], target: float, seed: int
) -> tuple[dict[float, float], float | None, AnalysisResult | None]:
    """FORM's beta by size, the boldest size that samples at the target or above, and its result.

    `ends` runs from bold to safe. FORM proposes a size; where the samples do not bear it out, they lead the search.
    """
    sizes = np.round(
        _STEP * np.round(np.linspace(*ends, round(abs(ends[1] - ends[0]) / _STEP) + 1) / _STEP), 2
    ).tolist()

    @cache
    def problem(i: int) -> Problem | None:
        try:
            return build(sizes[i])
        except InputError:  # the trend does not reach the depth that this size needs
            return None

    @cache
    def beta(i: int) -> float:
        return first_order_beta(built) if (built := problem(i)) else np.nan

    @cache
    def sampled(i: int) -> AnalysisResult | None:
        return analyze(built, seed=seed, target_cov=PRECISION) if (built := problem(i)) else None

    def enough(i: int) -> bool:
        return (result := sampled(i)) is not None and result.beta >= target

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReliabilityWarning)  # only the final size's doubts matter
        grid = sorted({int(np.abs(np.subtract(sizes, size)).argmin()) for size in np.geomspace(*ends, 13)})
        grid = [i for i in grid if problem(i)] or grid
        high = next((i for i in grid if beta(i) >= target), grid[-1])
        low = max((i for i in grid if i < high), default=high)
        guess = bisect_left(range(high), True, low, key=lambda i: beta(i) >= target)
        borne_out = (first := sampled(guess)) and enough(guess) and abs(first.beta - beta(guess)) < 0.1
        at = guess if borne_out else _search(enough, guess, grid[0], grid[-1])
        curve = {sizes[i]: beta(i) for i in {*grid, grid[0] if at is None else at} if np.isfinite(beta(i))}
        check = None if at is None else sampled(at)

    bold, safe = sizes[grid[0]], sizes[grid[-1]]
    if at is None:
        span = f"{min(bold, safe):g} to {max(bold, safe):g} m"
        warn(f"No size from {span} reaches beta = {target:g}: change another input, or test more.")
    elif at == grid[0]:
        warn(f"Every size searched meets the target, down to the boldest, {bold:g} m.")
    else:
        build(sizes[at])  # repeats any warning that the trend is stretched for this size
    return dict(sorted(curve.items())), None if at is None else sizes[at], check


def _search(enough: Callable[[int], bool], start: int, first: int, last: int) -> int | None:
    """The first index that is enough, by growing strides from `start` and then by halving."""
    low = high = start
    stride = 1
    while not enough(high):
        if high == last:
            return None
        low, high, stride = high, min(high + stride, last), 4 * stride
    while low > first and enough(low):
        low, high, stride = max(low - stride, first), low, 4 * stride
    return bisect_left(range(high), True, low, key=enough)
