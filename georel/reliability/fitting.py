"""Distributions fitted to test results, and the correlation between two sets of results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from georel._checks import Array, one_of, require
from georel.errors import InputError
from georel.reliability._tables import Printable, Table
from georel.reliability.families import Gamma, Gumbel, Lognormal, Weibull
from georel.reliability.variables import Normal, Variable

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["FAMILIES", "Correlation", "Fit", "correlation", "fit", "rank"]

_REPLICAS = 999
_LARGEST_REPLICA = 400  # beyond this size the statistic's distribution no longer changes


def complete(least: int, **given: ArrayLike) -> list[Array]:
    """The rows in which no column is NaN, of which there must be `least` that are not all equal."""
    columns = []
    for name, values in given.items():
        try:
            column = np.asarray(values, dtype=float)
        except (TypeError, ValueError):
            column = np.empty(())
        if column.ndim != 1:
            raise InputError(f"{name} = {values!r:.60} cannot be used: give a list or a column of numbers.")
        require(name, column, ~(np.abs(column) > 1e100), "give finite numbers, with NaN for a missing one")
        columns.append(column)
    if len({len(column) for column in columns}) > 1:
        raise InputError(f"{' and '.join(given)} differ in length: give one of each for every test.")
    kept = ~np.isnan(columns).any(axis=0)
    if kept.sum() < least:
        raise InputError(f"There are {kept.sum()} usable tests in {' and '.join(given)}: give at least {least}.")
    for name, column in zip(given, columns, strict=True):
        if least > 1 and np.ptp(column[kept]) <= 1e-6 * np.abs(column[kept]).max():
            raise InputError(f"{name} is {column[kept][0]:g} in every test: give values that vary.")
    return [column[kept] for column in columns]


# Each estimator fits along the last axis, so that a thousand replicas are fitted at once.
# It returns its two parameters, and log F and log (1 - F) at each value.


def _normal(x: Array) -> tuple[Any, Any, Array, Array]:
    mean, std = x.mean(-1, keepdims=True), x.std(-1, ddof=1, keepdims=True)
    z = (x - mean) / std
    return mean, std, scipy.special.log_ndtr(z), scipy.special.log_ndtr(-z)


def _gumbel(x: Array) -> tuple[Any, Any, Array, Array]:
    low, size = x.min(-1, keepdims=True), x.std(-1, keepdims=True)
    y = (x - low) / size
    scale = np.full_like(size, 0.78)
    for _ in range(100):
        weights = np.exp(-y / scale)
        weights /= weights.sum(-1, keepdims=True)
        first, second = ((weights * y**k).sum(-1, keepdims=True) for k in (1, 2))
        step = (scale - y.mean(-1, keepdims=True) + first) / (1 + (second - first**2) / scale**2)
        scale = np.maximum(scale - step, scale / 2)
        if np.abs(step).max() < 1e-10:
            break
    mode = -scale * np.log(np.exp(-y / scale).mean(-1, keepdims=True))
    below = -np.exp((mode - y) / scale)
    return low + size * mode, size * scale, below, np.log(-np.expm1(below))


def _gamma(x: Array) -> tuple[Any, Any, Array, Array]:
    mean = x.mean(-1, keepdims=True)
    gap = -np.log(x / mean).mean(-1, keepdims=True)
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)  # within 1.5 % of the root
    for _ in range(4):
        step = (np.log(shape) - scipy.special.digamma(shape) - gap) / (1 / shape - scipy.special.polygamma(1, shape))
        shape = np.where(shape < 1e5, shape - step, shape)  # above that, the start is exact and the step is noise
    y = x * shape / mean
    return mean, shape, np.log(scipy.special.gammainc(shape, y)), np.log(scipy.special.gammaincc(shape, y))


def _as_weibull(mode: float, scale: float) -> Variable:
    first, second = scipy.special.gammaln([1 + scale, 1 + 2 * scale])
    mean = np.exp(first - mode)
    return Weibull(mean, mean * np.sqrt(np.expm1(second - 2 * first)))


def _as_lognormal(log_mean: float, log_std: float) -> Variable:
    mean = np.exp(log_mean + log_std**2 / 2)
    return Lognormal(mean, mean * np.sqrt(np.expm1(log_std**2)))


@dataclass(frozen=True)
class _Family:
    """`draw` gives replicas of the transformed values; only the gamma's statistic depends on its parameters."""

    transform: Callable[[Array], Array]
    estimator: Callable[[Array], tuple[Any, Any, Array, Array]]
    variable: Callable[[float, float], Variable]
    draw: Callable[[np.random.Generator, float, tuple[int, int]], Array]
    positive: bool


_FAMILIES = {
    "normal": _Family(np.positive, _normal, Normal, lambda rng, _, size: rng.normal(size=size), False),
    "lognormal": _Family(np.log, _normal, _as_lognormal, lambda rng, _, size: rng.normal(size=size), True),
    "gamma": _Family(
        np.positive,
        _gamma,
        lambda mean, shape: Gamma(mean, mean / np.sqrt(shape)),
        lambda rng, shape, size: np.maximum(rng.gamma(shape, size=size), 1e-300),
        True,
    ),
    # Minus the logarithm of a Weibull variable is a Gumbel one.
    "weibull": _Family(lambda x: -np.log(x), _gumbel, _as_weibull, lambda rng, _, size: rng.gumbel(size=size), True),
    "gumbel": _Family(
        np.positive,
        _gumbel,
        lambda mode, scale: Gumbel(mode + np.euler_gamma * scale, scale * np.pi / np.sqrt(6)),
        lambda rng, _, size: rng.gumbel(size=size),
        False,
    ),
}
FAMILIES = tuple(_FAMILIES)


