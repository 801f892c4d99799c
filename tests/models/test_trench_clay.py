"""Each criterion against the statics of its own blocks, built here from their corners."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import georel as gr
from georel.models import trench_clay as clay
from georel.models.trench import wall_safety_factor, wedge_forces

FULL = {"depth": 20, "soil_weight": 12, "slurry_weight": 10.5}
PANEL = FULL | {"length": 7.2, "c_triaxial": 25, "c_vane": 28}
DOWN, SLIDE = np.array([0, 1]), np.array([-1, 1]) / np.sqrt(2)  # x into the soil, z down
NORMAL = np.array([-1, -1]) / np.sqrt(2)  # of the 45° base, into the block


def panels(count):
    rng = np.random.default_rng(1)
    ranges = {"depth": (4, 30), "length": (1.5, 20), "soil_weight": (11.5, 18), "slurry_weight": (9, 11.4)}
    ranges |= {"c_triaxial": (10, 40), "c_vane": (10, 40), "slurry_drop": (0, 3), "surcharge": (0, 20)}
    return [{name: rng.uniform(*ends) for name, ends in ranges.items()} for _ in range(count)]


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


def area_and_depth(*corners):
    x, z = np.array(corners, dtype=float).T
    cross = x * np.roll(z, -1) - np.roll(x, -1) * z
    return abs(cross.sum()) / 2, ((z + np.roll(z, -1)) * cross).sum() / (3 * cross.sum())


def thrust(top, bottom, slurry_weight, slurry_drop):
    z = np.linspace(top, bottom, 4001)
    return np.array([np.trapezoid(slurry_weight * np.maximum(z - slurry_drop, 0), z), 0])


def least(factor, high):
    """The least positive value over (0, high]: a scan, then a polish."""
    grid = np.linspace(high / 40, high, 40)
    positive = lambda a: value if (value := factor(a)) > 0 else 1e9  # noqa: E731
    best = min(grid, key=positive)
    bounds = max(best - high / 40, 1e-6), min(best + high / 40, high)
    return min(positive(best), minimize_scalar(positive, bounds=bounds, options={"xatol": 1e-8}).fun)


def two_blocks(a, depth, length, soil_weight, slurry_weight, c_triaxial, c_vane, slurry_drop, surcharge, top=0):
    """Solve the upper block's vertical balance and the lower block's two for 1/F and two normal forces."""
    H, L, b = depth, length, a * depth
    upper, z_upper = area_and_depth((0, 0), (b, 0), (b, H - b), (0, H - 2 * b))
    lower, z_lower = area_and_depth((0, H - 2 * b), (b, H - b), (0, H))
    vertical = c_vane / H * (2 * upper * z_upper + L * (H - b) ** 2 / 2)
    between, base = (c_triaxial * z / H * np.sqrt(2) * b * L for z in (H - 1.5 * b, H - 0.5 * b))
    sides = c_vane * z_lower / H * 2 * lower
    # Columns: 1/F, the normal force between the blocks, and that on the base.
    on_upper = [-vertical + between * NORMAL[1], -SLIDE[1], 0]
    on_lower = np.column_stack([-between * NORMAL - (base + sides) * SLIDE, SLIDE, NORMAL])
    load = soil_weight * lower * L * DOWN + L * thrust(top * (H - 2 * b), H, slurry_weight, slurry_drop)
    loads = [soil_weight * upper * L + surcharge * b * L, *load]
    return 1 / np.linalg.solve(np.vstack([on_upper, on_lower]), -np.array(loads))[0]


def prism_on_wedge(a, vertical, inclined, depth, length, soil_weight, slurry_weight, surcharge=0):
    """`vertical` and `inclined` give the strength at a face's top and bottom depths."""
    H, L, b = depth, length, a * depth
    area, _ = area_and_depth((0, 0), (b, 0), (b, H - b), (0, H))
    shear = vertical(0, H - b) * (L + 2 * b) * (H - b) + vertical(H - b, H) * b * b
    resisting = -shear * DOWN - inclined(H - b, H) * np.sqrt(2) * b * L * SLIDE
    load = (soil_weight * area + surcharge * b) * L * DOWN + L * thrust(H - b, H, slurry_weight, 0)
    return 1 / np.linalg.solve(np.column_stack([resisting, NORMAL]), -load)[0]


