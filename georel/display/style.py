"""The one look of every figure. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from typing import Any

import matplotlib as mpl
from cycler import cycler

BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
INK, GREY, SOIL, CONCRETE = "#222222", "#777777", "#EBDDC3", "#BDBDBD"

# Marks a value that a source prints: ax.plot(x, y, **PRINTED).
PRINTED: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 7,
    "markerfacecolor": "none",
    "markeredgecolor": INK,
    "markeredgewidth": 1.3,
    "zorder": 5,
}
# Draws a limit or a target: ax.axhline(1.2, **LIMIT).
LIMIT: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1}

STYLE: dict[Any, Any] = {
    "figure.figsize": (9, 3.6),
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give every later matplotlib figure the book's look."""
    mpl.rcParams.update(STYLE)
