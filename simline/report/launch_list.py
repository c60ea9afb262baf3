"""The report's launch list, with its filters and its layout on paper."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from simline.answer.figures import number_format
from simline.plots.clock import day_name, time_of_day
from simline.plots.colours import colouring
from simline.report.content import Content
from simline.report.markup import Markup, in_unit, join, note, table, tag, text_of
from simline.schedule import Schedule
from simline.support.wording import figure, number, some

_MOST_UNITS = 10_000
_MOST_CHARACTERS = 2_000_000
_MOST_OVERLOADS = 3  # named for one unit

_NUMBERS = "width: 1%; text-align: right"

# On paper. Lengths are in points, between the margins of A4.
_UPRIGHT, _SIDEWAYS = 515, 760
_LARGEST_TYPE, _GOOD_TYPE, _SMALLEST_TYPE = 8.5, 7.5, 5.5
_LETTER = 0.62  # the width of a letter, as a share of the type's size
_WRAPPED = 18  # letters past which a cell may wrap at its spaces


class _Column(NamedTuple):
    heading: str
    cells: Iterable[str]  # made only as far as the list goes
    look: str = ""  # CSS for the column's cells


def launch_list(content: Content) -> Markup:
    """Return the list with its filters. A very long one is cut short, and says so."""
    columns, units = _columns(content), len(content.schedule.day.rows)
    rows, size = [], 0
    for cells in islice(zip(*(column.cells for column in columns), strict=True), _MOST_UNITS):
        size += sum(map(len, cells)) + len("<td></td>") * len(cells)
        if size > _MOST_CHARACTERS:
            break
        rows.append(cells)
    headings = [column.heading for column in columns]
    paper, styles = _on_paper(headings, rows)
    styles += [_css(place, column.look) for place, column in enumerate(columns) if column.look]
    cut = f"Only the first {len(rows):,} of {units:,} units are here; sequence.csv has all."
    return join(
        [
            tag("style", Markup(" ".join(styles))),
            _filters(rows, has_days=content.schedule.scenario.calendar is not None),
            note(cut if len(rows) < units else ""),
            tag("p", id="found", class_="note", role="status"),
            table((tag("span", heading) for heading in headings), rows, paper),
        ]
    )


def _columns(content: Content) -> list[_Column]:
    schedule, compliance = content.schedule, content.compliance
    scenario, rows = schedule.scenario, schedule.day.rows.tolist()
    names: Iterable[str] = schedule.sequence
    if scenario.stations and (colours := colouring(schedule)).by_product:
        pairs = zip(names, colours.group[:, 0], strict=True)
        names = (tag("span", name, class_=f"colour-key colour-{group}") for name, group in pairs)
    columns = [
        _Column("No.", map(number, range(1, len(rows) + 1)), _NUMBERS),
        *_launch_times(schedule),
        _Column("Order" if scenario.is_order_list else "Product", names, "font-weight: 600"),
    ]
    if any(marks := compliance.marks(len(rows)) if compliance.now else []):
        # It comes before the details, which may be very many.
        cells = (mark and tag("b", mark, class_="broken") for mark in marks)
        columns.append(_Column("Broken rules", cells))
    for name, texts in scenario.details.items():
        columns.append(_Column(name, map(texts.__getitem__, rows)))
    if schedule.overloads:
        heading = "Overloads" + in_unit(scenario.time_unit)
        columns.append(_Column(heading, _overloads(schedule)))
    return columns


def _launch_times(schedule: Schedule) -> list[_Column]:
    scenario = schedule.scenario
    if (calendar := scenario.calendar) is not None:
        times = calendar.timetable(scenario.units)
        launch_at = times.clock.astype("M8[s]")
        with_seconds = bool((launch_at.astype("M8[m]") != launch_at).any())
        clocks = (time_of_day(clock, with_seconds) for clock in launch_at.tolist())
        return [
            _Column("Day", map(day_name, times.day.tolist())),
            *[_Column("Shift", times.shift.tolist())] * any(times.shift.tolist()),
            _Column("Launch", clocks),
        ]
    if not scenario.stations:
        return []
    launches = map(figure, schedule.in_units(schedule.log.entry[:, 0]))
    return [_Column("Launch" + in_unit(scenario.time_unit), launches, _NUMBERS)]


def _overloads(schedule: Schedule) -> Iterable[str]:
    names, written = schedule.scenario.stations, number_format(schedule)
    for excess in schedule.in_units(schedule.excess):
        stations = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
        said = some((f"{names[k]}: {written(excess[k])}" for k in stations), _MOST_OVERLOADS)
        yield said and tag("b", said)


def _filters(rows: Sequence[Sequence[str]], has_days: bool) -> Markup:
    """Return the controls above the list. `page.js` shows them, and reads the day from cell 1."""
    search = "Search the list"
    controls = [tag("input", id="search", type="search", placeholder=search, aria_label=search)]
    if has_days and len(days := dict.fromkeys(row[1] for row in rows)) > 1:
        options = (tag("option", day) for day in days)
        every_day = Markup('<option value="">All days</option>')
        controls.append(tag("select", every_day, *options, id="day", aria_label="Day"))
    if any(cell.startswith("<b") for row in rows for cell in row if isinstance(cell, Markup)):
        box = tag("input", id="marked", type="checkbox")
        controls.append(tag("label", box, " Only broken rules and overloads"))
    controls.append(tag("button", "Print this list", id="print", type="button"))
    return tag("div", *controls, id="filters", hidden="hidden")


def _on_paper(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[str, list[str]]:
    """Return the CSS classes and the CSS with which all columns fit across A4.

    In turn, it tries the page upright, sideways, with turned headings, and with broken words.
    """
    widths = [max(map(_letters, set(cells))) for cells in zip(*rows, strict=True)] or [0]
    level = _LETTER * sum(max(w, _letters(h)) + 1.5 for w, h in zip(widths, headings, strict=False))
    turned = _LETTER * sum(max(2, width) + 1.5 for width in widths)
    short = [_css(at, "white-space: nowrap") for at, width in enumerate(widths) if width < _WRAPPED]
    for classes, size, least in (
        ("", _UPRIGHT / level, _GOOD_TYPE),
        ("sideways", _SIDEWAYS / level, _GOOD_TYPE),
        ("sideways turned", _SIDEWAYS / turned, _SMALLEST_TYPE),
    ):
        if size >= least:
            return classes, [*short, f"#launch {{ --type: {min(size, _LARGEST_TYPE):.1f}pt }}"]
    return "sideways turned crowded", [f"#launch {{ --type: {_SMALLEST_TYPE}pt }}"]


def _css(column: int, look: str) -> str:
    return f"#launch :is(th, td):nth-child({column + 1}) {{ {look} }}"


def _letters(cell: str) -> int:
    """Return how many letters wide a cell must be."""
    text = text_of(cell)
    return max([min(len(text), _WRAPPED), *map(len, text.split())])
