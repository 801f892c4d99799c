"""Monte Carlo simulation, in batches so that memory does not grow with the number of samples."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from georel._checks import Array, count, one_of, positive, require
from georel.errors import InputError, warn
from georel.reliability import _intervals
from georel.reliability._calling import take
from georel.reliability._run import Run, generator, seed_of
from georel.reliability._tables import Frozen
from georel.reliability.problem import Problem
from georel.reliability.results import SamplingResult, beta_from_pf, probability

if TYPE_CHECKING:
    import pandas as pd

_TITLES = {"random": "Monte Carlo", "lhs": "Monte Carlo, Latin hypercube", "sobol": "Monte Carlo, Sobol"}
_LARGEST_BATCH = 2**15
_BLOCKS = 16
# `admissible` must keep one sample in this many, judged once enough have been drawn.
_RAREST, _ENOUGH = 1000, 100_000


def monte_carlo(
    problem: Problem,
    n: int | None = None,
    *,
    seed: int | None = None,
    sampler: str = "random",
    target_cov: float | None = None,
    nan: str = "raise",
) -> SamplingResult:
    """Count the failures among n accepted samples (100,000 by default). A seed repeats a run exactly.

    sampler: "random", "lhs" (Latin hypercube) or "sobol". The last two are drawn as 16 or more independent
        blocks, and the scatter between blocks gives the interval.
    target_cov: stop once the standard error is this fraction of pf; n (then 100 million by default) is the cap.
    nan: a limit state that gives NaN is an error, unless such samples are to count as "fail" or "safe".
    """
    one_of("sampler", sampler, _TITLES)
    if target_cov is not None:
        require("target_cov", target_cov, positive("target_cov", target_cov) < 1, "give a ratio: 5 % is 0.05")
    n = count("n", n) if n is not None else 100_000 if target_cov is None else 100_000_000
    run = Run(problem, nan)
    # Small blocks let a run with a target stop early.
    planned = n if target_cov is None else min(n, 1024 * _BLOCKS)
    tally = Tally(run, seed_of(seed), sampler, planned)
    with run.progress(n):
        try:
            while tally.n < n and not (target_cov and tally.reached(target_cov)):
                tally.add(n - tally.n)
        except KeyboardInterrupt as stop:
            if tally.n:
                stop.add_note(f"Interrupted after {tally.n:,} samples, at pf = {probability(tally.result().pf)}.")
            raise
    result = tally.result()
    if target_cov and not tally.reached(target_cov):
        note = (
            f"target_cov = {target_cov:g} was not reached in n = {n:,} samples ({result.failures} failures): "
            "raise n, or use gr.analyze for a rare failure."
        )
        warn(note)
        result = replace(result, notes=(*result.notes, note))
    return result


def sample(problem: Problem, n: int, *, seed: int | None = None, sampler: str = "random") -> "pd.DataFrame":
    """A table of n admissible samples of the random variables: those `monte_carlo` uses with the same seed."""
    import pandas as pd

    one_of("sampler", sampler, _TITLES)
    n = count("n", n)
    draws, parts, size = Draws(Run(problem), seed_of(seed), sampler, n), [], 0
    while size < n:
        values, taken = draws.next(n - size)
        parts.append(values)
        size += taken
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in problem.random})


class Draws:
    """Batches of admissible samples. Batch sizes depend on nothing but their number, so runs share samples."""

    def __init__(self, run: Run, seed: int, sampler: str, planned: int) -> None:
        self.run, self.drawn, self.accepted = run, 0, 0
        self._points = _standard_points(run.problem.dimension, seed, sampler, planned)

    def next(self, most: int) -> tuple[dict[str, Any], int]:
        u = next(self._points)
        if self.run.problem.admissible is None:
            u = u[:most]
        values, drawn, size = self.run.values(u), len(u), len(u)
        if self.run.problem.admissible is not None:
            kept = np.flatnonzero(self.run.admits(values, drawn))[:most]
            values, size = take(values, kept), len(kept)
            drawn = int(kept[-1]) + 1 if size == most else drawn
        self.drawn += drawn
        self.accepted += size
        if self.drawn >= _ENOUGH and self.accepted * _RAREST < self.drawn:
            raise InputError(
                f"admissible kept only {self.accepted:,} of {self.drawn:,} samples: check its bounds and their "
                "units against the variables, or truncate the variables themselves."
            )
        return values, size


def admissible_share(run: Run, seed: int) -> tuple[float, float]:
    """The probability of being admissible, and the cov of that estimate. It calls no limit state."""
    if run.problem.admissible is None:
        return 1.0, 0.0
    draws = Draws(run, seed + 1, "random", 0)
    while draws.drawn < 4 * _ENOUGH:
        draws.next(_LARGEST_BATCH)
    share = draws.accepted / draws.drawn
    return share, float(np.sqrt((1 - share) / draws.accepted))


def never_failed(plain: SamplingResult, run: Run) -> SamplingResult:
    """The answer of a method for rare failures that found none: the bound from its plain samples."""
    if plain.failures:
        return replace(plain, calls=run.calls)
    note = (
        f"No failure region was found in {run.calls:,} calls; the interval is that of {plain.n:,} plain samples. "
        "g must be negative at failure: for a safety factor F, return F - 1."
    )
    warn(note)
    return replace(plain, calls=run.calls, notes=(note,))


def _standard_points(dimension: int, seed: int, sampler: str, planned: int) -> Iterator[Array]:
    largest = min(_LARGEST_BATCH, 2 ** max(8, int(np.log2(2**21 / dimension))))
    block = min(largest, 2 ** int(np.log2(max(1, planned // _BLOCKS))))
    for number in itertools.count():
        rng = generator(seed, number)
        if sampler == "random":
            # Small batches first: a short run draws little, and a slow limit state reports early.
            yield rng.standard_normal((dimension, min(largest, 1024 << min(number, 5)))).T
        else:
            design = scipy.stats.qmc.Sobol if sampler == "sobol" else scipy.stats.qmc.LatinHypercube
            yield scipy.special.ndtri(np.clip(design(dimension, rng=rng).random(block), 2**-53, 1 - 2**-53))


class Tally:
    """Running counts of failures: of the system first, then of each limit state."""

    def __init__(self, run: Run, seed: int, sampler: str = "random", planned: int = 0) -> None:
        self.run, self.seed, self.sampler = run, seed, sampler
        self.draws = Draws(run, seed, sampler, planned)
        self.n = self._undefined = 0
        self.failures = np.zeros(1 + len(run.callers), dtype=int)
        self._blocks: list[Array] = []

    def add(self, most: int) -> None:
        """Simulate one more batch, of at most `most` samples."""
        values, size = self.draws.next(most)
        if size == 0:
            return
        before = self.run.undefined
        margins = self.run.judged(values, size)
        self._undefined += self.run.undefined - before
        failed = np.append(np.count_nonzero(self.run.combine(margins) < 0), (margins < 0).sum(axis=1))
        self.failures, self.n = self.failures + failed, self.n + size
        if self.sampler != "random":
            self._blocks.append(np.append(failed, size).astype(float))
        # Go on a little after a NaN, so that the share in the message is a good one.
        if self.n >= _ENOUGH or self.run.error is not None:
            self._refuse_undefined()

    def fill(self, n: int) -> "Tally":
        while self.n < n:
            self.add(n - self.n)
        self._refuse_undefined()
        return self

    def _refuse_undefined(self) -> None:
        if self._undefined:
            share = f"{100 * self._undefined / self.n:.2g} %"
            self.run.refuse_undefined(f"{share} of the samples ({self._undefined:,} of {self.n:,})")

    def as_plain(self, instead: str) -> SamplingResult:
        result = self.result()
        note = f"Failure is not rare here, so plain samples serve better than {instead}."
        return replace(result, notes=(*result.notes, note))

    def reached(self, target_cov: float) -> bool:
        return bool(self.failures[0] >= 10 and self._error(0)[0] <= target_cov * self.failures[0] / self.n)

    def _error(self, column: int) -> tuple[float, bool]:
        """The standard error, and whether it comes from the scatter between blocks."""
        failures = int(self.failures[column])
        # With few failures the blocks say little about their own scatter; the binomial is then the safe side.
        if len(self._blocks) >= _BLOCKS and min(failures, self.n - failures) >= 50:
            blocks = np.array(self._blocks)
            return _intervals.replicate_error(blocks[:, column], blocks[:, -1]), True
        return float(np.sqrt(failures * (1 - failures / self.n)) / self.n), False

    def _estimate(self, column: int) -> SamplingResult:
        failures = int(self.failures[column])
        pf, (error, by_blocks) = failures / self.n, self._error(column)
        return SamplingResult(
            method=_TITLES[self.sampler],
            beta=beta_from_pf(pf),
            pf=pf,
            calls=self.n,
            interval=_intervals.from_error(pf, error, len(self._blocks) - 1)
            if by_blocks
            else _intervals.binomial(failures, self.n),
            cov=error / pf if failures else np.inf,
            n=self.n,
            failures=failures,
            rejected=self.draws.drawn - self.n,
            seed=self.seed,
        )

    def result(self) -> SamplingResult:
        self._refuse_undefined()
        result, notes = self._estimate(0), self.run.undefined_notes()
        if result.rejected:
            notes += (f"{100 * result.rejected / self.draws.drawn:.1f} % of the draws were not admissible.",)
        if result.failures == 0:
            notes += ("No sample failed: pf is not known to be zero, only to lie in the interval.",)
        names = self.run.callers if self.run.problem.system else ()
        return replace(result, notes=notes, modes=Frozen({m: self._estimate(i + 1) for i, m in enumerate(names)}))
