import numpy as np
import pytest
from scipy import integrate

from georel import InputError
from georel.models.trench import base_safety_factor, critical_wedge, fracturing_margin, wall_safety_factor, wedge_forces

SITE = {"depth": 20, "length": 7.2, "soil_weight": 12, "slurry_weight": 10.5, "c_triaxial": 25, "c_vane": 28}


def ratio(a, depth, length, soil_weight, slurry_weight, c_triaxial, c_vane, slurry_drop, surcharge, negative_pressure):
    """Eq. 4.1 as the thesis writes it."""
    h, span = depth, length
    u = c_vane * ((2 * a * h + span) * (1 - a) ** 2 + a**2 * h * (2 - a)) + c_triaxial * 2 * a * span * (2 - a)
    v = a**2 * h * span * (slurry_weight - soil_weight) + 2 * surcharge * a * span
    v = v - 2 * a * h * span * ((h - slurry_drop) * slurry_weight / h - soil_weight)
    if not negative_pressure:
        v = v - span * slurry_weight * np.maximum(slurry_drop - (1 - a) * h, 0) ** 2 / h
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(v > 0, u / v, np.inf)


def trenches(seed, n=1500):
    """Wider than any site: heavy and weightless slurry, dry and overfull trenches, very unequal strengths."""
    rng = np.random.default_rng(seed)
    depth = 10 ** rng.uniform(-0.5, 2, n)
    return {
        "depth": depth,
        "length": 10 ** rng.uniform(-0.5, 3, n),
        "soil_weight": rng.uniform(10, 22, n),
        "slurry_weight": rng.uniform(8, 24, n) * (rng.random(n) > 0.05),
        "c_triaxial": 10 ** rng.uniform(-0.5, 2.5, n),
        "c_vane": 10 ** rng.uniform(-0.5, 2.5, n),
        "slurry_drop": depth * rng.choice([0, 0.05, 0.3, 1, -0.1], n) * np.minimum(1, rng.uniform(0, 1.2, n)),
        "surcharge": rng.uniform(0, 60, n) * (rng.random(n) > 0.4),
    }


@pytest.mark.parametrize("negative_pressure", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_no_wedge_of_a_brute_force_search_is_weaker(seed, negative_pressure):
    inputs = trenches(seed) | {"negative_pressure": negative_pressure}
    grid = np.union1d(np.geomspace(1e-6, 1, 800), np.linspace(0, 1, 1200)[1:])
    brute, wedge = ratio(grid[:, None], **inputs).min(axis=0), critical_wedge(**inputs)
    can_fail = np.isfinite(wedge.safety_factor)
    assert 0.5 < can_fail.mean() < 0.95 and 0.1 < np.mean(wedge.width_ratio < 1) < 0.9
    assert np.all(wedge.safety_factor <= brute * (1 + 1e-9))
    # And the factor is that of a real wedge, so it is not too low either.
    assert np.all((wedge.width_ratio[can_fail] > 0) & (wedge.width_ratio[can_fail] <= 1))
    assert ratio(wedge.width_ratio, **inputs)[can_fail] == pytest.approx(wedge.safety_factor[can_fail], rel=1e-7)


def test_a_wall_that_cannot_fail():
    wedge = critical_wedge(**SITE | {"slurry_weight": 12})
    assert wedge.safety_factor == np.inf and np.isnan(wedge.width_ratio)


def test_zero_strengths():
    assert wall_safety_factor(**SITE | {"c_vane": 0, "c_triaxial": 0}) == pytest.approx(0)
    # With no vane strength, F(a) = 2 c_T (2 - a) / [(γ - γ_L) H (2 - a) + 2Q], least at a = 1 under a surcharge.
    assert wall_safety_factor(**SITE | {"c_vane": 0}, surcharge=10) == pytest.approx(50 / (30 + 20))
    # Overfilled, the thinnest wedge is the weakest.
    assert wall_safety_factor(**SITE | {"c_vane": 0}, slurry_drop=-1) == pytest.approx(100 / (60 - 21))


def test_broadcasting():
    depth, length = np.array([[5.0], [20.0]]), [3, 7.2, 15]
    table = wall_safety_factor(**SITE | {"depth": depth, "length": length})
    assert table.shape == (2, 3) and table[1, 1] == wall_safety_factor(**SITE)
    assert isinstance(wall_safety_factor(**SITE), float)
    assert wall_safety_factor(**SITE | {"depth": []}).shape == (0,)


@pytest.mark.parametrize("negative_pressure", [True, False])
@pytest.mark.parametrize("a", [0.3, 0.95])
def test_forces_give_the_safety_factor_and_the_thrust_is_its_integral(a, negative_pressure):
    inputs = SITE | {"slurry_drop": 3, "surcharge": 10, "negative_pressure": negative_pressure}
    forces, floor = wedge_forces(a, **inputs), -np.inf if negative_pressure else 0
    assert forces.resisting / forces.driving == pytest.approx(ratio(a, **inputs))
    assert forces.slurry == pytest.approx(
        7.2 * integrate.quad(lambda z: max(10.5 * (z - 3), floor), 20 - 20 * a, 20)[0]
    )


def test_base_and_fracturing_by_hand():
    inputs = {"depth": 20, "soil_weight": 12, "c_triaxial": 25}
    assert base_safety_factor(**inputs, slurry_weight=10, slurry_drop=2, surcharge=10) == pytest.approx(128.5 / 70)
    assert base_safety_factor(**inputs, slurry_weight=[12, 13]).tolist() == [np.inf, np.inf]
    assert fracturing_margin(slurry_drop=[0, 1.5], water_table=2.5).tolist() == [-0.5, 1]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("depth", 0),
        ("length", -1),
        ("c_vane", [28, -3]),
        ("slurry_drop", 21),
        ("surcharge", -5),
        ("soil_weight", np.nan),
    ],
)
def test_impossible_input_is_named(name, value):
    with pytest.raises(InputError, match=f"{name} = {np.min(value):g}"):
        wall_safety_factor(**SITE | {name: value})
