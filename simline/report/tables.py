"""The report's two tables: the worst stations, and the launch list."""

from collections.abc import Iterable, Iterator

import numpy as np

from simline.plots.colouring import colouring
from simline.plots.selection import name_of_loss, worst_first
from simline.report.markup import Markup, join, note, tag
from simline.schedule import Schedule
from simline.support.wording import counted, figure, number, some

_MOST_STATIONS = 10
_MOST_UNITS = 10_000
_MOST_CHARACTERS = 2_000_000  # of the launch list
_MOST_OVERLOADS = 3  # named for one unit


def worst_stations(schedule: Schedule) -> Markup:
    ranked = schedule.stations.iloc[worst_first(schedule)]
    overloaded = ranked[ranked.overloads > 0]
    shown = (overloaded if len(overloaded) else ranked).head(_MOST_STATIONS)
    stops, in_time = schedule.policy == "stop", _unit_suffix(schedule)
    rank = shown.stop_time if stops else shown.cost

    columns: dict[str, Iterable[str]] = {}
    if len(overloaded):
        weighted = not stops and (ranked.weight != 1).any()
        columns["Cost" if weighted else name_of_loss(schedule) + in_time] = map(figure, rank)
        columns[""] = (_bar(value / (rank.max() or 1)) for value in rank)
        if weighted:
            columns["Lost work" + in_time] = map(figure, shown.lost_work)
        columns["Overloads"] = map(number, shown.overloads)
    columns["Window" + in_time] = map(figure, shown.window)
    columns["Window needed" + in_time] = map(figure, shown.shortest_window)
    columns["Idle time" + in_time] = map(figure, shown.idle_time)
    columns["Utilization"] = (f"{busy:.1%}" for busy in shown.utilization)
    rows = zip(shown.station, *columns.values(), strict=True)

    share = f"Overloads at {len(overloaded):,} of {counted(len(ranked), 'station')}. "
    remark = share if len(overloaded) else ""
    if len(shown) < (len(overloaded) or len(ranked)):
        remark += f"These are the first {len(shown)}; stations.csv has all. "
    remark += "“Window needed” is the shortest window at which this sequence would fit."
    return join(
        [
            tag("h2", "Worst stations" if len(overloaded) else "Busiest stations"),
            note(remark),
            _table(["Station", *columns], (_row("td", row) for row in rows)),
        ]
    )


def launch_list(schedule: Schedule) -> Markup:
    scenario, rows, size = schedule.scenario, list[Markup](), 0
    for row in _launch_rows(schedule):
        size += len(row)
        if len(rows) == _MOST_UNITS or size > _MOST_CHARACTERS:
            break
        rows.append(row)
    headings = ["No.", "Launch" + _unit_suffix(schedule)]
    headings += ["Order" if scenario.is_order_list else "Product", *scenario.details]
    if schedule.overloads:
        headings.append("Overloads" + _unit_suffix(schedule))
    cut = f"Only the first {len(rows):,} of {scenario.units:,} units; sequence.csv has all."
    return join([note(cut if len(rows) < scenario.units else ""), _table(headings, rows)])


def _launch_rows(schedule: Schedule) -> Iterator[Markup]:
    scenario, colours = schedule.scenario, colouring(schedule)
    launches, any_overload = schedule.in_units(schedule.log.entry[:, 0]), schedule.overloads > 0
    for unit, row in enumerate(schedule.day.rows.tolist()):
        name = scenario.products[row]
        if colours.by_product:
            name = tag("span", name, class_=f"product colour-{colours.group[unit, 0]}")
        cells = [f"{unit + 1:,}", figure(launches[unit]), name]
        cells += [column[row] for column in scenario.details.values()]
        if any_overload:
            cells.append(_overloads(schedule, unit))
        yield _row("td", cells)


def _overloads(schedule: Schedule, unit: int) -> str:
    excess = schedule.in_units(schedule.excess[unit])
    stations = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
    if not stations:
        return ""
    names = schedule.scenario.stations
    return tag("b", some((f"{names[k]}: {figure(excess[k])}" for k in stations), _MOST_OVERLOADS))


def _bar(share: float) -> Markup:
    return tag("div", class_="bar", style=f"width: {share:.1%}")


def _unit_suffix(schedule: Schedule) -> str:
    return f" ({unit})" if (unit := schedule.scenario.time_unit) else ""


def _row(cell: str, texts: Iterable[str]) -> Markup:
    return tag("tr", *(tag(cell, text) for text in texts))


def _table(headings: Iterable[str], rows: Iterable[Markup]) -> Markup:
    table = tag("table", tag("thead", _row("th", headings)), tag("tbody", *rows))
    return tag("div", table, class_="scrolls", tabindex="0")
