"""Where the line stands in an old plan: what is launched, and when the next unit follows."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.sequences.old_plan import OldPlan
from simline.planning.order_book import changed
from simline.scenario import Scenario
from simline.scenario.calendar import Anchor, Calendar
from simline.scenario.rules.row import whole
from simline.support.dates import Moment, read_duration, read_moment, written
from simline.support.limits import whole_number
from simline.support.notices import notify, warn
from simline.support.time_units import seconds_in
from simline.support.wording import counted

_SECOND = timedelta(seconds=1)  # a launch list is no more exact than this


class LineState(NamedTuple):
    """The state of the line at the moment of a replan."""

    scenario: Scenario  # its calendar has the next launch at the right time
    launched: int
    now: datetime | None = None  # as given, or else the time of the next launch
    old_times: np.ndarray | None = None  # when each unit of the old plan was to be launched


def line_state(
    scenario: Scenario, plan: OldPlan, now: object, launched: int | None, dates: str | None = None
) -> LineState:
    """Return the state for a time, a number of launched units, both or neither."""
    if launched is not None:
        launched = whole_number(launched, "--launched", 0, len(plan.names))
    scenario, later_begin = _on_clock_of(scenario, plan)
    if now is None and launched is None:
        now = later_begin
    if now is None and scenario.calendar is None:
        if plan.launch_at is not None:
            warn("The old plan has launch times, but without --begin the new one has none.")
        return LineState(scenario, launched or 0)

    calendar = calendar_for(scenario, "--now")
    times = plan.launch_at
    if times is None:
        times = calendar.timetable(len(plan.names)).clock
    given = None
    if now is not None:  # a time alone is on the first production day, and a date is its start
        moment = moment_of(now, "--now", dates)
        given = _working(calendar, moment) if type(moment) is date else calendar.moment(moment)
    if launched is not None and given is not None:
        next_launch = given
    else:
        if launched is None:
            launched = 0 if given is None else int(np.searchsorted(times, np.datetime64(given)))
        next_launch = _next_launch(scenario, times, launched, given)
        next_launch = max(next_launch, later_begin or next_launch)
    regular = calendar.clock(launched * scenario.cycle_time)[0].item()
    if abs(_working(calendar, next_launch) - regular) >= _SECOND:
        scenario = changed(scenario, anchor=Anchor(launched, next_launch))
    return LineState(scenario, launched, given or next_launch, times)


def _on_clock_of(scenario: Scenario, plan: OldPlan) -> tuple[Scenario, datetime | None]:
    """Return the scenario as it begins with the plan's first launch, and its own begin if later."""
    if scenario.anchor is not None:
        scenario = changed(scenario, anchor=None)
    if scenario.calendar is None or plan.launch_at is None:
        return scenario, None
    two_cycles = np.diff(scenario.calendar.clock([0, 2 * scenario.cycle_time]))
    pauses = np.diff(plan.launch_at) > two_cycles
    if not scenario.shifts and pauses.sum() > 1:
        warn("The plan's launch times have pauses, but this calendar has none: give --shifts.")
    own, first = scenario.calendar.start, plan.launch_at[0].item()
    if abs(own - first) < _SECOND:
        return scenario, None
    notify(f"Positions count from the plan's first launch, at {written(first)}.")
    return changed(scenario, begin=first), own if own > first else None


def frozen_units(scenario: Scenario, freeze: object) -> int:
    """Return the number of units that a number, or a duration such as "45min", stands for."""
    if freeze is None:
        return 0
    if (units := whole(str(freeze))) is not None:
        return whole_number(units, "--freeze")
    duration = read_duration(freeze)
    if duration is None or duration < timedelta(0):
        wanted = "a number of units, or a duration such as 45min"
        raise InputError(f"--freeze takes {wanted}, not {str(freeze)[:60]!r}")
    return int(round(in_time_unit(scenario, duration, "--freeze") / scenario.cycle_time, 9))


def in_time_unit(scenario: Scenario, duration: timedelta, flag: str) -> float:
    """Return a duration in the scenario's time unit."""
    seconds = seconds_in(scenario.time_unit)
    if seconds is None or not scenario.cycle_time:
        raise InputError(f"a duration for {flag} needs a cycle time and its unit (--time-unit)")
    return duration.total_seconds() / seconds


def first_position(state: LineState, until: object, dates: str | None = None) -> tuple[int, str]:
    """Return the first position, from 0, that a position or a time allows, and that in words."""
    position = whole(str(until))
    if position is not None and len(str(position)) < len("20270111"):
        return whole_number(position, "--until", 1) - 1, f"position {position:,}"
    moment = moment_of(until, "--until", dates)
    calendar = calendar_for(state.scenario, "a time for --until")
    if isinstance(moment, time):
        moment = calendar.moment(moment, calendar.production_day(state.now or calendar.start))
    return calendar.first_from(moment), written(moment)


def moment_of(given: object, flag: str, dates: str | None = None) -> Moment:
    """Return the date, time or both that a flag gives."""
    try:
        moment = read_moment(given, dates)
    except InputError as error:
        raise InputError(f"{flag}: {error}", choices=error.choices) from None
    if moment is None:
        raise InputError(f"{flag}: {str(given)[:60]!r} is no time such as '2027-01-11 10:40'")
    return moment


def calendar_for(scenario: Scenario, what: str) -> Calendar:
    """Return the scenario's calendar, or raise because `what` needs one."""
    if scenario.calendar is None:
        raise InputError(f"{what} needs a calendar: give --begin DATE, and --shifts FILE if any")
    return scenario.calendar


def state_in_words(state: LineState, frozen: int) -> str:
    """Return a sentence such as "At 2027-01-11 10:40, 133 units are launched and 22 frozen."."""
    when = f"At {written(state.now.replace(microsecond=0))}, " if state.now else ""
    units = f"{counted(state.launched, 'unit')} {'is' if state.launched == 1 else 'are'} launched"
    return f"{when}{units}{f' and {frozen:,} frozen' if frozen else ''}."


def _next_launch(
    scenario: Scenario, times: np.ndarray, launched: int, now: datetime | None
) -> datetime:
    """Return when the next unit is due. With `now`, today's shifts count, not the old plan's."""
    calendar = calendar_for(scenario, "--now")
    if launched < len(times) and (now is None or not launched):
        return times[launched].item()
    after_last = calendar.working_time(times[launched - 1].item()) + scenario.cycle_time
    due = calendar.clock(after_last)[0].item()
    return due if now is None or now - due < _SECOND else now


def _working(calendar: Calendar, moment: Moment) -> datetime:
    """Return the first working moment at or after a time, or on or after a day."""
    return calendar.clock(max(0, calendar.working_time(moment)))[0].item()
