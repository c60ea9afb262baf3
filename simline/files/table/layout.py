"""What a row of a table is. This is decided here, and nowhere else.

Headings decide where they are known. Where they are not, the table is read as rows of products,
and the shape of its cells says what else it could be: the user hears of that, and settles it.
"""

from typing import NamedTuple

from simline.errors import Choice
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.table.header import LABEL_WORDS
from simline.files.table.name_column import counts_rows
from simline.files.table.shapes import (
    column_words,
    crossed,
    holds_marks,
    in_runs,
    may_name_stations,
    plain_rows,
    repeats,
    section_rows,
)
from simline.files.vocabulary import (
    NAMES,
    constraint_in,
    given_role,
    list_meaning,
    looks_like_station,
    meaning,
)
from simline.support.arguments import argument

_ROWS = {"stations": "a station", "long": "one product at one station", "tasks": "a task"}


class TableLayout(NamedTuple):
    """What a row of the table is, and how sure that is."""

    rows: str  # what a row is: one of `LAYOUTS`
    labels: int = 0  # the column that names the stations, if each row is one
    is_sure: bool = True
    alternative: str = ""  # the other layout that its shape suggests

    @property
    def advice(self) -> str:
        """The sentence that names the argument for the alternative layout, if there is one."""
        other = self.alternative
        return other and f"If each row is {_ROWS[other]}, give {argument('layout', other)}"

    @property
    def choices(self) -> list[Choice]:
        other = self.alternative
        return [Choice(f"Each row is {_ROWS[other]}", {"layout": other})] if other else []


def layout_of(table: Grid, options: Options) -> TableLayout:
    """Return the layout that the columns' roles, `--layout`, or else the headings give."""
    words, given = column_words(table), set(map(given_role, table.headings))
    is_list = "station" in words or options.layout in ("stations", "long", "tasks")
    if "task" in given or ("time" in given and is_list):
        is_long = "task" not in words and not set(NAMES).isdisjoint(words)
        rows = "long" if is_long and options.layout != "tasks" else "tasks"
        return TableLayout(rows, _label_column(table))
    if options.layout is not None:
        return TableLayout(options.layout, _label_column(table))
    if options.to_balance and "station" not in words and may_lack_stations(table, options):
        return TableLayout("tasks")
    layout = _listed(table, words)
    if layout is None:
        return _wide(table, words, "window" in options.line)
    return layout._replace(is_sure=True) if given & {"station", "product"} else layout


def may_lack_stations(table: Grid, options: Options) -> bool:
    """Whether the headings show a task list even without a column of stations."""
    headed = {*column_words(table), *map(constraint_in, table.headings)}
    return len(headed & {"task", "time", "after"}) >= (2 if options.to_balance else 3)


def _listed(table: Grid, words: list[str]) -> TableLayout | None:
    """Return the layout if the table is a list of tasks or a long table, or else `None`."""
    named = next((at for at, word in enumerate(words) if word in NAMES), None)
    if "station" not in words:
        sections = table.texts(section_rows(table), 0)
        has_sections = sections and ("task" in words or all(map(looks_like_station, sections)))
        is_task_list = has_sections or ("task" in words and "time" in words)
        return TableLayout("tasks", is_sure=False) if is_task_list and named is None else None

    station = words.index("station")
    rows = plain_rows(table, [station] if named is None else [station, named])
    free = [at for at, word in enumerate(words) if not word and table.codes[rows, at].any()]
    marks = [at for at in free if holds_marks(table, at, rows)]
    numbers = [at for at in free if table.holds_numbers(at, rows)]
    has_one_time = "time" in words or len(numbers) + words.count("cycle_time") == 1
    # Over numbers, and beside no column 'time', Option and Element may well be products.
    listing = {
        word
        for at, word in enumerate(words)
        if "time" in words or at < station or not table.holds_numbers(at)
    }
    if ("when" in listing and has_one_time) or ("time" in words and marks):
        return TableLayout("tasks")
    if named is not None and repeats(table, named, rows) and (has_one_time or named + station == 1):
        return TableLayout("long")
    if "task" in (words if repeats(table, station, rows) else listing) and "order" not in words:
        return TableLayout("tasks")
    if not repeats(table, station, rows):
        return None

    # Only the repeating stations speak for a list from here on.
    if named is not None:
        return TableLayout("long", is_sure=False) if "time" in words and not numbers else None
    texts = [at for at, word in enumerate(words) if word in ("", "name", "detail")]
    texts = [at for at in texts if at not in numbers and at not in marks]
    if has_one_time and texts and not marks and all(repeats(table, at, rows) for at in texts):
        return TableLayout("long", is_sure=False)
    is_grouped = bool(texts) and (station < texts[0] or in_runs(table, station, rows))
    is_task_list = "time" in words or (is_grouped and "demand" not in words)
    return TableLayout("tasks", is_sure=False) if is_task_list else None


