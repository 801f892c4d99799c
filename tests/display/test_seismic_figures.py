import pytest
from matplotlib.figure import Figure

from georel.display import seismic as figures


@pytest.mark.parametrize("make", [figures.hazard_explorer, figures.oscillator_explorer])
def test_every_corner_shows_a_picture(make, sweep_corners):
    explorer = make()
    assert sweep_corners(explorer) >= 8
    assert explorer.message == ""


def test_building_is_drawn_to_scale():
    ax = Figure().subplots()
    figures.draw_building(ax, "SD3")
    box, wall = ax.patches[2:4]
    assert (box.get_width(), box.get_height(), wall.get_height(), ax.get_aspect()) == (24, 6, 61, 1)
