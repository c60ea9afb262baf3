"""Many rectangles or lines as one artist, which draws far faster than one artist for each."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from simline.plots.style import font_size

_MOST_SHAPES = 5_000  # a vector file holds more than this as one bitmap


def bars(ax: Axes, left: Any, right: Any, top: Any, bottom: Any, **look: Any) -> Collection:
    """Draw any number of rectangles as one artist."""
    corners = _shapes((left, top), (right, top), (right, bottom), (left, bottom))
    drawn: Collection
    if "hatch" in look:  # Matplotlib makes the pattern anew for each path, so there is only one
        drawn = PathCollection([Path.make_compound_path_from_polys(corners)], **look)
    else:
        drawn = PolyCollection(corners, **look)
    drawn.set_rasterized(len(corners) > _MOST_SHAPES)
    return ax.add_collection(drawn, autolim=False)


def strokes(ax: Axes, begin: tuple[Any, Any], end: tuple[Any, Any], **look: Any) -> None:
    """Draw any number of straight lines as one artist."""
    ends = _shapes(begin, end)
    many = len(ends) > _MOST_SHAPES
    ax.add_collection(LineCollection(ends, rasterized=many, **look), autolim=False)


def triangles(ax: Axes, x: Any, y: Any, **look: Any) -> Line2D:
    """Draw the marks of overloads, which point down."""
    shape: Any = {"marker": "v", "ms": 0.72 * font_size(), "mec": "white", "mew": 0.6, "ls": ""}
    return ax.plot(x, y, zorder=5, rasterized=len(x) > _MOST_SHAPES, **shape | look)[0]


def _shapes(*points: tuple[Any, Any]) -> Any:
    coordinates = np.broadcast_arrays(*(value for point in points for value in point))
    return np.stack(coordinates, axis=-1).reshape(-1, len(points), 2)
