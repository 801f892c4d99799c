import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import georel as gr

VARIABLES = [
    gr.Normal(10, 2),
    gr.Lognormal(10, 4),
    gr.Gumbel(10, 2),
    gr.Gamma(10, 4),
    gr.Weibull(10, 3),
    gr.Weibull(10, cov=0.02),
    gr.Weibull(10, cov=0.9),
    gr.Beta(10, 2, lower=4, upper=20),
    gr.Uniform(4, 16),
    gr.Exponential(10),
    gr.Normal(10, 2).truncated(9, 15),
    gr.Lognormal(10, 4).truncated(upper=12),
    gr.Normal(0, 1).truncated(lower=10),
]
each_variable = pytest.mark.parametrize("variable", VARIABLES, ids=repr)


@each_variable
def test_density_integrates_to_the_stated_moments(variable):
    low, high = variable.from_standard([-7.5, 7.5])

    def expect(function, upper=high):
        return integrate.quad(lambda x: function(x) * variable.pdf(x), low, upper, limit=200)[0]

    assert expect(lambda x: 1) == pytest.approx(1)
    assert expect(lambda x: x) == pytest.approx(variable.mean)
    assert expect(lambda x: (x - variable.mean) ** 2) == pytest.approx(variable.std**2)
    assert expect(lambda x: ((x - variable.mean) / variable.std) ** 3) == pytest.approx(variable.skewness, abs=1e-5)
    assert expect(lambda x: 1, variable.ppf(0.3)) == pytest.approx(0.3)
    assert variable.cdf(variable.ppf(0.3)) == pytest.approx(0.3)


@each_variable
def test_standard_transform_round_trips(variable):
    z = np.linspace(-5, 5, 21)
    assert variable.to_standard(variable.from_standard(z)) == pytest.approx(z, abs=1e-6)


@pytest.mark.parametrize("variable", [*VARIABLES[:5], gr.Exponential(10)], ids=repr)
def test_far_tails_keep_their_accuracy(variable):
    z = np.array([-12.0, 12.0])
    assert variable.to_standard(variable.from_standard(z)) == pytest.approx(z)


def test_known_probabilities():
    assert gr.Lognormal(50, cov=0.3).cdf(25) == pytest.approx(0.0134008, abs=1e-7)
    assert gr.Gumbel(100, 20).sf(160) == pytest.approx(0.0119044, abs=1e-7)
    assert gr.Lognormal(50, 5).pdf([-1, 0]).tolist() == gr.Lognormal(50, 5).cdf([-1, 0]).tolist() == [0, 0]


def test_truncated_normal_matches_scipy():
    ours, theirs = gr.Normal(10, 2).truncated(9, 15), stats.truncnorm(-0.5, 2.5, 10, 2)
    x = [8, 9.5, 12, 16]
    assert (ours.mean, ours.std) == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.cdf(x) == pytest.approx(theirs.cdf(x)) and ours.pdf(x) == pytest.approx(theirs.pdf(x))


def test_cov_of_a_negative_mean_gives_a_positive_std():
    load = gr.Gumbel(-1, cov=0.1)
    assert load.std == pytest.approx(0.1)
    assert gr.capacity_demand(gr.Normal(2, 1), load).pf == pytest.approx(1.42511e-3, rel=1e-5)


def test_equivalent_normal_of_a_lognormal():
    variable = gr.Lognormal(50, cov=0.3)
    normal = variable.equivalent_normal(30)
    assert normal.std == pytest.approx(30 * np.sqrt(np.log(1.09)))
    assert normal.cdf(30) == pytest.approx(variable.cdf(30))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gr.Normal(10, -2), "std = -2"),
        (lambda: gr.Normal(10, 0), "plain number"),
        (lambda: gr.Normal(10, cov=20), "cov = 20.*per cent"),
        (lambda: gr.Normal(10), "exactly one"),
        (lambda: gr.Normal(10, 1, cov=0.1), "exactly one"),
        (lambda: gr.Normal(0, cov=0.1), "give std"),
        (lambda: gr.Normal(np.nan, 1), "mean = nan"),
        (lambda: gr.Normal("ten", 1), "mean = 'ten'"),
        (lambda: gr.Lognormal(-5, 1), "mean = -5"),
        (lambda: gr.Uniform(3, 1), "upper = 1"),
        (lambda: gr.Beta(5, 1), "mean = 5"),
        (lambda: gr.Beta(0.5, 0.6), "under 0.5"),
        (lambda: gr.Normal(0, 1).truncated(2, 1), "upper = 1"),
        (lambda: gr.Uniform(0, 1).truncated(2, 3), "no probability"),
        (lambda: gr.Normal(0, 1).ppf(95), "p = 95"),
    ],
)
def test_bad_parameters_are_named(make, message):
    with pytest.raises(gr.InputError, match=message):
        make()


@each_variable
def test_immutable_and_picklable(variable):
    with pytest.raises(AttributeError):
        variable.mean = 3
    assert pickle.loads(pickle.dumps(variable)).ppf(0.2) == variable.ppf(0.2)
