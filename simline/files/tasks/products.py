"""The products that a list of work names, and which tasks each of them needs."""

import re

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.orders.demand import Demands, demand_columns
from simline.files.orders.rows import Orders
from simline.files.table.name_column import check_name
from simline.files.table.shapes import BLANKS, TICKS
from simline.files.tasks.columns import TaskColumns
from simline.files.tasks.labels import Labels
from simline.files.tasks.listed import EVERY, Needs
from simline.files.tasks.rows import TaskRows
from simline.files.vocabulary import given_role, is_everything, without_unit
from simline.scenario.rules.selection import plain
from simline.scenario.tasks import ONE_PRODUCT
from simline.support.notices import warn
from simline.support.wording import counted, quoted

_BETWEEN = re.compile(r"\s*[,;|/+&]\s*")


def products_of(
    rows: TaskRows, labels: Labels, columns: TaskColumns, book: Grid | None, demand: str | None
) -> tuple[Orders | None, Needs]:
    """Return the list's products and their tasks; `None` if it has conditions only."""
    if labels.product is not None:
        return _down_a_column(rows, labels, columns, book, demand)

    table, tasks = rows.table, np.arange(len(rows.work))
    columns.report_unused(columns.rest)
    if columns.marks:
        task, product = np.nonzero(_marks(table, rows.work, columns.marks))
        return _across(rows, columns.marks, demand), Needs(task, product, np.zeros_like(task))
    if not columns.has_one_time:
        task, product = np.nonzero(table.codes[np.ix_(rows.work, columns.times)])
        return _across(rows, columns.times, demand), Needs(task, product, product)
    needs = Needs(tasks, np.full_like(tasks, EVERY), np.zeros_like(tasks))
    if labels.when is not None:
        return None, needs
    if not {"task", "time"} & set(map(given_role, table.headings)):
        warn(
            "Every unit needs every task: no column is headed 'when' or 'product', or holds marks."
        )
    if book is not None:
        return None, needs
    return _across(rows, columns.times[:1], demand)._replace(names=[ONE_PRODUCT]), needs


def _across(rows: TaskRows, columns: list[int], demand: str | None) -> Orders:
    """Return the products that head columns. Rows such as 'Quantity' are their demand."""
    table = rows.table
    book = table.part([0, *rows.demand_rows], [0, *columns]).flip()
    headings = ["product", *(table.text(*cell) for cell in rows.demand_rows.items())]
    book = book.headed(dict(enumerate(headings)))
    names = [without_unit(text) for text in table.texts(0, columns)]
    demands = demand_columns(book, list(range(1, book.width)), demand)
    return Orders(book, book.body, names, 0, demands, [])


def _marks(table: Grid, rows: list[int], columns: list[int]) -> np.ndarray:
    """Return which tasks, by rows, each product is marked for."""
    texts = [text.casefold() for text in table.values.texts]
    codes = table.codes[np.ix_(rows, columns)]
    ticks, blanks = (
        np.array([text in marks for text in texts])[codes] for marks in (TICKS, BLANKS)
    )
    for row, column in np.argwhere(~ticks & ~blanks)[:1]:
        found = quoted(table.text(rows[row], columns[column]))
        cause = f"{found} is no mark: write x or 1 if the product needs the task, or else nothing"
        if table.holds_numbers(columns[column], rows):
            cause += ". If the products have times of their own, "
            cause += "leave out the common time with `exclude=`"
        raise table.error(rows[row], columns[column], cause)
    kinds = {texts[code] for code in np.unique(codes[ticks])}
    if kinds & set("o○◯〇") and kinds & set("x×"):  # noqa: RUF001
        cause = "there are both circles and crosses; mark only the tasks that a product needs"
        raise table.error(0, columns[0], cause)
    if len(unmarked := np.flatnonzero(~ticks.any(axis=1))):
        place = table.address(rows[unmarked[0]], columns[0])
        warn(f"No product is marked for {len(unmarked):,} of the tasks, the first in {place}.")
    return ticks


def _down_a_column(
    rows: TaskRows, labels: Labels, columns: TaskColumns, book: Grid | None, demand: str | None
) -> tuple[Orders, Needs]:
    """Return the products that a column names. A cell names one, several or all."""
    table, column = rows.table, labels.product or 0
    cells = table.texts(rows.work, column)
    known = set(map(plain, {*cells, *(() if book is None else book.values.texts)}))
    first: dict[str, tuple[int, str, int]] = {}  # each product's number, name and first row
    named: dict[str, list[int]] = {}
    for row, cell in zip(rows.work, cells, strict=True):
        if cell not in named:
            parts = [] if is_everything(cell) else _BETWEEN.split(cell)
            if len(parts) > 1 and "|" not in cell and not known.intersection(map(plain, parts)):
                parts = [cell]
            if parts:
                check_name(table, row, column)
            named[cell] = [
                first.setdefault(plain(part), (len(first), part, row))[0] for part in parts if part
            ] or [EVERY]
    if not first:
        raise table.error(0, column, "this column names no product; leave it out with `exclude=`")
    task, product = np.array(
        [(at, number) for at, cell in enumerate(cells) for number in named[cell]]
    ).T
    if labels.task is None:
        _check_pairs(table, rows.work, labels, len(first), EVERY in product)

    _, names, firsts = map(list, zip(*first.values(), strict=True))
    constant = [at for at in columns.rest if _is_per_product(table, rows.work, column, at)]
    demands = demand_columns(table, constant, demand)
    details = [at for at in constant if at not in demands.columns and table.codes[0, at]]
    own = Orders(table, firsts, names, column, demands, details if labels.task is None else [])
    if rows.demand_rows:
        own = _with_demand_rows(own, rows, column, columns.times[0])
    columns.report_unused([at for at in columns.rest if at not in own.details + demands.columns])
    return own, Needs(task, product, np.zeros_like(task))


def _is_per_product(table: Grid, rows: list[int], product: int, column: int) -> bool:
    """Whether each product's first row holds its only value."""
    codes = table.codes[rows, column]
    _, first, of_row = np.unique(table.codes[rows, product], return_index=True, return_inverse=True)
    return bool(((codes == 0) | (codes == codes[first][of_row])).all())


def _with_demand_rows(own: Orders, rows: TaskRows, product: int, time: int) -> Orders:
    """Return the products with the demand of rows such as 'Sedan, demand, 30'."""
    table = rows.table
    row_of = {plain(table.text(row, product)): row for row in rows.demand_rows}
    for index, name in enumerate(own.names):
        if plain(name) not in row_of or len(row_of) < len(rows.demand_rows):
            raise own.error(index, f"{quoted(name)} needs one row for its demand, like the others")
    book = table.part([0, *(row_of[plain(name)] for name in own.names)], [product, time])
    return Orders(book.headed({1: "demand"}), book.body, own.names, 0, Demands([1], []), [])


def _check_pairs(
    table: Grid, rows: list[int], labels: Labels, products: int, has_common: bool
) -> None:
    """Warn unless each product of a long table has a row at each station."""
    pairs = np.unique(table.codes[np.ix_(rows, labels.columns)], axis=0)
    if not has_common and (missing := products * len(np.unique(pairs[:, 1])) - len(pairs)) > 0:
        remark = f"There is no row, and so no work, for {counted(missing, 'pair')}"
        warn(f"{remark} of a product and a station.")
