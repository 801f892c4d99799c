import numpy as np
import pytest
from scipy import integrate

import georel as gr
from georel.models.ground_motion import layer_amplification, soft_soil_motion
from georel.models.hysteresis import degrading_moment
from georel.models.oscillator import oscillate, response_spectrum

TIME = np.arange(1, 1001) * 0.01
SHAKE = 4 * np.sin(np.pi * TIME) * np.sin(np.pi * TIME / 10) ** 2
HINGE = {"stiffness": 100, "strength": 1, "capacity": 0.1, "hardening": 10}


def moments(*plastic_and_moment):
    """Impose the total rotations of hand-computed (θ, M) points, and expect those moments."""
    plastic, moment = np.array(plastic_and_moment).T
    assert degrading_moment(plastic + moment / 100, **HINGE) == pytest.approx(moment, abs=1e-12)


def left(damage):
    return np.exp(-0.0671 * damage)


def test_hinge_through_hand_computed_cycles():
    first, second = 1.4 * left(0.4), 1.6 * left(0.4 + 0.6)
    moments(
        (0, 0.7),  # rigid
        (0.04, 1.4),  # on the envelope
        (0.04, 0),  # unloading keeps θ
        (0.02, -0.5),  # halfway to the yield point of the other direction
        (-0.02, -1.2),
        (0.01, first / 2),  # halfway from θ = -0.02 to the target at 0.04
        (0.04, first),
        (0.0403, first * 0.0603 / 0.06),  # past the target, on the same slope
        (0.06, 1.6),  # the envelope again
        (-0.02, -1.2 * left(0.2)),  # this direction has its own damage
        (0.02, second / 2),  # stops short of the old peak ...
        (-0.02, -1.2 * left(0.4)),
        (0.06, 1.6 * left(0.4 + 0.6 + 0.2)),  # ... which stays the target, with the short excursion counted
    )


def test_unloading_without_a_change_of_sign_does_no_damage():
    moments((0.04, 1.4), (0.04, 0.1), (0.04, 1.39), (0.05, 1.5))


def test_a_ripple_counts_only_the_rotation_it_travels():
    first = 1.4 * left(0.4)
    moments((0.04, 1.4), (0.036, -0.1), (0.04, first), (0.036, -0.1), (0.04, 1.4 * left(0.4 + 0.04)))


def test_hinge_breaks_in_one_direction_only():
    moments((0.099, 1.99), (0.13, 0), (0.065, -0.5), (-0.01, -0.14 / 0.13), (0.03, 0), (-0.01, -1.1 * left(0.1)))


def test_hinge_is_symmetric_and_needs_only_turning_points():
    turns = np.array([0, 0.05, -0.03, 0.07, -0.06, 0.02, -0.08])
    fine = np.interp(np.arange(121) / 20, np.arange(7), turns)
    assert degrading_moment(-fine, **HINGE)[::20] == pytest.approx(-degrading_moment(turns, **HINGE))


def test_exact_spectrum_against_an_ode_solver():
    w, time, ground = 2 * np.pi / 0.7, np.r_[0, TIME[:300]], np.r_[0, SHAKE[300:600]]

    def slope(t, y):
        return [y[1], -np.interp(t, time, ground) - 0.1 * w * y[1] - w**2 * y[0]]

    u = integrate.solve_ivp(slope, (0, 3), [0, 0], t_eval=time, rtol=1e-9, atol=1e-11).y[0]
    assert response_spectrum(ground[1:], 0.01, 0.7) == pytest.approx(w**2 * np.abs(u).max(), rel=1e-6)


def test_spectrum_limits():
    tone = np.sin(np.pi * np.arange(20_000) * 0.01)
    assert response_spectrum(tone, 0.01, [0.01, 2]) == pytest.approx([1, 1 / (2 * 0.05)], rel=1e-3)
    assert response_spectrum(np.ones((2, 3, 50)), 0.01, [1, 2, 3, 4]).shape == (2, 3, 4)


