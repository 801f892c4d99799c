"""What the methods return: frozen records that print as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import finite, require
from georel.errors import InputError
from georel.reliability._tables import Frozen, Printable, Table


def beta_from_pf(pf: ArrayLike) -> Any:
    """The reliability index of a probability of failure: β = -Φ⁻¹(Pf)."""
    p = finite("pf", pf)
    require("pf", p, (p >= 0) & (p <= 1), "a probability lies between 0 and 1 (5 % is 0.05)")
    beta = 0.0 - scipy.special.ndtri(p)
    return beta if p.ndim else float(beta)


def pf_from_beta(beta: ArrayLike) -> Any:
    """The probability of failure of a reliability index: Pf = Φ(-β)."""
    index = np.asarray(beta, dtype=float)
    if np.isnan(index).any():
        raise InputError("beta = nan cannot be used: give a number.")
    pf = scipy.special.ndtr(-index)
    return pf if index.ndim else float(pf)


def probability(p: float) -> str:
    return f"{p:.2e}" if 0 < p < 1e-3 else f"{p:.4g}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Printable):
    """`calls` counts the points at which the limit state was evaluated; `notes` says what to keep in mind."""

    method: str
    beta: float
    pf: float
    calls: int
    notes: tuple[str, ...] = ()

    @property
    def reliability(self) -> float:
        return 1 - self.pf

    def _summary(self) -> dict[str, str]:
        nines = int(-np.log10(self.pf)) if 1e-12 < self.pf < 1 else 0
        return {
            "beta": f"{self.beta:.3f}",
            "pf": probability(self.pf),
            "reliability": f"{self.reliability:.{max(4, nines + 2)}f}",
        }

    def _details(self) -> list[Table]:
        return []

    def _page(self) -> tuple[str, list[Table], Sequence[str]]:
        summary = self._summary() | {"calls": f"{self.calls:,}"}
        return self.method, [[list(summary), list(summary.values())], *self._details()], self.notes


@dataclass(frozen=True, repr=False, kw_only=True)
class SamplingResult(Result):
    """An estimate from samples.

    interval: 95 % confidence interval of pf. cov: the estimate's standard error over pf.
    n, failures, rejected: samples used, those that failed, and those discarded as not admissible.
    seed: repeats the run. modes: for a system, the result of each limit state on the same samples.
    """

    interval: tuple[float, float]
    cov: float
    n: int
    failures: int
    rejected: int = 0
    seed: int
    modes: Mapping[str, "SamplingResult"] = field(default_factory=Frozen)

    def _summary(self) -> dict[str, str]:
        summary = super()._summary()
        low, high = self.interval
        if self.pf == 0:
            summary["beta"] = f"> {beta_from_pf(high):.2f}"
        elif self.pf == 1:
            summary["beta"] = f"< {beta_from_pf(low):.2f}"
        return summary | {
            "95 % interval of pf": f"{probability(low)} to {probability(high)}",
            "samples": f"{self.failures:,} failure{'s' * (self.failures != 1)} in {self.n:,}",
        }

    def _details(self) -> list[Table]:
        summaries = {name: mode._summary() for name, mode in self.modes.items()}
        header = ["mode", *next(iter(summaries.values()), {})]
        return [[header, *([name, *row.values()] for name, row in summaries.items())]] if summaries else []
