"""The heat map: where and when the day loses work."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap

from simline.plots import clock, labels, style
from simline.plots.colours import INK, PAPER, RED
from simline.plots.selection import Stations, Units, View, choose, loss, loss_name
from simline.plots.shapes import bars
from simline.schedule import Schedule

MOST_STATIONS = 40
_MOST_COLUMNS = 150  # beyond this, one overload would be too thin to see

# Even the least loss stands out from none, and lightness falls all the way.
_HEAT = LinearSegmentedColormap.from_list("loss", ["#FDD0A2", "#F5853F", RED, "#5C1005"])


def heatmap(
    schedule: Schedule,
    *,
    ax: Axes | None = None,
    stations: Stations = None,
    units: Units = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw lost work, or stop time under `stop`, by station and position, with totals.

    stations: names. On a large line, the worst by default.
    units: (first, last), counted from 1. By default the whole day.
    """
    scenario = schedule.scenario
    view = choose(schedule, stations, units, most_stations=MOST_STATIONS, most_units=scenario.units)
    ax = style.axes(ax, max(1.3 + 0.2 * len(view.stations), 2.8))
    ticks = view.cut(loss(schedule))
    per_column = _round_up(len(ticks) / _MOST_COLUMNS)
    begins = np.arange(0, len(ticks), per_column)
    cells = schedule.in_units(np.add.reduceat(ticks, begins).T)

    columns = view.numbers[0] - 0.5 + np.append(begins, len(ticks))
    rows = np.arange(len(cells) + 1) - 0.5
    heat = np.ma.masked_equal(cells, 0)
    mesh = ax.pcolormesh(columns, rows, heat, cmap=_HEAT, vmin=0, vmax=cells.max() or 1)
    mesh.set_rasterized(cells.size > labels.MOST_LABELS)
    ax.set_facecolor(PAPER)
    ax.spines["left"].set_visible(False)
    if len(cells) <= 2 * MOST_STATIONS:
        ax.hlines(rows[1:-1], columns[0], columns[-1], color="white", linewidth=1)

    what, caption = loss_name(schedule), view.caption
    clock.position_axis(ax, scenario)
    labels.name_rows(ax, [scenario.stations[station] for station in view.stations])
    if cells.any():
        totals = [labels.rounded(total) for total in schedule.in_units(ticks.sum(axis=0))]
        labels.annotate_rows(ax, rows[1:] - 0.5, totals, side="right")
        per = f" per {per_column:,} units" if per_column > 1 else ""
        if legend:
            _draw_scale(ax, mesh, style.with_unit(what + per, scenario.time_unit))
        _write_amounts(ax, mesh, cells, columns)
        caption += _outline_unfinished(ax, schedule, view, columns)
    else:
        labels.write_in_centre(ax, f"No {what.lower()}")
    style.title(ax, title, f"{what} by station and position", caption)
    return ax


def _round_up(least: float) -> int:
    """Return the first of 1, 2, 5, 10, 20, ... that is at least this."""
    decade = 10 ** max(0, math.floor(math.log10(least)))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)


def _draw_scale(ax: Axes, mesh: QuadMesh, label: str) -> None:
    scale = ax.figure.colorbar(mesh, ax=ax, pad=0.02, fraction=0.03, aspect=25).ax
    scale.spines[:].set_visible(False)
    scale.set_ylabel(label)
    style.style_axis(scale.yaxis)
    style.group_digits(scale.yaxis)


def _outline_unfinished(ax: Axes, schedule: Schedule, view: View, columns: np.ndarray) -> str:
    """Outline the cells in which the pool had nobody free, and return words for the caption."""
    if schedule.pool is None:
        return ""
    unit, row = np.nonzero(view.cut(schedule.log.lost - schedule.helped))
    if not len(unit):
        return "; the pool takes over all of it"
    column = np.searchsorted(columns, view.numbers[unit]) - 1
    column, row = np.unique([column, row], axis=1)
    look: Any = {"label": "left unfinished", "facecolor": "none", "ec": INK}
    look["lw"] = np.clip(40 / len(columns), 0.4, 1.4)
    bars(ax, columns[column], columns[column + 1], row - 0.5, row + 0.5, zorder=3, **look)
    return "; outlined where no utility worker was free"


def _write_amounts(ax: Axes, mesh: QuadMesh, cells: np.ndarray, columns: np.ndarray) -> None:
    if cells.size > labels.MOST_LABELS:
        return
    row, column = np.nonzero(cells)
    boxes = np.column_stack([columns[column], row - 0.5, columns[column + 1], row + 0.5])
    amounts = cells[row, column]
    labels.label_boxes(ax, boxes, map(labels.rounded, amounts), mesh.to_rgba(amounts), False)
