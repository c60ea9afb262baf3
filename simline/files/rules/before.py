"""Reads the units of the day before: yesterday's `sequence.csv`, a table like it, or names."""

from collections.abc import Sequence
from typing import Any

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.grids.midnights import with_midnights
from simline.files.grids.sources import SURE, grid_of
from simline.files.orders.launch_list import RENAMED
from simline.files.output.csv_out import unguard
from simline.files.table.header import first_text, is_comment
from simline.files.table.name_column import check_name, check_sorted, checked_details
from simline.files.table.rounded_names import refuse_rounded, warn_of_rounded
from simline.files.vocabulary import NAMES, SETTINGS, meaning
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.selection import plain
from simline.scenario.rules.table import is_table, units_before
from simline.support.wording import quoted

_ROWS_SEARCHED = 30


def read_before(
    source: Any, rules: Sequence[Rule] = (), encoding: str | None = None, dates: str | None = None
) -> dict[str, tuple[str, ...]]:
    """Return columns of text in launch order. The columns that `rules` name show the header."""
    if not (is_table(source) or isinstance(source, Grid)):
        return units_before(source)
    named = {plain(name) for rule in rules for name in rule.columns}

    def fitness(grid: Grid) -> int:
        return 0 if _header(grid, named) is None else SURE

    grid = grid_of(source, "sequence", fitness, encoding)
    header = _header(grid, named)
    if header is None and hasattr(source, "iloc") and grid.height:
        header = 0
    rows = [row for row in range(grid.height) if not is_comment(grid, row)]
    columns = _names(grid, rows) if header is None else _table(grid, header, rows, rules, dates)
    if not any(columns.values()):
        raise InputError.at(grid.origin, "there are no units of the day before in it")
    return units_before(columns)


def _header(grid: Grid, named: set[str]) -> int | None:
    for row in range(min(grid.height, _ROWS_SEARCHED)):
        texts = [grid.text(row, column) for column in grid.filled(row)]
        is_title = row + 1 < grid.height and 2 * len(texts) <= len(grid.filled(row + 1))
        familiar = (
            meaning(text) in (*NAMES, "position")
            or plain(text) in named
            or (meaning(text) and not row)
            for text in texts
        )
        if any(familiar) and not is_title and not is_comment(grid, row):
            return row
    return None


def _names(grid: Grid, rows: list[int]) -> dict[str, list[str]]:
    """Return the bare names down one column, or along one row."""
    if len(rows) > 1 and any(len(grid.filled(row)) > 1 for row in rows):
        cause = "the day before needs a header, with 'order' or 'product' over the names"
        raise grid.error(rows[0], 0, cause)
    cells = [(row, at) for row in rows for at in grid.filled(row)]
    for cell in cells:
        check_name(grid, *cell)
    refuse_rounded(grid, cells)
    return {"order": [unguard(grid.text(*cell)) for cell in cells]}


def _table(
    grid: Grid, header: int, rows: list[int], rules: Sequence[Rule], dates: str | None
) -> dict[str, list[str]]:
    named = {plain(name) for rule in rules for name in rule.columns}
    no_units = (*SETTINGS, "total")
    rows = [row for row in rows if row > header and meaning(first_text(grid, row)) not in no_units]
    headings = {column: unguard(grid.text(header, column)) for column in grid.filled(header)}
    column_for = {meaning(heading): column for column, heading in reversed(headings.items())}
    if "position" in column_for:
        check_sorted(grid, header, rows, [column_for["position"]])
    elif (counts := column_for.get("demand")) is not None and {*grid.texts(rows, counts)} != {"1"}:
        cause = "the day before needs a row per unit, in launch order, and no column"
        raise grid.error(header, counts, f"{cause} {quoted(headings[counts])}")

    # Last, so that the table's own column takes the place of the figure that it was named like.
    in_turn = sorted(headings, key=lambda column: headings[column].endswith(RENAMED))
    column_of = {headings[column].removesuffix(RENAMED): column for column in in_turn}
    naming = [column_for[word] for word in (*NAMES, "name") if word in column_for]
    used = {at: text for text, at in column_of.items() if plain(text) in named or at in naming[:1]}
    names = grid.texts(rows, naming[0]) if naming else [first_text(grid, row) for row in rows]
    grid = checked_details(with_midnights(grid, rows, headings), rows, used, names, dates)
    columns = {text: list(map(unguard, grid.texts(rows, at))) for text, at in column_of.items()}
    known = set(map(plain, columns))
    for word, key in (("order", "order"), ("product", "product"), ("name", "order")):
        if word in column_for and key not in known and (word == key or not known & {*NAMES}):
            columns[key] = list(map(unguard, grid.texts(rows, column_for[word])))
            known.add(key)
    # A column that the day before lacks is looked up by the names, so then these must be whole.
    needed = {plain(name) for rule in rules if rule.looks_back for name in rule.columns}
    check = refuse_rounded if needed - (known - {*NAMES}) else warn_of_rounded
    check(grid, ((row, column) for column in naming[:1] for row in rows))
    return columns
