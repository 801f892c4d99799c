import warnings

import numpy as np
import pytest
from scipy import optimize

import georel as gr
from georel.reliability.spatial import independent_tests, random_field, scale_of_fluctuation, variance_reduction

UNEVEN = np.cumsum(np.random.default_rng(0).uniform(0.05, 0.35, 150))


def correlations(z, scale):
    return np.exp(-2 * abs(z[:, None] - z) / scale)


def test_variance_reduction():
    known = [1, 0.735759, 0.567668, 0.377289, 0.180001, 0.095000]
    assert variance_reduction([0, 1, 2, 4, 10, 20], 2) == pytest.approx(known, abs=5e-7)
    for length in (1e-6, 1e-3, 3):
        brute = correlations((np.arange(1000) + 0.5) * length / 1000, 1).mean()
        assert variance_reduction(length, 1) == pytest.approx(brute, rel=1e-5)


def test_independent_tests_against_the_full_matrix():
    assert independent_tests(UNEVEN, 1.5) == pytest.approx(np.linalg.inv(correlations(UNEVEN, 1.5)).sum())
    assert independent_tests([5, 15, 5, 15, np.nan], 0.5) == pytest.approx(4)


def test_random_field_has_its_distribution_and_correlation():
    z, variable = UNEVEN[:8], gr.Lognormal(25, 5)
    field = random_field(variable, z, 1.5, 100_000, seed=1)
    assert field.mean(axis=0) == pytest.approx(np.full(8, 25), abs=4 * 5 / np.sqrt(1e5))
    np.testing.assert_allclose(np.corrcoef(np.log(field).T), correlations(z, 1.5), atol=4 / np.sqrt(1e5))
    assert np.array_equal(*(random_field(variable, z, 1, seed=2) for _ in range(2)))


def test_scale_maximises_the_restricted_likelihood():
    x = random_field(gr.Normal(0, 3), UNEVEN, 1, seed=3)[0] + 2 * UNEVEN
    line = np.column_stack([np.ones(150), UNEVEN])

    def deviance(scale):
        inverse = np.linalg.inv(correlations(UNEVEN, scale))
        normal = line.T @ inverse @ line
        left = x - line @ np.linalg.solve(normal, line.T @ inverse @ x)
        return np.linalg.slogdet(normal)[1] - np.linalg.slogdet(inverse)[1] + 148 * np.log(left @ inverse @ left)

    best, found = optimize.minimize_scalar(deviance, bounds=(0.1, 10)), scale_of_fluctuation(x[::-1], UNEVEN[::-1])
    assert found.value == pytest.approx(best.x, rel=1e-3)
    assert [deviance(end) - best.fun for end in found.interval] == pytest.approx([3.8415] * 2, abs=1e-3)


def test_the_interval_covers_the_true_scale():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gr.ReliabilityWarning)
        found = [scale_of_fluctuation(x, UNEVEN) for x in random_field(gr.Normal(0, 1), UNEVEN, 1, 100, seed=4)]
    covered = np.mean([low < 1 < high for low, high in (f.interval for f in found)])
    assert covered == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 100))


def test_a_scale_that_the_data_cannot_show_is_said_so():
    with pytest.warns(gr.ReliabilityWarning, match="too far apart"):
        assert scale_of_fluctuation(np.random.default_rng(5).normal(size=150), UNEVEN).interval[0] == 0
    with pytest.warns(gr.ReliabilityWarning, match="too short"):
        assert scale_of_fluctuation(np.sin(UNEVEN / 5), UNEVEN).interval[1] == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: variance_reduction(1, 0), "scale = 0"),
        (lambda: random_field(gr.Normal(0, 1), [2, 1], 1), "top down"),
        (lambda: scale_of_fluctuation(np.arange(12) ** 2, [1, *range(1, 12)]), "repeated"),
        (lambda: scale_of_fluctuation(UNEVEN, UNEVEN), "on a line"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
