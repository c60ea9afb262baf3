"""The need for utility workers over the day."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from simline.plots import labels, style
from simline.schedule import Schedule, consequences
from simline.support.ticks import Floats, Ints
from simline.support.wording import counted

_MOST_STEPS = 1_000  # about one for each pixel


def utility_need(schedule: Schedule, *, ax: Axes | None = None) -> Axes:
    """How many utility workers it takes, at each time, to do the lost work inside the stations."""
    ax = style.axes(ax, (style.WIDTH, 2.8))
    changes, workers = consequences.utility_need(schedule.day, schedule.log)
    times, most = schedule.in_units(changes), int(workers.max(initial=0))
    day = max(schedule.in_units(schedule.log.end[-1]).max(), times.max(initial=0))
    if most:
        busy = np.diff(times)[workers[:-1] > 0].sum() / day
        share = f"{busy:.0%}" if busy >= 0.01 else "under 1%"
        detail = f"At most {counted(most, 'worker')} at once; some are busy for {share} of the day"
        if len(times) > _MOST_STEPS:
            times, workers = _peaks(times, workers)
        ax.stairs(workers[:-1], times, fill=True, fc=style.RED, ec=style.RED, lw=0.6)
    else:
        detail = ""
        labels.say_in_middle(ax, "No utility worker is needed")

    ax.set(xlim=(0, day * 1.01 or 1), ylim=(0, max(1, most) * 1.1), ylabel="Utility workers")
    labels.number_x_axis(ax, style.with_unit("Time", schedule.scenario.time_unit))
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    style.group_digits(ax.yaxis)
    ax.grid(axis="y", color=style.GRID, linewidth=0.6)
    style.title(ax, "Utility workers needed over the day", detail)
    return ax


def _peaks(times: Floats, workers: Ints) -> tuple[Floats, Ints]:
    """Fewer steps, each as high as the highest need within it, so that no peak is lost."""
    edges = np.linspace(times[0], times[-1], _MOST_STEPS)
    peaks = workers[np.searchsorted(times, edges, side="right") - 1]
    np.maximum.at(peaks, np.searchsorted(edges, times, side="right") - 1, workers)
    return edges, peaks
