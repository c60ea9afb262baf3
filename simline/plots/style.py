"""The look that all plots share.

Colours are set on each artist, so the user's rcParams stay as they are. The sizes of text come
from the rcParams, so a plot follows a journal's `font.size`.
"""

import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import IO, Any, Literal

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import ScaledTranslation, Transform

from simline.errors import SimlineWarning
from simline.plots.colours import GRID, INK, MUTED
from simline.support.wording import number

DPI = 130
SMALL = 0.85  # the size of labels inside a plot, as a share of `font.size`

_MISSING_LETTER = "Glyph .* missing from|Matplotlib currently does not support"

Title = bool | str  # `True` for the plot's own, `False` for none, or the text

_OWN_SIZES = {"font.size": 9, "axes.titlesize": 10.5}
_TALLEST = 16  # inches
_NARROW = 55  # a plot that is fewer font sizes wide has its legend below it, not beside it

# Text stays text in vector files, and the same figure gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "simline", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def _settings(changes: Any) -> Iterator[None]:
    """Change the rcParams for a while. Threads take turns, or one would restore another's."""
    with _ONE_AT_A_TIME, mpl.rc_context(changes):
        yield


def default_settings() -> AbstractContextManager[None]:
    """Ignore the user's rcParams for the pictures that simline itself writes."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return _settings(defaults | _OWN_SIZES)


@contextmanager
def measuring() -> Iterator[None]:
    """Keep quiet about letters that the font lacks. `save` warns of them, where it matters."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _MISSING_LETTER)
        yield


@contextmanager
def drawing(path: Path, format: str) -> Iterator[Axes]:
    """Yield axes for one plot, which is saved when the block ends."""
    with default_settings():
        yield (ax := detached_axes())
        save(ax.figure.canvas.figure, path, format)


class _SizedByPlot(Figure):
    """A figure that takes the size which its one plot asks for."""


def detached_axes() -> Axes:
    """Return axes for one plot, on a figure that pyplot does not track."""
    return _SizedByPlot(layout="constrained", facecolor="white").add_subplot()


def axes(
    ax: Axes | None, height: float, grid: Literal["x", "y", "both", ""] = "", width: float = 10
) -> Axes:
    """Style and return the caller's axes, or new ones on a pyplot figure of this size in inches."""
    size = width, min(height, _TALLEST)
    if ax is None:
        import matplotlib.pyplot as plt  # only here: loading it may look for a display

        ax = plt.subplots(figsize=size, layout="constrained")[1]
    elif isinstance(ax.figure, _SizedByPlot):
        ax.figure.set_size_inches(size)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(MUTED)
    ax.set_axisbelow(True)
    if grid:
        ax.grid(axis=grid, color=GRID, linewidth=0.6)
    for axis in (ax.xaxis, ax.yaxis):
        style_axis(axis)
    return ax


def style_axis(axis: Axis) -> None:
    # Ticks are made when the figure is drawn, and by then the rcParams may have changed.
    size = font_size("xtick.labelsize" if isinstance(axis, XAxis) else "ytick.labelsize")
    axis.set_tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=size)
    axis.label.set_color(INK)


def font_size(setting: Any = "font.size") -> float:
    """Return a size from the rcParams in points, even if it is given as a word."""
    return FontProperties(size=mpl.rcParams[setting]).get_size_in_points()


def points(ax: Axes, pixels: float) -> float:
    return pixels * 72 / ax.figure.dpi


def width_in_ems(ax: Axes) -> float:
    """Return about how many font sizes wide the plot is, with its labels."""
    return points(ax, _full_width(ax)) / font_size()


def _full_width(ax: Axes) -> float:
    """Return the plot's pixels across. Until the layout runs, its axes take four fifths."""
    return min(ax.bbox.width / 0.8, ax.figure.bbox.width)


def shortened(name: str, most: int) -> str:
    """Return a user's name as one line of at most this many characters."""
    text = " ".join("".join(char if char.isprintable() else " " for char in name).split())
    if len(text) > most:  # names often differ only at the end, so the middle goes
        tail = (most - 1) // 2
        text = f"{text[: most - 1 - tail]}…{text[-tail:]}"
    return text


def as_label(name: str, most: int = 24) -> str:
    """Return a user's name as one short line that Matplotlib will not read as a formula."""
    text = shortened(name, most)
    return text.replace("$", r"\$") if mpl.rcParams["text.parse_math"] else text


def with_unit(label: str, time_unit: str) -> str:
    """Return an axis label such as "Lost work (s)"."""
    return f"{label} ({as_label(time_unit)})" if time_unit else label


