"""Reading a task list. A long table is one too: each row is work that one product needs."""

from typing import Any

import numpy as np

from simline.errors import Choice, InputError
from simline.files.grids.grid import Grid, column_letters
from simline.files.options import Options
from simline.files.table.blocks import CellBlock
from simline.files.table.header import Located
from simline.files.table.headings import excluded, plain_heading
from simline.files.table.layout import TableLayout
from simline.files.table.roles import role_argument, role_choice, roles_by_number
from simline.files.table.settings import single_settings, station_setting
from simline.files.table.shapes import column_words, in_runs, plain_rows, repeats, section_rows
from simline.files.table.totals import without_subtotals
from simline.files.tasks.columns import TaskColumns
from simline.files.tasks.constraints import constraint_columns, constraints_of
from simline.files.tasks.labels import Labels, labels_of, report_guesses
from simline.files.tasks.listed import ListedTasks
from simline.files.tasks.products import products_of
from simline.files.tasks.rows import TaskRows
from simline.files.tasks.sheet import sheet_of
from simline.files.tasks.unplaced import with_room_for_stations, words_for_labels
from simline.files.vocabulary import Heading, is_everything, list_meaning, unit_in
from simline.files.work import Work
from simline.scenario.rules.selection import check_syntax
from simline.support.arguments import argument
from simline.support.dates import with_iso_dates
from simline.support.limits import MAX_TASKS, check_size
from simline.support.notices import notify, warn
from simline.support.wording import counted, listed, quoted


def task_work(located: Located, layout: TableLayout, book: Grid | None, options: Options) -> Work:
    """Read a list that has a row per task, or per product and station."""
    table, preamble = located
    if table.height - 1 > MAX_TASKS:
        cause = f"{table.height - 1:,} rows of tasks are more than the limit of {MAX_TASKS:,}"
        raise InputError.at(table.origin, cause)
    if options.layout == "stations" and "station" not in column_words(table):
        table = table.headed({layout.labels: Heading(table.text(0, layout.labels), "station")})
    left_out, skipped = excluded(table, options.exclude, book)
    table = table.part(range(table.height), table.columns_other_than(left_out))
    table = _with_station_column(table, layout)
    if layout.rows == "tasks":
        table = with_room_for_stations(table, book, options)
    words = words_for_labels(table, options)
    labels = labels_of(table, words, layout.rows == "long", book)
    rows = TaskRows(table, labels, skipped, options.demand)
    table = rows.table
    constraints = constraint_columns(rows, labels, book, options.to_balance)
    columns = TaskColumns(
        table, words, labels, rows.at_stations, book, constraints.values(), options.repeated
    )
    rows.work = without_subtotals(table, rows.work, columns.times, labels.columns, labels.task)
    # Whether nameless 'products' are products at all is asked once the demand is known.
    is_asked_later = layout.rows == "long" and book is None and "demand" not in words
    is_asked_later = is_asked_later and not words[labels.product or 0]
    layout = layout._replace(is_sure=layout.is_sure or is_asked_later)
    if not rows.await_stations:
        columns.check_workplaces([*columns.rest, *constraints.values()])
        _report(table, layout, labels, columns, len(rows.work))
    report_guesses(table, words, labels, rows.work, options.layout is not None)

    stations, station_of = _stations(table.texts(rows.at_stations, labels.station))
    station_of = station_of[np.isin(rows.at_stations, rows.work)]
    check_size(1, len(stations))
    own, needs = products_of(rows, labels, columns, book, options.demand)
    names = [""] * len(rows.work) if labels.task is None else table.texts(rows.work, labels.task)
    if any(names) and not all(names):
        place = table.address(rows.work[names.index("")], labels.task or 0)
        warn(f"Rows that name no task, as in {place}, were counted as work.")
    conditions = _conditions(table, rows.work, labels.when, options.dates)
    fields = constraints_of(table, rows.work, constraints, set(names))
    found = {"name": labels.task, "station": labels.station, "time": columns.times[0]}
    found |= {"when": labels.when, "products": labels.product, **constraints}
    of_field = {field: at for field, at in found.items() if at is not None}
    tasks = ListedTasks(
        table, rows.work, names, station_of, needs, labels.when, conditions, fields, of_field
    )
    if labels.product is None:
        _refuse_merged(table, rows.work, columns.times)

    settings = [
        station_setting(word, table, rows.at_stations, labels.station, at)
        for word, at in columns.settings.items()
    ]
    settings += [
        station_setting(word, table, own_rows, labels.station, columns.times[0])
        for word, own_rows in rows.station_settings.items()
    ]
    in_rows = single_settings(table, rows.settings) + single_settings(preamble)
    across = table.part([0, *rows.work], [labels.station, *columns.times]).flip()
    name = None if columns.has_one_time else 0
    times = CellBlock("times", across, across.body, list(range(1, across.width)), name)
    units = [*rows.units, *filter(None, map(unit_in, table.texts(0, columns.times)))]
    has_columns = own is not None and labels.product is not None and not rows.demand_rows
    roles = (own.roles if own and has_columns else {}) | roles_by_number(
        table,
        station=[labels.station],
        time=columns.times,
        product=[labels.product, *(columns.marks if columns.has_one_time else columns.times)],
        task=[labels.task],
        condition=[labels.when],
        setting=columns.settings.values(),
        constraint=constraints.values(),
    )

    work = Work(stations, times, own, settings + in_rows, units, tasks, roles=roles)
    sheet = sheet_of(rows, labels, columns, own, in_rows, constraints.get("allowed"))
    return work._replace(has_marks=bool(columns.marks), sheet=sheet)