def _wide(table: Grid, words: list[str], window_given: bool) -> TableLayout:
    """Return whether products or stations run down the rows.

    That shows by where the demand is, or the window, or else by the names.
    """
    headings = table.headings
    across, alternative = [meaning(text) for text in headings], _alternative(table, words)
    products = TableLayout("products", alternative=alternative)
    if "demand" in across[1:] or (across[0] == "demand" and set(across) & LABEL_WORDS):
        return products
    column = _label_column(table)
    stations = TableLayout("stations", column, alternative=alternative)
    labels = table.texts(slice(None), column)
    down = {meaning(text) for row, text in enumerate(labels) if row and table.has_number(row).any()}
    has_shares_down = "share" in map(list_meaning, labels[1:]) and across[column] != "order"
    if "demand" in down or (has_shares_down and "window" not in down):
        return stations
    has_windows_down = "window" in across and "window" not in down
    if across[column] in NAMES:
        is_flipped = has_windows_down and _is_flipped(table, across, window_given)
        return stations if is_flipped else products

    names = table.texts(plain_rows(table, [column]), column)
    has_stations_across = any(map(looks_like_station, headings))
    are_stations = bool(names) and table.is_unique(column) and all(map(looks_like_station, names))
    are_stations = are_stations and not has_stations_across
    if words[column] == "station" and are_stations:
        return stations
    if _has_windows_across(table, labels):
        return products
    if words[column] == "station" or has_windows_down:
        return stations
    if are_stations:
        return TableLayout("stations", column, is_sure=False)
    may_be_flipped = not has_stations_across and table.is_unique(column)
    may_be_flipped = may_be_flipped and any(map(table.holds_numbers, range(1, table.width)))
    return TableLayout(
        "products", is_sure=False, alternative=alternative or "stations" * may_be_flipped
    )


def _label_column(table: Grid) -> int:
    """Return the column whose cells name the rows."""
    if not table.codes[0, 0] and not table.values.is_number[table.codes[:, 0]].any():
        return 0
    across = map(meaning, table.headings)
    known = (at for at, word in enumerate(across) if word in LABEL_WORDS)
    words = column_words(table)
    return next(known, words.index("station") if "station" in words else 0)


def _has_windows_across(table: Grid, labels: list[str]) -> bool:
    rows = (row for row, label in enumerate(labels) if row and meaning(label) == "window")
    return any(table.has_number(row).sum() > 1 for row in rows)


def _alternative(table: Grid, words: list[str]) -> str:
    """Return the layout that a wide table might have instead, since its stations repeat."""
    if "order" in words:
        return ""
    rows = plain_rows(table, [0])
    labels = ("", "station", "product", "task", "name", "cycle_time")
    first = [at for at, word in enumerate(words[:5]) if word in labels]
    first = [at for at in first if not holds_marks(table, at, rows)]
    pair = crossed(table, first, rows)
    times = [at for at, word in enumerate(words) if word in ("", "time") and at not in pair]
    has_one_time = 0 < sum(table.holds_numbers(at, rows) for at in times) <= 2
    if pair and has_one_time and (pair[0] == 0 or counts_rows(table, 0)):
        return "long"
    if "demand" in words or "product" in words:
        return ""
    is_grouped = (in_runs(table, at, rows) and may_name_stations(table, at, rows) for at in first)
    return "tasks" if "task" in words or any(is_grouped) else ""


def _is_flipped(table: Grid, across: list[str], window_given: bool) -> bool:
    """Whether a column 'window' holds the rows' windows, and is no station that fits glass."""
    if "cycle_time" in across and not table.codes[:, across.index("cycle_time")].all():
        return True
    if window_given and "cycle_time" not in across:
        return False
    raise table.error(
        0,
        across.index("window"),
        "it is not clear whether the rows are stations or orders: give `layout='stations'` if "
        "they are stations, or else give the windows in a row named 'window'",
        [Choice("Each row is a station", {"layout": "stations"})],
    )