@pytest.mark.parametrize("angle", [0, 15, 35])
def test_at_the_critical_height_the_worst_plane_just_stands(angle):
    height = clay.critical_height(cohesion=20, soil_weight=17, friction_angle=angle)
    plane = np.radians(np.linspace(1, 89, 8801))
    weight = 17 * height**2 / 2 / np.tan(plane)
    strength = 20 * height / np.sin(plane) + weight * np.cos(plane) * np.tan(np.radians(angle))
    assert (strength / (weight * np.sin(plane))).min() == approx(1)


def test_nash_jones_is_the_worst_plane():
    plane = np.radians(np.linspace(1, 89, 8801))
    driving = 12 * 200 / np.tan(plane) * np.sin(plane) - thrust(0, 20, 10.5, 0)[0] * np.cos(plane)
    assert clay.nash_jones(**FULL, cohesion=15) == approx((15 * 20 / np.sin(plane) / driving).min())


@pytest.mark.parametrize("panel", panels(12))
def test_aas_two_blocks_balance(panel):
    assert clay.aas(**panel, form="two blocks") == approx(least(lambda a: two_blocks(a, **panel), 0.5), rel=1e-5)


@pytest.mark.parametrize("panel", [*panels(4), PANEL | {"slurry_drop": -0.8, "surcharge": 5}])
def test_aas_one_wedge_balances(panel):
    H, L = panel["depth"], panel["length"]
    area, centre = area_and_depth((0, 0), (H, 0), (0, H))
    strength = panel["c_triaxial"] / 2 * np.sqrt(2) * H * L + 2 * area * panel["c_vane"] * centre / H
    load = (panel["soil_weight"] * area + panel["surcharge"] * H) * DOWN
    load = L * (load + thrust(0, H, panel["slurry_weight"], panel["slurry_drop"]))
    assert clay.aas(**panel, form="one wedge") == approx(strength / (load @ SLIDE), rel=1e-6)


def test_aas_agrees_with_the_printed_equations():
    slenderness, r, k = 12, 25 / 28, 0.15
    panel = PANEL | {"length": 20 / slenderness, "slurry_weight": 4 * k * 12}
    quartic = [0.919 * slenderness, -1.838 * slenderness, (0.586 + 2.757 * k) * slenderness + 0.5]
    quartic += [-(k * (3.172 * slenderness + 4 * r - 1) + 1), k * (slenderness + 2 * r - 1) + 0.5]
    (a,) = [root.real for root in np.roots(quartic) if not root.imag and 0.3 < root.real < 0.5]  # eq. 2.19
    blocks = clay.aas(**panel, form="two blocks")
    assert blocks == approx(two_blocks(a, **panel, slurry_drop=0, surcharge=0))
    assert clay.aas(**panel, form="simplified") == approx(28 * (2 * r + 0.6 + 0.86 * slenderness) / (20 * 4.8))
    assert clay.aas(**panel, form="simplified") == approx(blocks, rel=0.01)
    eq_2_25 = 25 / (20 * (12 - 0.9**2 * 10.5 + 4 * 10 / (2 * 20))) * (2 + 0.94 * 20 / 7.2)
    assert clay.santoyo(**without(PANEL, "c_vane"), slurry_drop=2, surcharge=10) == approx(eq_2_25, rel=0.003)


def test_aas_changes_mechanism_near_a_slenderness_of_7_5():
    for slenderness, form in [(6, "one wedge"), (9, "two blocks")]:
        panel = PANEL | {"length": 20 / slenderness, "slurry_weight": 7.2}
        assert clay.aas(**panel) == clay.aas(**panel, form=form)


def test_thrust_above_the_lower_block_matters_little_in_a_full_trench():
    panel = PANEL | {"length": 2, "slurry_drop": 0, "surcharge": 0}
    exact = least(lambda a: two_blocks(a, **panel, top=1), 0.5)
    assert exact < clay.aas(**panel, form="two blocks") < 1.02 * exact


