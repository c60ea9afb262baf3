"""What a column looks like, whatever language it is headed in."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.vocabulary import (
    NAMES,
    SETTINGS,
    SUMMARIES,
    bare,
    given_role,
    list_meaning,
    looks_like_station,
    meaning,
    mentions_total,
)

TICKS = frozenset(("1", "x", "y", "yes", "true", "j", "ja", "si", "oui", "o", *"✓✔√●○◯〇•*×"))  # noqa: RUF001
BLANKS = frozenset(("", "0", "n", "no", "false", "none", "nein", "non", "nej", "ne", *"-–—"))
SIDES = frozenset(("l", "r", "lh", "rh", "left", "right", "li", "re", "e"))

_PARTS = re.compile(r"part|item|arti[ck]|sku|job|品番", re.IGNORECASE)


def column_meaning(table: Grid, column: int) -> str:
    """Return what a column's heading means. 'Chassis' may head orders, or be a station."""
    heading = table.text(0, column)
    is_chassis = heading.casefold() == "chassis" and not given_role(heading)
    if is_chassis and column and table.holds_numbers(column):
        return "" if np.nanmax(table.numbers_at(slice(1, None), column)) < 1000 else "order"
    return meaning(heading)


def column_words(table: Grid) -> list[str]:
    """Return what each column's heading means in a list of work."""
    headings = table.headings
    words = [list_meaning(text) or column_meaning(table, at) for at, text in enumerate(headings)]
    # An 'operation' is a station, unless the stations have a column of their own.
    for column in (at for at, word in enumerate(words) if word == "step"):
        is_label = not table.holds_numbers(column) or {"time", "task", "station"} & set(words)
        words[column] = "" if not is_label else "task" if "station" in words else "station"
    # Beside tasks, a part is what a task fits. Beside stations that repeat, it stands for the task.
    for column, heading in enumerate(headings):
        if meaning(heading) in NAMES and _PARTS.search(heading) and not given_role(heading):
            if "task" in words:
                words[column] = "detail"
            elif "station" in words and "demand" not in words and table.is_unique(column):
                station = words.index("station")
                is_task = in_runs(table, station, plain_rows(table, [station]))
                if is_task and not any(map(looks_like_station, headings)):
                    words[column] = "task"
    return words


def plain_rows(table: Grid, labels: list[int]) -> list[int]:
    """Return the rows with numbers that no label marks as a setting, a total or a demand."""
    first = table.codes[np.arange(table.height), (table.codes != 0).argmax(axis=1)]
    codes = np.column_stack([first, table.codes[:, labels]])
    texts = table.values.texts
    special = [
        code
        for code in np.unique(codes).tolist()
        if meaning(texts[code]) in (*SETTINGS, *SUMMARIES, "demand") or mentions_total(texts[code])
    ]
    is_plain = table.values.is_number[table.codes].any(axis=1)
    is_plain &= ~np.isin(codes, special).any(axis=1)
    return [row for row in np.flatnonzero(is_plain).tolist() if row]


def section_rows(table: Grid) -> list[int]:
    """Return the rows that only head those below them, if the table is built that way."""
    is_alone = (table.codes[:, 0] != 0) & (np.count_nonzero(table.codes, axis=1) == 1)
    rows = np.flatnonzero(is_alone[:-1] & ~is_alone[1:]).tolist()
    return rows if rows[:1] == [1] else []


def repeats(table: Grid, column: int, rows: list[int]) -> bool:
    """Whether a value stands for several rows: written again, or left out below the first."""
    codes = table.codes[rows, column]
    return bool(codes.any()) and (len(np.unique(codes)) < len(codes) or not codes[:-1].all())


def filled_down(codes: np.ndarray) -> np.ndarray:
    """Return the codes with each empty cell filled from the one above."""
    return codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))]


def in_runs(table: Grid, column: int, rows: list[int]) -> bool:
    """Whether equal values stand together, as the tasks of a station do."""
    codes = filled_down(table.codes[rows, column])
    runs = 1 + np.count_nonzero(np.diff(codes))
    return bool(codes.all() and 1 < runs == len(np.unique(codes)) < len(codes))


def crossed(table: Grid, columns: list[int], rows: list[int]) -> tuple[int, ...]:
    """Return two columns in which each pair of values occurs once, as in a long table."""
    codes = {at: filled_down(table.codes[rows, at]) for at in columns}
    counts = {at: len(np.unique(codes[at])) for at in columns}
    repeating = [at for at in columns if 1 < counts[at] < len(rows)]
    repeating.sort(key=lambda at: table.holds_numbers(at, rows))
    for one, other in combinations(repeating, 2):
        pairs = np.unique([codes[one], codes[other]], axis=1).shape[1]
        if len(rows) == pairs > counts[one] * counts[other] * 2 / 3:
            return min(one, other), max(one, other)
    return ()


def stem(name: str) -> str:
    """Return what the names of a series such as S10, S20 have in common."""
    return re.sub(r"\d+", "9", name)


def name_shape(name: str) -> str:
    """Return a name's pattern of words and numbers: 'a-9' for 'Job-12'."""
    return stem(re.sub(r"[^\W\d]+", "a", name))


def outside_series(names: Sequence[str]) -> np.ndarray:
    """Mark the names without a number at either end of a series such as S10, S20."""
    stems = list(map(stem, names))
    numbered = np.array(["9" in text for text in stems], bool)
    if max(Counter(text for text in stems if "9" in text).values(), default=0) < 2:
        return np.zeros(len(names), bool)
    leading, trailing = np.cumsum(numbered) == 0, np.cumsum(numbered[::-1])[::-1] == 0
    return leading | (trailing & (trailing.sum() < sum(map(looks_like_station, names))))


def may_name_stations(table: Grid, column: int, rows: list[int]) -> bool:
    """Whether a column holds words, or is near the left and has rising numbers."""
    if not table.holds_numbers(column, rows):
        return True
    numbers = table.values.number[filled_down(table.codes[rows, column])]
    return column < 3 and bool((np.diff(numbers) >= 0).all())


def holds_marks(table: Grid, column: int, rows: list[int]) -> bool:
    """Whether a column holds only ticks and blanks, such as x, 1 and 0."""
    codes = np.unique(table.codes[rows, column])
    texts = {table.values.texts[code].casefold() for code in codes[:12].tolist()}
    return texts != {""} and all(text in TICKS or text in BLANKS for text in texts)


def holds_sides(table: Grid, column: int, rows: list[int]) -> bool:
    """Whether a column holds only words for left and right."""
    return {bare(text) for text in set(table.texts(rows, column))} - {""} <= SIDES
