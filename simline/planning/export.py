"""`export`: a plan as the list that the MES or a supplier needs."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from simline.analytic.rules import compliance_of
from simline.errors import InputError
from simline.files.options import ARGUMENTS, ReadingKeywords, refuse_unknown
from simline.files.output.launch_list import unit_table
from simline.files.sequences.old_plan import OldPlan, PlanOrigin
from simline.files.source import Origin, Source
from simline.planning import clock
from simline.planning.disruption import read_day_and_plan
from simline.planning.line_state import line_state, with_record
from simline.planning.old_times import first_misfit
from simline.planning.order_book import demand_of, selected, with_demand, with_rows_of_plan
from simline.scenario import Scenario
from simline.scenario.calendar import LaunchRecord, Timetable
from simline.scenario.rules.selection import plain
from simline.scenario.sequence import rows_of
from simline.support.arguments import argument
from simline.support.dates import Moment, read_duration, written
from simline.support.notices import collecting, notify, warn
from simline.support.signatures import defaults_of, with_keywords
from simline.support.wording import counted, quoted, some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

NEEDED_AT = "needed_at"


@with_keywords(ARGUMENTS)
def export(
    source: Origin,
    plan: PlanOrigin,
    *,
    day: str | date | None = None,
    select: str | None = None,
    columns: Iterable[str] | None = None,
    at: str | None = None,
    lead: str | timedelta | None = None,
    now: str | Moment | None = None,
    launched: int | None = None,
    force: bool = False,
    **reading: Unpack[ReadingKeywords],
) -> "DataFrame":
    """Return part of a plan's launch list.

    A plan that breaks a hard rule is refused, and so is one whose times do not fit the shifts.

    source: the day: a path, a DataFrame or a `Scenario`.
    plan: its sequence.csv, a DataFrame like it, or a list of names.
    day, select: only the units launched on this production day, or those that a selection picks.
    columns: the columns to keep, in this order.
    at, lead: add `needed_at`: when the unit reaches this station, less a duration on the clock.
    now, launched: leave out the units that are already launched, and excuse what they break.
        The table's `attrs["launched"]` says how many it would otherwise have had.
    force: give the list even if it breaks a hard rule.

    The other arguments are those of `load`.
    """
    refuse_unknown(reading, defaults_of(export))
    dates = reading.get("dates")
    given, old = read_day_and_plan(source, plan, **reading)
    notify(*given.notices)
    state = line_state(given.scenario, old, now, launched, dates)
    scenario = _as_planned(given._replace(scenario=state.scenario), old)
    if old.launch_at is not None and (times := state.old_times) is not None:
        _check_times(scenario, old, times, state.launched if state.is_given else None)
        after_the_last = times.clock[-1] + clock.calendar_for(scenario, "a launch time").cycle
        record = LaunchRecord.of(times, len(old.names), after_the_last.item())
        scenario = with_record(scenario, record)
    rows = rows_of(scenario, old.names)
    _check_hard_rules(scenario, rows, state.launched, force)

    figures = {}
    if at is not None or lead is not None:
        figures[NEEDED_AT] = _needed_at(scenario, at or "", lead)
    table = unit_table(scenario, rows, figures)
    if day is not None:
        table = _of_day(table, scenario, day, dates)
    if select is not None:
        table = table[table.iloc[:, 1].isin(_selected(scenario, select))]
    is_launched = table["position"] <= state.launched
    table = table[~is_launched]
    if table.empty and is_launched.any():
        raise InputError("the list would be empty: all units that were asked for are launched")
    if table.empty:
        raise InputError("the list would be empty: no unit of the plan is among those asked for")
    in_book = set(given.scenario.products)
    if gone := [name for name in dict.fromkeys(table.iloc[:, 1]) if name not in in_book]:
        warn(
            f"The list has {counted(len(gone), 'order')} that the order book lacks: "
            f"{some(gone, 3)}. If they are launched, give `now=`; if they are cancelled, replan."
        )
    if columns is not None:
        table = table[_headings(columns, list(table.columns), list(figures))]
    table = table.reset_index(drop=True)
    table.attrs["launched"] = int(is_launched.sum())
    return table


def _as_planned(source: Source, plan: OldPlan) -> Scenario:
    """Return the scenario with just the plan's units."""
    in_book, planned = demand_of(source.scenario), Counter(plan.names)
    if left := [name for name, units in in_book.items() if units > planned[name]]:
        warn(f"The plan leaves out {counted(len(left), 'order')} of the book: {some(left, 3)}.")
    with collecting():  # no work is simulated here, so it need not be known
        scenario = with_rows_of_plan(source, plan, len(plan.names))
    return with_demand(scenario, {name: planned[name] for name in scenario.products})


