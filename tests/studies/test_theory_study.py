import numpy as np
import pytest
from scipy import integrate, optimize, stats

import georel as gr
from georel.studies import theory, trench


def test_capacity_uses_the_tabulated_bearing_factor():
    # N_q = 18.40 at 30 degrees, in the standard tables.
    assert theory.capacity(30, 20, 3) == pytest.approx(0.5 * 20 * 9 * 2 * 17.40 / np.sqrt(3), rel=1e-3)


@pytest.mark.parametrize("written", theory.MARGINS)
def test_every_way_of_writing_g_fails_on_the_same_samples(written):
    problem = theory.footing(written, width=1.3)
    x = gr.sample(problem, 2000, seed=1)
    fails = theory.capacity(x.phi, x.gamma, 1.3) < x.load
    assert 100 < fails.sum() < 1900
    assert np.array_equal(problem.margins(x)["g"] < 0, fails)


@pytest.mark.parametrize("std", [1.5, 2, 4])
def test_exact_pf_matches_adaptive_quadrature(std):
    def integrand(phi):
        return stats.norm.sf(theory.capacity(phi), 550, 110) * stats.norm.pdf(phi, 35, std)

    expected, _ = integrate.quad(integrand, 2, 45, points=[28], epsabs=0)
    assert theory.exact_pf(theory.footing(gamma=18, phi=gr.Normal(35, std))) == pytest.approx(expected, rel=1e-6)


def test_exact_pf_of_the_final_footing_matches_an_independent_simulation():
    rng, n = np.random.default_rng(1), 1_000_000
    zeta = np.sqrt(np.log1p((2 / 35) ** 2))
    rho = 0.6 * (2 / 35) / zeta
    z = rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n).T
    scale = 110 * np.sqrt(6) / np.pi
    load = rng.gumbel(550 - np.euler_gamma * scale, scale, n)
    pf = np.mean(theory.capacity(35 * np.exp(zeta * z[0] - zeta**2 / 2), 18 + 0.9 * z[1], 1.7) < load)
    assert theory.exact_pf(theory.final_footing(width=1.7)) == pytest.approx(pf, abs=3 * np.sqrt(pf / n))


@pytest.mark.parametrize("changes", [{"load": 550}, {"correlation": {("phi", "load"): 0.3}}])
def test_exact_pf_refuses_a_load_it_cannot_integrate(changes):
    with pytest.raises(gr.InputError, match="independent of the sand"):
        theory.exact_pf(theory.footing(**changes))


def test_an_unknown_way_of_writing_g_is_refused():
    with pytest.raises(gr.InputError, match="Did you mean 'R − S'"):
        theory.footing("R - S")


def test_failure_curve_lies_on_the_limit_state():
    first, second = theory.failure_curve(theory.footing(gamma=17, width=1.6))
    assert theory.capacity(35 + 2 * first, 17, 1.6) == pytest.approx(550 + 110 * second)


def test_linearised_is_fosm_at_the_means_and_the_nearest_point_at_the_design_point():
    problem = theory.footing(gamma=18)
    assert theory.linearised(problem, [0, 0])[0] == pytest.approx(gr.fosm(problem).beta, rel=1e-5)
    nearest = optimize.minimize_scalar(
        lambda u: np.hypot(u, (theory.capacity(35 + 2 * u) - 550) / 110), bounds=(-5, 0), options={"xatol": 1e-9}
    )
    star = [nearest.x, (theory.capacity(35 + 2 * nearest.x) - 550) / 110]
    beta, alpha = theory.linearised(problem, star)
    assert beta == pytest.approx(nearest.fun)
    assert -beta * alpha == pytest.approx(star, abs=1e-4)


@pytest.mark.parametrize("method", ["cholesky", "eigen"])
def test_spaces_give_the_asked_correlation_and_the_lognormal_closed_form(method):
    u = np.random.default_rng(1).standard_normal((2, 200_000))
    state = theory.spaces(gr.Lognormal(100, 80), gr.Lognormal(20, 16), 0.5, method, u)
    assert np.allclose(state.points[0], u)
    assert np.corrcoef(state.points[2])[0, 1] == pytest.approx(0.5, abs=0.01)
    variance = np.log(1.64)
    beta = np.log(5) / np.sqrt(2 * variance - 2 * np.log(1 + 0.5 * 0.64))
    assert np.linalg.norm(state.design_point[0]) == pytest.approx(beta, rel=1e-4)
    assert np.linalg.norm(state.limit[0], axis=0).min() == pytest.approx(beta, rel=1e-3)
    assert np.allclose(*state.limit[2])


def test_spaces_refuse_variables_that_move_as_one():
    with pytest.raises(gr.InputError, match="move as one"):
        theory.spaces(gr.Normal(10, 2), gr.Normal(7, 1), 1, "cholesky", np.zeros((2, 1)))


@pytest.mark.parametrize("sampler", ["random", "lhs", "sobol"])
@pytest.mark.parametrize("shift", [0, 2])
def test_repeated_runs_are_unbiased(sampler, shift):
    problem = gr.Problem(lambda a, b: 2 - 0.6 * a - 0.8 * b, dict.fromkeys("ab", gr.Normal(0, 1)), vectorized=True)
    u, fails, estimates = theory.repeated_runs(problem, sampler, 1024, shift * np.array([0.6, 0.8]))
    assert np.array_equal(fails, u @ [0.6, 0.8] > 2)
    assert estimates.mean() == pytest.approx(stats.norm.sf(2), abs=3 * stats.sem(estimates))


@pytest.mark.parametrize("betas", [(0.5, 0.5), (1.1, 3), (4, 2)])
def test_both_fail_matches_quadrature_and_lies_within_its_bounds(betas):
    rho = np.linspace(-0.95, 0.95, 20)
    lower, exact, upper = theory.both_fail(*betas, rho)

    def integrand(z):
        return stats.norm.sf((betas[1] - rho * z) / np.sqrt(1 - rho**2)) * stats.norm.pdf(z)

    assert exact == pytest.approx(integrate.quad_vec(integrand, betas[0], 12, epsrel=1e-12)[0], rel=1e-6, abs=1e-15)
    assert np.all((lower <= exact + 1e-15) & (exact <= upper + 1e-15))
    assert np.all(upper[rho > 0] <= 2 * lower[rho > 0])


def test_trench_modes_are_the_thesis_s_wherever_it_admits_a_sample():
    thesis, ours = trench.case(4, fracturing=True, length=6), theory.trench_modes(length=6)
    x = gr.sample(thesis, 500, seed=1)
    for mode, margin in thesis.margins(x).items():
        assert np.array_equal(ours.margins(x)[mode], margin)
    # The clay fractures with the slurry less than 0.5 m down, and the slurry never stands above the ground.
    level = stats.norm(1.5, 1)
    assert gr.form(ours.mode("fracturing")).pf == pytest.approx((level.cdf(0.5) - level.cdf(0)) / level.sf(0), rel=1e-3)


def test_trench_modes_count_a_negative_strength_as_a_failure():
    margins = theory.trench_modes().margins({"c_triaxial": -1, "c_vane": -2})
    assert [margins["wall"], margins["base"]] == pytest.approx([-trench.REQUIRED] * 2)
