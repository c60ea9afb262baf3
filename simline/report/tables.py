"""The report's tables: the worst stations, the rules and the launch list."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from simline.plots.colours import colouring
from simline.plots.selection import loss_name, worst_first
from simline.report.markup import Markup, join, note, tag
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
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
        columns["Cost" if weighted else loss_name(schedule) + in_time] = map(figure, rank)
        columns[""] = (_bar(value / (rank.max() or 1)) for value in rank)
        if weighted:
            columns["Lost work" + in_time] = map(figure, shown.lost_work)
        columns["Overloads"] = map(number, shown.overloads)
    columns["Window" + in_time] = map(figure, shown.window)
    columns["Window needed" + in_time] = map(figure, shown.shortest_window)
    columns["Idle time" + in_time] = map(figure, shown.idle_time)
    if schedule.blocked_time:
        columns["Blocked" + in_time] = map(figure, shown.blocked_time)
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


def rules(compliance: Compliance) -> Markup:
    if not compliance.now:
        return Markup()
    table = compliance.table()
    rows = (
        [
            str(name),
            str(priority),
            tag("b", f"{now:,}") if now else "0",
            *(f"{n:,}" for n in before),
        ]
        for name, priority, now, *before in zip(*table.values(), strict=True)
    )
    listed = _table(map(str.capitalize, table), (_row("td", row) for row in rows))
    remark = note("The launch list marks where a rule is broken, and violations.csv lists each.")
    return tag("section", tag("h2", "Rules"), remark, listed, id="rules")


def launch_list(schedule: Schedule, compliance: Compliance) -> Markup:
    scenario, rows, size = schedule.scenario, list[Markup](), 0
    columns = _launch_columns(schedule, compliance)
    for cells in islice(zip(*(cells for _, cells in columns), strict=True), _MOST_UNITS):
        size += len(row := _row("td", cells))
        if size > _MOST_CHARACTERS:
            break
        rows.append(row)
    cut = f"Only the first {len(rows):,} of {scenario.units:,} units; sequence.csv has all."
    table = _table((name for name, _ in columns), rows, "timed" if scenario.stations else "")
    return join([note(cut if len(rows) < scenario.units else ""), table])


def _launch_columns(schedule: Schedule, compliance: Compliance) -> list[tuple[str, Iterable[str]]]:
    """Headings and their cells, which are made only as far as the list goes."""
    scenario, rows, in_time = schedule.scenario, schedule.day.rows.tolist(), _unit_suffix(schedule)
    columns: list[tuple[str, Iterable[str]]] = [("No.", map(number, range(1, len(rows) + 1)))]
    names: Iterable[str] = schedule.sequence
    if scenario.stations:
        launches = schedule.in_units(schedule.log.entry[:, 0])
        columns.append(("Launch" + in_time, map(figure, launches)))
        if (colours := colouring(schedule)).by_product:
            pairs = zip(names, colours.group[:, 0], strict=True)
            names = (tag("span", name, class_=f"product colour-{hue}") for name, hue in pairs)
    columns.append(("Order" if scenario.is_order_list else "Product", names))
    if any(marks := compliance.marks(len(rows)) if compliance.now else []):
        cells = (mark and tag("b", mark, class_="broken") for mark in marks)
        columns.append(("Broken rules", cells))  # before the details, which may be very many
    columns += [(name, map(texts.__getitem__, rows)) for name, texts in scenario.details.items()]
    if schedule.overloads:
        columns.append(("Overloads" + in_time, (_overloads(schedule, n) for n in range(len(rows)))))
    return columns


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


def _table(headings: Iterable[str], rows: Iterable[Markup], kind: str = "") -> Markup:
    table = tag("table", tag("thead", _row("th", headings)), tag("tbody", *rows), class_=kind)
    return tag("div", table, class_="scrolls", tabindex="0")
