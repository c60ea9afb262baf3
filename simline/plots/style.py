"""The look that all plots share. It is set on each artist, so the user's rcParams stay theirs."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import IO, Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter

from simline.errors import SimlineWarning
from simline.plots.colours import INK, MUTED
from simline.support.wording import number

FONT_SIZE = 9
WIDTH = 10  # inches
DPI = 130

MISSING_LETTER = "Glyph .* missing from|Matplotlib currently does not support"

Size = tuple[float, float]

# Text stays text in vector files, and the same figure gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "simline", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def default_settings() -> AbstractContextManager[None]:
    """Ignore the user's rcParams for the pictures that simline itself writes."""
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return mpl.rc_context(defaults)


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


def axes(ax: Axes | None, size: Size = (WIDTH, 4)) -> Axes:
    """Style and return the caller's axes, or new ones on a pyplot figure of this size."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here: loading it may look for a display

        ax = plt.subplots(figsize=size, layout="constrained")[1]
    elif isinstance(ax.figure, _SizedByPlot):
        ax.figure.set_size_inches(size)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(MUTED)
    ax.tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=FONT_SIZE)
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set(color=INK, fontsize=FONT_SIZE)
    return ax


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


def title(ax: Axes, heading: str, detail: str = "") -> None:
    """A heading at the left, over a line that says what is shown. `ax.get_title()` has both."""
    text = f"{heading}\n{detail}" if detail else heading
    look: Any = {"ha": "left", "color": INK, "fontsize": FONT_SIZE + 1.5, "linespacing": 1.4}
    # With y given, Matplotlib does not measure every label to find it.
    ax.set_title(text, loc="center", x=0, y=1, pad=8, wrap=True, **look)


def legend(ax: Axes, entries: Mapping[str, Artist]) -> None:
    """A legend to the right of the axes, where it hides nothing. Labels must be `as_label`."""
    first = ax.get_legend() is None
    box = ax.legend(
        list(entries.values()),
        ["-"] * len(entries),  # older Matplotlibs drop a label that begins with an underscore
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=FONT_SIZE,
        labelcolor=INK,
        handlelength=1.5,
    )
    for text, label in zip(box.get_texts(), entries, strict=True):
        text.set_text(label.rstrip())
    if first and ax.figure.canvas.figure.get_layout_engine() is None:
        _make_room(ax, box)


def _make_room(ax: Axes, box: Legend) -> None:
    """Where no layout engine will, narrow the axes for the legend, as a colour bar does."""
    if (cell := ax.get_subplotspec()) is None:
        return
    left = max(0, ax.figure.bbox.x0 + 4 - (ax.yaxis.get_tightbbox() or ax.bbox).x0)
    right = box.get_window_extent().x1 - ax.bbox.x1
    middle = max(ax.bbox.width - left - right, ax.bbox.width / 3)
    ax.set_subplotspec(cell.subgridspec(1, 3, width_ratios=[left, middle, right], wspace=0)[1])


def group_digits(axis: Axis) -> None:
    """Write ticks as the summaries write numbers: 150,000, never 1.5e5."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 6) + 0.0)))


def save(figure: Figure, path: Path | str | IO[bytes], format: str) -> None:
    """Write a figure as png, svg or pdf, whatever the path's suffix."""
    with mpl.rc_context(_SAVING), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(path, format=format, dpi=DPI, metadata=_UNDATED.get(format))
    others = [found for found in caught if not re.match(MISSING_LETTER, str(found.message))]
    for found in others:
        warnings.warn(found.message, stacklevel=2)
    if len(others) < len(caught) and format != "svg":
        warnings.warn(
            "The plots' font lacks some letters of your names. SVG plots and the report show them.",
            SimlineWarning,
            stacklevel=2,
        )
