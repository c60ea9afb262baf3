"""Labels that never overlap: each time the figure is drawn, they see how much room they have."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from matplotlib.transforms import Bbox

from simline.plots.colours import INK, MUTED
from simline.plots.style import FONT_SIZE, as_label, group_digits

MOST_LABELS = 400  # more would be too small to read, and each takes time to draw

SMALL = FONT_SIZE - 1.5
_LINE_HEIGHT = 1.35 * FONT_SIZE


class FittedLabel(Text):
    """A label at the centre of a box in data units, shown only while it fits into the box."""

    def __init__(
        self, box: Bbox, text: str, color: Any, may_turn: bool = False, **look: Any
    ) -> None:
        x, y = box.get_points().mean(axis=0)
        super().__init__(x, y, text, color=color, size=SMALL, ha="center", va="center", **look)
        self.box, self.angles = box, (0, 90) if may_turn else (0,)
        self.set(in_layout=False, clip_on=True, zorder=6)

    def _fits(self, renderer: Any) -> bool:
        room, need = self.box.transformed(self.get_transform()), self.get_window_extent(renderer)
        width = need.width + renderer.points_to_pixels(2)
        return width <= abs(room.width) and need.height <= abs(room.height)

    def draw(self, renderer: RendererBase) -> None:
        for angle in self.angles:
            self.set_rotation(angle)
            if self._fits(renderer):
                super().draw(renderer)
                return


class _RowLocator(Locator):
    """Ticks at these places on the y axis, or at every n-th, so that each has a line to itself."""

    def __init__(self, ax: Axes, places: np.ndarray, thin: bool) -> None:
        self.ax, self.places, self.thin = ax, places, thin

    def __call__(self) -> Any:
        nearest = np.abs(np.diff(self.places)).min(initial=1)
        points = _points(self.ax, self.ax.bbox.height) * nearest / abs(self.ax.viewLim.height)
        step = math.ceil((_LINE_HEIGHT if self.thin else SMALL) / max(points, 1e-9))
        return self.places[::step] if self.thin or step == 1 else []


class _NumberLocator(MaxNLocator):
    """Round numbers on the x axis, as many as their digits leave room for."""

    def __init__(self, ax: Axes, integer: bool) -> None:
        super().__init__(steps=[1, 2, 5, 10], integer=integer, min_n_ticks=1)
        self.ax = ax

    def tick_values(self, vmin: float, vmax: float) -> Any:
        width = _points(self.ax, self.ax.bbox.width)
        for bins in (12, 6, 4, 2, 1):
            self.set_params(nbins=bins)
            ticks = super().tick_values(vmin, vmax)
            digits = max(len(f"{round(tick, 6):,.15g}") for tick in ticks)
            if width * (ticks[1] - ticks[0]) >= (digits + 3) * 0.7 * FONT_SIZE * abs(vmax - vmin):
                break
        return ticks


def number_x_axis(ax: Axes, label: str, integer: bool = False) -> None:
    ax.xaxis.set_major_locator(_NumberLocator(ax, integer))
    group_digits(ax.xaxis)
    ax.set_xlabel(label)


def name_rows(ax: Axes, names: Sequence[str], shift: float = 0) -> None:
    """Label the y axis with a name per row. Row k lies around y = k, the first at the top."""
    ax.set_ylim(len(names) - 0.5, -0.5)
    places = np.arange(len(names)) + shift
    ax.yaxis.set_major_locator(_RowLocator(ax, places, thin=True))
    texts = [as_label(name) for name in names]
    if len(set(texts)) < len(texts):
        texts = [as_label(name, 48) for name in names]
    ax.yaxis.set_major_formatter(_lookup(places, texts))
    ax.tick_params(axis="y", length=0)


def annotate_rows(ax: Axes, places: np.ndarray, notes: Sequence[str], side: str) -> None:
    """Write small notes along one edge: all of them, or none if they would collide."""
    ax.yaxis.set_minor_locator(_RowLocator(ax, places, thin=False))
    ax.yaxis.set_minor_formatter(_lookup(places, notes))
    ax.yaxis.remove_overlapping_locs = False
    sides = {"left": False, "labelleft": side == "left", "labelright": side == "right"}
    ax.tick_params(axis="y", which="minor", labelsize=SMALL, labelcolor=MUTED, **sides)


def write_in_centre(ax: Axes, text: str) -> None:
    """Write a message in place of a plot that has nothing to draw."""
    look: Any = {"ha": "center", "va": "center", "color": MUTED, "size": FONT_SIZE + 2}
    ax.text(0.5, 0.5, text, transform=ax.transAxes, backgroundcolor="white", **look)


def text_colour_on(colour: Any) -> str:
    """Return the colour of text that can be read on this background."""
    return INK if np.dot(colour[:3], (0.299, 0.587, 0.114)) > 0.5 else "white"


def _lookup(places: np.ndarray, texts: Sequence[str]) -> FuncFormatter:
    return FuncFormatter(lambda place, _: texts[np.abs(places - place).argmin()])


def _points(ax: Axes, pixels: float) -> float:
    return pixels * 72 / ax.figure.dpi
