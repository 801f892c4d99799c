import matplotlib.pyplot as plt
import numpy as np

from georel.display import settlement as figures
from georel.studies import settlement as study


def test_explorer_corners(sweep_corners):
    assert sweep_corners(figures.explorer()) >= 7


def test_explorer_says_when_the_raft_floats_and_recovers():
    app = figures.explorer()
    first = app.png
    app.set(pressure=60, depth=11)
    assert "floats" in app.message and not app.png
    app.set(pressure=95.7, depth=study.DEPTH)
    assert app.png == first


def test_printed_values_land_on_their_own_panel():
    printed = study.printed_curves()
    figures.plot_curves(printed.assign(centre=0), "centre", [0.3], (15, 16))
    for ax, largest in zip(plt.gcf().axes, (2.321, 2.164), strict=True):
        assert np.nanmax(np.concatenate([line.get_ydata() for line in ax.lines])) == largest
    plt.close("all")
