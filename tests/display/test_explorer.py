import io
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import georel as gr
from georel.display import Choice, Explorer, Slider, check, trench


def pixels(explorer):
    return np.asarray(Image.open(io.BytesIO(explorer.png)), dtype=int)


def draw(ax, slope, kind="line"):
    if kind == "bars":
        ax.bar([0.2, 0.6], [slope, 1], width=0.2, label="bars")
        ax.set_title("Bars")
    else:
        ax.plot([0, 1], [0, slope], label="line")
    ax.set(xlim=(0, 1), ylim=(0, 5), xlabel="x (m)")
    ax.legend()


def test_a_moved_control_draws_what_a_fresh_explorer_would():
    explorer = Explorer(draw, slope=Slider(0, 4, 1), kind=["bars", "line"])
    first = pixels(explorer)
    explorer.controls["slope"].value = 3
    fresh = Explorer(draw, slope=Slider(0, 4, 3), kind=Choice(["line", "bars"], "bars"))
    assert (pixels(explorer) == pixels(fresh)).all() and (pixels(explorer) != first).any()
    explorer.set(kind="line")
    explorer.set(kind="bars", slope=1)
    assert (pixels(explorer) == first).all()
    assert fresh.values == {"slope": 3, "kind": "bars"}


def test_titles_labels_and_limits_follow_the_drawing():
    def relabel(ax, title, label, top):
        ax.set(title=title, xlabel=label, ylim=(0, top))

    explorer = Explorer(relabel, title=["A", "B"], label=["x", "y"], top=[1, 2])
    for change in ({"title": "B"}, {"label": "y"}, {"top": 2}):
        before = explorer.png
        explorer.set(**change)
        assert explorer.png != before


def test_automatic_limits_hold_still_until_the_drawing_outgrows_them():
    axes = []
    explorer = Explorer(lambda ax, top: ax.plot([0, top]), top=Slider(0.1, 100, 10), setup=axes.append)
    limits = axes[0].get_ylim()
    explorer.set(top=7)
    assert axes[0].get_ylim() == limits
    explorer.set(top=100)
    assert axes[0].get_ylim()[1] > 100
    explorer.set(top=1)
    assert axes[0].get_ylim()[1] < 2


def test_errors_replace_the_picture_and_warnings_go_under_it():
    def fragile(ax, x):
        ax.plot([0, 1 / x])
        if x == 2:
            warnings.warn("<doubt>", gr.ReliabilityWarning, stacklevel=1)
        gr.Normal(0, 3 - x)

    explorer = Explorer(fragile, x=Slider(0, 3, 1, 1))
    first = explorer.png
    for x, message, picture in [(0, "ZeroDivisionError", False), (3, "std = 0", False), (2, "<doubt>", True)]:
        explorer.set(x=x)
        assert message in explorer.message and bool(explorer.png) == picture
    assert "&lt;doubt&gt;" in explorer.widget.children[-1].value
    explorer.set(x=1)
    assert (explorer.png, explorer.message, explorer.error) == (first, "", None)


def test_a_bug_in_the_first_drawing_is_raised():
    with pytest.raises(AttributeError):
        Explorer(lambda ax, x: ax.missing, x=(0, 1))


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ({"slop": (0, 1)}, r"draw\(ax, slop\)"),
        ({"slope": 3}, "not a control"),
        ({"slope": (2, 1)}, "high = 1"),
        ({"slope": Slider(0, 1, 5)}, "value = 5"),
    ],
)
def test_bad_controls(controls, message):
    with pytest.raises(gr.InputError, match=message):
        Explorer(draw, **controls)


def test_output_carries_the_picture_for_readers_without_a_kernel():
    bundle = Explorer(draw, slope=(0, 4))._repr_mimebundle_()
    assert {"image/png", "text/plain", "application/vnd.jupyter.widget-view+json"} == set(bundle)


def test_trench_explorer(sweep_corners):
    explorer = trench.explorer()
    explorer.controls["case"].value = 1
    assert (explorer.values["slurry_drop"], explorer.values["surcharge"]) == (0, 0)
    assert sweep_corners(explorer) > 6


def test_check_guides_an_answer_of_the_wrong_kind():
    assert "in place of None" in repr(check("32.2", None))
    assert "one number" in repr(check("32.2", "many")) and not check("32.2", [127_500] * 2)
    assert check("32.2", 127_500)


@pytest.mark.parametrize(
    "habit",
    [
        lambda ax, x: (ax.plot([0, 10**x]), ax.invert_yaxis()),
        lambda ax, x: (ax.semilogy if x == 2 else ax.plot)([1, 10**x]),
        lambda ax, x: (ax.clear(), ax.plot([0, 10**x])),
        lambda ax, x: ax.figure.colorbar(ax.imshow([[0, x]])),
        lambda ax, x: ax.twinx().plot([0, x]),
    ],
    ids=["invert", "log", "clear", "colour bar", "twin"],
)
def test_ordinary_matplotlib_habits_leave_nothing_behind(habit):
    explorer = Explorer(habit, x=Slider(1, 4, 1, 1))
    for x in (2, 3, 4):
        explorer.set(x=x)
        assert np.mean(pixels(explorer) != pixels(Explorer(habit, x=Slider(1, 4, x, 1)))) < 0.001


def test_drawing_with_pyplot_gets_a_message():
    plt.close("all")
    assert "not plt.plot" in Explorer(lambda ax, x: plt.plot([0, x]), x=(0, 1)).message
    assert plt.get_fignums() == []
