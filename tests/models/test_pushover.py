import numpy as np
import pytest
from scipy import optimize

import georel as gr
from georel.models.concrete import confined_length, steel_stress
from georel.models.pushover import Bilinear, bilinear_fit, reference_system
from georel.models.soil_structure import foundation_springs, interaction_stiffness, structural_share


def test_bilinear_curves_come_back_as_they_are():
    fit = bilinear_fit([[0, 0.123, 1, 1], [0, 0.7, 1.5, 2]], [[0, 10, 14, 14], [0, 10, 9.2, 8.7]])
    expected = np.array([[0.123, 0.7], [10, 10], [1, 2], [14, 8.7]])
    assert np.array(list(vars(fit).values())) == pytest.approx(expected, rel=1e-5)


def test_fit_of_a_smooth_curve_against_a_general_optimiser():
    d = np.linspace(0, 4, 2001)

    def gap(p):
        return np.interp(d, [0, p[0], 4], [0, p[1], p[2]]) - np.tanh(d)

    equal_areas = {"type": "eq", "fun": lambda p: np.trapezoid(gap(p), d)}
    best = optimize.minimize(lambda p: np.trapezoid(gap(p) ** 2, d), [1, 1, 1], constraints=equal_areas, tol=1e-12).x
    fit = bilinear_fit(d, np.tanh(d))
    assert [fit.yield_displacement, fit.yield_shear, fit.ultimate_shear] == pytest.approx(best, rel=2e-3)
    assert np.trapezoid(fit.shear(d), d) == pytest.approx(np.log(np.cosh(4)), rel=1e-4)


def test_reference_system_of_a_mode_has_that_modes_period():
    """Two equal masses on two equal springs: the first mode is (0.618, 1), with ω² = 0.382 k/m."""
    shape = np.array([(np.sqrt(5) - 1) / 2, 1])
    slope = 50 * shape[0]
    simple = reference_system(Bilinear(0.1, 0.1 * slope, 1, 9), masses=[2, 2], shape=7 * shape, forces=shape)
    assert simple.participation == pytest.approx(1.17082, abs=1e-5) == simple.shear_factor
    assert simple.period == pytest.approx(2 * np.pi / np.sqrt((3 - np.sqrt(5)) / 2 * 25))


def test_ground_and_structure_are_springs_in_series():
    """Structure 300, ground 100: together 75, and the period doubles."""
    periods = {"fixed_period": 1, "period": 2}
    assert interaction_stiffness(300, **periods) == pytest.approx(100)
    assert structural_share([1, 4], [75, 150], stiffness=75, **periods) == pytest.approx([0.25, (4 - 1.5) / 4])


def test_foundation_on_deep_ground_is_the_rigid_disc():
    soil = {"embedment": 0, "layer_depth": 1e9, "shear_modulus": 1, "poisson": 0.5, "side": 2}
    pile = {"pile_diameter": 1, "pile_length": 1, "pile_modulus": 3}
    disc = np.array([8 * np.sqrt(4 / np.pi) / 1.5, 8 * (4 * 16 / 12 / np.pi) ** 0.75 / 1.5])
    assert foundation_springs(piles=0, **soil, **pile) == pytest.approx(disc)
    assert foundation_springs(piles=9, **soil, **pile) == pytest.approx(disc + np.array([9 * 3, 6 * 1.9 * 3]))


def test_confinement_in_its_three_ranges():
    assert confined_length(compression_depth=[0.9, 1.2, 2], wall_length=10) == pytest.approx([0, 0.6, 1.3])


def test_steel_curve_by_hand():
    bar = {"yield_stress": 4e5, "ultimate_stress": 6e5, "power": 2}
    bar |= {"hardening_strain": 0.01, "ultimate_strain": 0.11, "rupture_strain": 0.15}
    assert steel_stress([0.001, 0.005, 0.06, 0.12, 0.2], **bar) == pytest.approx([2e5, 4e5, 5.5e5, 6e5, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bilinear_fit([0, 1, 2], [0, 3, 6]), "straight line"),
        (lambda: bilinear_fit([0, 2, 1], [0, 3, 4]), "rising order"),
        (lambda: bilinear_fit([1, 2, 3], [1, 3, 4]), "origin"),
        (lambda: bilinear_fit([0, 1, 2], [0, 3]), "3 or more points"),
        (lambda: interaction_stiffness(1, fixed_period=2, period=1), "longer than fixed_period"),
        (lambda: confined_length(compression_depth=131, wall_length=7.25), "cannot exceed"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