def _check_times(scenario: Scenario, plan: OldPlan, times: Timetable, launched: int | None) -> None:
    """Refuse a plan that was made for other shifts than those given."""
    calendar = clock.calendar_for(scenario, "a launch time")
    if scenario.shifts and (at := first_misfit(calendar, times, launched)) is not None:
        when = written(times.clock[at].astype("datetime64[s]").item())
        raise InputError(
            f"The plan was made for other shifts or another cycle time: it launches "
            f"{quoted(plan.names[at])} (position {at + 1:,}) at {when}, which does not follow "
            "from those given. Nothing is exported. Replan it, or give a later `now=` if that "
            "unit is already launched."
        )


def _check_hard_rules(scenario: Scenario, rows: np.ndarray, launched: int, force: bool) -> None:
    alarm = compliance_of(scenario, rows, rows, launched).alarm
    if alarm and not force:
        raise InputError(
            f"{alarm} Nothing is exported. Replan it, give `now=` if those units are already "
            "launched, or export it as it is with `force=True`."
        )
    if alarm:
        warn(alarm)


def _needed_at(scenario: Scenario, station: str, lead: Any) -> np.ndarray:
    """Return when each unit reaches a station on an undisturbed belt, less the lead time."""
    calendar = clock.calendar_for(scenario, "`at=` or `lead=`")
    ahead = timedelta(0) if lead is None else read_duration(lead)
    if ahead is None:
        raise InputError(f"`lead=` takes a duration such as 90min, not {str(lead)[:60]!r}")
    try:
        offset = scenario.time_to(station)
    except InputError as error:
        raise InputError(f"`at=`: {error}") from None
    arrivals = calendar.timetable(scenario.units, offset).clock
    return (arrivals - np.timedelta64(ahead)).astype("datetime64[s]")


def _of_day(table: "DataFrame", scenario: Scenario, given: Any, dates: str | None) -> "DataFrame":
    clock.calendar_for(scenario, "`day=`")
    day = clock.moment_of(given, "`day=`", dates)
    if not isinstance(day, date) or isinstance(day, datetime):
        raise InputError(f"`day=` takes a date such as 2027-01-11, not {str(given)[:60]!r}")
    if day not in (days := list(dict.fromkeys(table["day"]))):
        raise InputError(
            f"`day=`: nothing is launched on {day}; the days are {some(map(str, days))}"
        )
    return table[table["day"] == day]


def _selected(scenario: Scenario, selection: str) -> list[str]:
    try:
        return selected(scenario, selection)
    except InputError as error:
        asked = argument("select", selection)
        raise InputError(f"{asked}: {error}", choices=error.choices) from None


def _headings(wanted: Iterable[str], known: list[str], added: list[str]) -> list[str]:
    """Return the wanted columns as the table spells them, and then the `added` ones."""
    spelled = {plain(heading): heading for heading in known}
    headings = []
    for name in wanted.split(",") if isinstance(wanted, str) else wanted:
        if plain(name) not in spelled:
            raise InputError(f"`columns=`: {unknown('column', name.strip(), known)}")
        headings.append(spelled[plain(name)])
    return list(dict.fromkeys([*headings, *added]))