def title(ax: Axes, wanted: Title, heading: str, detail: str = "") -> None:
    """Write the user's title, or the heading over a line that says what is shown, or nothing."""
    if not wanted:
        return
    text = wanted if isinstance(wanted, str) else f"{heading}\n{detail}".strip()
    look: Any = {"ha": "left", "color": INK, "linespacing": 1.4, "wrap": True}
    if width_in_ems(ax) < _NARROW:
        look |= {"size": font_size(), "linespacing": 1.2}
    pad = 0.9 * font_size()
    if ax.child_axes:  # the shifts' names need a line; a larger pad breaks Matplotlib's wrapping
        text, pad = text + "\n", 0.7 * pad
    # With y given, Matplotlib does not measure every label to find it.
    ax.set_title(text, loc="center", x=0, y=1, pad=pad, **look)


@measuring()
def legend(ax: Axes, wanted: bool, entries: Mapping[str, Artist]) -> None:
    """Put a legend outside the axes: beside a wide plot, and below a narrow one.

    The labels must have passed through `as_label`.
    """
    if not wanted or not entries:
        return
    is_first, is_below = ax.get_legend() is None, width_in_ems(ax) < _NARROW
    if is_below:
        box = _legend_below(ax, entries)
    else:
        beside = max(0, (ax.yaxis.get_tightbbox() or ax.bbox).x1 - ax.bbox.x1)  # of any notes
        look: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1), "handlelength": 1.5}
        box = _legend(ax, entries, bbox_transform=_shifted(ax, beside, 0), **look)
    if is_first and ax.figure.canvas.figure.get_layout_engine() is None:
        _make_room(ax, box)


def _legend_below(ax: Axes, entries: Mapping[str, Artist]) -> Legend:
    """Return a legend under the x axis's labels, in as many columns as fit."""
    anchor = _shifted(ax, 0, (ax.xaxis.get_tightbbox() or ax.bbox).y0 - ax.bbox.y0)
    look: Any = {"loc": "upper right", "bbox_to_anchor": (1, 0), "bbox_transform": anchor}
    look |= {"handlelength": 1.1, "handletextpad": 0.4, "columnspacing": 0.9, "borderpad": 0.2}
    look |= {"labelspacing": 0.25, "borderaxespad": 0.35}
    for rows in range(1, len(entries) + 1):
        box = _legend(ax, entries, ncols=-(-len(entries) // rows), **look)
        if box.get_window_extent().width <= 0.92 * _full_width(ax):
            break
    return box


def _shifted(ax: Axes, right: float, up: float) -> Transform:
    """Return the axes' coordinates moved by so many pixels, whatever the layout does later."""
    dpi = ax.figure.dpi
    return ax.transAxes + ScaledTranslation(right / dpi, up / dpi, ax.figure.dpi_scale_trans)


def _legend(ax: Axes, entries: Mapping[str, Artist], **look: Any) -> Legend:
    # Older Matplotlibs drop a label that begins with an underscore, so labels are set afterwards.
    box = ax.legend([*entries.values()], ["-"] * len(entries), frameon=False, **look)
    for text, label in zip(box.get_texts(), entries, strict=True):
        text.set(text=label.rstrip(), color=INK)
    return box


def _make_room(ax: Axes, box: Legend) -> None:
    """Shrink the axes for the legend, as a colour bar does, on a figure with no layout engine."""
    if (cell := ax.get_subplotspec()) is None:
        return
    frame, legend = ax.bbox.frozen(), box.get_window_extent()
    left = max(0, ax.figure.bbox.x0 + 4 - (ax.yaxis.get_tightbbox() or frame).x0)
    right = max(0, legend.x1 - frame.x1)
    below = frame.y0 - legend.y0 if legend.y1 < frame.y0 else 0
    widths = [left, max(frame.width - left - right, frame.width / 3), right]
    heights = [max(frame.height - below, frame.height / 3), below]
    grid = cell.subgridspec(2, 3, width_ratios=widths, height_ratios=heights, wspace=0, hspace=0)
    ax.set_subplotspec(grid[0, 1])


def group_digits(axis: Axis) -> None:
    """Write ticks as the summaries write numbers: 150,000, never 1.5e5."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 6) + 0.0)))


def save(figure: Figure, path: Path | str | IO[bytes], format: str) -> None:
    """Write a figure as png, svg or pdf, whatever the path's suffix."""
    with _settings(_SAVING), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(path, format=format, dpi=DPI, metadata=_UNDATED.get(format))
    others = [found for found in caught if not re.match(_MISSING_LETTER, str(found.message))]
    for found in others:
        warnings.warn(found.message, stacklevel=2)
    if len(others) < len(caught) and format != "svg":
        warnings.warn(
            "The plots' font lacks some letters of your names. SVG plots and the report show them.",
            SimlineWarning,
            stacklevel=2,
        )
