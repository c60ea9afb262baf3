"""Where the line stands in an old plan: what is launched, and when the next unit follows."""

from datetime import date, datetime, time
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.sequences.old_plan import OldPlan
from simline.planning import clock
from simline.planning.old_times import old_timetable
from simline.planning.order_book import changed
from simline.scenario import Scenario
from simline.scenario.calendar import Calendar, LaunchRecord, Timetable
from simline.scenario.calendar.calendar import LONGEST_PLAN
from simline.scenario.calendar.moments import IN_A_PAUSE
from simline.support.arguments import argument
from simline.support.dates import written
from simline.support.limits import whole_number
from simline.support.notices import notify, warn
from simline.support.wording import counted, some

_PROBABLY_BUILT = 5  # so many orders in a row are rarely cancelled just before their launch
_LONG_IDLE = 31  # days after a plan's end, from which a time is more likely a slip
_NO_TIME = np.timedelta64(0, "us")


class LineState(NamedTuple):
    """The state of the line at the moment of a replan."""

    scenario: Scenario  # its calendar has the record of the launched units
    launched: int
    now: datetime | None = None  # as given, or else the time of the next launch
    old_times: Timetable | None = None  # of the old plan
    is_given: bool = False  # the user said what is launched, if only that nothing is


def line_state(
    scenario: Scenario, plan: OldPlan, now: object, launched: int | None, dates: str | None = None
) -> LineState:
    """Return the state for a time, a number of launched units, both or neither."""
    if launched is not None:
        launched = whole_number(launched, "`launched=`", 0, len(plan.names))
    if now is None and scenario.calendar is None:
        if plan.launch_at is not None:
            warn("The old plan has launch times, but without `begin=` the new one has none.")
        _warn_of_probably_built(scenario, plan.names, launched or 0, None)
        return LineState(scenario, launched or 0, is_given=launched is not None)

    calendar = clock.calendar_for(scenario, "`now=`")
    times = old_timetable(scenario, plan)
    later_begin = _later_begin(scenario, calendar, times)
    moment = None if now is None else _now(now, calendar, times, dates)
    if moment is None and launched is None:
        moment = later_begin
    is_given = moment is not None or launched is not None

    if moment is not None and launched is not None:
        next_launch = _on_the_clock(calendar, moment)
        record = _record_when_told(calendar, times, launched, next_launch)
    else:
        if launched is None:
            launched = 0 if moment is None else _launched_by(times, moment)
        next_launch = _next_launch(calendar, times, launched, moment)
        if later_begin is not None:
            next_launch = max(next_launch, _on_the_clock(calendar, later_begin))
        record = LaunchRecord.of(times, launched, next_launch)
    _warn_of_pauses(calendar, record)
    _warn_of_probably_built(scenario, plan.names, launched, times)
    time_now = next_launch if moment is None else _on_the_clock(calendar, moment)
    return LineState(with_record(scenario, record), launched, time_now, times, is_given)


def with_record(scenario: Scenario, record: LaunchRecord) -> Scenario:
    """Return the scenario whose timetable begins with this record."""
    calendar, launched = clock.calendar_for(scenario, "a launch time"), len(record.clock)
    if not launched:
        resumes = calendar.after_working(record.next_launch, _NO_TIME).clock[0].item()
        if scenario.launch_record is None and resumes == calendar.start:
            return scenario
        return changed(scenario, begin=record.next_launch, launch_record=None)
    return changed(scenario, begin=record.clock[0].item(), launch_record=record)


def state_in_words(state: LineState, frozen: int) -> str:
    """Return a sentence such as "At 2027-01-11 10:40, 133 units are launched and 22 frozen."."""
    when = f"At {written(state.now.replace(microsecond=0))}, " if state.now else ""
    also = f" and {frozen:,} frozen" if frozen else ""
    return f"{when}{_units_are(state.launched)} launched{also}."


def _later_begin(scenario: Scenario, calendar: Calendar, times: Timetable) -> date | None:
    """Return the scenario's begin if that is after the plan's first launch, as it was given.

    The calendar's start would not do: it also moves when the plan's first day is closed.
    """
    begin, first = scenario.begin, times.clock[0].item()
    assert begin is not None
    if begin > (first if isinstance(begin, datetime) else times.day[0].item()):
        notify(f"Positions count from the plan's first launch, at {written(first)}.")
        _check_is_near(begin, "`begin=`", times)
        return begin
    if calendar.start < first.replace(microsecond=0):
        notify(
            f"Positions count from the plan's first launch, at {written(first)}. "
            "To begin earlier, give that time as `now=`, with `launched=0`."
        )
    return None


def _now(given: object, calendar: Calendar, times: Timetable, dates: str | None) -> date:
    """Return a date, or a date and time. A time alone is on the plan's first production day."""
    moment = clock.moment_of(given, "`now=`", dates)
    if isinstance(moment, time):
        moment = calendar.moment(moment, times.day[0].item())
    _check_is_near(moment, "`now=`", times)
    return moment.replace(microsecond=0) if isinstance(moment, datetime) else moment


