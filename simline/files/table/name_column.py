"""Finding and checking the column that names a table's orders or products."""

from collections.abc import Iterable, Mapping

import numpy as np

from simline.errors import InputError
from simline.files.grids.cells import is_failed_number
from simline.files.grids.grid import Grid
from simline.files.table.shapes import column_meaning
from simline.files.vocabulary import NAMES, given_role, meaning
from simline.support.dates import with_iso_dates
from simline.support.notices import warn
from simline.support.wording import quoted

_SEARCHED = 40  # columns at the left, and rows at either end, for the settings' labels


def name_column(table: Grid, columns: list[int], demand: int | None, lots: bool) -> int:
    """Return the column of names: the orders' numbers, or else the products' names."""
    if table.flipped and columns:
        return 0
    for column in columns:
        if given_role(table.text(0, column)) == "order":
            return column
    columns = [column for column in columns if column != demand]
    words = {column: column_meaning(table, column) for column in columns}
    labelled, label_rows = column_of_labels(table, columns)

    def headed(word: str) -> list[int]:
        # A column that runs on through the settings' rows only counts the rows.
        free = (at for at in columns if [at] == labelled or not table.codes[label_rows, at].any())
        return [at for at in free if words[at] == word]

    orders, products, names = headed("order"), headed("product"), headed("name")
    unique = [column for column in products[:1] + labelled if table.is_unique(column)]
    if demand is not None:
        orders = orders + unique if lots else unique + orders
    elif products and not unique:  # models repeat, so the orders go by what numbers them
        counting = [column for column in headed("detail") if counts_rows(table, column)]
        leading = [
            at for at in columns[:1] if not words[at] and table.codes[0, at] and at < products[0]
        ]
        orders += [
            at for at in names + headed("position") + counting + leading if table.is_unique(at)
        ]
    texts = [column for column in columns[:_SEARCHED] if _holds_text(table, column)]
    first = [column for column in columns[:1] if words[column] or not table.codes[0, column]]
    for column in (*orders, *labelled, *products, *names, *texts[:1], *first):
        return column
    raise table.error(0, 0, "no column holds the names; head one 'product' or 'order'")


def check_name(table: Grid, row: int, column: int, noun: str = "name") -> None:
    """Raise if a name is missing, or is a spreadsheet's error."""
    if not table.codes[row, column]:
        raise table.error(row, column, f"the {noun} is missing")
    _refuse_error(table, row, column, noun)


def _refuse_error(table: Grid, row: int, column: int, noun: str) -> None:
    """Raise if a cell is a spreadsheet's error, or a formula that has no value."""
    text, cell = table.text(row, column), table.values.cells[table.codes[row, column]]
    if not text.isalpha() and not text[:1].isdigit() and is_failed_number(cell):
        cause = getattr(cell, "cause", "which is a spreadsheet's error")
        raise table.error(row, column, f"the {noun} is {quoted(text)}, {cause}")


def counts_rows(table: Grid, column: int, top: int = 1) -> bool:
    """Whether a column holds 1, 2, 3 or 0, 1, 2 all the way down."""
    codes = table.codes[top:, column]
    numbers = table.values.number[codes[codes != 0]]
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def check_sorted(table: Grid, header: int, rows: list[int], columns: Iterable[int]) -> None:
    """Warn of each column of positions that disagrees with the rows' order."""
    for column in columns:
        heading = table.text(header, column)
        if meaning(heading) == "position" and (np.diff(table.numbers_at(rows, column)) < 0).any():
            warn(f"The rows are not sorted by {quoted(heading)}. Their own order is the sequence.")


def column_of_labels(table: Grid, columns: list[int]) -> tuple[list[int], list[int]]:
    """Return the column with 'window' or 'cycle_time' in it, if any, and those rows."""
    inner = range(_SEARCHED, table.height - _SEARCHED)
    outer = [row for row in range(1, table.height) if row not in inner]
    for column in columns[:_SEARCHED]:
        words = zip(outer, map(meaning, table.texts(outer, column)), strict=True)
        rows = [row for row, word in words if word in ("window", "cycle_time")]
        # A seat by the 'window' is a detail of an order, and has the order's name beside it.
        names = (at for at in columns if at < column and meaning(table.text(0, at)) in NAMES)
        if rows and not any(_holds_text(table, at, rows) for at in names):
            return [column], rows
    return [], []


def _holds_text(table: Grid, column: int, rows: list[int] | slice = slice(1, None)) -> bool:
    codes = table.codes[rows, column]
    return bool(np.count_nonzero(codes) > 2 * table.values.is_number[codes].sum())


def checked_details(
    table: Grid, rows: list[int], columns: Mapping[int, str], names: list[str], dates: str | None
) -> Grid:
    """Return the table with ISO dates in the `columns` that rules or conditions use.

    `columns` have their headings, and `names` are those of the rows. An error such as #DIV/0! is
    refused there, since it would silently meet no condition.
    """
    iso: dict[int, str] = {}  # by code
    for column, heading in columns.items():
        codes, firsts = np.unique(table.codes[rows, column], return_index=True)
        for first, code in sorted(zip(firsts.tolist(), codes.tolist(), strict=True)):
            is_name = table.values.texts[code] == names[first]
            noun = "name" if is_name else f"{quoted(heading)} of {quoted(names[first])}"
            _refuse_error(table, rows[first], column, noun)
            try:
                iso[code] = with_iso_dates(table.values.texts[code], dates)
            except InputError as error:
                raise table.error(rows[first], column, str(error)) from None
    return table.reworded(iso) if dates else table
