"""The report's tables: the worst stations, the rules, and any table that it is handed."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import TYPE_CHECKING

from simline.plots.clock import day_name, time_of_day
from simline.plots.selection import loss, loss_name, section_names, worst_first
from simline.report.claims import cost_unit, number_format
from simline.report.markup import Markup, join, note, table, tag
from simline.scenario.stoppages import BUFFER_EMPTY, BUFFER_FULL, OVERLOAD
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.studies.measures import total_name
from simline.support.wording import counted, figure, number, roughly

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_STATIONS = 10
_MOST_ROWS = 2_000


def worst_stations(schedule: Schedule) -> Markup:
    ranked = schedule.stations.iloc[worst_first(schedule)]
    overloaded = ranked[ranked.overloads > 0]
    shown = (overloaded if len(overloaded) else ranked).head(_MOST_STATIONS)
    stops, in_time = schedule.policy_record.stops_belt, _in(schedule.scenario.time_unit)
    written = number_format(schedule)
    rank = schedule.in_units(loss(schedule).sum(axis=0))[shown.index] if stops else shown.cost

    columns: dict[str, Iterable[str]] = {}
    if len(overloaded):
        weighted = not stops and (ranked.weight != 1).any()
        cost = "Cost" + _in(cost_unit(schedule.scenario))
        columns[cost if weighted else loss_name(schedule) + in_time] = map(written, rank)
        columns[""] = (_bar(value / (rank.max() or 1)) for value in rank)
        if weighted:
            columns["Lost work" + in_time] = map(written, shown.lost_work)
        columns["Overloads"] = map(number, shown.overloads)
    columns["Window" + in_time] = map(written, shown.window)
    columns["Window needed" + in_time] = map(written, shown.shortest_window)
    columns["Idle time" + in_time] = map(written, shown.idle_time)
    if schedule.blocked_time:
        columns["Blocked" + in_time] = map(written, shown.blocked_time)
    columns["Utilization"] = (f"{busy:.1%}" for busy in shown.utilization)
    rows = zip(shown.station, *columns.values(), strict=True)

    share = f"Overloads at {len(overloaded):,} of {counted(len(ranked), 'station')}. "
    remark = share if len(overloaded) else "No station has an overload. "
    if len(shown) < (len(overloaded) or len(ranked)):
        which = "worst" if len(overloaded) else "busiest"
        remark += f"These are the {len(shown)} {which}; stations.csv has all. "
    remark += "“Window needed” is the shortest window at which this sequence would fit."
    return join([note(remark), table(["Station", *columns], rows)])


def sections(schedule: Schedule) -> Markup:
    """Return each belt's standing time by cause, and the stations that halted it longest."""
    if not schedule.buffers and (schedule.belt_halts.cause == OVERLOAD).all():
        return Markup()
    figures, names = schedule.sections, section_names(schedule.scenario)
    in_time = _in(schedule.scenario.time_unit)
    columns: dict[str, Iterable[str]] = {"Section": names}
    for column in (
        "standing_time",
        "overload",
        "breakdown",
        "stoppage",
        "buffer_full",
        "buffer_empty",
    ):
        if figures[column].any():
            columns[total_name(column) + in_time] = map(roughly, figures[column])
    if schedule.buffers:
        columns["Buffer after it"] = (number(places) if places else "" for places in figures.buffer)
        for column in ("mean_content", "max_content"):
            columns[total_name(column)] = [*(number(n, 1) for n in figures[column][:-1]), ""]

    own = schedule.standing[~schedule.standing.cause.isin((BUFFER_FULL, BUFFER_EMPTY))]
    longest = own.nlargest(_MOST_STATIONS, "time")
    rows = zip(
        longest.station,
        longest.cause,
        map(number, longest.halts),
        map(roughly, longest.time),
        strict=True,
    )
    by_station = table(["Station", "Cause", "Halts", "Standing time" + in_time], rows)
    return join(
        [
            table(columns, zip(*columns.values(), strict=True)),
            *[note("The longest standing times that arose at a station:"), by_station]
            * (len(own) > 0),
        ]
    )


def rules(compliance: Compliance) -> Markup:
    if not compliance.now:
        return Markup()
    columns = {
        name.capitalize(): [f"{cell:,}" if isinstance(cell, int) else cell for cell in cells]
        for name, cells in compliance.table().items()
    }
    for row, (rule, violations, _) in enumerate(compliance.now):
        if violations and not rule.is_minimised:
            columns["Violations"][row] = tag("b", f"{violations:,}")
    remark = "The launch list marks where a rule is broken, and violations.csv lists each place."
    if any(count.rule.is_minimised for count in compliance.now):
        remark += " Changes that are merely minimised are counted here, but break no rule."
    return join([note(remark), table(columns, zip(*columns.values(), strict=True))])


def frame(rows: "DataFrame | None", file: str) -> Markup:
    """Return a table as it is, or nothing if it is empty. `file` is where all its rows are."""
    if rows is None or rows.empty:
        return Markup()
    shown = rows.head(_MOST_ROWS).dropna(axis="columns", how="all")
    cut = f"Only the first {len(shown):,} of {len(rows):,} rows are here; {file} has all."
    cells = shown.astype(object).where(shown.notna(), "")
    columns = []
    for name in shown:
        texts = [
            total_name(str(name)).replace("_", " "),
            *(_cell(value, "day" not in shown) for value in cells[name]),
        ]
        is_number = shown[name].dtype.kind in "iuf"
        columns.append(
            [tag("span", text, class_="number") for text in texts] if is_number else texts
        )
    headings, *body = zip(*columns, strict=True)
    return join([note(cut if len(shown) < len(rows) else ""), table(headings, body)])


def _cell(value: object, with_day: bool) -> str:
    if isinstance(value, datetime):
        return f"{day_name(value)} " * with_day + time_of_day(value, value.second > 0)
    if isinstance(value, date):
        return day_name(value)
    return figure(value) if isinstance(value, int | float) else str(value)


def _bar(share: float) -> Markup:
    return tag("div", class_="bar", style=f"width: {share:.1%}")


def _in(unit: str) -> str:
    return f" ({unit})" if unit else ""