def _check_is_near(moment: date, what: str, times: Timetable) -> None:
    """Refuse a time at which no plan could go on, and warn of one that looks like a slip."""
    first, last = times.day[[0, -1]].tolist()
    after_the_end = f"after the plan's last day, {last}"
    if moment.toordinal() - first.toordinal() >= LONGEST_PLAN:
        years = moment.year - last.year
        raise InputError(f"{what}: {written(moment)} is {years:,} years {after_the_end}")
    if (days := moment.toordinal() - last.toordinal()) > _LONG_IDLE:
        warn(f"{what} {written(moment)} is {days:,} days {after_the_end}.")


def _on_the_clock(calendar: Calendar, moment: date) -> datetime:
    """Return a time as it is, and for a date the first working moment on or after that day."""
    if isinstance(moment, datetime):
        return moment
    return calendar.after_working(moment, _NO_TIME).clock[0].item()


def _launched_by(times: Timetable, moment: date) -> int:
    """Return how many units are on record before a time, or for earlier production days."""
    if not isinstance(moment, datetime):
        return int(times.day.searchsorted(np.datetime64(moment)))
    before, by = (times.clock.searchsorted(np.datetime64(moment), s) for s in ("left", "right"))
    # Units that share a time were found to be launched by then. Only the last was still to come.
    return int(max(before, by - 1))


def _record_when_told(
    calendar: Calendar, times: Timetable, launched: int, now: datetime
) -> LaunchRecord:
    """Return the record of a line that is ahead or behind. Units that are early get this time."""
    record = LaunchRecord.of(times, launched, now)
    is_early = record.clock > np.datetime64(now)
    if not is_early.any():
        return record
    if now.date() < times.day[0].item():
        raise InputError(
            f"`now=`: {_units_are(launched)} said to be launched by {written(now)}, "
            f"but the plan begins at {written(times.clock[0].item())}"
        )
    notify(f"{_units_are(is_early.sum())} ahead of the old plan, and recorded at {written(now)}.")
    then = calendar.locate(np.array([now], "datetime64[us]"))
    if then.shift_start[0] == IN_A_PAUSE:  # they belong to the shift that has just paused
        paused = calendar.after_working(now, -np.timedelta64(1, "us"))
        has_begun = paused.day[0] >= record.day[~is_early].max(initial=record.day[0])
        then = paused if has_begun else then
    return record._replace(
        day=np.where(is_early, then.day, record.day),
        shift=np.where(is_early, then.shift, record.shift),
        clock=np.where(is_early, np.datetime64(now, "us"), record.clock),
    )


def _next_launch(calendar: Calendar, times: Timetable, launched: int, now: date | None) -> datetime:
    """Return when the next unit is due. With `now`, today's shifts count, not the old plan's."""
    earliest = datetime.min if now is None else _on_the_clock(calendar, now)
    if launched < len(times.clock):
        planned: datetime = times.clock[launched].item()
        if now is None or not launched or planned == earliest:
            return max(planned, earliest)
    last = times.clock[launched - 1 : launched]
    if calendar.locate(last).shift_start[0] == IN_A_PAUSE:
        return max(earliest, (last[0] + calendar.cycle).item())
    return max(earliest, calendar.after_working(last[0].item(), calendar.cycle).clock[0].item())


def _warn_of_pauses(calendar: Calendar, record: LaunchRecord) -> None:
    paused = np.flatnonzero(calendar.locate(record.clock).shift_start == IN_A_PAUSE)
    if len(paused):
        first = written(record.clock[paused[0]].astype("datetime64[s]").item())
        warn(
            f"{_units_are(len(paused))} taken to be launched at times when the shifts have a "
            f"pause, from position {paused[0] + 1:,} at {first}. If the line stood then, say with "
            "`launched=` how many units are really launched."
        )


def _warn_of_probably_built(
    scenario: Scenario, names: list[str], launched: int, times: Timetable | None
) -> None:
    """Warn if the book lacks the next orders, which would be dropped though they were built."""
    in_book, end = set(scenario.products), launched
    while end < len(names) and names[end] not in in_book:
        end += 1
    if end - launched < _PROBABLY_BUILT:
        return
    advice = argument("launched", end)
    if times is not None and scenario.calendar is not None:
        last = times.clock[-1] + scenario.calendar.cycle
        now = (times.clock[end] if end < len(names) else last).astype("datetime64[s]").item()
        advice = argument("now", written(now)) if _launched_by(times, now) == end else advice
    warn(
        f"The order book lacks the {end - launched:,} orders that were to be launched next "
        f"({some(names[launched:end], 3)}). They were probably built: if so, give {advice}.",
        topic="probably built",
    )


def _units_are(count: int) -> str:
    return f"{counted(int(count), 'unit')} {'is' if count == 1 else 'are'}"
