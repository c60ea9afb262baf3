"""The times, durations and positions that a planner gives, as the line's calendar reads them."""

from datetime import datetime, time, timedelta

from simline.errors import InputError
from simline.scenario import Scenario
from simline.scenario.calendar import Calendar
from simline.scenario.rules.row import whole
from simline.support.dates import Moment, read_duration, read_moment, written
from simline.support.limits import whole_number
from simline.support.time_units import seconds_in


def frozen_units(scenario: Scenario, freeze: object) -> int:
    """Return the number of units that a number, or a duration such as "45min", stands for."""
    if freeze is None:
        return 0
    if (units := whole(str(freeze))) is not None:
        return whole_number(units, "`freeze=`")
    duration = read_duration(freeze)
    if duration is None or duration < timedelta(0):
        wanted = "a number of units, or a duration such as 45min"
        raise InputError(f"`freeze=` takes {wanted}, not {str(freeze)[:60]!r}")
    seconds = seconds_in(scenario.time_unit)
    if seconds is None or not scenario.cycle_time:
        raise InputError("a duration for `freeze=` needs a cycle time and its unit (`time_unit=`)")
    return int(round(duration.total_seconds() / seconds / scenario.cycle_time, 9))


def first_position(
    given: object, what: str, scenario: Scenario, now: datetime | None, dates: str | None = None
) -> tuple[int, str]:
    """Return the first position, from 0, that a position or a time allows, and that in words.

    A time alone is on the production day of `now`.
    """
    position = whole(str(given))
    if position is not None and len(str(position)) < len("20270111"):
        return whole_number(position, what, 1) - 1, f"position {position:,}"
    moment = moment_of(given, what, dates)
    calendar = calendar_for(scenario, f"a time for {what}")
    if isinstance(moment, time):
        moment = calendar.moment(moment, calendar.production_day(now or calendar.start))
    return calendar.first_from(moment), written(moment)


def moment_of(given: object, what: str, dates: str | None = None) -> Moment:
    """Return the date, time or both that is given. `what` names the argument."""
    try:
        moment = read_moment(given, dates)
    except InputError as error:
        raise InputError(f"{what}: {error}", choices=error.choices) from None
    if moment is None:
        raise InputError(f"{what}: {str(given)[:60]!r} is no time such as '2027-01-11 10:40'")
    return moment


def calendar_for(scenario: Scenario, what: str) -> Calendar:
    """Return the scenario's calendar, or raise because `what` needs one."""
    if scenario.calendar is None:
        raise InputError(f"{what} needs a calendar: give `begin=`, and `shifts=` if any")
    return scenario.calendar
