import math

import numpy as np
import pytest
from rp_problems import BENCHMARK
from scipy import integrate, optimize, stats

import georel as gr

N, LN, Z = gr.Normal, gr.Lognormal, gr.Normal(0, 1)


def pair(r, s, rho=0.0):
    return gr.Problem(lambda r, s: r - s, {"r": r, "s": s}, correlation={("r", "s"): rho})


def standard(g):
    return gr.Problem(g, {"a": Z, "b": Z})


def unused(scale):
    return gr.Problem(lambda a, b: a - b, {"a": LN(10 * scale, scale), "b": LN(5 * scale, scale), "c": Z, "d": Z})


@pytest.mark.parametrize("algorithm", ["rackwitz-fiessler", "rackwitz"])
@pytest.mark.parametrize(
    ("problem", "beta"),
    [
        (gr.Problem(lambda a, b: np.sqrt(a) - b, {"a": N(10, 3), "b": N(0.5, 0.05)}), 3.24955),
        (gr.Problem(lambda a, b: math.sqrt(a) - b, {"a": N(10, 3), "b": N(0.5, 0.05)}), 3.24955),
        (gr.Problem(lambda a, b: a - b if a < 12 else 12 - b, {"a": N(10, 1), "b": N(6, 1)}), 2.82843),
        (gr.Problem(lambda a, b: math.log(min(a, 12) / b), {"a": N(10, 1), "b": N(6, 1)}), 2.82843),
        (pair(N(8, 3), N(13, 4)), -1),
        (pair(N(8, 3), N(8, 4)), 0),
        (unused(1), 3.191869),
        (unused(2e-10), 3.191869),
        (pair(N(10, 2), N(7, 1), 1), 3),
        (pair(LN(100, 80), LN(20, 16), 0.5), 2.44267),
        (pair(LN(100, 30), LN(97, 29.1), 0.999), 2.37021),
        (gr.Problem(lambda a: a - 50, {"a": Z}), -50),
        (pair(stats.norm(10, 2), stats.norm(4, 1.5)), 2.4),
    ],
)
def test_known_indices(problem, beta, algorithm):
    result = gr.form(problem, algorithm=algorithm)
    assert result.beta == pytest.approx(beta, abs=1e-5)
    assert result.pf == pytest.approx(stats.norm.sf(result.beta))


def test_design_point_sensitivities_and_factors_of_a_linear_margin():
    result = gr.form(pair(N(20, 4), N(10, 3)))
    assert result.alpha == pytest.approx({"r": 0.8, "s": -0.6})
    assert result.design_point == pytest.approx({"r": 13.6, "s": 13.6})
    assert result.partial_factors == pytest.approx({"r": 0.68, "s": 1.36})
    assert result.pf_bound == pytest.approx(np.exp(-2))
    assert [step.beta for step in result.history] == pytest.approx([0, 2])
    assert result.history[0].x == {"r": 20, "s": 10} and result.history[0].g == 10


@pytest.mark.parametrize("rho", [0.6, 1.0])
def test_sensitivities_do_not_depend_on_order_or_correlation(rho):
    problem = pair(N(20, 4), N(18, 3), rho)
    swapped = gr.Problem(lambda r, s: r - s, dict(reversed(problem.variables.items())), correlation={("r", "s"): rho})
    for result in (gr.form(problem), gr.form(swapped)):
        assert result.alpha == pytest.approx({"r": 0.8, "s": -0.6})


