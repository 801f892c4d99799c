import numpy as np
import pytest
from pytest import approx

import georel as gr
from georel.models import fracturing


def tip(x, y):
    s = fracturing.crack_tip_stresses(intensity=19, distance=np.hypot(x, y), angle=np.degrees(np.arctan2(y, x)))
    return np.array([s.along, s.across, s.shear])


def test_tip_stresses_are_in_equilibrium_and_free_the_faces():
    x, y = np.random.default_rng(1).uniform((-1, 0.1), 1, (50, 2)).T
    h = 1e-6
    dx, dy = (tip(x + h, y) - tip(x - h, y)) / (2 * h), (tip(x, y + h) - tip(x, y - h)) / (2 * h)
    assert dx[0] == approx(-dy[2], abs=1e-5) and dx[2] == approx(-dy[1], abs=1e-5)
    assert tip(-0.3, 0.0) == approx([0, 0, 0], abs=1e-12)


def test_tip_stresses_are_the_limit_of_a_whole_crack_under_tension():
    remote = 19 / np.sqrt(np.pi)  # gives K = 19 on a crack from -1 to 1
    near = 1e-8 * np.exp(1j * np.linspace(-3, 3, 13))
    root = np.sqrt(near) * np.sqrt(near + 2)
    potential, slope = remote * (1 + near) / root, -remote / root**3
    exact = potential.real - near.imag * slope.imag, potential.real + near.imag * slope.imag, -near.imag * slope.real
    assert tip(near.real, near.imag) == approx(np.array(exact), rel=1e-5, abs=1e-2)


def test_stress_intensity_against_the_dislocation_equation_of_an_edge_crack():
    """Gauss-Chebyshev collocation on a crack of unit length under unit pressure, with a bounded mouth."""
    n = 200
    nodes, points = (
        np.cos(np.pi * (2 * np.arange(1, n + 1) - 1) / (2 * n + 1)),
        np.cos(2 * np.pi * np.arange(1, n + 1) / (2 * n + 1)),
    )
    t, x = (1 + nodes) / 2, (1 + points[:, None]) / 2
    kernel = 1 / (t - x) - 1 / (t + x) + 6 * x / (t + x) ** 2 - 4 * x**2 / (t + x) ** 3
    density = np.linalg.solve(kernel * (1 + nodes) / (2 * n + 1), np.ones(n))
    at_tip = np.polyval(np.polyfit(nodes[:3] - 1, density[:3], 2), 0)
    expected = np.sqrt(2) * at_tip * 20 * np.sqrt(np.pi * 0.3)
    assert fracturing.stress_intensity(pressure=20, crack_length=0.3) == approx(expected, rel=1e-4)


def test_the_thesis_s_ponded_crack_runs_and_a_shut_one_does_not():
    shut = fracturing.stress_intensity(pressure=-5, crack_length=1)
    assert fracturing.crack_margin(intensity=[25.51, shut]) == approx([-6.51, 19])


def test_seepage_stress_is_eq_2_105():
    lame, shear, alpha = 3.0, 2.0, np.arctan(0.4 / np.array([0.1, 0.4, 5]))
    shape = (4 * alpha - np.sin(4 * alpha)) / (2 * np.cos(alpha) ** 2)
    stress = fracturing.seepage_stress(head=2, distance=[0.1, 0.4, 5], half_width=0.4, poisson=0.3)
    assert stress == approx(2 * 9.81 / np.pi * (lame + shear) / (lame + 2 * shear) * shape)
    assert stress[1] == approx(2 * 9.81 / 1.4) and (stress > 0).all()


def test_stress_beside_a_drain_balances_the_seepage_force_and_is_never_tension():
    angle = np.linspace(0, 180, 19)
    stress = fracturing.seepage_stress_with_drain(head=2, angle=angle)
    pore_pressure = np.linspace(0, 2 * 9.81, 19)
    assert stress - pore_pressure == approx(np.full(19, -2 * 9.81))  # a uniform total stress is in equilibrium
    assert stress.max() == 0


@pytest.mark.parametrize(
    ("function", "inputs", "name"),
    [
        (fracturing.seepage_stress, {"head": 1, "distance": 0, "half_width": 1, "poisson": 0.3}, "distance"),
        (fracturing.seepage_stress, {"head": 1, "distance": 1, "half_width": 1, "poisson": 0.6}, "poisson"),
        (fracturing.seepage_stress_with_drain, {"head": 1, "angle": 200}, "angle"),
        (fracturing.crack_tip_stresses, {"intensity": 1, "distance": 1, "angle": -181}, "angle"),
        (fracturing.crack_margin, {"intensity": 1, "toughness": 0}, "toughness"),
    ],
)
def test_bad_input_is_named(function, inputs, name):
    with pytest.raises(gr.InputError, match=name):
        function(**inputs)
