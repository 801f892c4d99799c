import math
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from rp_problems import BENCHMARK
from scipy import stats

import georel as gr
from georel.reliability import _draws, _run

N, Z = gr.Normal, gr.Normal(0, 1)
BASIC = gr.Problem(lambda r, s: r - s, {"r": N(4, 1), "s": N(2, 1)})
SAMPLERS = {
    "random": lambda problem, **options: gr.monte_carlo(problem, 4096, **options),
    "lhs": lambda problem, **options: gr.monte_carlo(problem, 4096, sampler="lhs", **options),
    "sobol": lambda problem, **options: gr.monte_carlo(problem, 4096, sampler="sobol", **options),
    "importance": lambda problem, **options: gr.importance_sampling(problem, 2000, **options),
    "subset": lambda problem, **options: gr.subset_simulation(problem, 4000, **options),
    "analyze": lambda problem, **options: gr.analyze(problem, **options),
}
each_sampler = pytest.mark.parametrize("sampler", SAMPLERS.values(), ids=SAMPLERS)


def assert_near(result, truth):
    assert abs(result.pf - truth) <= 4 * result.cov * result.pf


@pytest.mark.parametrize(
    ("sampler", "name"),
    [("random", "RP53"), ("lhs", "R-S"), ("sobol", "R-S"), ("importance", "RP28"), ("subset", "RP22")],
)
def test_intervals_cover_the_truth(sampler, name):
    problem, truth = BENCHMARK[name]
    intervals = np.array([SAMPLERS[sampler](problem, seed=seed).interval for seed in range(100)])
    assert np.mean((intervals[:, 0] <= truth) & (truth <= intervals[:, 1])) >= 0.9
    assert np.median(intervals[:, 1] / intervals[:, 0]) < 2


@each_sampler
def test_a_seed_repeats_a_run_and_an_unseeded_run_reports_its_own(sampler):
    problem = BASIC.replace(r=N(5, 1))
    first = sampler(problem)
    assert sampler(problem, seed=first.seed) == first
    assert sampler(problem, seed=1).pf != sampler(problem, seed=2).pf


@each_sampler
def test_certain_failure(sampler):
    result = sampler(gr.Problem(lambda a: a - 50, {"a": Z}), seed=1)
    assert result.pf == 1 and result.interval[0] > 0.99 and "<" in repr(result)


@pytest.mark.parametrize("name", ["importance", "subset", "analyze"])
def test_no_failure_region_is_said(name):
    with pytest.warns(gr.ReliabilityWarning, match="No failure region"):
        result = SAMPLERS[name](gr.Problem(lambda a, b: 1 + a**2 + np.exp(b), {"a": Z, "b": Z}), seed=1)
    assert result.pf == 0 < result.interval[1]


def test_zero_failures_give_an_upper_bound():
    result = gr.monte_carlo(BASIC.replace(r=N(35, 3), s=N(10, 4)), 10_000, seed=1)
    assert result.interval == pytest.approx((0, 3e-4), rel=0.01)
    assert result.beta == np.inf and "0 failures" in repr(result)


def test_interval_is_the_exact_binomial():
    result = gr.monte_carlo(BASIC, 500, seed=1)
    assert result.interval == pytest.approx(tuple(stats.binomtest(result.failures, 500).proportion_ci()))


@pytest.mark.parametrize("sampler", ["lhs", "sobol"])
def test_stratified_samples_narrow_the_interval(sampler):
    problem = BASIC.replace(s=3)
    result = gr.monte_carlo(problem, 10_000, seed=1, sampler=sampler)
    assert result.n == 10_000 and result.cov < gr.monte_carlo(problem, 10_000, seed=1).cov / 3
    assert_near(result, stats.norm.sf(1))


def test_target_cov_stops_early_or_warns():
    result = gr.monte_carlo(BASIC, target_cov=0.02, seed=1)
    assert 0.012 < result.cov <= 0.02
    with pytest.warns(gr.ReliabilityWarning, match="not reached"):
        assert gr.monte_carlo(BASIC, 1000, target_cov=0.02, seed=1).n == 1000


class TestUndefined:
    problem = gr.Problem(lambda a, b: np.sqrt(a) - b, {"a": N(4, 3), "b": N(1, 0.1)})

    @each_sampler
    def test_is_an_error_naming_a_sample_and_the_share(self, sampler):
        with pytest.raises(gr.InputError, match=r"NaN at a = -[\d.]+, b = .* \d[\d.]* % of the samples"):
            sampler(self.problem, seed=1)

    @pytest.mark.parametrize(("nan", "truth"), [("fail", 0.1600), ("safe", 0.0688)])
    @each_sampler
    def test_is_counted_on_request(self, sampler, nan, truth):
        result = sampler(self.problem, seed=1, nan=nan)
        assert_near(result, truth)
        assert any("NaN" in note for note in result.notes)

    def test_a_domain_error_counts_as_nan(self):
        scalar = gr.Problem(lambda a, b: math.sqrt(a) - b, self.problem.variables)
        runs = [gr.monte_carlo(problem, 2000, seed=1, nan="fail") for problem in (scalar, self.problem)]
        assert runs[0] == runs[1]

    def test_a_negligible_undefined_tail_does_not_stop_a_rare_event_method(self):
        problem = gr.Problem(lambda a: np.sqrt(a) - np.sqrt(3), {"a": N(8, 1)})
        assert_near(gr.analyze(problem, seed=1), stats.norm.sf(5))


