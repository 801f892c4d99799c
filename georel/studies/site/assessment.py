"""One column of tests and one structure: its reliability, what governs it, and the size that meets a target."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

import georel
from georel._checks import finite, one_of, positive, require, unknown
from georel.errors import InputError, ReliabilityWarning, warn
from georel.reliability._run import seed_of
from georel.reliability._tables import Frozen, Printable, Table
from georel.reliability.analysis import AnalysisResult, analyze
from georel.reliability.estimation import Estimate, estimate
from georel.reliability.fitting import fit
from georel.reliability.problem import Problem
from georel.reliability.spatial import independent_tests
from georel.studies.site.sizing import PRECISION, find_size
from georel.studies.site.structures import STRUCTURES, Structure

if TYPE_CHECKING:
    import pandas as pd


_REMOTE = "A beta above 5 means only that the failure is remote: no tests can vouch for a tail so far out."


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Assessment(Printable):
    """What `assess` found.

    problem, result: the structure as given, and its sampled reliability.
    shares: each source's part of the uncertainty, α² by FORM. The soil's is split into spatial and statistical.
    dimension, check: the size that meets the `target` and its sampled reliability; None if no size does.
    curve: FORM's beta by size. data: how the tests were chosen. notes: what to keep in mind.
    """

    structure: Structure
    data: Mapping[str, Any]
    estimate: Estimate
    inputs: Mapping[str, float]
    problem: Problem
    result: AnalysisResult
    shares: Mapping[str, float]
    target: float
    dimension: float | None
    check: AnalysisResult | None
    curve: Mapping[float, float]
    tests: "pd.DataFrame"
    notes: tuple[str, ...]

    @property
    def beta(self) -> float:
        return self.result.beta

    @property
    def cases(self) -> dict[str, tuple[float, AnalysisResult]]:
        """The size and the result, as given and for the target."""
        cases = {"as given": (self.inputs[self.structure.dimension], self.result)}
        if self.dimension is not None and self.check is not None:
            cases[f"for beta = {self.target:g}"] = (self.dimension, self.check)
        return cases

    def tables(self) -> "dict[str, pd.DataFrame]":
        """Everything that a calculation sheet records, by heading."""
        import pandas as pd

        kind, first = self.structure, self.result.form
        results = [[case, size, r.beta, r.pf, *r.interval, r.method, r.n] for case, (size, r) in self.cases.items()]
        sized = kind.inputs[kind.dimension].label
        inputs = [
            [entry.label, self.inputs[name], "default, assumed" if self.inputs[name] == entry.default else "given"]
            for name, entry in kind.inputs.items()
        ]
        variables = [
            [name, repr(variable), *([first.design_point.get(name), first.alpha.get(name)] if first else [None, None])]
            for name, variable in self.problem.random.items()
        ]
        method = {
            "structure": kind.title,
            "limit state": kind.method,
            "probability": "beta and pf are sampled; shares, design point and curve are by FORM. The variables are "
            "independent. The soil is Student's t about its trend, unless its cov was given.",
            "target beta": self.target,
            "seed": self.result.seed,
            "georel version": georel.__version__,
        }
        return {
            "Results": pd.DataFrame(results, columns=["case", sized, "beta", "pf", "pf low", "pf high", "method", "n"]),
            "Notes": pd.DataFrame({"note": self.notes}),
            "Shares": pd.DataFrame(self.shares.items(), columns=["source", "share"]),
            "Data": pd.DataFrame(self.data.items(), columns=["item", "value"], dtype=object),
            "Inputs": pd.DataFrame(inputs, columns=["input", "value", "origin"]),
            "Variables": pd.DataFrame(variables, columns=["variable", "distribution", "design point", "alpha"]),
            "Method": pd.DataFrame(method.items(), columns=["item", "value"], dtype=object),
            "Curve": pd.DataFrame(self.curve.items(), columns=[sized, "beta by FORM"]),
            "Tests": self.tests,
        }

    def _page(self) -> tuple[str, list[Table], Sequence[str]]:
        rows = [["", self.structure.inputs[self.structure.dimension].label, "beta", "pf", "95 % interval of pf"]]
        for case, (size, result) in self.cases.items():
            beta = f"{result.beta:.2f}" if 0 < result.pf < 1 else result._summary()["beta"]
            interval = " to ".join(f"{p:.2g}" for p in result.interval)
            rows.append([case, f"{size:g}", beta, f"{result.pf:.2g}", interval])
        shares = [["source", "share"], *([name, f"{100 * share:.0f} %"] for name, share in self.shares.items())]
        return self.structure.title, [rows, shares] if self.shares else [rows], self.notes


def select(
    table: "pd.DataFrame",
    column: str,
    unit: str | None = None,
    *,
    depth_column: str | None = None,
    between: tuple[float, float] | None = None,
    given_in: str | None = None,
    censored: str | None = None,
) -> "pd.DataFrame":
    """The usable tests of one layer: "value" in `unit`, and "depth" in m if there is a depth column."""
    import pandas as pd

    from georel.inputs import tables

    if between is not None and (depth_column is None or finite("between", between).shape != (2,)):
        raise InputError(f"between = {between!r} cannot be used: give (top, bottom) in m, and a depth_column.")
    found = {}
    if depth_column is not None:
        stated = tables.column(table, depth_column, censored="drop").attrs["unit"]
        depths = tables.column(table, depth_column, "m", given_in=stated or "m", censored="drop")
        kept = depths.notna() if between is None else depths.between(*sorted(between))
        table, found["depth"] = table[kept.to_numpy()], depths[kept.to_numpy()].to_numpy()
    values = tables.column(table, column, unit, given_in=given_in, censored=censored)
    tests = pd.DataFrame(found | {"value": values.to_numpy()}).dropna().reset_index(drop=True)
    tests.attrs = {"name": values.name, "unit": values.attrs["unit"]}
    return tests


def assess(
    table: "pd.DataFrame",
    column: str,
    structure: str = "trench",
    *,
    depth_column: str | None = None,
    between: tuple[float, float] | None = None,
    trend: bool = True,
    given_in: str | None = None,
    censored: str | None = None,
    family: str = "lognormal",
    cov: float | None = None,
    scale: float | None = None,
    measurement_cov: float = 0.0,
    target: float = 3.0,
    seed: int | None = 1,
    **inputs: float,
) -> Assessment:
    """The reliability of a structure on the soil that one column describes, and the size that reaches `target`.

    structure: a name in STRUCTURES. `inputs` replace its defaults, as in depth=15.
    depth_column: gives the property a trend (unless trend=False), and lets `between` pick one layer, in m.
    given_in, censored: as in `tables.column`. family, cov: as in `estimate`.
    scale: the vertical scale of fluctuation, in m. Without it nothing is averaged.
    measurement_cov: the random error of a test, which is taken out of the soil's scatter.
    """
    one_of("structure", structure, STRUCTURES)
    kind, seed = STRUCTURES[structure], seed_of(seed)
    for name, value in inputs.items():
        if name not in kind.inputs:
            unknown(f"The {structure}'s input", name, kind.inputs)
        if finite(name, value).ndim:
            raise InputError(f"{name} = {value!r} cannot be used: give one number.")
    require("target", target, positive("target", target) <= 5, "give a reliability index up to 5, such as 3")
    inputs = kind.defaults | {name: float(value) for name, value in inputs.items()}
    chosen: dict[str, Any] = {"depth_column": depth_column, "between": between, "given_in": given_in}
    tests = select(table, column, kind.unit, censored=censored, **chosen)
    depths = tests.get("depth")
    worth = None if depths is None or scale is None else independent_tests(depths, scale)
    soil = estimate(tests.value, depths if trend else None, family=family, cov=cov, independent=worth)

    def build(size: float) -> Problem:
        return kind.problem(soil, scale, measurement_cov, **inputs | {kind.dimension: size})

    with _collected() as doubts:
        _judge_data(kind, soil)
        problem = build(inputs[kind.dimension])
        result = analyze(problem, seed=seed, target_cov=PRECISION)
        depth, reduction = kind.averaging(inputs, scale)
        variances = soil.variances(depth, reduction=reduction, measurement_cov=measurement_cov)
        curve, dimension, check = find_size(build, kind.search(inputs), target, seed)
        characteristic = soil.characteristic(depth, probability=kind.cautious)
        data = {
            "file": table.attrs.get("source", "not from a file"),
            "column": tests.attrs["name"],
            "unit in the file": given_in or table.attrs.get("units", {}).get(tests.attrs["name"], "none"),
            "used as": f"{kind.label} ({kind.unit})",
            "depth column": depth_column or "none",
            "layer (m)": "all rows" if between is None else "{:g} to {:g}".format(*sorted(between)),
            "censored values": {"limit": "taken at their limit", "drop": "left out", None: "none"}[censored],
            "tests": len(tests),
            "worth in independent tests": soil.independent,
            "family": family,
            "trend at depth zero": soil.intercept,
            "slope of the trend, per m": soil.slope,
            "std" + " of the logarithm" * (family == "lognormal"): soil.scatter,
            "cov known beforehand": cov or "none",
            "measurement cov": measurement_cov,
            "scale of fluctuation (m)": scale or "none: no averaging",
            "variance reduction, as given": reduction,
            "depth at which it is read (m)": depth,
            "characteristic value of the mean there": float(characteristic),
        }
    if not result.form_agrees and result.pf > 0:
        doubts.append("FORM differs from the samples here, so the shares and the curve are only a guide.")
    for doubt in doubts:
        warn(doubt)
    return Assessment(
        structure=kind,
        data=Frozen(data),
        estimate=soil,
        inputs=Frozen(inputs),
        problem=problem,
        result=result,
        shares=Frozen(_shares(result, kind.soil, variances)),
        target=float(target),
        dimension=dimension,
        check=check,
        curve=Frozen(curve),
        tests=tests.rename(columns={"depth": "Depth (m)", "value": f"{kind.label} ({kind.unit})"}),
        notes=(*doubts, *table.attrs.get("doubts", ()), *[_REMOTE] * (result.beta > 5)),
    )


@contextmanager
def _collected() -> Iterator[list[str]]:
    """Gather the warnings, each once, into the list that is yielded."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReliabilityWarning)
        yield doubts
    doubts += dict.fromkeys(str(warning.message) for warning in caught)


def _judge_data(kind: Structure, soil: Estimate) -> None:
    typical, (low, high) = np.median(soil.values), kind.usual
    if not low <= typical <= high:
        warn(f"{kind.label} is about {typical:.3g}, outside the usual {low:g} to {high:g}: check its column and unit.")
    # Neighbouring readings repeat one another, which the test would take for evidence.
    apart = soil.residuals[:: round(len(soil.values) / soil.independent)]
    if len(apart) >= 8 and np.ptp(apart) > 0 and (p := fit(apart, "normal").p_value) <= 0.05:
        warn(f"The tests reject the {soil.family} family (p = {p:.3f}): look for outliers, or for two layers in one.")


def _shares(result: AnalysisResult, soil: str, variances: Mapping[str, float]) -> dict[str, float]:
    squares = {name: alpha**2 for name, alpha in (result.form.alpha if result.form else {}).items()}
    if soil in squares:
        whole = squares.pop(soil) / sum(variances.values())
        squares |= {f"{soil}: {name}": whole * variance for name, variance in variances.items()}
    return {name.replace("_", " "): share for name, share in sorted(squares.items(), key=lambda item: -item[1])}
