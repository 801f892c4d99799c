import math

import numpy as np
import pytest
from rp_problems import BENCHMARK, Z, problem
from scipy import stats

import georel as gr

N = gr.Normal
SCALED = gr.Problem(
    lambda r, s, k: k * r - s, {"r": gr.Lognormal(100, cov=0.2), "s": gr.Lognormal(50, cov=0.2), "k": 1}
)
LOG_STD = np.sqrt(2 * np.log(1.04))  # so beta = ln(2 k) / LOG_STD

# Harder kinds than the benchmark's, each with a closed form.
HARD = {
    "misleading slope": (
        problem(
            lambda x1, x2: np.minimum(
                np.where(x1 <= 3.5, 0.85 - 0.1 * x1, 4 - x1), np.maximum(2.3 - x2, 0.5 - 0.1 * x2)
            ),
            Z,
            Z,
        ),
        stats.norm.sf(4) + stats.norm.sf(5),
    ),
    "sphere": (problem(lambda **x: 50 - sum(v**2 for v in x.values()), *[Z] * 10), stats.chi2(10).sf(50)),
    "sum of exponentials": (
        problem(lambda **x: sum(x.values()) - 5, *[gr.Exponential(1)] * 20),
        stats.gamma(20).cdf(5),
    ),
    "twenty regions": (problem(lambda **x: 5 - np.maximum.reduce(list(x.values())), *[Z] * 20), 20 * stats.norm.sf(5)),
    "a step": (problem(lambda x1, x2: np.where(x1 + x2 > 7, -1.0, 1.0), Z, Z), stats.norm.sf(7 / np.sqrt(2))),
    "scalar": (problem(lambda x1, x2: min(5 - x1, 5 + x2), Z, Z), 2 * stats.norm.sf(5)),
}


@pytest.mark.parametrize("name", BENCHMARK | HARD)
def test_analyze_lands_within_15_per_cent(name):
    case, truth = (BENCHMARK | HARD)[name]
    result = gr.analyze(case, seed=1)
    assert result.pf == pytest.approx(truth, rel=0.15, abs=0)
    if result.form_agrees:
        assert result.form.pf == pytest.approx(truth, rel=0.35, abs=0)


def test_analyze_gives_the_design_point_only_where_form_agrees():
    good, bad = gr.analyze(BENCHMARK["R-S"][0], seed=1), gr.analyze(BENCHMARK["RP89"][0], seed=1)
    assert good.design_point == pytest.approx({"x1": 3, "x2": 3}) and good.alpha["x1"] > 0
    assert bad.design_point is None and bad.alpha is None and "FORM does not agree" in repr(bad)


@pytest.mark.filterwarnings("ignore::georel.ReliabilityWarning")
@pytest.mark.parametrize("budget", [100, 500, 3000])
@pytest.mark.parametrize("name", ["RP8", "RP28", "RP55", "RP63", "RP77"])
def test_a_budget_is_never_passed(name, budget):
    case, points = BENCHMARK[name][0], []

    def g(**x):
        points.append(np.size(x["x1"]))
        return case.limit_states["g"](**x)

    result = gr.analyze(gr.Problem(g, case.variables), seed=1, budget=budget)
    assert sum(points) == result.calls <= budget


@pytest.mark.parametrize("name", ["RP8", "RP28", "RP89"])
def test_a_small_budget_still_finds_a_rare_failure(name):
    case, truth = BENCHMARK[name]
    assert gr.analyze(case, seed=1, budget=3000).pf == pytest.approx(truth, rel=0.25, abs=0)


@pytest.mark.parametrize(("method", "error"), [(None, 1e-6), ("monte_carlo", 0.01), (gr.importance_sampling, 0.01)])
def test_design_meets_the_closed_form(method, error):
    result = gr.design(SCALED, "k", beta=2.5, between=(0.5, 3), method=method, seed=1)
    assert result.value == pytest.approx(np.exp(2.5 * LOG_STD) / 2, rel=error)
    assert result.problem.constants["k"] == result.value and result.beta == pytest.approx(2.5, abs=0.01)


def test_design_for_a_pf_where_one_end_cannot_fail():
    bounded = gr.Problem(lambda s, k: k - s, {"s": gr.Uniform(0, 1), "k": 1})
    assert gr.design(bounded, "k", pf=0.1, between=(0.5, 2)).value == pytest.approx(0.9)


