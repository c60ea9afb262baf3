"""The set of figures that `simline run` and `simline simulate` write."""

from collections.abc import Iterator
from typing import cast

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from simline.plan import Plan
from simline.plots import belts, convergence, gantt, heatmap, loads, positions, rules, utility_need
from simline.plots.selection import Stations, Units, has_buffers_or_stoppages
from simline.plots.style import detached_axes, measuring
from simline.schedule import Schedule

_SURELY_FITS = 0.95  # of the figure's width; vector formats measure text a little differently


def overview(
    schedule: Schedule,
    plan: Plan | None = None,
    stations: Stations = None,
    units: Units = None,
    current: Schedule | None = None,
) -> dict[str, Figure]:
    """Return every plot that applies to this day, by file stem, without using pyplot."""
    if isinstance(stations, Iterator):
        stations = list(stations)
    scenario, drawn = schedule.scenario, {}
    if scenario.applied_rules:
        before = current.sequence if current else None
        drawn["rules"] = rules(
            scenario, schedule.sequence, current=before, ax=detached_axes(), units=units
        )
    if scenario.stations:
        for plot in (heatmap, positions, gantt):
            drawn[plot.__name__] = plot(
                schedule, ax=detached_axes(), stations=stations, units=units
            )
    if has_buffers_or_stoppages(schedule):
        drawn["belts"] = belts(schedule, ax=detached_axes(), units=units)
    if schedule.lost_work:
        drawn["utility_need"] = utility_need(schedule, ax=detached_axes())
    if plan is not None and scenario.stations:
        drawn["convergence"] = convergence(plan, ax=detached_axes())
    return {stem: _with_fixed_layout(ax) for stem, ax in drawn.items()}


def background(schedule: Schedule) -> dict[str, Figure]:
    """Return the plots that do not depend on the sequence. Only the report shows them."""
    if not schedule.scenario.stations:
        return {}
    return {"loads": _with_fixed_layout(loads(schedule.scenario, ax=detached_axes()))}


def _with_fixed_layout(ax: Axes) -> Figure:
    """Lay the figure out once, and not again each time that it is saved."""
    figure = cast(Figure, ax.figure)
    if engine := figure.get_layout_engine():
        with measuring():
            ax.title.set_wrap(False)  # wrapping measures it word by word, at every drawing
            engine.execute(figure)
            if ax.title.get_window_extent().x1 > _SURELY_FITS * figure.bbox.x1:
                ax.title.set_wrap(True)
                engine.execute(figure)
    with mpl.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)  # which means: as the rcParams say
    return figure
