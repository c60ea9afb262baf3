"""The need for utility workers over the day."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from simline.plots import clock, labels, style
from simline.plots.colours import HELPED, RED
from simline.plots.selection import require_stations
from simline.plots.shapes import triangles
from simline.schedule import Schedule
from simline.support.ticks import Floats, Ints
from simline.support.wording import counted

_MOST_STEPS = 1_000  # about one for each pixel


def utility_need(
    schedule: Schedule, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw how many utility workers it takes, at each time, to do the lost work.

    With a limited pool, draw how many are away and the calls that found nobody free.
    """
    require_stations(schedule.scenario)
    ax = style.axes(ax, 2.8, grid="y")
    changes, workers = schedule.workers_busy
    times, most = schedule.in_units(changes), int(workers.max(initial=0))
    day = max(schedule.in_units(schedule.log.end).max(), times.max(initial=0))
    detail = ""
    if most:
        busy = np.diff(times)[workers[:-1] > 0].sum() / day
        share = f"{busy:.0%}" if busy >= 0.01 else "under 1%"
        detail = f"At most {counted(most, 'worker')} at once; some are busy for {share} of the day"
        if len(times) > _MOST_STEPS:
            times, workers = _peaks(times, workers)
        colour = RED if schedule.pool is None else HELPED
        ax.stairs(workers[:-1], times, fill=True, fc=colour, ec=colour, lw=0.6)
    heading = "Utility workers needed over the day"
    if schedule.pool is not None and schedule.lost_work:
        heading = f"Utility workers away from a pool of {schedule.pool:,}"
        detail = "; ".join(filter(None, [detail, _mark_unanswered(ax, schedule, most)]))
    elif not most:
        labels.write_in_centre(ax, "No utility worker is needed")

    ax.set(xlim=(0, day * 1.01 or 1), ylim=(0, max(1, most) * 1.1), ylabel="Utility workers")
    clock.time_axis(ax, schedule.scenario)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    style.group_digits(ax.yaxis)
    style.title(ax, title, heading, detail)
    if ax.lines:
        style.legend(ax, legend, {"away": Patch(color=HELPED), "unanswered call": ax.lines[0]})
    return ax


def _mark_unanswered(ax: Axes, schedule: Schedule, pool: int) -> str:
    """Mark the calls that found the whole pool away, and return their count in words."""
    calls = schedule.calls
    times = calls["time"][~calls["answered"]].to_numpy()
    if not len(times):
        return "every call is answered"
    triangles(ax, times, np.full(len(times), pool + 0.04 * max(1, pool)), color=RED, mew=0.3)
    return f"{len(times):,} of {counted(len(calls), 'call')} unanswered"


def _peaks(times: Floats, workers: Ints) -> tuple[Floats, Ints]:
    """Return fewer steps, each as high as the highest need within it, so no peak is lost."""
    edges = np.linspace(times[0], times[-1], _MOST_STEPS)
    peaks = workers[np.searchsorted(times, edges, side="right") - 1]
    np.maximum.at(peaks, np.searchsorted(edges, times, side="right") - 1, workers)
    return edges, peaks
