"""The columns of a task list that say where else a task may be done."""

from collections.abc import Collection, Mapping
from typing import Any

from simline.files.grids.grid import Grid
from simline.files.table.shapes import BLANKS, TICKS, holds_marks
from simline.files.tasks.labels import Labels, order_words
from simline.files.tasks.rows import TaskRows
from simline.files.vocabulary import bare, constraint_in, is_everything
from simline.scenario.rules.selection import plain
from simline.scenario.tasks.given import names_in
from simline.support.wording import quoted

_SIDES = {"l": "L", "left": "L", "r": "R", "right": "R", "e": "", "either": ""}


def constraint_columns(
    rows: TaskRows, labels: Labels, book: Grid | None, to_balance: bool
) -> dict[str, int]:
    """Return the column of each such field of a `Task`.

    A column with such a heading is still a product if one of that name is ordered.
    """
    table, ordered, found = rows.table, order_words(book)[1], dict[str, int]()
    for column, heading in enumerate(table.texts(0, slice(None))):
        field = constraint_in(heading)
        if not field or column in labels:
            continue
        is_filled = table.codes[rows.work, column].any()
        has_demand = table.codes[list(rows.demand_rows), column].any()
        is_product = has_demand or (plain(heading) in ordered and labels.when is None)
        has_words = field == "fixed" and is_filled and not holds_marks(table, column, rows.work)
        if has_words and to_balance and not is_product:
            row = next(
                r for r in rows.work if table.text(r, column).casefold() not in TICKS | BLANKS
            )
            cause = "write x or 1 if the task must stay at its station, and else nothing"
            raise table.error(row, column, f"{quoted(table.text(row, column))} is no mark: {cause}")
        if not (is_product or has_words):
            found.setdefault(field, column)
    return found


def constraints_of(
    table: Grid, rows: list[int], columns: Mapping[str, int], names: Collection[str]
) -> dict[str, list[Any]]:
    """Return each field's value for each task. `names` are those of all tasks."""

    def listed(text: str) -> tuple[str, ...]:
        if text and text in names:  # a name may have a comma of its own
            return (text,)
        return () if is_everything(text) else names_in(text)

    readers: dict[str, Any] = {
        "after": listed,
        "allowed": listed,
        "fixed": lambda text: text.casefold() in TICKS,
        "side": lambda text: _SIDES.get(bare(text), text),
        "group": lambda text: "" if text in BLANKS - {"0"} else text,
    }
    return {field: [*map(readers[field], table.texts(rows, at))] for field, at in columns.items()}
