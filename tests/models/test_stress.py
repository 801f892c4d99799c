import numpy as np
import pytest
from scipy.integrate import quad

import georel as gr
from georel.models.stress import point_load, polygon, rectangle, strip

ELL = [(0, 0), (10, 0), (10, 4), (4, 4), (4, 12), (0, 12)]
ELL_BLOCKS = [(0, 10, 0, 4), (0, 4, 4, 12)]


def cells(blocks, n=90):
    """Gauss points and areas that cover rectangles given as (x0, x1, y0, y1)."""
    t, w = np.polynomial.legendre.leggauss(n)
    parts = []
    for x0, x1, y0, y1 in blocks:
        x, y = np.meshgrid(x0 + (x1 - x0) * (t + 1) / 2, y0 + (y1 - y0) * (t + 1) / 2)
        parts.append([x.ravel(), y.ravel(), np.outer(w, w).ravel() * (x1 - x0) * (y1 - y0) / 4])
    return np.concatenate(parts, axis=1)


def by_quadrature(blocks, point, eccentricity, **ground):
    """Sum point loads, with the linear pressure found from statics: the force and its two moments."""
    x, y, area = cells(blocks)
    basis = np.array([np.ones_like(x), x, y])
    resultant = basis @ area + area.sum() * np.array([0, *eccentricity])
    pressure = np.linalg.solve((basis * area) @ basis.T, resultant) @ basis
    return point_load(pressure * area, np.hypot(x - point[0], y - point[1]), point[2], **ground).sum()


@pytest.mark.parametrize(
    ("m", "n", "factor", "digit"),
    [(0.1, 1.2, 0.02926, 1e-5), (0.5, 1.4, 0.13003, 1e-5), (0.8, 1.6, 0.17739, 1e-5), (2, 2, 0.23246625, 1e-8)],
)
def test_tabulated_corner_factors(m, n, factor, digit):
    assert rectangle(1, m, n, m / 2, n / 2, 1) == pytest.approx(factor, abs=digit / 2)


def test_strip_on_both_sides_of_its_centre():
    x, expected = [-2, -1, 0, 1, 2], [8.392, 47.974, 81.831, 47.974, 8.392]
    assert strip(100, 2, x, 1) == pytest.approx(expected, abs=5e-4)
    assert rectangle(100, 2, 1e4, x, 0, 1) == pytest.approx(expected, abs=5e-4)


def test_point_load_is_mindlin_and_at_the_surface_boussinesq():
    assert point_load(1, [0, 0.5], 2, embedment=1, poisson=0.3) == pytest.approx([0.238311, 0.154867], abs=5e-7)
    assert point_load(7, 3, 4, poisson=[0, 0.3, 0.5]) == pytest.approx(3 * 7 * 4**3 / (2 * np.pi * 5**5))


@pytest.mark.parametrize(("z", "carried"), [(0.5, 0), (3, 1)])
def test_only_planes_below_an_embedded_force_carry_it(z, carried):
    total = quad(lambda r: 2 * np.pi * r * point_load(1, r, z, embedment=2, poisson=0.3), 0, np.inf)[0]
    assert total == pytest.approx(carried, abs=1e-8)


@pytest.mark.parametrize("ground", [{}, {"embedment": 3, "poisson": 0.3}, {"embedment": 3}])
@pytest.mark.parametrize("eccentricity", [(0, 0), (0.4, -0.5)])
@pytest.mark.parametrize("point", [(2, 2, 4.5), (4, 4, 1.5), (7, 9, 6), (-5, 0, 8), (10, 2, 1.5)])
def test_polygon_and_rectangle_against_quadrature(point, eccentricity, ground):
    exact = by_quadrature(ELL_BLOCKS, point, eccentricity, **ground)
    assert polygon(1, ELL, *point, eccentricity=eccentricity, **ground) == pytest.approx(exact, abs=1e-9)
    exact = by_quadrature([(-3, 3, -5, 5)], point, eccentricity, **ground)
    assert rectangle(1, 6, 10, *point, eccentricity=eccentricity, **ground) == pytest.approx(exact, abs=1e-9)


def test_many_sided_polygon_is_a_circle():
    angle, z = np.linspace(0, 2 * np.pi, 200, endpoint=False), np.array([0.5, 1, 3])
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    assert polygon(1, circle, 0, 0, z) == pytest.approx(1 - (1 + z**-2.0) ** -1.5, rel=2e-4)


def test_order_repeated_corners_rotation_and_map_coordinates_change_nothing():
    expected = polygon(80, ELL, 3, 5, 4, eccentricity=(0.3, 0.2))
    for outline in (ELL[::-1], [*ELL, ELL[0]], [ELL[0], (5, 0), *ELL[1:]]):
        assert polygon(80, outline, 3, 5, 4, eccentricity=(0.3, 0.2)) == pytest.approx(expected)
    turn, shift = np.array([[0.6, 0.8], [-0.8, 0.6]]), np.array([486_000, 2_148_000])
    moved = polygon(80, ELL @ turn + shift, *((3, 5) @ turn + shift), 4, eccentricity=(0.3, 0.2) @ turn)
    assert moved == pytest.approx(expected)


def test_the_surface_carries_the_contact_pressure():
    assert rectangle(100, 4, 6, [0, 2, 2, 3], [0, 0, 3, 0], 0) == pytest.approx([100, 50, 25, 0], abs=1e-6)
    assert rectangle(100, 6, 6, [-2, 2], 0, 0, eccentricity=(1, 0)) == pytest.approx([100 / 3, 500 / 3])


def test_every_argument_broadcasts():
    widths, depths = np.array([[2], [5]]), np.array([0, 1, 3])
    together = rectangle(10, widths, 4, 0.5, 1, 4, embedment=depths, eccentricity=(widths / 10, 0))
    alone = [[rectangle(10, b, 4, 0.5, 1, 4, embedment=c, eccentricity=(b / 10, 0)) for c in depths] for b in (2, 5)]
    assert together == pytest.approx(np.array(alone))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: polygon(1, [(0, 0), (4, 4), (4, 0), (0, 4)], 1, 1, 1), r"crosses itself.*\(0, 0\) to \(4, 4\)"),
        (lambda: polygon(1, [(0, 0), (4, 0), (4, 4), (2, 0), (0, 4)], 1, 1, 1), "crosses itself"),
        (lambda: polygon(1, [(0, 0), (1, 1), (2, 2)], 1, 1, 1), "no area"),
        (lambda: polygon(1, [(0, 0), (1, 1)], 1, 1, 1), "three or more"),
        (lambda: polygon(1, [(0, 0), (1, 1), (2,)], 1, 1, 1), "vertices"),
        (lambda: rectangle(1, -2, 3, 0, 0, 1), "width = -2"),
        (lambda: rectangle(1, 2, 3, 0, 0, -1), "z = -1"),
        (lambda: rectangle(1, 6, 6, 0, 0, 1, eccentricity=(1.1, 0)), "eccentricity = 1.1.*kern"),
        (lambda: rectangle(1, 6, 6, 0, 0, 1, eccentricity=0.5), "two values"),
        (lambda: rectangle(1, 6, 6, 0, 0, 1, poisson=0.6), "poisson = 0.6"),
        (lambda: point_load(1, 0, 2, embedment=2), "infinite"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(gr.InputError, match=message):
        call()
