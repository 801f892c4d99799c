import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import georel as gr
from georel.reliability.fragility import DamageCurve, Fragility, fit_damage_curve, fit_fragility
from georel.reliability.hazard import BoundedHazard, HazardTable, failure_density, failure_rate


@pytest.mark.parametrize(("median", "dispersion"), [(0.5, 0.6), (10, 0.07), (1200, 0.3)])
def test_power_law_has_a_closed_form_as_formula_scalar_function_or_table(median, dispersion):
    exact = 2 * median**-3 * np.exp((3 * dispersion) ** 2 / 2)
    y = median * np.array([30, 1, 0.01])
    for hazard in (lambda y: 2 * y**-3, lambda y: 2 * math.pow(y, -3), HazardTable(y, 2 * y**-3)):
        assert failure_rate(hazard, Fragility(median, dispersion)) == pytest.approx(exact, rel=1e-5)


def test_bounded_curve_against_quadrature_of_the_integral_as_printed():
    def integrand(y):
        return 1.7 * (2 * y**-3 - y**-2 / 9.9) * stats.lognorm(0.07, scale=11.8).cdf(y)

    curves = BoundedHazard(1.7, 2, 9.9), Fragility(11.8, 0.07)
    assert failure_rate(*curves) == pytest.approx(integrate.quad(integrand, 5, 9.9, epsabs=0)[0], rel=2e-4)
    assert failure_density(*curves, [9, 12]) == pytest.approx([integrand(9), 0], rel=1e-6)


def test_any_distribution_serves_as_a_fragility():
    assert failure_rate(lambda y: np.exp(-y), gr.Exponential(3).cdf) == pytest.approx(1 / 4, rel=1e-5)


def test_table_that_ends_in_zero():
    assert HazardTable([1, 4, 6, 8], [16, 1, 0, 0])([2, 5, 7, 99]) == pytest.approx([4, 0.5, 0, 0])


def test_leaning_on_what_is_not_known_draws_a_warning():
    with pytest.warns(gr.ReliabilityWarning, match="same units"):
        failure_rate(HazardTable([100, 1000], [0.1, 0.001]), Fragility(10, 0.2))
    with pytest.warns(gr.ReliabilityWarning, match="near zero"):
        failure_rate(lambda y: y**-3, gr.Normal(10, 3).cdf)


def test_damage_curve_recovers_the_law_that_made_the_cloud():
    rng = np.random.default_rng(1)
    d = rng.random(200_000)
    z = 7 - 0.3 * (1 - d) - 0.8 * (1 - d) ** 2 + np.sqrt(0.01 + 0.05 * (1 - d) ** 2) * rng.standard_normal(d.size)
    fit = fit_damage_curve(np.exp(z), d)
    assert list(vars(fit).values()) == pytest.approx([7, 0.3, 0.8, 0.01, 0.05], rel=0.04)
    assert fit.fragility.beta(np.exp(6.8)) == pytest.approx(2, rel=0.02)
    with pytest.warns(gr.ReliabilityWarning, match="extrapolated"):
        fit_damage_curve(np.exp(z[d < 0.7]), d[d < 0.7])


def test_probit_fit_against_a_general_optimiser():
    rng = np.random.default_rng(2)
    y = np.exp(rng.uniform(1, 3.5, 500))
    failed = y > rng.lognormal(np.log(12), 0.2, 500)

    def cost(p):
        return -stats.bernoulli.logpmf(failed, stats.norm.cdf(np.log(y / p[0]) / p[1])).sum()

    best = optimize.minimize(cost, [12, 0.3], method="Nelder-Mead", tol=1e-8).x
    assert list(vars(fit_fragility(y, failed)).values()) == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HazardTable([1, 2], [10, 100]), "cannot rise"),
        (lambda: HazardTable([1, 1, 2], [3, 2, 1]), "each intensity once"),
        (lambda: HazardTable([1, 2, 3], [2, 1]), "one length"),
        (lambda: failure_rate(([1, 2], [2, 1]), Fragility(1, 1)), "HazardTable"),
        (lambda: failure_rate(lambda y: 1 - y, Fragility(1, 1)), "cannot be negative"),
        (lambda: failure_rate(lambda y: y, Fragility(1, 1)), "cannot rise"),
        (lambda: failure_rate(lambda y: 1 / y, Fragility(1, 1).beta), "probabilities"),
        (lambda: Fragility(10, 0), "dispersion = 0"),
        (lambda: DamageCurve(7, 0, 0, 0, 1).fragility, "near D = 1"),
        (lambda: fit_damage_curve([1, 2], [0.1, 0.9]), "five parameters"),
        (lambda: fit_damage_curve([1, 2], [10, 90]), "damage = 10"),
        (lambda: fit_fragility([1, 2, 3, 4], [0, 0, 1, 1]), "overlap"),
        (lambda: fit_fragility([1, 2, 3, 4], [0, 0, 0, 0]), "0 failures"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
