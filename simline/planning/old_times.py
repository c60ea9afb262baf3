"""The timetable of an old plan: what it has on record, and whether that fits today's shifts."""

import numpy as np

from simline.files.sequences.old_plan import OldPlan
from simline.planning import clock
from simline.scenario import Scenario
from simline.scenario.calendar import Calendar, Timetable
from simline.scenario.calendar.moments import IN_A_PAUSE
from simline.support.notices import warn
from simline.support.ticks import Ints

_MICROSECOND = np.timedelta64(1, "us")
_SECOND = 1_000_000  # microseconds; no launch list is more exact


def old_timetable(scenario: Scenario, plan: OldPlan) -> Timetable:
    """Return the plan's own times, days and shifts. The calendar supplies what it lacks."""
    calendar = clock.calendar_for(scenario, "a launch time")
    if plan.launch_at is None:
        return calendar.timetable(len(plan.names))
    pauses = np.diff(plan.launch_at) > 2 * calendar.cycle + plan.resolution
    if not scenario.shifts and pauses.sum() > 1:
        warn("The plan's launch times have pauses, but this calendar has none: give `shifts=`.")
    cycle, resolution = int(calendar.cycle // _MICROSECOND), int(plan.resolution // _MICROSECOND)
    cut_off = _cut_off(calendar.locate(plan.launch_at).worked, cycle, resolution)
    launches = calendar.locate(np.maximum.accumulate(plan.launch_at + cut_off * _MICROSECOND))
    if plan.day is not None:
        launches = launches._replace(day=plan.day)
    if plan.shift is not None:
        launches = launches._replace(shift=plan.shift)
    return launches.timetable()


def first_misfit(calendar: Calendar, times: Timetable, launched: int | None) -> int | None:
    """Return the first position, from 0, whose time does not follow from the calendar's shifts.

    Launched units are on record, and need not fit. If it is not known how many are `launched`,
    then a jump in the times may be a delay in the past, and does not count.
    """
    first = launched or 0
    found = calendar.locate(times.clock[first:])
    misfits = found.shift_start == IN_A_PAUSE
    misfits |= (found.day != times.day[first:]) | (found.shift != times.shift[first:])
    cycle = calendar.cycle // _MICROSECOND
    jumps = abs(np.diff(found.worked) - cycle) >= _SECOND
    if launched is None:  # only where the plan runs on through a pause
        jumps &= abs(np.diff(found.clock) // _MICROSECOND - cycle) < _SECOND
    misfits[1:] |= jumps
    return first + int(misfits.argmax()) if misfits.any() else None


def _cut_off(worked: Ints, cycle: int, resolution: int) -> Ints:
    """Return for each launch the least that was cut off its time when that was written.

    A time stands for any moment less than `resolution` after it. Launches follow each other a
    cycle apart for as long as their times allow that, which narrows those moments down.
    """
    delays = worked - np.arange(len(worked)) * cycle  # exact times would give a stretch one delay
    exact, start = delays.copy(), 0
    least = most = int(delays[0])
    for at, delay in enumerate(delays.tolist()):
        if not most - resolution < delay < least + resolution:
            exact[start:at], start, least, most = most, at, delay, delay
        elif delay > most:
            most = delay
        elif delay < least:
            least = delay
    exact[start:] = most
    return exact - delays
