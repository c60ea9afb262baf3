"""Labels that never overlap: each time the figure is drawn, they see how much room they have."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from matplotlib.transforms import Bbox, IdentityTransform

from simline.plots.colours import INK, MUTED, RED
from simline.plots.style import SMALL, as_label, font_size, group_digits, points
from simline.support.wording import number

MOST_LABELS = 400  # more would be too small to read, and each takes time to draw


class FittedLabel(Text):
    """A label at the centre of a box in data units, shown only while it fits into the box."""

    def __init__(self, box: Bbox, text: str, color: Any, may_turn: bool = False) -> None:
        x, y = box.get_points().mean(axis=0)
        super().__init__(
            x, y, text, color=color, size=SMALL * font_size(), ha="center", va="center"
        )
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


def label_boxes(
    ax: Axes, boxes: np.ndarray, texts: Iterable[str], fills: Iterable[Any], may_turn: bool = True
) -> None:
    """Write a text in each box of (left, top, right, bottom), in a colour that suits its fill."""
    for box, text, fill in zip(boxes, texts, fills, strict=False):
        ink = INK if np.dot(to_rgb(fill), (0.299, 0.587, 0.114)) > 0.5 else "white"
        ax.add_artist(FittedLabel(Bbox.from_extents(*box), text, ink, may_turn))


class RankedLabels(Artist):
    """Numbers at marks in data units, written from the largest down for as long as they fit.

    Labelling ends at the first that has no room, so no number is shown where a larger one is not.
    `headroom` is how far above a mark, in data units, a label may reach.
    """

    def __init__(self, marks: np.ndarray, amounts: np.ndarray, headroom: float) -> None:
        super().__init__()
        order = np.argsort(-amounts, kind="stable")[:MOST_LABELS]
        self.marks, self.amounts, self.headroom = marks[order], amounts[order], headroom
        self.look: Any = {"color": RED, "weight": "bold", "size": SMALL * font_size()}
        self.set(in_layout=False, zorder=6)

    def draw(self, renderer: Any) -> None:
        transform, em = self.get_transform(), renderer.points_to_pixels(self.look["size"])
        marks = transform.transform(self.marks)
        headroom = abs(np.diff(transform.transform([(0, 0), (0, self.headroom)])[:, 1])[0])
        taken = [Bbox.from_bounds(x - 0.3 * em, y - 0.3 * em, 0.6 * em, 0.6 * em) for x, y in marks]
        frame, least = cast(Axes, self.axes).bbox, -math.inf
        for (x, y), amount in zip(marks, self.amounts, strict=True):
            if amount < least:
                return
            text = Text(text=rounded(amount), transform=IdentityTransform(), **self.look)
            text.set_figure(self.figure)
            width = text.get_window_extent(renderer).width
            above = [(-share * width, 0.6 * em) for share in (0.5, 0.9, 0.1)]
            beside = [(0.5 * em, -0.3 * em), (-width - 0.5 * em, -0.3 * em)]
            for right, up in above + beside:
                box = Bbox.from_bounds(x + right - 0.1 * em, y + up, width + 0.2 * em, 0.8 * em)
                inside = frame.containsx(box.x0) and frame.containsx(box.x1)
                if inside and box.y1 - y <= headroom and not box.count_overlaps(taken):
                    taken.append(box.expanded(1.1, 1.5))
                    text.set_position((x + right, y + up))
                    text.draw(renderer)
                    break
            else:
                least = amount


class _RowLocator(Locator):
    """Ticks at these places on the y axis, or at every n-th, so that each has a line to itself."""

    def __init__(self, ax: Axes, places: np.ndarray, thin: bool) -> None:
        self.ax, self.places, self.thin = ax, places, thin
        self.line_height = (1.35 if thin else SMALL) * font_size("ytick.labelsize")

    def __call__(self) -> Any:
        nearest = np.abs(np.diff(self.places)).min(initial=1)
        room = points(self.ax, self.ax.bbox.height) * nearest / abs(self.ax.viewLim.height)
        step = math.ceil(self.line_height / max(room, 1e-9))
        return self.places[::step] if self.thin or step == 1 else []


class _NumberLocator(MaxNLocator):
    """Round numbers on the x axis, as many as their digits leave room for."""

    def __init__(self, ax: Axes, integer: bool) -> None:
        super().__init__(steps=[1, 2, 5, 10], integer=integer, min_n_ticks=1)
        self.ax, self.digit_width = ax, 0.7 * font_size("xtick.labelsize")

    def tick_values(self, vmin: float, vmax: float) -> Any:
        width = points(self.ax, self.ax.bbox.width)
        for bins in (12, 6, 4, 2, 1):
            self.set_params(nbins=bins)
            ticks = super().tick_values(vmin, vmax)
            digits = max(len(f"{round(tick, 6):,.15g}") for tick in ticks)
            if width * (ticks[1] - ticks[0]) >= (digits + 3) * self.digit_width * abs(vmax - vmin):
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
    size = SMALL * font_size("ytick.labelsize")
    ax.tick_params(axis="y", which="minor", labelsize=size, labelcolor=MUTED, **sides)


def write_in_centre(ax: Axes, text: str) -> None:
    """Write a message in place of a plot that has nothing to draw."""
    look: Any = {"ha": "center", "va": "center", "color": MUTED, "size": "large"}
    ax.text(0.5, 0.5, text, transform=ax.transAxes, backgroundcolor="white", **look)


def _lookup(places: np.ndarray, texts: Sequence[str]) -> FuncFormatter:
    return FuncFormatter(lambda place, _: texts[np.abs(places - place).argmin()])


def rounded(amount: float) -> str:
    """Return a number with about three digits, which is all that a picture needs."""
    return number(amount, 0) if amount >= 100 else number(float(f"{amount:.3g}"))
