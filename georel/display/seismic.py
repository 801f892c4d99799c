"""Drawings and explorers for chapters 51 and 52."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle

from georel.display.explorer import Choice, Explorer, Slider
from georel.display.style import BLUE, CONCRETE, GREEN, GREY, INK, LIMIT, ORANGE, RED, SOIL
from georel.models.building import GRAVITY
from georel.models.oscillator import oscillate
from georel.reliability.hazard import failure_density, failure_rate
from georel.studies import seismic
from georel.studies.seismic.buildings import HEIGHTS, SPAN
from georel.studies.seismic.systems import plan_side

__all__ = ["COLOURS", "INTENSITY", "draw_building", "hazard_explorer", "oscillator_explorer"]

COLOURS = {"SD1": BLUE, "SD2": ORANGE, "SD3": GREEN, "SD3a": GREEN, "SD3b": RED}
INTENSITY = "Intensity y (m/s²)"


def draw_building(ax: Axes, name: str = "SD1") -> None:
    """A building, its box and its piles in the clay, to scale. The bays and the wall's place are assumed."""
    soil, side = seismic.table("A.1.2").loc[name], plan_side(name)
    floors, half = np.cumsum(HEIGHTS), side / 2
    ax.add_patch(Rectangle((-32, -soil.Hs_m), 64, soil.Hs_m, color=SOIL, linewidth=0))
    ax.add_patch(Rectangle((-32, -soil.Hs_m - 5), 64, 5, color=GREY, linewidth=0))
    piles = np.linspace(-half, half, round(np.sqrt(soil.n_piles)))
    ax.vlines(piles, -soil.D_m - soil.pile_L_m, -soil.D_m, color=GREY, linewidth=1)
    ax.add_patch(Rectangle((-half, -soil.D_m), side, soil.D_m, facecolor=CONCRETE, edgecolor=INK, zorder=3))
    ax.add_patch(Rectangle((-SPAN / 2, 0), SPAN, floors[-1], color=COLOURS[name], alpha=0.6, linewidth=0))
    ax.hlines(floors, -half, half, color=INK, linewidth=0.6)
    ax.vlines([-half, -SPAN / 2, SPAN / 2, half], 0, floors[-1], color=INK, linewidth=1)
    for label, level in [("frame", 40), ("box", -soil.D_m / 2), ("piles", -22)]:
        ax.text(half + 2, level, label, va="center")
    ax.annotate("wall", (0, 50.5), (-30, 50.5), va="center", arrowprops={"arrowstyle": "-", "color": INK})
    ax.text(-30, -22, "soft\nclay", va="center")
    ax.set(xlim=(-32, 32), ylim=(-45, 64), aspect="equal", xticks=[], ylabel="Height (m)", title=name)
    ax.grid(False)


def hazard_explorer() -> Explorer:
    """Hazard, fragility, and their product. It starts from SD1 and the calibrated hazard curve, in grey."""
    y, start = np.linspace(2, 25, 461), seismic.damage_curve("SD1").fragility

    def setup(axes: Any) -> None:
        axes[0].semilogy(y, seismic.HAZARD(y), **LIMIT)
        axes[0].set(ylim=(1e-5, 1), ylabel="Exceedances a year, ν")
        axes[1].plot(y, start(y), **LIMIT)
        axes[1].set(ylim=(0, 1.02), ylabel="Probability of collapse")
        axes[2].set(ylim=(0, 1.05), ylabel="(−dν/dy) P, over its peak")
        for ax in axes:
            ax.set(xlim=(2, 25), xlabel=INTENSITY)

    def draw(axes: Any, median: float, dispersion: float, bound: float) -> None:
        hazard, fragility = replace(seismic.HAZARD, bound=bound), replace(start, median=median, dispersion=dispersion)
        density = failure_density(hazard, fragility, y)
        axes[0].plot(y, np.maximum(hazard(y), 1e-9), color=ORANGE)
        axes[1].plot(y, fragility(y), color=BLUE)
        outline = np.column_stack([np.r_[y[0], y, y[-1]], np.r_[0, density / density.max(), 0]])
        axes[2].add_artist(Polygon(outline, color=RED, alpha=0.7, linewidth=0))
        titles = "Hazard", "× fragility", f"= {failure_rate(hazard, fragility):.1e} collapses a year"
        for ax, title in zip(axes, titles, strict=True):
            ax.set_title(title)

    return Explorer(
        draw,
        panels=3,
        size=(9, 3.2),
        setup=setup,
        median=Slider(6, 16, round(start.median, 1), 0.1, "Median capacity (m/s²)"),
        dispersion=Slider(0.05, 0.5, round(start.dispersion, 2), 0.01, "Dispersion"),
        bound=Slider(8, 25, round(seismic.HAZARD.bound, 1), 0.1, "Hazard's bound (m/s²)"),
    )


def oscillator_explorer() -> Explorer:
    """An oscillator on one synthetic record: its history, its loop, and the peaks of all periods."""
    periods, strengths = np.linspace(0.6, 3, 25), np.linspace(0.05, 0.4, 8)
    record = seismic.accelerograms(1, seed=1)[0]
    time, reach = seismic.DT * np.arange(len(record)), GRAVITY * strengths[:, None] * (periods / (2 * np.pi)) ** 2
    laws = {"bilinear": None, "degrading, breaks at 0.8 m": 0.8, "degrading, breaks at 0.3 m": 0.3}
    # A time history is too slow for a slider, but 200 cost little more than one: so all are run now.
    runs = {
        law: oscillate(record, seismic.DT, period=periods, yield_displacement=reach, hardening=0.05, capacity=capacity)
        for law, capacity in laws.items()
    }
    peaks = {law: run.peak for law, run in runs.items()}
    elastic = oscillate(record, seismic.DT, period=periods, yield_displacement=100).peak

    def setup(axes: Any) -> None:
        axes[0].set(xlim=(0, 60), ylim=(-0.9, 0.9), xlabel="Time (s)", ylabel="Displacement (m)")
        axes[1].set(xlim=(-0.9, 0.9), ylim=(-0.55, 0.55), xlabel="Displacement (m)", ylabel="Force / weight")
        axes[2].plot(periods, elastic, **LIMIT, label="elastic")
        axes[2].set(xlim=(0.6, 3), ylim=(0, 1.1), xlabel="Period T (s)", ylabel="Peak displacement (m)")
        axes[2].legend(handles=[*axes[2].lines, Line2D([], [], color=BLUE, label="yielding")], ncols=2, loc=9)

    def draw(axes: Any, period: float, strength: float, law: str) -> None:
        i, j = np.abs(strengths - strength).argmin(), np.abs(periods - period).argmin()
        u, peak = runs[law].displacement[i, j], peaks[law][i, j]
        axes[0].plot(time, u, linewidth=1, color=BLUE)
        axes[0].set_title(f"Peak {peak:.2f} m")
        axes[1].plot(u, runs[law].force[i, j] / GRAVITY, linewidth=0.8, color=BLUE)
        axes[1].set_title(f"Ductility {peak / reach[i, j]:.1f}")
        axes[2].plot(periods, peaks[law][i], color=BLUE, marker="o", markevery=[j])

    return Explorer(
        draw,
        panels=3,
        size=(9, 3.2),
        setup=setup,
        period=Slider(0.6, 3, 1.5, 0.1, "Period T (s)"),
        strength=Slider(0.05, 0.4, 0.2, 0.05, "Yield force / weight"),
        law=Choice(list(laws), label="Spring"),
    )
