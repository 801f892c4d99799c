import numpy as np
import pytest
from pytest import approx
from scipy import stats

import georel as gr
from georel.reliability.partial_factors import (
    Factors,
    achieved_beta,
    calibrate,
    characteristic_load,
    characteristic_resistance,
    load_factor,
    resistance_factor,
    target_betas,
    utilisation,
)

K = stats.norm.isf(0.05)


def bar(area=1.0, load_cov=0.2, **more):
    variables = {"area": area, "r": gr.Normal(100, cov=0.1), "s": gr.Normal(50, cov=load_cov)}
    return gr.Problem(lambda area, r, s: area * r - s, variables | more, vectorized=True)


def test_equations_8_to_21():
    assert characteristic_load(100, 0.2) == approx(100 * (1 + K * 0.2))
    assert characteristic_resistance(100, 0.25) == approx(100 * (1 - K * 0.25))
    assert characteristic_load(100, 0.2, fractile=None) == 100
    beta, cov = np.array([[1.8], [3.4]]), np.array([0.1, 0.2, 0.3])
    assert resistance_factor(beta, 0.8, cov, fractile=None) == approx(1 / (1 - 0.8 * beta * cov))
    assert resistance_factor(beta, 0.8, cov) == approx((1 - K * cov) / (1 - 0.8 * beta * cov))
    assert load_factor(beta, -0.7, cov) == approx((1 + 0.7 * beta * cov) / (1 + K * cov))


def test_other_distributions_against_scipy():
    lognormal = stats.lognorm(np.sqrt(np.log(1.16)))
    expected = lognormal.ppf(0.05) / lognormal.ppf(stats.norm.cdf(-0.8 * 3.8))
    assert resistance_factor(3.8, 0.8, 0.4, distribution="lognormal") == approx(expected)
    scale = 0.3 * np.sqrt(6) / np.pi
    gumbel = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
    expected = gumbel.ppf(stats.norm.cdf(0.7 * 3.8)) / gumbel.ppf(0.98)
    assert load_factor(3.8, 0.7, 0.3, fractile=0.02, distribution="gumbel") == approx(expected)


def test_the_three_formats():
    assert utilisation(100, 300, resistance_factor=3) == approx(1)
    assert utilisation(100, 300, load_factor=1.5) == approx(0.5)
    assert utilisation([100, 200], 300, load_factor=1.5, resistance_factor=1.2) == approx([0.6, 1.2])


def test_calibrated_factors_are_the_closed_forms_for_two_normals():
    factors = calibrate(bar(unused=gr.Normal(0, 1)))
    beta, alpha = 50 / np.hypot(10, 10), np.sqrt(0.5)
    assert factors.resistances == approx({"r": (1 - K * 0.1) / (1 - alpha * beta * 0.1)}, rel=1e-4)
    assert factors.loads == approx({"s": (1 + alpha * beta * 0.2) / (1 + K * 0.2)}, rel=1e-4)
    assert "beta = 3.54" in repr(factors) and "lower 5 %" in repr(factors)


@pytest.mark.parametrize("fractile", [None, 0.05, {"s": 0.02}])
def test_calibrated_factors_give_back_the_design(fractile):
    variables = {"area": 1, "r": gr.Lognormal(100, 25), "s": gr.Gumbel(50, 10)}
    problem = gr.Problem(lambda area, r, s: area**2 * r - s, variables, correlation={("r", "s"): 0.3})
    designed = gr.design(problem, "area", beta=3.8, between=(0.5, 3))
    factors = calibrate(designed.problem, fractile=fractile)
    assert factors.design(problem, "area", between=(0.5, 3)) == approx(designed.value, rel=1e-4)


def test_a_conditional_variable_is_calibrated_too():
    variables = {"k": 1, "s": gr.Normal(50, 10), "r": gr.Conditional(lambda s: gr.Normal(80 + 0.4 * s, 10))}
    problem = gr.Problem(lambda k, r, s: k * r - s, variables)
    assert calibrate(problem).design(problem, "k", between=(0.5, 2)) == approx(1, rel=1e-4)


@pytest.mark.parametrize(("method", "tolerance"), [("form", 1e-3), ("analyze", 0.03)])
def test_achieved_beta_against_the_closed_form(method, tolerance):
    factors = Factors(loads={"s": 1.3}, resistances={"r": 1.1}, fractile={"r": 0.05})
    covs = np.array([0.1, 0.2, 0.4])
    cases = {cov: bar(load_cov=cov) for cov in covs}
    table = achieved_beta(factors, cases, "area", between=(0.1, 5), method=method, seed=1)
    area = 65 * 1.1 / (100 - 10 * K)
    assert list(table.index) == list(covs) and table.area.tolist() == approx([area] * 3)
    assert table.beta.tolist() == approx((100 * area - 50) / np.hypot(10 * area, 50 * covs), abs=tolerance)


@pytest.mark.parametrize(("system", "k"), [("series", 3), ("parallel", 1.5)])
def test_a_system_is_sized_by_its_governing_mode(system, k):
    modes = {"a": lambda k, s: k - s, "b": lambda k, s: k - 2 * s}
    problem = gr.Problem(modes, {"k": 1, "s": gr.Normal(1, 0.1)}, system=system)
    assert Factors(loads={"s": 1.5}, fractile=None).design(problem, "k", between=(0, 9)) == approx(k)
    with pytest.raises(gr.InputError, match="mode"):
        calibrate(problem)


def test_a_constant_can_be_factored_and_the_rest_stay_at_their_means():
    assert Factors(resistances={"area": 2}).design_values(bar()) == {"area": 0.5, "r": 100, "s": 50}


def test_targets():
    table = target_betas()
    assert table.loc[("Berdugo, Table 5", "ultimate"), ["low", "medium", "high"]].tolist() == [2.6, 3.4, 4.3]
    assert table.loc[("EN 1990", "ultimate"), "medium"] == 3.8
    assert (table.low <= table.medium).all() and (table.medium <= table.high).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: resistance_factor(4, 1, 0.25), "cov = 0.25.*lognormal"),
        (lambda: resistance_factor(4.3, 1, [0.1, 0.3]), "cov = 0.3.*lognormal"),
        (lambda: characteristic_resistance(10, 0.7), "lognormal"),
        (lambda: load_factor(3, 1.2, 0.1), "alpha = 1.2"),
        (lambda: load_factor(3, 1, 20), "per cent"),
        (lambda: load_factor(3, 1, 0.1, fractile=0.95), "0.05 for 5 %"),
        (lambda: load_factor(3, 1, 0.1, distribution="log-normal"), "Did you mean"),
        (lambda: utilisation(1, 0), "resistance = 0"),
        (lambda: Factors(loads=1.5), "dict"),
        (lambda: Factors(loads={"s": -1}), "factor on s"),
        (lambda: Factors(loads={"s": 1}, resistances={"s": 1}), "both"),
        (lambda: Factors(loads={"s": 1}, fractile={"r": 0.05}), "fractile of 'r'"),
        (lambda: Factors(loads={"S": 1}).margin(bar()), "'S' is not one of"),
        (lambda: Factors(loads={"s": 1}).margin(bar(s=gr.Normal(-50, 5))), "positive"),
        (lambda: Factors().design(bar(), "area", between=(1, 2)), "passes at both ends"),
        (lambda: Factors().design(bar(), "r", between=(1, 2)), "constant 'r'"),
        (lambda: calibrate(bar(s=gr.Normal(0, 20)), fractile=None), "positive"),
        (lambda: achieved_beta({"s": 1.5}, bar(), "area", between=(0.1, 2)), "Factors"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(gr.InputError, match=words):
        call()
