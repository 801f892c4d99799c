from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import georel as gr
from georel.reliability.estimation import estimate
from georel.reliability.fitting import correlation, fit, rank

BORSSELE = Path(__file__).parents[2].parent / "shared" / "files" / "soil" / "borssele_su_penetrometer.csv"
X = np.random.default_rng(0).lognormal(3, 0.3, 30)
Z = np.linspace(1, 20, 30)


@pytest.mark.parametrize(
    ("family", "dist", "known"),
    [("gamma", stats.gamma, {"loc": 0}), ("weibull", stats.weibull_min, {"loc": 0}), ("gumbel", stats.gumbel_r, {})],
)
def test_fits_agree_with_scipy(family, dist, known):
    theirs = stats.goodness_of_fit(dist, X, known_params=known, n_mc_samples=1, rng=0)
    frozen, ours = dist(*theirs.fit_result.params), fit(X, family)
    assert (ours.variable.mean, ours.variable.std) == pytest.approx((frozen.mean(), frozen.std()), rel=1e-4)
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-3)


@pytest.mark.parametrize(("family", "values"), [("normal", X), ("lognormal", np.log(X))])
def test_p_value_agrees_with_scipy(family, values):
    theirs, ours = stats.goodness_of_fit(stats.norm, values, rng=0), fit(X, family)
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.p_value == pytest.approx(theirs.pvalue, abs=3 * 0.5 / np.sqrt(999))


@pytest.mark.parametrize("variable", [gr.Gamma(20, 12), gr.Weibull(20, 6)], ids=repr)
def test_p_values_of_a_true_family_are_uniform(variable):
    """Tabulated p-values, which ignore the fitting, would crowd towards 1."""
    samples = variable.from_standard(np.random.default_rng(1).normal(size=(100, 10)))
    p = [fit(x, type(variable).__name__.lower(), seed=i).p_value for i, x in enumerate(samples)]
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_rank():
    x = np.random.default_rng(2).lognormal(3, 0.6, 1000)
    table = rank(x)
    assert table.index[0] == "lognormal" and table.p_value["normal"] == 0.001
    best = {"normal": stats.norm.nnlf(stats.norm.fit(x), x), "gumbel": stats.gumbel_r.nnlf(stats.gumbel_r.fit(x), x)}
    least = stats.lognorm.nnlf(stats.lognorm.fit(x, floc=0), x)
    for family, value in best.items():
        assert table.delta_aic[family] == pytest.approx(2 * (value - least), rel=1e-6)
    assert set(rank(X - 20).index) == {"normal", "gumbel"}


@pytest.mark.parametrize(
    "values", [[1, 2, 3], 1e5 + X / 10, X * 1e-9, [*X, 1e7], [5, 5, 5, 6], np.exp(X - 20)], ids=len
)
def test_awkward_samples_are_ranked(values):
    table = rank(values)
    assert "normal" in table.index and table.p_value.between(0.001, 1).all() and table.delta_aic.min() == 0


def test_a_fitted_variable_goes_into_a_problem():
    problem = gr.Problem(lambda r: r - 10, {"r": fit([*X, np.nan]).variable})
    assert gr.form(problem).beta == pytest.approx((np.log(X).mean() - np.log(10)) / np.log(X).std(ddof=1), abs=1e-4)


def test_correlation():
    y = X + 3 * Z + np.random.default_rng(3).normal(0, 5, 30)
    found, theirs = correlation([*X, 1], [*y, np.nan]), stats.pearsonr(X, y)
    assert (found.value, *found.interval, found.n) == pytest.approx(
        (theirs.statistic, *theirs.confidence_interval(), 30)
    )
    precision = np.linalg.inv(np.cov([X, y, Z]))
    assert correlation(X, y, Z).value == pytest.approx(-precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1]))


@pytest.mark.skipif(not BORSSELE.is_file(), reason="the real files are not here")
def test_characteristic_values_of_groundhog():
    """The values in groundhog's tests. It rounds the normal fractile to 1.64, a probability of 5.05 %."""
    table = pd.read_csv(BORSSELE)
    known, trend = estimate(table["Su [kPa]"], cov=0.18), estimate(table["Su [kPa]"], table["Depth [m]"])
    rounded = [known.characteristic(of=of, probability=stats.norm.cdf(-1.64)) for of in ("point", "mean")]
    assert rounded == pytest.approx([231.52, 320.44], abs=0.005)
    with pytest.warns(gr.ReliabilityWarning, match="beyond the tests"):
        at_10 = [trend.characteristic(10, of=of) for of in ("point", "mean")]
    assert at_10 == pytest.approx([201.51, 279.33], abs=0.005)


