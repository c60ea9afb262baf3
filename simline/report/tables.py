"""The report's tables: the stations, the halts, the rules, and any it is handed."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import TYPE_CHECKING

from simline.answer.figures import number_format
from simline.plots.clock import day_name, time_of_day
from simline.plots.selection import (
    has_buffers_or_stoppages,
    loss,
    loss_name,
    section_names,
    worst_first,
)
from simline.report.markup import Markup, in_unit, join, note, table, tag
from simline.scenario.stoppages import BUFFER_EMPTY, BUFFER_FULL
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.studies.measures import cost_unit, total_name
from simline.support.wording import counted, figure, number, roughly

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_STATIONS = 10
_MOST_ROWS = 2_000

_Columns = dict[str, Iterable[str]]  # cells by heading


def worst_stations(schedule: Schedule) -> Markup:
    ranked = schedule.stations.iloc[worst_first(schedule)]
    overloaded = ranked[ranked.overloads > 0]
    shown = (overloaded if len(overloaded) else ranked).head(_MOST_STATIONS)
    stops, in_time = schedule.policy_record.stops_belt, in_unit(schedule.scenario.time_unit)
    written = number_format(schedule)
    rank = schedule.in_units(loss(schedule).sum(axis=0))[shown.index] if stops else shown.cost

    columns: _Columns = {"Station": shown.station}
    if len(overloaded):
        weighted = not stops and (ranked.weight != 1).any()
        of_cost = "Cost" + in_unit(cost_unit(schedule.scenario))
        columns[of_cost if weighted else loss_name(schedule) + in_time] = map(written, rank)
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

    share = f"Overloads at {len(overloaded):,} of {counted(len(ranked), 'station')}. "
    remark = share if len(overloaded) else "No station has an overload. "
    if len(shown) < (len(overloaded) or len(ranked)):
        which = "worst" if len(overloaded) else "busiest"
        remark += f"These are the {len(shown)} {which}; stations.csv has all. "
    remark += "“Window needed” is the shortest window at which this sequence would fit."
    return join([note(remark), _table(columns)])


def sections(schedule: Schedule) -> Markup:
    """Return each belt's standing time by cause, and the stations that halted it longest."""
    if not has_buffers_or_stoppages(schedule):
        return Markup()
    figures, in_time = schedule.sections, in_unit(schedule.scenario.time_unit)
    columns: _Columns = {"Section": section_names(schedule.scenario)}
    for column in figures.loc[:, "standing_time":"buffer_empty"]:
        if figures[column].any():
            columns[total_name(str(column)) + in_time] = map(roughly, figures[column])
    if schedule.buffers:
        columns["Buffer after it"] = (number(places) if places else "" for places in figures.buffer)
        for column in ("mean_content", "max_content"):
            columns[total_name(column)] = [*(number(n, 1) for n in figures[column][:-1]), ""]

    own = schedule.standing[~schedule.standing.cause.isin((BUFFER_FULL, BUFFER_EMPTY))]
    if (longest := own.nlargest(_MOST_STATIONS, "time")).empty:
        return _table(columns)
    by_station: _Columns = {
        "Station": longest.station,
        "Cause": longest.cause,
        "Halts": map(number, longest.halts),
        "Standing time" + in_time: map(roughly, longest.time),
    }
    remark = note("The longest standing times that arose at a station:")
    return join([_table(columns), remark, _table(by_station)])


def rules(compliance: Compliance) -> Markup:
    if not compliance.now:
        return Markup()
    columns = {name.capitalize(): cells for name, cells in compliance.table().items()}
    for row, (rule, violations, _) in enumerate(compliance.now):
        if violations and not rule.is_minimised:
            columns["Result"][row] = tag("b", columns["Result"][row])
    remark = "The launch list marks where a rule is broken, and violations.csv lists each place."
    if any(count.rule.is_minimised for count in compliance.now):
        remark += " Changes that are merely minimised are counted here, but break no rule."
    return join([note(remark), _table(columns)])


def frame(rows: "DataFrame | None", file: str, most: int | None = _MOST_ROWS) -> Markup:
    """Return a table as it is, or nothing if it is empty. `file` is where all its rows are."""
    if rows is None or rows.empty:
        return Markup()
    shown = rows.iloc[:most].dropna(axis="columns", how="all")
    cut = f"Only the first {len(shown):,} of {len(rows):,} rows are here; {file} has all."
    cells = shown.astype(object).where(shown.notna(), "")
    columns = []
    for name in shown:
        texts = [total_name(str(name)).replace("_", " ")]
        texts += [_cell(value, "day" not in shown) for value in cells[name]]
        if shown[name].dtype.kind in "iuf":
            texts = [tag("span", text, class_="number") for text in texts]
        columns.append(texts)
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


def _table(columns: Mapping[str, Iterable[str]]) -> Markup:
    return table(columns, zip(*columns.values(), strict=True))
