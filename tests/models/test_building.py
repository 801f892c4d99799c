from dataclasses import replace

import numpy as np
import pytest

import georel as gr
from georel.models.building import Building, push, shake
from georel.models.oscillator import oscillate
from georel.models.soil_structure import effective_period

TIME = np.arange(1, 401) * 0.02
SHAKE = np.sin(2 * np.pi * TIME / 1.2) * np.sin(np.pi * TIME / 8) ** 2


def make(n=4, **changes):
    values = {
        "heights": np.full(n, 3.0),
        "masses": 200,
        "wall_rigidity": 4e6,
        "frame_rigidity": 1e5,
        "strength": np.r_[6000, np.full(n, 2000)],
        "hardening": 2e4,
        "capacity": 0.03,
        "springs": (3e5, 4e7),
        "dashpots": (2e3, 1e5),
        "embedment": 2,
    }
    return Building(**values | changes)


def test_periods_of_a_cantilever_and_of_a_shear_chain():
    """Masses are tiny, so that gravity does not count."""
    wall = make(60, heights=np.full(60, 0.5), masses=1e-6, frame_rigidity=1e-3)
    beam = 2 * np.pi / 1.8751**2 * np.sqrt(1e-6 / 0.5 * 30.25**4 / 4e6)  # each mass stands for half a storey above
    assert wall.modes(fixed_base=True)[0][0] == pytest.approx(beam, rel=1e-3)
    chain = np.pi * np.sqrt(1e-6 * 3 / 1e5) / np.sin(np.array([1, 3, 5, 7]) * np.pi / 18)
    assert make(masses=1e-6, wall_rigidity=1e-3).modes(fixed_base=True)[0] == pytest.approx(chain, rel=1e-6)


def test_one_storey_on_springs_has_the_textbook_period():
    model = make(1, masses=1e-4)
    fixed = 2 * np.pi * np.sqrt(1e-4 / (3 * 4e6 / 27 + 1e5 / 3))
    assert model.modes()[0] == pytest.approx([effective_period(fixed, mass=1e-4, height=5, sway=3e5, rocking=4e7)])


def test_pushover_ends_on_the_mechanism_found_by_virtual_work():
    model = make(hardening=0, capacity=0.04)
    curve = push(model, [1, 2, 3, 4])
    shear, floors = curve.shear[-1], curve.displacements[-1]
    sway = shear / 3e5
    rocking = (floors[0] - sway - 3 * curve.drifts[-1, 0]) / 5
    gravity = 200 * 9.81 * np.sum(floors - sway - 2 * rocking)
    assert shear * np.dot([0.1, 0.2, 0.3, 0.4], [3, 6, 9, 12]) + gravity == pytest.approx(6000 + 4 * 2000)
    assert curve.shear[-1] < curve.shear.max()


def test_pushover_stops_when_the_first_hinge_breaks():
    curve = push(make(1, capacity=[0.01, 0.5], masses=1e-6), [1])
    elastic = (6000 + 2e4 * 0.01) * 3 / (3 * 4e6)
    assert curve.drifts[-1] == pytest.approx([0.01 + elastic])


def test_a_slow_ramp_of_ground_acceleration_retraces_the_pushover():
    """The thesis's own way to push, and a check of each solver by the other."""
    model = make(hardening=2e5, capacity=0.02, damping=0.3)
    curve = push(model, model.masses)
    ramp = -np.linspace(0, 0.98, 1500) * curve.shear[-1] / 800
    run = shake(model, ramp, 0.05)
    assert run.roof[-1] > 3 * curve.roof[1]
    assert run.shear == pytest.approx(np.interp(run.roof, curve.roof, curve.shear), abs=1e-3 * curve.shear[-1])
    secant = np.interp(run.peak, curve.roof, curve.shear) / run.peak
    assert run.damage(4 * secant) == pytest.approx(0.75, abs=1e-3)


def test_elastic_history_is_the_sum_of_its_modes():
    model = make(strength=1e9, springs=(1e13, 1e15), dashpots=0)
    periods, shapes = model.modes(fixed_base=True)
    with pytest.warns(gr.ReliabilityWarning, match="too long"):
        modal = oscillate(SHAKE, 0.02, period=periods, yield_displacement=99)
    participation = model.masses @ shapes
    run = shake(model, SHAKE, 0.02)
    assert run.roof == pytest.approx((shapes[-1] * participation) @ modal.displacement, abs=1e-7)
    assert run.shear == pytest.approx(participation**2 @ modal.force, abs=1e-3)


def test_sway_dashpot_damps_as_theory_says():
    model = make(1, wall_rigidity=1e13, strength=1e12, springs=(5e3, 1e15), dashpots=(200, 0), damping=0)
    expected = oscillate(SHAKE, 0.02, period=2 * np.pi / 5, yield_displacement=99, damping=0.1)
    assert shake(model, SHAKE, 0.02).roof == pytest.approx(expected.displacement, abs=1e-6)


def test_one_yielding_storey_is_the_degrading_oscillator():
    """Scaled so that gravity does not count: the storey is very high."""
    h, k = 1e7, 200 * (2 * np.pi) ** 2
    model = Building([h], 200, 1e-3, k * h, [1e9, 0.03 * k * h], k * h**2 / 9, [1, 0.5 / h], (1e12, 1e30), 0)
    expected = oscillate(3 * SHAKE, 0.02, period=1, yield_displacement=0.03, hardening=0.1, capacity=0.5)
    assert expected.peak > 0.12
    assert shake(model, 3 * SHAKE, 0.02).roof == pytest.approx(expected.displacement, abs=1e-5)


def test_halving_the_step_changes_little():
    coarse = shake(make(), 3 * SHAKE, 0.02)
    fine = shake(make(), np.interp(np.arange(1, 801) * 0.01, TIME, 3 * SHAKE), 0.01)
    assert coarse.drifts.max() > 3 * 2000 / 3e5  # three times the frame's yield drift
    assert coarse.peak == pytest.approx(fine.peak, rel=0.01)


def test_a_crowd_gives_what_each_building_gives_alone_and_the_fallen_stop():
    masses, scales = np.array([150, 200, 250]), np.array([0.1, 2, 12])
    crowd = make(masses=np.outer(masses, np.ones(4)))
    curves, runs = push(crowd, np.ones(4)), shake(crowd, np.outer(scales, SHAKE), 0.02)
    assert runs.fallen.tolist() == [False, False, True] and np.isnan(runs.roof[2, -1])
    for i, (mass, scale) in enumerate(zip(masses, scales, strict=True)):
        assert push(make(masses=mass), np.ones(4)).shear[-1] == pytest.approx(curves.shear[i, -1])
        assert shake(make(masses=mass), scale * SHAKE, 0.02).peak == pytest.approx(runs.peak[i], rel=1e-4)
    first = push(crowd, crowd.masses * crowd.modes()[1][..., 0])
    intact, damaged, fallen = runs.damage(first.shear[:, 1] / first.roof[:, 1])
    assert intact < 0.1 < damaged < fallen == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: make(masses=[1, 2]), r"masses has shape \(2,\)"),
        (lambda: make(capacity=0), "capacity = 0"),
        (lambda: replace(make(), damping=5), "5 % is 0.05"),
        (lambda: make(masses=1e6).modes(), "buckles"),
        (lambda: push(make(), [1, 2]), "one for each of the 4 floors"),
        (lambda: push(make(), np.zeros(4)), "sum of forces"),
        (lambda: shake(make(masses=np.ones((2, 4))), np.ones((3, 9)), 0.02), "2 buildings cannot share"),
    ],
)
def test_bad_buildings_are_refused(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