@pytest.mark.parametrize("seed", range(12))
def test_beta_is_the_least_distance_whatever_the_units_and_the_form_of_g(seed):
    rng = np.random.default_rng(seed)
    means, covs, unit = [rng.uniform(2, 4), 1, 1], rng.uniform(0.08, 0.25, 3), 10 ** rng.uniform(-9, 9)

    def problem(g, unit=1.0):
        r, k, s = LN(means[0] * unit, cov=covs[0]), gr.Gamma(1, cov=covs[1]), gr.Gumbel(unit, cov=covs[2])
        return gr.Problem(g, {"r": r, "k": k, "s": s}, correlation={("r", "k"): 0.3})

    plain = problem(lambda r, k, s: r * k - s)
    on_surface = {"type": "eq", "fun": lambda u: plain.margins(plain.from_standard(u))["g"]}
    nearest = optimize.minimize(lambda u: u @ u, [-1, -1, 1], constraints=on_surface, tol=1e-10)
    for g in (lambda r, k, s: r * k - s, lambda r, k, s: r * k / s - 1, lambda r, k, s: (r * k) ** 3 - s**3):
        assert gr.form(problem(g, unit), check=False).beta == pytest.approx(np.sqrt(nearest.fun), abs=1e-5)


def test_a_zero_gradient_at_the_mean_and_two_design_points():
    problem = standard(lambda a, b: 3 - a * b)
    with pytest.warns(gr.ReliabilityWarning, match="more than one design point"):
        assert gr.form(problem).beta == pytest.approx(2.44949, abs=1e-5)
    found = sorted(point.design_point["a"] for point in gr.design_points(problem))
    assert found == pytest.approx([-np.sqrt(3), np.sqrt(3)], abs=1e-3)


@pytest.mark.parametrize("name", BENCHMARK)
def test_form_is_within_twofold_or_says_otherwise(name, recwarn):
    problem, truth = BENCHMARK[name]
    try:
        result = gr.form(problem)
    except gr.ConvergenceError as error:
        assert error.history
    else:
        assert 0.5 < result.pf / truth < 2 or any(w.category is gr.ReliabilityWarning for w in recwarn)


def test_the_check_finds_the_nearer_point_that_plain_form_misses():
    problem = BENCHMARK["RP89"][0]
    assert gr.form(problem, check=False).beta == pytest.approx(5.88348, abs=1e-5)
    with pytest.warns(gr.ReliabilityWarning):
        assert gr.form(problem).beta == pytest.approx(np.sqrt(7.75), abs=1e-5)


def test_a_nearer_corner_is_reported():
    def g(a, b):
        return np.minimum(np.maximum(3 - a**2 + b**3, 2 - a - 8 * b), (a + 3) ** 2 + (b + 3) ** 2 - 4)

    with pytest.warns(gr.ReliabilityWarning, match="corner"):
        gr.form(standard(g))


def test_no_failure_region():
    with pytest.raises(gr.ConvergenceError, match="No failure region") as error:
        gr.form(standard(lambda a, b: 1 + a**2 + np.exp(b)))
    assert error.value.history[0].g == 2


def test_start_chooses_the_design_point():
    for side in (-1, 1):
        result = gr.form(standard(lambda a, b: 3 - a * b), start={"a": side, "b": side}, check=False)
        assert result.design_point["a"] == pytest.approx(side * np.sqrt(3), abs=1e-3)


class TestSorm:
    def test_breitung_on_a_rotated_paraboloid(self):
        problem = gr.Problem(lambda a, b, c: 3 - c + 0.1 * a**2 + 0.1 * a * b + 0.05 * b**2, dict.fromkeys("abc", Z))
        curvatures = np.linalg.eigvalsh([[0.2, 0.1], [0.1, 0.1]])
        result = gr.sorm(problem)
        assert result.curvatures == pytest.approx(curvatures, abs=1e-5)
        assert result.pf == pytest.approx(stats.norm.sf(3) / np.sqrt(np.prod(1 + 3 * curvatures)), rel=1e-4)

    def test_hohenbichler_is_near_the_exact_value_on_either_side(self):
        problem, truth = BENCHMARK["RP22"]
        g = problem.limit_states["g"]
        mirrored = gr.Problem(lambda x1, x2: -g(x1, x2), problem.variables)
        assert gr.sorm(problem, formula="hohenbichler").pf == pytest.approx(truth, rel=0.02)
        assert gr.sorm(mirrored, formula="hohenbichler").reliability == pytest.approx(truth, rel=0.02)

    def test_warns_near_the_curvature_limit(self):
        problem = standard(lambda a, b: 3 - b - 0.16 * a**2)
        with pytest.warns(gr.ReliabilityWarning, match="curvature limit"):
            assert gr.sorm(problem).pf == pytest.approx(6.75e-3, rel=1e-3)
        assert gr.analyze(problem, seed=1).pf == pytest.approx(3.2340e-3, rel=0.1)

    @pytest.mark.parametrize("name", ["RP24", "RP31"])
    def test_warns_when_the_surface_is_no_paraboloid(self, name):
        with pytest.warns(gr.ReliabilityWarning, match="paraboloid"):
            gr.sorm(BENCHMARK[name][0])


