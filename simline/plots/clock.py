"""Days, shifts and clock times: in words, and on the axes of plots."""

from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator

from simline.plots import labels, style
from simline.plots.colours import MUTED
from simline.scenario import Scenario
from simline.scenario.calendar import Calendar, Timetable
from simline.support.ticks import Floats
from simline.support.time_units import seconds_in

# Written out, because `strftime` follows the locale and all other text is English.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_TICK_SECONDS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400)
_LETTER = 0.62  # the width of a letter, in font sizes
_MOST_LINES = 24  # between shifts; more would grey the plot


def day_name(day: date) -> str:
    """Return a day as "Mon 11 Jan"."""
    return f"{_WEEKDAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1]}"


def time_of_day(clock: datetime, with_seconds: bool = False) -> str:
    return clock.time().isoformat("seconds" if with_seconds else "minutes")


def moment_name(calendar: Calendar, working_time: float) -> str:
    """Return a working time as "Mon 11 Jan 08:58 (Early)"."""
    times = calendar.at(working_time)
    clock, shift = times.clock[0].item(), style.as_label(str(times.shift[0]))
    return f"{day_name(clock)} {time_of_day(clock)}" + f" ({shift})" * bool(shift)


def time_axis(ax: Axes, scenario: Scenario) -> None:
    """Label an x axis of working time, whose limits are set. A calendar makes it a clock."""
    if (calendar := scenario.calendar) is None:
        labels.number_x_axis(ax, style.with_unit("Time", scenario.time_unit))
        return
    locator = _ClockLocator(ax, calendar, seconds_in(scenario.time_unit) or 1)
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(FuncFormatter(locator.label))
    ax.set_xlabel("Clock time, with pauses left out" if scenario.shifts else "Clock time")
    starts = calendar.boundaries(ax.get_xlim()[1])
    _name_periods(ax, starts, calendar.at(starts))


def position_axis(ax: Axes, scenario: Scenario) -> None:
    """Label an x axis of positions, whose limits are set. A calendar adds the days and shifts."""
    labels.number_x_axis(ax, "Position in the sequence", integer=True)
    if scenario.calendar is not None:
        _name_periods(
            ax, np.arange(scenario.units) + 0.5, scenario.calendar.timetable(scenario.units)
        )


def _name_periods(ax: Axes, x: np.ndarray, times: Timetable) -> None:
    """Draw lines between days and shifts, and name them above the plot as far as there is room.

    `times` holds the day and the shift from each `x` on.
    """
    left, right = ax.get_xlim()
    days, shifts = times.day_starts[:-1], times.shift_starts[:-1]
    for starts, dashes in ((np.setdiff1d(shifts, days), ":"), (days[1:], "-")):
        if 0 < len(inside := x[starts][(x[starts] > left) & (x[starts] < right)]) <= _MOST_LINES:
            look: Any = {"color": MUTED, "linewidth": 0.7, "linestyle": dashes, "zorder": 4}
            ax.vlines(inside, 0, 1, transform=ax.get_xaxis_transform(), label="period", **look)

    per_letter = _LETTER * (right - left) / (0.7 * style.width_in_ems(ax))
    for starts in (shifts, days):
        edges = np.append(x[starts], right).clip(left, right)
        seen = np.diff(edges) > 0
        middles = ((edges[:-1] + edges[1:]) / 2)[seen]
        names = [day_name(day) for day in times.day[starts][seen].tolist()]
        if starts is shifts:
            pairs = zip(names, times.shift[starts][seen].tolist(), strict=True)
            names = [f"{day}, {style.as_label(shift, 12)}".strip(", ") for day, shift in pairs]
        room = (max(map(len, names), default=0) + 1) * per_letter
        if len(kept := _spaced(middles, room)) == len(middles):
            break
    above = ax.secondary_xaxis("top")
    above.set_xticks(middles[kept], [names[index] for index in kept])
    above.spines[:].set_visible(False)
    style.style_axis(above.xaxis)
    above.tick_params(length=0, pad=2, labelcolor=MUTED)


def _spaced(places: Floats, least: float) -> list[int]:
    """Return the indices of the ascending places that lie at least this far apart."""
    kept: list[int] = []
    for index, place in enumerate(places):
        if not kept or place - places[kept[-1]] >= least:
            kept.append(index)
    return kept


class _ClockLocator(Locator):
    """Ticks on an axis of working time, where the clock shows a round time or a pause ends."""

    def __init__(self, ax: Axes, calendar: Calendar, seconds_per_unit: float) -> None:
        self.ax, self.calendar, self.seconds_per_unit = ax, calendar, seconds_per_unit
        self.label_width = 9.5 * _LETTER * style.font_size("xtick.labelsize")
        self.step = 60  # seconds

    def __call__(self) -> Any:
        left, right = self.ax.get_xlim()
        count = max(1, style.points(self.ax, self.ax.bbox.width) // self.label_width)
        least = (right - left) / count
        fitting = (step for step in _TICK_SECONDS if step >= least * self.seconds_per_unit)
        self.step = next(fitting, _TICK_SECONDS[-1])
        step = timedelta(seconds=self.step)
        probes = self.calendar.clock(np.linspace(max(0, left), max(0, right), 4 * int(count)))
        rounded = {clock + (datetime.min - clock) % step for clock in probes.tolist()}
        ticks = np.unique([self.calendar.working_time(clock) for clock in rounded])
        return ticks[_spaced(ticks, least if self.step < 60 else 0.7 * least)]

    def label(self, working_time: float, _: int) -> str:
        clock = self.calendar.clock(working_time)[0].item()
        if self.step == _TICK_SECONDS[-1]:
            return day_name(clock).partition(" ")[2]
        return time_of_day(clock, self.step < 60)
