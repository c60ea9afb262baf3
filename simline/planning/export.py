"""`export`: a plan as the list that the MES or a supplier needs."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.analytic.rules import compliance_of
from simline.errors import InputError
from simline.files.options import refuse_unknown
from simline.files.output.launch_list import unit_table
from simline.files.sequences.old_plan import OldPlan, PlanOrigin
from simline.files.source import Origin, Source
from simline.planning import clock
from simline.planning.disruption import read_day_and_plan
from simline.planning.order_book import changed, demand_of, selected, with_demand, with_rows_of_plan
from simline.scenario import Scenario
from simline.scenario.calendar import Anchor
from simline.scenario.rules.selection import plain
from simline.scenario.sequence import rows_of
from simline.support.dates import read_duration
from simline.support.notices import collecting, notify, warn
from simline.support.wording import counted, some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

NEEDED_AT = "needed_at"

_SECOND = np.timedelta64(1, "s")


def export(
    source: Origin,
    plan: PlanOrigin,
    *,
    day: Any = None,
    select: str | None = None,
    columns: Iterable[str] | None = None,
    at: str | None = None,
    lead: Any = None,
    now: Any = None,
    launched: int | None = None,
    force: bool = False,
    **reading: Any,
) -> "DataFrame":
    """Return part of a plan's launch list. A plan that breaks a hard rule is refused.

    source: the day: a path, a DataFrame or a `Scenario`.
    plan: its sequence.csv, a DataFrame like it, or a list of names.
    day, select: only the units launched on this production day, or those that a selection picks.
    columns: the columns to keep, in this order.
    at, lead: add `needed_at`: when the unit reaches this station, less a duration on the clock.
    now, launched: leave out the units that are already launched, and excuse what they break.
    force: give the list even if it breaks a hard rule.

    The other arguments are those of `load`.
    """
    refuse_unknown(reading, tuple(export.__kwdefaults__ or ()))
    dates = reading.get("dates")
    given, old = read_day_and_plan(source, plan, **reading)
    notify(*given.notices)
    state = clock.line_state(given.scenario, old, now, launched, dates)
    scenario = _as_planned(given._replace(scenario=state.scenario), old)
    rows = rows_of(scenario, old.names)
    _check_hard_rules(scenario, rows, state.launched, force)

    figures = {}
    if at is not None or lead is not None:
        figures[NEEDED_AT] = _needed_at(scenario, old, at or "", lead)
    table = unit_table(scenario, rows, old.launch_at, figures).iloc[state.launched :]
    if day is not None:
        table = _of_day(table, scenario, day, dates)
    if select is not None:
        table = table[table.iloc[:, 1].isin(_selected(scenario, select))]
    if table.empty:
        raise InputError("the list would be empty: no unit of the plan is among those asked for")
    in_book = set(given.scenario.products)
    if gone := [name for name in dict.fromkeys(table.iloc[:, 1]) if name not in in_book]:
        warn(
            f"The list has {counted(len(gone), 'order')} that the order book lacks: "
            f"{some(gone, 3)}. If they are launched, give --now; if they are cancelled, replan."
        )
    if columns is not None:
        table = table[_headings(columns, list(table.columns), list(figures))]
    return table.reset_index(drop=True)


def _as_planned(source: Source, plan: OldPlan) -> Scenario:
    """Return the scenario with just the plan's units, and with its clock."""
    in_book, planned = demand_of(source.scenario), Counter(plan.names)
    if left := [name for name, units in in_book.items() if units > planned[name]]:
        warn(f"The plan leaves out {counted(len(left), 'order')} of the book: {some(left, 3)}.")
    with collecting():  # no work is simulated here, so it need not be known
        scenario = with_rows_of_plan(source, plan, len(plan.names))
    scenario = with_demand(scenario, {name: planned[name] for name in scenario.products})
    if scenario.calendar is None or plan.launch_at is None:
        return scenario
    # A replan may have found the line ahead or behind. Its last such jump holds for what follows.
    behind = _behind(changed(scenario, anchor=None), plan.launch_at)
    a_second = clock.in_time_unit(scenario, timedelta(seconds=1), "a plan")
    jumps = np.flatnonzero(abs(np.diff(behind, prepend=0)) > a_second)
    anchor = Anchor(int(jumps[-1]), plan.launch_at[jumps[-1]].item()) if len(jumps) else None
    return scenario if anchor == scenario.anchor else changed(scenario, anchor=anchor)


def _behind(scenario: Scenario, launch_at: np.ndarray) -> np.ndarray:
    """Return by how much working time each launch is later than the calendar has it."""
    calendar = clock.calendar_for(scenario, "a time")
    behind = np.zeros(len(launch_at))
    for at in np.flatnonzero(abs(calendar.timetable(len(behind)).clock - launch_at) >= _SECOND):
        behind[at] = calendar.working_time(launch_at[at].item()) - at * scenario.cycle_time
    return behind


def _check_hard_rules(scenario: Scenario, rows: np.ndarray, launched: int, force: bool) -> None:
    alarm = compliance_of(scenario, rows, rows, launched).alarm
    if alarm and not force:
        raise InputError(
            f"{alarm} Nothing is exported. Replan it, give --now if those units are already "
            "launched, or export it as it is with --force."
        )
    if alarm:
        warn(alarm)


def _needed_at(scenario: Scenario, plan: OldPlan, station: str, lead: Any) -> np.ndarray:
    """Return when each unit reaches a station on an undisturbed belt, less the lead time."""
    calendar = clock.calendar_for(scenario, "--at or --lead")
    ahead = timedelta(0) if lead is None else read_duration(lead)
    if ahead is None:
        raise InputError(f"--lead takes a duration such as 90min, not {str(lead)[:60]!r}")
    try:
        offset = scenario.time_to(station)
    except InputError as error:
        raise InputError(f"--at: {error}") from None
    launches = np.arange(len(plan.names)) * scenario.cycle_time
    if plan.launch_at is not None:
        launches += _behind(scenario, plan.launch_at)
    return (calendar.clock(launches + offset) - np.timedelta64(ahead)).astype("datetime64[s]")


def _of_day(table: "DataFrame", scenario: Scenario, given: Any, dates: str | None) -> "DataFrame":
    clock.calendar_for(scenario, "--day")
    day = clock.moment_of(given, "--day", dates)
    if not isinstance(day, date) or isinstance(day, datetime):
        raise InputError(f"--day takes a date such as 2027-01-11, not {str(given)[:60]!r}")
    if day not in (days := list(dict.fromkeys(table["day"]))):
        raise InputError(
            f"--day: nothing is launched on {day}; the days are {some(map(str, days))}"
        )
    return table[table["day"] == day]


def _selected(scenario: Scenario, selection: str) -> list[str]:
    try:
        return selected(scenario, selection)
    except InputError as error:
        raise InputError(f"--select {selection}: {error}", choices=error.choices) from None


def _headings(wanted: Iterable[str], known: list[str], added: list[str]) -> list[str]:
    """Return the wanted columns as the table spells them, and then the `added` ones."""
    spelled = {plain(heading): heading for heading in known}
    headings = []
    for name in wanted.split(",") if isinstance(wanted, str) else wanted:
        if plain(name) not in spelled:
            raise InputError(f"--columns: {unknown('column', name.strip(), known)}")
        headings.append(spelled[plain(name)])
    return list(dict.fromkeys([*headings, *added]))