class TestSystems:
    @staticmethod
    def planes(betas, normals, system):
        def plane(beta, normal):
            return lambda **u: beta - sum(n * x for n, x in zip(normal, u.values(), strict=True))

        modes = {f"m{i}": plane(*mode) for i, mode in enumerate(zip(betas, normals, strict=True))}
        return gr.Problem(modes, {f"u{i}": Z for i in range(len(normals[0]))}, system=system)

    @pytest.mark.parametrize("system", ["series", "parallel"])
    @pytest.mark.parametrize("seed", range(6))
    def test_bounds_enclose_the_simulated_value(self, system, seed):
        rng = np.random.default_rng(seed)
        normals = rng.normal(0.7, 1, (4, 3))  # four modes in three dimensions: a singular correlation
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        problem = self.planes(
            rng.uniform(1.5, 2.5, 4) if system == "series" else rng.uniform(-1, 0.5, 4), normals, system
        )
        bounds, sampled = gr.system_bounds(problem), gr.monte_carlo(problem, 200_000, seed=seed)
        assert bounds.pf == pytest.approx(sampled.pf, abs=4 * np.sqrt(bounds.pf / sampled.n))
        assert bounds.correlation["m0", "m2"] == pytest.approx(normals[0] @ normals[2])
        for low, high in (bounds.unimodal, bounds.bimodal):
            assert low * 0.999 <= bounds.pf <= high * 1.001

    def test_multinormal_is_accurate_in_the_far_tail(self):
        normals = [np.sqrt(0.5) * (np.eye(4)[0] + np.eye(4)[i]) for i in (1, 2, 3)]
        exact = integrate.quad(lambda t: stats.norm.pdf(t) * stats.norm.sf(5 * np.sqrt(2) - t) ** 3, 0, 12, epsabs=0)[0]
        assert gr.form(self.planes([5, 5, 5], normals, "parallel")).pf == pytest.approx(exact, rel=0.005, abs=0)

    def test_modes_that_are_certain(self):
        modes = {"wall": lambda a: 2 - a, "never": lambda a: 1 + a**2, "level": lambda k: k}
        problem = gr.Problem(modes, {"a": Z, "k": 1})
        assert gr.form(problem).beta == pytest.approx(2)
        assert gr.form(problem.replace(k=-1)).pf == 1

    @pytest.mark.parametrize("method", [gr.sorm, gr.fosm, gr.rosenblueth, gr.design_points])
    def test_single_mode_methods_refuse_a_system(self, method):
        with pytest.raises(gr.InputError, match=r"problem\.mode\('m0'\)"):
            method(self.planes([1, 2], np.eye(2), "series"))


def test_a_thin_failure_band_is_reported():
    with pytest.warns(gr.ReliabilityWarning, match="changes sign again"):
        gr.form(standard(lambda a: abs(a - 3) - 0.05))


def test_a_parallel_system_whose_planes_meet_far_from_its_surfaces():
    modes = {"x": lambda a, b: 3 - a + 0.05 * b**2, "y": lambda a, b: 3 - b + 0.05 * a**2}
    with pytest.warns(gr.ReliabilityWarning, match="where they meet"):
        gr.form(gr.Problem(modes, {"a": Z, "b": Z}, system="parallel"))
