"""The columns that label a list of work: its stations, its tasks and its products."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from simline.errors import Choice
from simline.files.grids.grid import Grid
from simline.files.table.name_column import counts_rows
from simline.files.table.roles import role_choice
from simline.files.table.shapes import (
    crossed,
    holds_marks,
    holds_sides,
    in_runs,
    may_name_stations,
    plain_rows,
    repeats,
)
from simline.files.vocabulary import (
    NAMES,
    constraint_in,
    given_role,
    is_everything,
    looks_like_station,
    meaning,
)
from simline.scenario.rules.selection import plain
from simline.support.notices import warn
from simline.support.wording import quoted


class Labels(NamedTuple):
    """The column that has each role, or `None`."""

    station: int
    task: int | None
    product: int | None
    when: int | None

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.task, self.product, self.station) if at is not None]


def labels_of(table: Grid, words: list[str], is_long: bool, book: Grid | None) -> Labels:
    """Find the label columns by their headings, or else by their cells and the order book."""
    rows = plain_rows(table, [at for at, word in enumerate(words) if word == "station"])
    free = [
        at
        for at, word in enumerate(words)
        if word in ("", "name", "detail", "position", "cycle_time")
        and not given_role(table.text(0, at))
    ]
    free = [at for at in free if table.codes[rows, at].any() and not holds_marks(table, at, rows)]
    numeric = [at for at in free if table.holds_numbers(at, rows)]
    if "time" not in words and numeric:
        free.remove(numeric[-1])
    free += [at for at, word in enumerate(words) if word == "when"][1:]
    headings, ordered = order_words(book)

    # Tasks and groups may well be named like products. Without 'after', a 'group' may be one.
    fields = [constraint_in(heading) for heading in table.headings]
    is_for_balancing = not is_long and "after" in fields
    constraints = {at for at, f in enumerate(fields) if f and (is_for_balancing or f != "group")}

    def take(wanted: Iterable[str], *tests: Callable[[int], object]) -> int | None:
        headed = [at for at, word in enumerate(words) if word in wanted]
        # An order says more than its product, and a task's name more than its number.
        headed.sort(key=lambda at: (words[at] != "order", table.holds_numbers(at)))
        fitting = (at for test in tests for at in free if test(at))
        found = headed[0] if headed else next(fitting, None)
        if found in free:
            free.remove(found)
        return found

    def distinct(column: int) -> set[str]:
        return set(filter(None, table.texts(rows, column)))

    def is_text(column: int) -> bool:
        return column not in numeric

    def may_select(column: int) -> bool:
        return is_text(column) and column not in constraints

    def is_condition(column: int) -> bool:
        texts = distinct(column)
        fitting = sum("=" in text or plain(text.partition("&")[0]) in headings for text in texts)
        return may_select(column) and 2 * fitting > len(texts) and repeats(table, column, rows)

    def names_products(column: int) -> bool:
        if not may_select(column) or not repeats(table, column, rows):
            return False
        return 2 * len(ordered.intersection(map(plain, distinct(column)))) >= len(distinct(column))

    def names_stations(column: int) -> bool:
        return all(map(looks_like_station, distinct(column)))

    def groups_rows(column: int) -> bool:
        return in_runs(table, column, rows)

    def has_few_values(column: int) -> bool:
        return 2 * len(distinct(column)) <= len(rows)

    def is_no_counter(column: int) -> bool:
        return words[column] != "detail" and (is_text(column) or not counts_rows(table, column))

    when = take(["when"], is_condition)
    if when is not None and (second := take([], is_condition)) is not None:
        cause = "a second column holds conditions; join them in one, with &"
        raise table.error(0, second, cause)
    station = take(["station"], names_stations)
    pair = crossed(table, free, rows) if is_long and station is None else ()
    product = take(NAMES, names_products, pair.__contains__, *([is_no_counter] if is_long else []))
    if product is None and when is not None and _lists_products(distinct(when), book):
        product, when = when, None
    if station is None and pair:
        station = take([], pair.__contains__)
    if station is None and not is_long:
        station = take(
            [],
            lambda at: groups_rows(at) and is_text(at),
            lambda at: groups_rows(at) and may_name_stations(table, at, rows),
        )
    variety = {
        at: len(np.unique(table.codes[rows, at]))
        for at in free
        if is_text(at) and not holds_sides(table, at, rows)
    }
    task = take(
        ["task"], lambda at: not is_long and variety.get(at) == max(variety.values(), default=0)
    )
    if station is None:
        station = take(
            [], lambda at: is_no_counter(at) and (is_long or (is_text(at) and has_few_values(at)))
        )
    if station is None:
        cause = (
            "no column says at which station the work is done; add one headed 'station', or name "
            "it with `role={'COLUMN': 'station'}`"
        )
        raise table.error(0, 0, cause, _station_choices(table))
    if is_long and product is None:
        raise table.error(
            0,
            0,
            "a long table needs a column of products; head it 'product', or give `layout='tasks'`",
        )
    if product is None and when is None and task is not None and "time" in words:
        product = take(
            [], lambda at: may_select(at) and _tells_apart(table, rows, at, [station, task])
        )
    return Labels(station, task, product, when)


def report_guesses(
    table: Grid, words: list[str], labels: Labels, rows: list[int], has_layout: bool
) -> None:
    """Warn of the label columns whose headings do not tell what they were taken for."""
    heading, names = table.text(0, labels.station), set(table.texts(rows, labels.station))
    if words[labels.station] != "station" and not all(map(looks_like_station, names)):
        has_after = "after" in map(constraint_in, table.headings)
        otherwise = " If none does yet, add an empty column 'station'." if has_after else ""
        warn(
            f"{quoted(heading)} was taken to name the stations. If another column does, give "
            f"`role={{'COLUMN': 'station'}}`.{otherwise}",
            place=table.place(0, labels.station),
            choices=_station_choices(table, heading),
        )
    # 'Not for' looks just like 'Only for'.
    for word, at in (("when", labels.when), ("product", labels.product)):
        if at is not None and not words[at] and labels.task is not None and not has_layout:
            warn(
                f"{quoted(table.text(0, at))} was read as who needs each task. If that is right, "
                f"head it {word!r} or give `layout='tasks'`."
            )


def _station_choices(table: Grid, taken: str = "") -> list[Choice]:
    texts = [table.text(0, at) for at in range(table.width) if not table.holds_numbers(at)]
    texts = [*filter(None, dict.fromkeys([taken, *texts]))]
    return [role_choice(f"{quoted(text)} names the stations", [text], "station") for text in texts]


def order_words(book: Grid | None) -> tuple[set[str], set[str]]:
    """Return the order book's headings, and the texts that stand below them."""
    if book is None:
        return set(), set()
    headings = set(map(plain, book.headings))
    return headings, set(map(plain, book.values.texts)) - headings - {""}


def _lists_products(texts: set[str], book: Grid | None) -> bool:
    """Whether a column of conditions, such as 'Applies to', holds products instead."""
    if book is None or any("=" in text for text in texts):
        return False
    headed = (at for at in range(book.width) if meaning(book.text(0, at)) == "product")
    products = {plain(name) for at in headed for name in set(book.texts(slice(1, None), at))}
    named = {plain(text) for text in texts if not is_everything(text)}
    return 2 * len(named & products) > len(named)


def _tells_apart(table: Grid, rows: list[int], column: int, keys: list[int]) -> bool:
    """Whether the same tasks come again and again, once for each value of this column."""
    pairs, triples = (
        len(np.unique(table.codes[np.ix_(rows, at)], axis=0)) for at in (keys, [*keys, column])
    )
    return 3 * pairs <= 2 * triples and triples == len(rows) and repeats(table, column, rows)
