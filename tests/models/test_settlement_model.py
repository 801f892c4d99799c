from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import georel as gr
from georel.models.settlement import Indices, Layer, Moduli, Oedometer, Profile, distortion, peck, settlement, tilt
from georel.models.stress import rectangle

WIDE = (1e6, 1e6)
CLAY = Moduli(400, recompression=1000, swelling=30_000, margin=25)
SITE = Profile([Layer(4, 16), Layer(14, 12, CLAY), Layer(2, 18), Layer(15, 12.5, Indices(3, 6, swelling=0.1))], 2)
LINEAR = Profile([Layer(30, 18, Moduli(2000))], water_table=30)
OEDOMETER_FILE = Path(__file__).parents[3] / "shared" / "files" / "soil" / "pysigmap_oedometer.csv"


def test_peck_by_hand():
    assert peck(compression_index=1.5, void_ratio=4, thickness=10, stress=50, increase=450) == pytest.approx(3)


def test_three_ranges_by_hand():
    assert CLAY.strain(80, [-30, 10, 25, 45]) == pytest.approx([-0.001, 0.01, 0.025, 0.075])
    clay = Indices(2, 3, recompression=0.2, swelling=0.04, ocr=10)
    assert clay.strain(10, [-9, 90, 990]) == pytest.approx([-0.01, 0.05, 0.55])


def test_stresses_in_place():
    assert SITE.total_stress([0, 4, 19]) == pytest.approx([0, 64, 64 + 168 + 18])
    assert SITE.effective_stress([1, 19]) == pytest.approx([16, 250 - 17 * 9.81])


def test_wide_raft_is_one_dimensional_and_net_of_the_relief():
    site = Profile([Layer(4, 16), Layer(14, 12, CLAY)], water_table=2)
    relief = 64 + 2 * 12
    expected = 12 * np.array([-0.001, 0, 0.01, 0.075])
    assert settlement(site, relief + np.array([-30, 0, 10, 45]), WIDE, 6) == pytest.approx(expected)


def test_wide_raft_on_normally_consolidated_clay_has_a_closed_form():
    def integral(stress):
        return (stress * np.log(stress) - stress) / np.log(10)

    site = Profile([Layer(3, 20), Layer(10, 15, Indices(1.2, 2))], water_table=50)
    exact = 0.4 * (integral(250) - integral(100) - integral(210) + integral(60)) / 15
    assert settlement(site, 40, WIDE) == pytest.approx(exact)


def test_circle_on_a_linear_layer_has_a_closed_form():
    angle = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    circle = 5 * np.column_stack([np.cos(angle), np.sin(angle)]) + (40, 7)
    slant = np.hypot(5, 30)
    assert settlement(LINEAR, 100, circle) == pytest.approx(100 / 2000 * (30 - slant - 25 / slant + 10), rel=5e-4)


@pytest.mark.parametrize("theory", ["boussinesq", "mindlin"])
@pytest.mark.parametrize(("plan", "x", "y"), [((12, 20), 0, 0), ((12, 20), 5.5, 9), ((12, 20), -9, 3), ((1, 1), 0, 0)])
def test_against_adaptive_quadrature(plan, x, y, theory):
    depth, c = 5, 5 * (theory == "mindlin")
    options = {"eccentricity": (plan[0] / 20, 0)}

    def strain(z, soil):
        at = (*plan, x, y, z - depth + c)
        change = rectangle(130, *at, embedment=c, **options) - rectangle(76, *at, embedment=c)
        return soil.strain(SITE.effective_stress(z), change)

    exact = sum(quad(strain, a, b, SITE.layers[i].soil, epsrel=1e-4)[0] for i, a, b in [(1, 5, 18), (3, 20, 35)])
    assert settlement(SITE, 130, plan, depth, x=x, y=y, theory=theory, **options) == pytest.approx(exact, rel=3e-3)


def test_samples_of_soil_geometry_and_load_broadcast():
    def one(thickness, index, depth, width, pressure):
        site = Profile([Layer(3, 16, CLAY), Layer(thickness, 12, Indices(index, 5))], water_table=2)
        return [f(site, pressure, (width, 20), depth, eccentricity=(0.2, 0.1)) for f in (settlement, distortion, tilt)]

    samples = np.random.default_rng(1).uniform([10, 1, 0, 5, 90], [30, 4, 6, 25, 140], (16, 5))
    assert np.transpose(one(*samples.T)) == pytest.approx(np.array([one(*row) for row in samples]))
    only_soil = one(20, samples[:, 1], 4, 10, 100)[0]
    assert only_soil == pytest.approx([one(20, index, 4, 10, 100)[0] for index in samples[:, 1]])