def test_trend_agrees_with_scipy():
    ours, theirs = estimate(X + Z, Z), stats.linregress(Z, X + Z)
    assert (ours.intercept, ours.slope, ours.slope_error) == pytest.approx(
        (theirs.intercept, theirs.slope, theirs.stderr)
    )


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_the_variable_predicts_the_truth_as_often_as_it_says(family):
    """Many sites with six tests each: the true mean and the next test must fall uniformly within the variable."""
    rng, z = np.random.default_rng(4), np.array([2, 5, 8, 11, 14, 17, 15])
    noise = rng.normal(size=(300, 7))
    sites = (10 + z) * np.exp(0.2 * noise) if family == "lognormal" else 10 + z + 3 * noise
    found = [estimate(x[:-1], z[:-1], family=family) for x in sites]
    point = [soil.variable(15).cdf(x[-1]) for soil, x in zip(found, sites, strict=True)]
    mean = [soil.variable(15, reduction=0).cdf(25) for soil in found]
    assert stats.kstest(point, "uniform").pvalue > 0.01 and stats.kstest(mean, "uniform").pvalue > 0.01


def test_small_sample_against_students_t():
    x = X[:6]
    soil, t = estimate(x), stats.t(5, x.mean(), x.std(ddof=1) * np.sqrt(7 / 6))
    assert soil.characteristic(of="point") == pytest.approx(t.ppf(0.05))
    assert soil.characteristic(probability=0.95) == pytest.approx(x.mean() + 2.015048 * stats.sem(x))
    assert (soil.variable().std, soil.variable().pdf(12)) == pytest.approx((t.std(), t.pdf(12)))
    assert gr.form(gr.Problem(lambda r: r, {"r": soil.variable()})).pf == pytest.approx(t.cdf(0), rel=1e-3)
    assert soil.variable().ppf([0, 1]).tolist() == [-np.inf, np.inf]


def test_log_student_is_a_proper_variable():
    variable = estimate(X[:6], family="lognormal").variable()
    ends = np.log(variable.ppf([0, 1]))
    mass, mean = (integrate.quad(lambda u, k=k: variable.pdf(np.exp(u)) * np.exp(k * u), *ends)[0] for k in (1, 2))
    assert (mass, mean) == pytest.approx((1, variable.mean), rel=1e-5)
    z = np.linspace(-5, 5, 11)
    assert variable.to_standard(variable.from_standard(z)) == pytest.approx(z, abs=1e-6)
    assert variable.pdf([-1, 0]).tolist() == variable.cdf([-1, 0]).tolist() == [0, 0]


def test_the_three_parts_add_as_stated():
    variable = estimate([18, 22], cov=0.25).variable(reduction=0.3, measurement_cov=0.15)
    assert (variable.mean, variable.std**2) == pytest.approx((20, 0.3 * (25 - 9) + 25 / 2))
    one = estimate([20], family="lognormal", cov=0.3).variable()
    assert (one.ppf(0.5), one.log_std**2) == pytest.approx((20, 2 * np.log(1.09)))
    assert estimate(X, independent=10).variances()["statistical"] == pytest.approx(X.var(ddof=1) / 10)
    assert estimate([20, 20], cov=0.1).characteristic() == pytest.approx(20 - 1.644854 * 2 / np.sqrt(2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit([1, 2]), "at least 3"),
        (lambda: fit([2, 2, 2]), "values that vary"),
        (lambda: fit([0, 1, 2]), "positive"),
        (lambda: fit([1, 2, np.inf]), "finite"),
        (lambda: fit(["a", "b", "c"]), "column of numbers"),
        (lambda: fit(X, "lognorm"), "Did you mean"),
        (lambda: correlation(X, Z[1:]), "differ in length"),
        (lambda: correlation(X, 2 * Z, Z), "less its trend"),
        (lambda: estimate(X, Z).variable(), "give the depth"),
        (lambda: estimate(2 * Z, Z), "exactly on a line"),
        (lambda: estimate([1, 2], [3, 3], cov=0.2), "values that vary"),
        (lambda: estimate(X[:3]).variable(), "cov known from experience"),
        (lambda: estimate(X, cov=20), "per cent"),
        (lambda: estimate(X).variable(measurement_cov=0.9), "whole scatter"),
        (lambda: estimate(X, independent=31), "only 30"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