class TestAdmissible:
    problem = gr.Problem(lambda a: 2.5 - a, {"a": Z, "b": Z}, admissible=lambda a, b: a > b)
    truth = 1 - stats.norm.cdf(2.5) ** 2  # given a > b, a is the larger of two standard normals

    @each_sampler
    def test_is_honoured(self, sampler):
        assert_near(sampler(self.problem, seed=1), self.truth)

    def test_n_counts_accepted_samples(self):
        result, table = gr.monte_carlo(self.problem, 12_345, seed=1), gr.sample(self.problem, 12_345, seed=1)
        assert result.n == len(table) == 12_345 and (table.a > table.b).all()
        assert result.failures == (table.a > 2.5).sum()
        assert result.rejected == pytest.approx(12_345, rel=0.05)

    def test_rejecting_nearly_everything_is_an_error(self):
        with pytest.raises(gr.InputError, match="kept only"):
            gr.monte_carlo(gr.Problem(lambda a: a, {"a": Z}, admissible=lambda a: a > 4.5), 1000, seed=1)

    @pytest.mark.parametrize("method", [gr.form, gr.sorm, gr.fosm, gr.rosenblueth])
    def test_methods_that_cannot_honour_it_say_so(self, method):
        with pytest.warns(gr.ReliabilityWarning, match="admissible") as caught:
            method(self.problem)
        assert caught[0].filename == __file__


@pytest.mark.parametrize("system", ["series", "parallel"])
@each_sampler
def test_systems_and_their_modes(sampler, system):
    limit = 2.2 if system == "series" else 1.2
    modes = {"one": lambda a: limit - a, "two": lambda b: 1000 * (limit - b)}
    p, result = stats.norm.sf(limit), sampler(gr.Problem(modes, {"a": Z, "b": Z}, system=system), seed=1)
    assert_near(result, 2 * p - p**2 if system == "series" else p**2)
    assert_near(result.modes["two"], p)


def test_perfect_correlation():
    problem = gr.Problem(lambda r, s: r - s, {"r": N(10, 2), "s": N(7, 1)}, correlation={("r", "s"): 1})
    assert_near(gr.monte_carlo(problem, 400_000, seed=1), stats.norm.sf(3))


def test_importance_sampling_around_given_centres():
    problem = BASIC.replace(r=N(9, 1))
    result = gr.importance_sampling(problem, 4000, seed=1, centres=[gr.form(problem).design_point])
    assert_near(result, stats.norm.sf(7 / np.sqrt(2)))
    assert result.cov < 0.06
    likely = BASIC.replace(r=N(-2, 1))
    assert_near(gr.importance_sampling(likely, seed=1, centres=[gr.form(likely).design_point]), stats.norm.cdf(8**0.5))


def test_subset_simulation_warns_of_a_region_that_g_hides():
    problem = gr.Problem(lambda a, b: np.where(b > 4.6, -1, 6.5 - a - 0 * b + np.maximum(b, 0)), {"a": Z, "b": Z})
    with pytest.warns(gr.ReliabilityWarning, match="unreliable"):
        gr.subset_simulation(problem, 10_000, seed=1)
    assert_near(gr.analyze(problem, seed=1), stats.norm.sf(4.6))


def test_memory_does_not_grow_with_n(monkeypatch):
    monkeypatch.setattr(_draws, "THREADS", 1)

    def peak(n):
        tracemalloc.start()
        gr.monte_carlo(BASIC, n, seed=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(3_000_000) < 1.2 * peak(300_000)


def test_a_long_run_shows_progress_and_can_be_interrupted(monkeypatch):
    shown, seen = [], [0]

    class Bar:
        n = 0

        def __init__(self, total, **options):
            shown.append(total)

        def update(self, step): ...

        def close(self):
            shown.append("closed")

    def g(r, s):
        seen[0] += len(r)
        if seen[0] > 100_000:
            raise KeyboardInterrupt
        return r - s

    monkeypatch.setattr("tqdm.auto.tqdm", Bar)
    monkeypatch.setattr(_run, "PATIENCE", 0)
    monkeypatch.delenv("TQDM_DISABLE")
    with pytest.raises(KeyboardInterrupt) as stop:
        gr.monte_carlo(gr.Problem(g, BASIC.variables, vectorized=True), 10**10, seed=1)
    assert shown == [10**10, "closed"] and "pf = 0.07" in stop.value.__notes__[0]


@pytest.mark.parametrize("thread_safe", [False, True])
def test_threads_change_nothing_and_run_a_function_only_when_asked(monkeypatch, thread_safe):
    threads, results = set(), []

    def g(r, s):
        threads.add(threading.get_ident())
        return r - s

    problem = gr.Problem(g, BASIC.variables, admissible=lambda s: s > 1, vectorized=True, thread_safe=thread_safe)
    for count in (1, 2, 5):
        monkeypatch.setattr(_draws, "THREADS", count)
        results.append(gr.monte_carlo(problem, 300_000, seed=1))
    assert results[0] == results[1] == results[2]
    assert (len(threads) > 1) == thread_safe


@each_sampler
def test_an_executor_changes_nothing(sampler):
    problem = BASIC.replace(r=N(5, 1))
    with ThreadPoolExecutor(3) as executor:
        assert sampler(problem, seed=1, executor=executor) == sampler(problem, seed=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 0}, "n = 0"),
        ({"n": 2.5}, "n = 2.5"),
        ({"seed": -1}, "seed = -1"),
        ({"sampler": "halton"}, "'halton'"),
        ({"target_cov": 5}, "5 % is 0.05"),
        ({"nan": "drop"}, "'drop'"),
        ({"executor": 4}, "executor = 4"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.monte_carlo(BASIC, **options)