@pytest.mark.parametrize("panel", panels(8))
def test_alberro_auvinet_balances_in_all_three_cases(panel):
    full = without(panel, "slurry_drop", "c_triaxial", "c_vane")
    uniform = lambda top, bottom: 20  # noqa: E731
    for inputs in (without(full, "surcharge"), full):
        expected = least(lambda a, x=inputs: prism_on_wedge(a, uniform, uniform, **x), 1)
        assert clay.alberro_auvinet(**inputs, cohesion=20) == approx(expected)
    faces = [lambda top, bottom, c=panel[c]: c * (top + bottom) / 2 / panel["depth"] for c in ("c_vane", "c_triaxial")]
    assert wall_safety_factor(**without(panel, "slurry_drop")) == approx(
        least(lambda a: prism_on_wedge(a, *faces, **full), 1)
    )


def test_alberro_auvinet_agrees_with_the_printed_minima():
    H, L, d, c = 20, 7.2, 1.5, 15
    assert clay.alberro_auvinet(**FULL, length=L, cohesion=c) == approx(2 * c / (d * H) * (1.87 + H / L), rel=1e-3)

    def root(Q):
        return 12 * d**2 + 8 * (d * Q * (1 / H - 2 / L) - 2 * Q**2 / (L * H))

    def eq_2_35(a, Q):
        return 2 * c * (L * (1 + a) + a * H * (2 - a)) / (d * H * L * a * (2 - a) + 2 * Q * a * L)

    a = (-2 * d + np.sqrt(root(1))) / (2 * d - 4 / L)  # eq. 2.36
    assert root(10) < 0
    assert clay.alberro_auvinet(**FULL, length=L, cohesion=c, surcharge=[1, 10]) == approx(
        [eq_2_35(a, 1), eq_2_35(1, 10)]
    )


def test_limits_in_which_one_criterion_becomes_another():
    plane = clay.nash_jones(**FULL, cohesion=12.5)
    long = PANEL | {"length": 1e9}
    assert clay.aas(**long) == approx(plane)
    assert wall_safety_factor(**long | {"c_vane": 1e4}) == approx(plane, rel=1e-3)  # a strong back face forces a = 1
    assert clay.alberro_auvinet(**FULL, length=1e9, cohesion=12.5) == approx(plane * (2 + np.sqrt(3)) / 4)
    height = clay.critical_height(cohesion=12.5, soil_weight=12)
    assert clay.nash_jones(depth=height, soil_weight=12, slurry_weight=0, cohesion=12.5) == approx(1)
    # At a = 1 the modified criterion is Aas's wedge, with side shear weighted 1 in place of 2√2/3.
    site = PANEL | {"slurry_drop": 1.5, "surcharge": 10}
    forces = wedge_forces(1, **site | {"c_vane": 28 * 2 * np.sqrt(2) / 3}, negative_pressure=False)
    assert forces.resisting / forces.driving == approx(clay.aas(**site))


def test_edges_and_broadcasting():
    heavy = {"slurry_weight": 13}
    assert clay.nash_jones(**FULL | heavy, cohesion=9) == clay.aas(**PANEL | heavy) == np.inf
    assert clay.alberro_auvinet(**FULL | heavy, length=5, cohesion=9) == np.inf
    assert clay.aas(**PANEL | {"c_triaxial": 0, "c_vane": 0}) == clay.alberro_auvinet(**FULL, length=5, cohesion=0) == 0
    assert clay.aas(**PANEL | {"c_vane": 0}) == approx(50 / 30)
    many = panels(6)
    stacked = {name: np.reshape([p[name] for p in many], (2, 3)) for name in many[0]}
    assert clay.aas(**stacked).ravel() == approx([clay.aas(**p) for p in many])


def test_serves_as_a_limit_state():
    def margin(c):
        return clay.santoyo(**FULL, length=7.2, c_triaxial=c, slurry_drop=2) - 1

    failing = 1 / (margin(1) + 1)
    assert gr.form(gr.Problem(margin, {"c": gr.Normal(25, 4)}, vectorized=True)).beta == approx((25 - failing) / 4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"form": "one wege"}, "Did you mean 'one wedge'"),
        ({"slurry_drop": 21}, "slurry_drop"),
        ({"length": 0}, "length"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(gr.InputError, match=message):
        clay.aas(**PANEL | change)