def test_distortion_from_superposed_corners():
    # The centre of a raft is the corner of four quarters.
    corner, quarter = (settlement(LINEAR, 50, (b, 2 * b), x=b / 2, y=b) for b in (10, 5))
    assert distortion(LINEAR, 50, (10, 20)) == pytest.approx((4 * quarter - corner) / np.hypot(5, 10), rel=1e-6)
    assert distortion(LINEAR, 50, [(0, 0), (10, 0), (10, 20), (0, 20)]) == pytest.approx(
        distortion(LINEAR, 50, (10, 20))
    )
    assert distortion(LINEAR, 50, (10, 20), 5) < 0


def test_tilt_on_a_thin_layer_is_that_of_springs():
    # A corner feels a quarter of the contact pressure q (1 ± 6 e / B).
    thin = Profile([Layer(0.001, 18, Moduli(10))], water_table=1)
    slope = 0.001 / 10 * 100 / 4 * 12 * np.hypot(0.5 / 10**2, 1 / 20**2)
    assert tilt(thin, 100, (10, 20), eccentricity=(0.5, -1)) == pytest.approx(slope, rel=1e-3)
    assert tilt(SITE, 120, (10, 20), 5) == pytest.approx(0, abs=1e-12)


def test_oedometer_curve_skips_zero_and_loops_and_matches_its_indices():
    stress = [0, 10, 100, 1000, 100, 10, 100, 1000, 10_000]
    curve = Oedometer(stress, [7.3, 7.2, 7, 5, 5.05, 5.2, 5.1, 4.9, 3])
    assert curve.swelling == pytest.approx(0.1)
    clay = Indices(2, 7.2, recompression=0.2, swelling=0.1, margin=90)
    changes = [-5, 0, 40, 500, 4000]
    assert curve.strain(10, changes) == pytest.approx(clay.strain(10, changes))
    assert curve.strain(1, 9) == pytest.approx(0.2 / 8.4)


@pytest.mark.skipif(not OEDOMETER_FILE.exists(), reason="the real file is absent")
def test_real_oedometer_file_returns_its_own_strains():
    stress, percent, voids = np.loadtxt(OEDOMETER_FILE, delimiter=",", skiprows=1).T
    measured = (percent[[6, 21]] - percent[4]) / (100 - percent[4])
    assert Oedometer(stress, voids).strain(stress[4], stress[[6, 21]] - stress[4]) == pytest.approx(measured, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Layer(-3, 12), "thickness = -3"),
        (lambda: Layer(3, 12, 1500), "soil = 1500"),
        (lambda: Profile([], 2), "layers"),
        (lambda: Moduli(0), "compression = 0"),
        (lambda: Indices(2, 5, ocr=0.8), "ocr = 0.8"),
        (lambda: settlement(Profile([Layer(10, 9, CLAY)], 0), 50, (5, 5)), "initial effective stress = -"),
        (lambda: settlement(SITE, 10, (20, 20), 8), "final effective stress = -"),
        (lambda: settlement(SITE, 100, (20, 20), 40), "depth = 40.*below the last layer"),
        (lambda: settlement(SITE, 100, 20), "plan = 20"),
        (lambda: settlement(SITE, [100, 110], ([5, 6, 7], 9)), "equal lengths"),
        (lambda: settlement(SITE.layers, 100, (5, 5)), "profile"),
        (lambda: settlement(SITE, 100, (5, 5), theory="midlin"), "Did you mean 'mindlin'"),
        (lambda: tilt(SITE, 100, [(0, 0), (4, 4), (4, 0), (0, 4)]), "crosses itself"),
        (lambda: peck(compression_index=1, void_ratio=4, thickness=9, stress=0, increase=5), "effective stress = 0"),
        (lambda: Oedometer([10, 100], [5, 4]).strain(50, 60), "ends at 100"),
        (lambda: Oedometer([10, 100], [5, 4]).strain(50, -5), "swelling index"),
        (lambda: Oedometer([10, 100], [0.5, 4]), "strain"),
        (lambda: Oedometer([100, 10], [4, 5]), "rising loads"),
        (lambda: Oedometer([10, 100], [5]), "equal columns"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