def _anderson_darling(log_below: Array, log_above: Array) -> Any:
    n = log_below.shape[-1]
    return -n - (log_below + log_above[..., ::-1]) @ (2 * np.arange(1, n + 1) - 1) / n


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Printable):
    """A fitted `variable`, the sorted `values`, and the Anderson-Darling `statistic` with its `p_value`."""

    family: str
    variable: Variable
    values: Array
    statistic: float
    p_value: float

    @property
    def scores(self) -> Array:
        """The standard normal value at which to plot each of `values` (Blom's positions)."""
        n = len(self.values)
        return np.asarray(scipy.special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25)))

    def _page(self) -> tuple[str, list[Table], Sequence[str]]:
        row = [repr(self.variable), f"{self.statistic:.3f}", f"{self.p_value:.3f}"]
        notes = ["The data reject this family at the 5 % level."] if self.p_value <= 0.05 else []
        return f"Fit to {len(self.values):,} values", [[["variable", "A²", "p-value"], row]], notes


def fit(values: ArrayLike, family: str = "lognormal", *, seed: int = 0) -> Fit:
    """Fit one of FAMILIES by maximum likelihood (the normal and lognormal with n - 1). NaN is skipped.

    A curve fitted to the data lies closer to them than the true one, so tabulated p-values are too kind. Here
    999 samples are drawn from the fit and each is fitted again; p is the share that fit worse, at least 0.001.
    The tests are taken as independent. For the uncertainty of a small sample, see `estimation.estimate`.
    """
    one_of("family", family, FAMILIES)
    x = np.sort(complete(3, values=values)[0])
    kind = _FAMILIES[family]
    if kind.positive:
        require("values", x, x > 0, f"a {family} variable is positive, so use the normal family or leave it out")
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):  # an outlier may have no probability at all
        first, second, *tails = kind.estimator(np.sort(kind.transform(x)))
        try:
            variable = kind.variable(first.item(), second.item())
        except (InputError, RuntimeError):
            raise InputError(f"values from {x[0]:g} to {x[-1]:g} fit no {family} variable: try another.") from None
        size = _REPLICAS, min(len(x), _LARGEST_REPLICA)
        replicas = np.sort(kind.draw(np.random.default_rng(seed), second.item(), size))
        statistic, others = _anderson_darling(*tails), _anderson_darling(*kind.estimator(replicas)[2:])
    return Fit(family, variable, x, float(statistic), float(1 + np.sum(others >= statistic)) / (_REPLICAS + 1))


def rank(values: ArrayLike, *, seed: int = 0) -> "pd.DataFrame":
    """Every family that the values allow, best first by Akaike's criterion.

    Columns: mean, std, "5 %" (the fractile), A2, p_value, and delta_aic, the excess over the best. Families
    within about 2 of the best are as good as it.
    """
    import pandas as pd

    (x,) = complete(3, values=values)
    rows = {}
    for family in FAMILIES:
        try:
            found = fit(x, family, seed=seed)
        except InputError:
            continue
        variable, n = found.variable, len(x)
        with np.errstate(divide="ignore"):
            aic = 4 - 2 * np.log(variable.pdf(x)).sum()
        if _FAMILIES[family].estimator is _normal:
            aic -= n * np.log(n / (n - 1)) - 1  # at the likelihood's maximum, which has n in place of n - 1
        rows[family] = [variable.mean, variable.std, variable.ppf(0.05), found.statistic, found.p_value, aic]
    columns = ["mean", "std", "5 %", "A2", "p_value", "delta_aic"]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns).sort_values("delta_aic")
    return table.assign(delta_aic=table.delta_aic - table.delta_aic.min()).rename_axis("family")


@dataclass(frozen=True, repr=False)
class Correlation(Printable):
    """Pearson's coefficient from `n` pairs, with Fisher's 95 % `interval`."""

    value: float
    interval: tuple[float, float]
    n: int

    def _page(self) -> tuple[str, list[Table], Sequence[str]]:
        row = [f"{self.value:.2f}", "{:.2f} to {:.2f}".format(*self.interval), str(self.n)]
        return "Correlation", [[["value", "95 % interval", "pairs"], row]], []


def correlation(first: ArrayLike, second: ArrayLike, depths: ArrayLike | None = None) -> Correlation:
    """The correlation of two properties measured on the same samples. Incomplete pairs are skipped.

    depths: take a straight trend out of each first. Two properties that both grow with depth look correlated
        even when their scatter is not, and it is the scatter that a Problem needs.
    """
    given = {"first": first, "second": second} | ({} if depths is None else {"depths": depths})
    a, b, *z = complete(len(given) + 2, **given)
    if z:
        a, b = (x - np.polynomial.Polynomial.fit(z[0], x, 1)(z[0]) + x.mean() for x in (a, b))
        complete(2, **{"first, less its trend,": a, "second, less its trend,": b})
    value = float(np.corrcoef(a, b)[0, 1])
    reach = np.tanh(scipy.special.ndtri(0.975) / np.sqrt(len(a) - 3 - len(z)))
    low, high = ((value + step) / (1 + value * step) for step in (-reach, reach))
    return Correlation(value, (float(low), float(high)), len(a))