def test_design_samples_when_there_is_an_admissible():
    halved = gr.Problem(lambda a, k: k - a, {"a": Z, "k": 1}, admissible=lambda a: a > 0)
    assert gr.design(halved, "k", pf=0.05, between=(0.1, 5), seed=1).value == pytest.approx(1.96, abs=0.03)


def test_design_warns_of_a_jump():
    stepped = gr.Problem(lambda a, k: np.floor(k) - a, {"a": Z, "k": 1})
    with pytest.warns(gr.ReliabilityWarning, match="jumps"):
        gr.design(stepped, "k", beta=2.5, between=(1, 4))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"between": (2, 3)}, "does not bracket"),
        ({"name": "r"}, "is random"),
        ({"name": "kk"}, "Did you mean 'k'"),
        ({"pf": 0.01}, "exactly one"),
        ({"beta": None, "pf": 2}, "pf = 2"),
        ({"beta": 5, "method": "monte_carlo"}, "too rare"),
        ({"method": "montecarlo"}, "Did you mean 'monte_carlo'"),
    ],
)
def test_design_refuses(options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.design(SCALED, **{"name": "k", "beta": 3, "between": (0.5, 3)} | options)


def test_sweep_shares_random_numbers_so_its_curve_is_monotone():
    k = np.linspace(0.7, 0.71, 11)
    table = gr.sweep(SCALED, k=k, n=20_000)
    assert table.pf.is_monotonic_decreasing and table.pf.nunique() > 5
    assert table.equals(gr.sweep(SCALED, k=k, n=20_000, seed=table.attrs["seed"]))


def test_sweep_over_a_grid_by_form():
    table = gr.sweep(SCALED, k=[1, 2], s=[gr.Lognormal(m, cov=0.2) for m in (50, 25)], method="form")
    assert table.beta.tolist() == pytest.approx(np.log([2, 4, 4, 8]) / LOG_STD)


def test_sweep_keeps_inputs_named_like_its_own_words():
    slope = gr.Problem(lambda a, n, beta: n + beta - a, {"a": Z, "n": 1, "beta": 1})
    table = gr.sweep(slope, {"n": [1, 2]}, beta=[0.5], method=gr.form)
    assert table.beta.tolist() == pytest.approx([1.5, 2.5]) and table.beta_input.tolist() == [0.5, 0.5]
    with pytest.raises(gr.InputError, match="list of values"):
        gr.sweep(slope, beta=3)


def test_compare_lists_every_method_with_its_doubts():
    exact = gr.compare(BENCHMARK["R-S"][0], seed=1)
    assert exact.beta.tolist() == pytest.approx([np.sqrt(2)] * 7, abs=0.03) and not exact.note.any()
    awkward = gr.compare(BENCHMARK["RP75"][0], seed=1)
    assert np.isnan(awkward.pf["fosm"]) and "no scatter" in awkward.note["fosm"]
    assert "more than one" in awkward.note["form"]


def test_analyze_when_the_medians_are_not_admissible():
    case = gr.Problem(lambda c: math.log(c - 20) + 3, {"c": N(18, 5)}, admissible=lambda c: c > 20)
    result, c = gr.analyze(case, seed=1, target_cov=0.05), stats.norm(18, 5)
    assert result.pf == pytest.approx(1 - c.sf(20 + np.exp(-3)) / c.sf(20), rel=0.15) and result.form is None


@pytest.mark.filterwarnings("ignore::georel.ReliabilityWarning")
def test_a_budget_too_small_to_pursue_every_region_still_samples_them():
    case, truth = HARD["twenty regions"]
    case = gr.Problem(case.limit_states["g"], case.variables, vectorized=True)
    intervals = np.array([gr.analyze(case, seed=seed, budget=3000).interval for seed in range(30)])
    assert np.mean((intervals[:, 0] <= truth) & (truth <= intervals[:, 1])) >= 0.9


def test_design_by_sampling_in_a_very_wide_bracket():
    r = gr.Lognormal(1e-8, cov=0.5)
    found = gr.design(
        gr.Problem(lambda r, k: r - k, {"r": r, "k": 1}), "k", beta=2, between=(1e-12, 1), method="monte_carlo", seed=1
    )
    assert found.value == pytest.approx(r.from_standard(-2), rel=0.02, abs=0)
