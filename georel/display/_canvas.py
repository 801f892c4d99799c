"""A figure that redraws fast: the axes are painted once, and only what a drawing adds is painted again."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from PIL import Image


class Canvas:
    def __init__(
        self,
        panels: int | tuple[int, int],
        size: tuple[float, float],
        width_ratios: list[float] | None,
        setup: Callable[[Any], object] | None,
    ) -> None:
        self._recipe = panels, size, width_ratios, setup
        self._build()

    def _build(self) -> None:
        panels, size, width_ratios, setup = self._recipe
        self.figure = Figure(size, dpi=100, layout="constrained")
        self._agg = FigureCanvasAgg(self.figure)
        rows, columns = (1, panels) if isinstance(panels, int) else panels
        self.axes = self.figure.subplots(rows, columns, width_ratios=width_ratios)
        if setup:
            setup(self.axes)
        self._panels = list(self.figure.axes)
        self._titles = {
            child: child.get_text()
            for ax in self._panels
            for child in ax.get_children()
            if isinstance(child, Text) and child not in ax.texts
        }
        self._fixed = set(self._artists())
        self._data = [ax.dataLim.frozen() for ax in self._panels]
        self._directions = {axis: axis.get_inverted() for ax in self._panels for axis in (ax.xaxis, ax.yaxis)}
        self._scales = [axis.get_scale() for axis in self._directions]
        self._views: list[tuple[Any, Any]] = []
        self._state: list[Any] = []
        self._background: Any = None

    def _artists(self) -> list[Artist]:
        return [child for parent in (*self._panels, self.figure) for child in parent.get_children()]

    def render(self, draw: Callable[[Any], object]) -> bytes:
        """The PNG of the figure with what `draw` adds, which is then taken off again."""
        canvas = self._agg
        try:
            draw(self.axes)
            if self._reshaped():
                self.figure.set_layout_engine("constrained")
                canvas.draw()
            else:
                self._repaint()
        finally:
            self._build() if self._reshaped() else self._wipe()
        png = io.BytesIO()
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def _reshaped(self) -> bool:
        """Whether the drawing did what cannot be wiped off: cleared a panel, added one, or changed a scale."""
        scales = [axis.get_scale() for axis in self._directions]
        return self.figure.axes != self._panels or scales != self._scales or not self._fixed <= set(self._artists())

    def _repaint(self) -> None:
        self._steady()
        moving = [artist for artist in self._artists() if artist not in self._fixed]
        moving += [title for title in self._titles if title.get_text()]
        if (state := [_appearance(ax) for ax in self._panels]) != self._state:
            self._paint_background(moving)
            self._state = state
        self._agg.restore_region(self._background)
        for artist in sorted(moving, key=lambda artist: artist.get_zorder()):
            self.figure.draw_artist(artist)

    def _steady(self) -> None:
        """Keep automatic limits where they were, for as long as the drawing fits them and fills a third."""
        for ax, views in zip(self._panels, self._views, strict=False):
            for name, old in zip("xy", views, strict=True):
                axis = getattr(ax, f"{name}axis")
                if getattr(ax, f"get_autoscale{name}_on")() and axis.get_inverted() == (old[0] > old[1]):
                    scale = axis.get_transform().transform
                    low, high = np.sort(scale(np.array(old)))
                    new = np.sort(scale(np.array(getattr(ax, f"get_{name}lim")())))
                    # The new limits have a margin of their own, which may overhang.
                    margin = 0.04 * (new[1] - new[0])
                    if low <= new[0] + margin and new[1] - margin <= high and 3 * (new[1] - new[0]) > high - low:
                        getattr(ax, f"set_{name}lim")(old, auto=True)
        self._views = [(ax.get_xlim(), ax.get_ylim()) for ax in self._panels]

    def _paint_background(self, moving: list[Artist]) -> None:
        ConstrainedLayoutEngine().execute(self.figure)
        self.figure.set_layout_engine("none")
        # Titles are made transparent, since matplotlib misplaces an invisible one.
        shown = [artist for artist in moving if artist.get_visible() and artist not in self._titles]
        self._show(shown, False)
        try:
            self._agg.draw()
        finally:
            self._show(shown, True)
        self._background = self._agg.copy_from_bbox(self.figure.bbox)

    def _show(self, artists: list[Artist], visible: bool) -> None:
        for artist in artists:
            artist.set_visible(visible)
        for title in self._titles:
            title.set_alpha(float(visible))

    def _wipe(self) -> None:
        for artist in self._artists():
            if artist not in self._fixed:
                artist.remove()
        for title, text in self._titles.items():
            title.set_text(text)
        for axis, inverted in self._directions.items():
            if axis.get_inverted() != inverted:
                axis.set_inverted(inverted)
        for ax, data in zip(self._panels, self._data, strict=True):
            ax.containers.clear()
            ax.set_prop_cycle(None)
            ax.dataLim.set_points(data.get_points().copy())
            ax.ignore_existing_data_limits = not np.isfinite(data.get_points()).any()


def _appearance(ax: Axes) -> list[Any]:
    """What the painted background of a panel depends on."""
    state: list[Any] = [ax.axison, ax.get_aspect(), ax.get_xlim(), ax.get_ylim()]
    for axis in (ax.xaxis, ax.yaxis):
        ticks = list(axis.get_majorticklocs())
        labels = axis.get_major_formatter().format_ticks(ticks)
        state += [axis.get_label_text(), axis.get_scale(), ticks, labels]
    return state
