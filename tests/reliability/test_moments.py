import warnings

import numpy as np
import pytest
from scipy import integrate, stats

import georel as gr

N, LN = gr.Normal, gr.Lognormal


@pytest.mark.parametrize("method", [gr.fosm, gr.rosenblueth, lambda p: gr.fosm(p, derivatives="rational")])
def test_moments_of_a_linear_margin_are_exact_with_skew_and_correlation(method):
    variables = {"r": LN(100, 30), "s": gr.Gumbel(40, 10), "unused": N(0, 1), "k": 2}
    result = method(gr.Problem(lambda r, s, k: r - k * s, variables, correlation={("r", "s"): 0.3}))
    assert (result.mean, result.std**2) == pytest.approx((20, 900 + 400 - 2 * 0.3 * 30 * 20))


def test_shares_of_the_variance():
    problem = gr.Problem(lambda a, b: a * b - 1, {"a": N(2, 0.4), "b": N(3, 0.3), "c": N(0, 1)})
    assert gr.fosm(problem).shares == pytest.approx({"a": 0.8, "b": 0.2, "c": 0})


@pytest.mark.parametrize(
    ("g", "slope"),
    [
        (lambda x: 5 / x, -5 / 4),
        (lambda x: (x**2 + 1) / (x + 3), 15 / 25),
        (lambda x: x**2, 4),
        (lambda x: (x - 2.25) ** 2, -0.5),  # two nodes give the same value
        (lambda x: np.exp(x), np.exp(2)),
    ],
)
def test_rational_derivatives_are_accurate_at_a_wide_step(g, slope):
    result = gr.fosm(gr.Problem(g, {"x": N(2, 0.5)}), derivatives="rational")
    assert result.std == pytest.approx(0.5 * abs(slope), rel=1e-4) and result.calls == 5


def test_rational_derivatives_of_a_noisy_model_are_close_or_warn(recwarn):
    warnings.simplefilter("always")
    off = 0
    for size in np.linspace(1200, 2000, 60):
        recwarn.clear()
        noisy = gr.Problem(lambda x, size: np.round(size * np.exp(0.3 * x), -1), {"x": N(0, 1), "size": size})
        error = abs(gr.fosm(noisy, derivatives="rational").std / (0.3 * size) - 1)
        off += error > 0.15
        assert error <= 0.15 or len(recwarn)
    assert off


def test_two_points_match_the_third_moment():
    result = gr.rosenblueth(gr.Problem(lambda x: x**3, {"x": LN(2, cov=0.4)}))
    assert result.mean == pytest.approx(8 * 1.16**3) and result.calls == 2


def test_product_form_is_exact_for_a_product():
    variables = {"a": LN(2, cov=0.2), "b": N(3, cov=0.1), "c": gr.Gumbel(4, cov=0.3)}
    result = gr.rosenblueth(gr.Problem(lambda a, b, c: a * b * c, variables), scheme="product")
    assert (result.mean, result.std, result.calls) == pytest.approx((24, 24 * np.sqrt(1.04 * 1.01 * 1.09 - 1), 7))


def test_product_form_warns_on_a_small_difference():
    with pytest.warns(gr.ReliabilityWarning, match="product of factors"):
        gr.rosenblueth(gr.Problem(lambda r, s: r - s, {"r": N(10, 2), "s": N(9, 2)}), scheme="product")


def test_sixty_variables_are_refused_before_any_call():
    problem = gr.Problem(lambda **x: pytest.fail("called"), {f"x{i}": N(0, 1) for i in range(60)})
    with pytest.raises(gr.InputError, match=r"2\^60"):
        gr.rosenblueth(problem)


@pytest.mark.parametrize("method", [gr.fosm, gr.rosenblueth])
def test_no_scatter_and_nan_are_errors(method):
    with pytest.raises(gr.InputError, match="no scatter"):
        method(gr.Problem(lambda a: 3 - a**2, {"a": N(0, 1)}))
    with pytest.raises(gr.InputError, match="NaN at a"):
        method(gr.Problem(lambda a: np.sqrt(a), {"a": N(0, 1)}))


@pytest.mark.parametrize("method", ["auto", "integral"])
@pytest.mark.parametrize(
    ("r", "s", "rho", "beta"),
    [
        (N(8, 3), N(13, 4), 0, -1),
        (N(10, 2), N(7, 1), 1, 3),
        (N(45, 3), N(5, 4), 0, 8),
        (N(13, 0.001), N(10, 1), 0, 3 / np.hypot(1, 0.001)),
        (LN(10, 1), LN(5, 1), 0, 3.191869),
        (LN(100, 80), LN(20, 16), 0.5, 2.44267),
        (LN(100, 30), LN(97, 29.1), 0.999, 2.37021),
        (N(10, 2), 4, 0, 3),
        (16, N(10, 2), 0, 3),
    ],
)
def test_capacity_against_demand(r, s, rho, beta, method):
    assert gr.capacity_demand(r, s, correlation=rho, method=method).beta == pytest.approx(beta, abs=1e-5)


def test_convolution_of_bounded_and_skewed_pairs():
    assert gr.capacity_demand(gr.Uniform(2, 6), gr.Uniform(0, 3)).pf == pytest.approx(0.5 / 12)
    assert gr.capacity_demand(gr.Exponential(9), gr.Exponential(1)).pf == pytest.approx(0.1)
    r, s = stats.weibull_min(5, scale=10), stats.gamma(4)
    assert gr.capacity_demand(r, s).pf == pytest.approx(integrate.quad(lambda x: r.cdf(x) * s.pdf(x), 0, 60)[0])


def test_fosm_notices_a_rounded_limit_state():
    with pytest.warns(gr.ReliabilityWarning, match="rounded"):
        gr.fosm(gr.Problem(lambda r, s: round(r, 2) - s, {"r": N(10, 1), "s": N(6, 1)}))
