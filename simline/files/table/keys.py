"""The two columns that all else depends on: the names and the demand."""

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.notices import quoted
from simline.files.vocabulary import NAMES, meaning

_SEARCHED = 40  # columns at the left, and rows at either end, for the settings' labels


def demand_column(table: Grid, columns: list[int]) -> int | None:
    found = [
        column
        for column in columns
        if meaning(table.text(0, column)) == "demand" and not _is_unit_of_measure(table, column)
    ]
    if len(found) > 1:
        both = " and ".join(quoted(table.text(0, column)) for column in found[:2])
        raise table.error(0, found[1], f"both {both} could be the demand; --exclude one of them")
    return found[0] if found else None


def name_column(table: Grid, columns: list[int], demand: int | None) -> int:
    """Orders go by their number and products by their name, whichever else the table has."""
    if table.flipped:
        return 0
    columns = [column for column in columns if column != demand]
    words = {column: meaning(table.text(0, column)) for column in columns}
    labelled, label_rows = _column_of_labels(table, columns[:_SEARCHED])

    def headed(word: str) -> list[int]:
        # A column that runs on through the settings' rows only counts the rows.
        return [
            column
            for column in columns
            if words[column] == word
            and ([column] == labelled or not table.codes[label_rows, column].any())
        ]

    orders, products, names = headed("order"), headed("product"), headed("name")
    unique = [column for column in products[:1] + labelled if _is_unique(table, column)]
    if demand is not None:
        orders = unique + orders
    elif products and not unique:  # models repeat, so the orders go by what numbers them
        counting = [column for column in headed("detail") if counts_rows(table, column)]
        orders += [at for at in names + headed("position") + counting if _is_unique(table, at)]
    texts = [column for column in columns[:_SEARCHED] if _holds_text(table, column)]
    first = [column for column in columns[:1] if words[column] or not table.codes[0, column]]
    for column in (*orders, *labelled, *products, *names, *texts[:1], *first):
        return column
    raise table.error(0, 0, "no column holds the names; head one 'product' or 'order'")


def counts_rows(table: Grid, column: int, top: int = 1) -> bool:
    """Whether a column holds 1, 2, 3 or 0, 1, 2 all the way down."""
    codes = table.codes[top:, column]
    numbers = table.values.roughly[codes[codes != 0]]
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _column_of_labels(table: Grid, columns: list[int]) -> tuple[list[int], list[int]]:
    """The column in which 'window' or 'cycle_time' stands, if any, and their rows."""
    inner = range(_SEARCHED, table.height - _SEARCHED)
    outer = [row for row in range(1, table.height) if row not in inner]
    for column in columns:
        words = zip(outer, map(meaning, table.texts(outer, column)), strict=True)
        rows = [row for row, word in words if word in ("window", "cycle_time")]
        # A seat by the 'window' is a detail of an order, and has the order's name beside it.
        names = (at for at in columns if at < column and meaning(table.text(0, at)) in NAMES)
        if rows and not any(_holds_text(table, at, rows) for at in names):
            return [column], rows
    return [], []


def _is_unique(table: Grid, column: int) -> bool:
    names = [name for name in table.texts(slice(1, None), column) if name]
    return len(set(names)) == len(names) > 0


def _holds_text(table: Grid, column: int, rows: list[int] | slice = slice(1, None)) -> bool:
    codes = table.codes[rows, column]
    return bool(np.count_nonzero(codes) > 2 * table.values.is_number[codes].sum())


def _is_unit_of_measure(table: Grid, column: int) -> bool:
    """A column 'units' that says 'pcs' in every row."""
    has_numbers = table.values.is_number[table.codes[1:, column]].any()
    return table.text(0, column).lower() == "units" and not has_numbers