def _with_station_column(table: Grid, layout: TableLayout) -> Grid:
    """Return the table with its column of stations marked as such, where that is known."""
    words = column_words(table)
    if "station" not in words:
        return _with_sections_as_stations(table)
    # 'Process' names stations in one plant and tasks in the next. Here each row is a task.
    column = words.index("station")
    heading, rows = table.text(0, column), plain_rows(table, [column])
    if layout.rows == "tasks" and "task" not in words and list_meaning(heading) == "step":
        others = (at for at, word in enumerate(words) if not word and in_runs(table, at, rows))
        if not repeats(table, column, rows) and not all(map(table.holds_numbers, others)):
            return table.headed({column: Heading(heading, "task")})
    return table


def _with_sections_as_stations(table: Grid) -> Grid:
    """Give stations that head their tasks a column of their own."""
    if not (sections := section_rows(table)):
        return table
    table = table.part(range(table.height), [0, *range(table.width)]).headed({0: "station"})
    table.codes[np.setdiff1d(range(1, table.height), sections), 0] = 0
    table.codes[sections, 1] = 0
    return table


def _stations(texts: list[str]) -> tuple[list[str], np.ndarray]:
    """Return the stations in the order of their first rows, and each row's station."""
    first: dict[str, tuple[int, str]] = {}
    names = map(plain_heading, texts)
    places = [first.setdefault(name.casefold(), (len(first), name))[0] for name in names]
    return [name for _, name in first.values()], np.array(places)


def _conditions(
    table: Grid, rows: list[int], column: int | None, dates: str | None
) -> dict[int, str]:
    if column is None:
        return {}
    conditions = {
        at: text for at, text in enumerate(table.texts(rows, column)) if not is_everything(text)
    }
    for task, text in conditions.items():
        try:
            check_syntax(text)
            conditions[task] = with_iso_dates(text, dates)
        except InputError as error:
            raise table.error(rows[task], column, str(error)) from None
    return conditions


def _refuse_merged(table: Grid, rows: list[int], columns: list[int]) -> None:
    for column in columns:
        if shared := table.merged_rows(rows, column):
            cause = f"one merged time stands for {len(shared)} tasks together; give each its own"
            raise table.error(shared[0], column, cause)


def _report(
    table: Grid, layout: TableLayout, labels: Labels, columns: TaskColumns, count: int
) -> None:
    parts: dict[str, list[Any]] = {
        "stations": [labels.station],
        "products": [labels.product],
        "times": columns.times,
        "marks": columns.marks,
        "conditions": [labels.when],
    }
    found = "; ".join(
        f"{noun} in {listed(table.texts(0, at), 4)}"
        for noun, at in parts.items()
        if at and at != [None]
    )
    rows = counted(count, "row" if labels.task is None else "task")
    sentence = f"Added up {rows} by station: {found}."
    if layout.is_sure:
        notify(sentence)
        return
    sentence += f" That is a guess: {argument('layout', layout.rows)} confirms it."
    choices = [Choice("That is right", {"layout": layout.rows})]
    if layout.rows == "long" and labels.product is not None:
        letters = column_letters(table.column_numbers[labels.product])
        heading = table.text(0, labels.product) or letters
        sentence += (
            f" If the values in {quoted(heading)} are tasks of one product, give "
            f"{role_argument(heading, 'task')}."
        )
        choices.append(role_choice("They are tasks of one product", [heading], "task"))
    warn(sentence, choices=choices)