@pytest.mark.parametrize("capacity", [None, 1])
def test_an_oscillator_that_never_yields_gives_the_spectrum(capacity):
    periods = np.array([0.3, 1, 2])
    peak = oscillate(SHAKE, 0.01, period=periods, yield_displacement=100, capacity=capacity).peak
    assert peak * (2 * np.pi / periods) ** 2 == pytest.approx(response_spectrum(SHAKE, 0.01, periods, method="average"))


def test_a_sudden_constant_load_gives_the_textbook_ductility():
    """Undamped and elastoplastic, under p = 0.8 f_y: μ = 1 / (2 (1 - p/f_y))."""
    run = oscillate(np.full(1500, 0.08), 0.005, period=2 * np.pi, yield_displacement=0.1, damping=0)
    assert run.peak / 0.1 == pytest.approx(2.5, rel=1e-4)


@pytest.mark.parametrize("capacity", [None, 2.0, 0.2])
def test_energy_balances(capacity):
    """Velocities come from differences here, so the check owes nothing to the integrator."""
    run = oscillate(SHAKE, 0.01, period=1.5, yield_displacement=0.1, hardening=0.05, capacity=capacity)
    u, f, w = run.displacement, run.force, 2 * np.pi / 1.5
    v = np.gradient(u, 0.01, edge_order=2)
    supplied = integrate.cumulative_trapezoid(-SHAKE, u)
    spring = integrate.cumulative_trapezoid(f, u)
    spent = v[1:] ** 2 / 2 + integrate.cumulative_trapezoid(0.1 * w * v, u) + spring
    assert run.peak > 0.3
    assert np.abs(spent - supplied).max() < 0.002 * supplied.max()
    dissipated = spring - f[1:] ** 2 / (2 * w**2)
    assert dissipated[-1] > 0.1 * supplied.max()
    if capacity:  # the hinge turns only with the force, so it never gives energy back
        assert (f[1:] * np.diff(u - f / w**2)).min() > -1e-12


def test_degrading_oscillator_obeys_the_hinge_and_runs_alike_alone_or_in_a_crowd():
    crowd = oscillate(SHAKE, 0.01, period=[[1], [1.5]], yield_displacement=[0.05, 0.1], hardening=0.2, capacity=2)
    alone = oscillate(SHAKE, 0.01, period=1.5, yield_displacement=0.05, hardening=0.2, capacity=2)
    assert np.array_equal(crowd.displacement[1, 0], alone.displacement)
    k = (2 * np.pi / 1.5) ** 2
    law = degrading_moment(alone.displacement, stiffness=k, strength=0.05 * k, hardening=k / 4, capacity=2)
    assert alone.force == pytest.approx(law, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"period": 0}, "period = 0"),
        ({"damping": 5}, "5 % is 0.05"),
        ({"hardening": 1}, "hardening = 1"),
        ({"acceleration": [0, np.nan]}, "acceleration = nan"),
        ({"acceleration": 1}, "two or more"),
        ({"period": [1, 2], "capacity": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_bad_oscillators_are_refused(changes, message):
    with pytest.raises(gr.InputError, match=message):
        oscillate(**{"acceleration": [0, 1], "dt": 0.01, "period": 1, "yield_displacement": 1} | changes)


def test_a_coarse_step_draws_a_warning():
    with pytest.warns(gr.ReliabilityWarning, match="too long"):
        oscillate([0, 1], 0.02, period=0.1, yield_displacement=1)


def test_layer_resonates_at_odd_multiples_of_its_frequency():
    gain = np.abs(layer_amplification([0, 0.5, 1.5, 1e5], site_period=2, damping=0.03))
    assert gain == pytest.approx([1, 2 / (np.pi * 0.03), 2 / (3 * np.pi * 0.03), 0], rel=0.01)


def test_the_layer_answers_after_a_pulse_and_not_before():
    pulse = np.eye(3000)[1000]
    motion = soft_soil_motion(pulse, 0.02, peak=2, site_period=2, damping=0.03, kappa=0.1)
    assert np.abs(motion).max() == 2
    assert np.abs(motion).argmax() * 0.02 == pytest.approx(20 + 2 / 4, abs=0.04)  # one travel time, T/4, later
    assert np.abs(motion[:800]).max() < 0.02
