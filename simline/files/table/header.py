"""Where a table begins, and what heads its columns."""

import re
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.grids.cells import is_dash
from simline.files.grids.grid import Grid
from simline.files.grids.sources import SURE
from simline.files.table.shapes import SIDES, filled_down
from simline.files.vocabulary import NAMES, SETTINGS, TEXT_SETTINGS, bare, meaning
from simline.support.notices import notify, warn, warn_about
from simline.support.wording import listed, quoted

ROWS_SEARCHED = 100

_COMMENT = re.compile(r"#+\s|##(?!#)|```")
_TEXT_VALUES = {"time_unit": "", "begin": r"\d+[-./]\d+[-./]\d"}  # 'Begin, 06:00' is no date
LABEL_WORDS = {*NAMES, "name", "station"}


class Located(NamedTuple):
    """A table from its header down, and the settings that stood above it."""

    table: Grid  # its header is row 0
    preamble: Grid  # the rows of settings above the header


def locate_table(grid: Grid, narrow: bool = False) -> Located:
    """Find the table in a grid. One that needs no times may be `narrow`: a single column."""
    grid = _without_comments(grid)
    if not grid.height:
        raise InputError.at(grid.origin, "there is no table in it: it is empty")
    header = _find_header(grid)
    table = _with_one_header(grid.only_rows(range(header, grid.height)))
    if table.width < 2 and not narrow:
        raise grid.error(
            header,
            grid.filled(header)[0],
            "a table needs a column of names and a column per station, separated by commas, "
            "semicolons or tabs, but this one has a single column",
        )

    _refuse_headless(table, narrow)

    settings = [row for row in range(header) if _is_setting(grid, row)]
    if titles := [first_text(grid, row) for row in range(header) if row not in settings]:
        say = warn if any(grid.has_number(row).sum() > 1 for row in range(header)) else notify
        say(f"Left aside above the header: {listed(titles)}.")
    return Located(table, grid.only_rows(settings))


def scenario_fitness(grid: Grid) -> int:
    """Return how much a sheet looks like a scenario table, from 0 to `SURE`."""
    if grid.values.is_number[grid.codes].sum() < 2:
        return 0
    words = np.unique(grid.codes[~grid.values.is_number[grid.codes]]).tolist()
    meanings = {meaning(grid.values.texts[code]) for code in words}
    if "window" in meanings and min(grid.codes.shape) > 2:
        return SURE
    return 2 if meanings & {*NAMES, "demand"} else 1


def _without_comments(grid: Grid) -> Grid:
    kept, switched_off = [], []
    for row, column in enumerate((grid.codes != 0).argmax(axis=1).tolist() if grid.width else ()):
        text = grid.text(row, column)
        if text[0] in "#`" and is_comment(grid, row):
            if grid.has_number(row).any():
                switched_off.append(text)
        elif not (is_dash(text) and all(map(is_dash, grid.texts(row, grid.filled(row))))):
            kept.append(row)
    warn_about("Left aside as comments", switched_off)
    return grid if len(kept) == grid.height else grid.only_rows(kept)


def first_text(grid: Grid, row: int) -> str:
    """Return the text of a row's first filled cell, which is its label."""
    return grid.text(row, int((grid.codes[row] != 0).argmax()))


def begins_comment(text: str) -> bool:
    """Whether a row's first text makes a comment of the row."""
    return bool(_COMMENT.match(text))


def is_comment(grid: Grid, row: int) -> bool:
    """Whether a row begins with '# '. An order may be called '#12', and a column '#'."""
    text = first_text(grid, row)
    return begins_comment(text) or (text == "#" and len(grid.filled(row)) == 1)


def _is_setting(grid: Grid, row: int) -> bool:
    """Whether a row above the header is a setting. 'Start, 06:00' is about the shift."""
    setting, values = meaning(first_text(grid, row)), len(grid.filled(row)) - 1
    if setting in TEXT_SETTINGS:
        pattern = _TEXT_VALUES.get(setting, r"\d")
        return values > 0 and bool(re.search(pattern, grid.text(row, grid.filled(row)[1])))
    if not grid.has_number(row).any():
        return False
    return setting in SETTINGS and (values > 1 or setting not in ("start", "weight"))


def _find_header(grid: Grid) -> int:
    """Return the fullest row before the numbers begin, preferring known headings."""
    filled = np.count_nonzero(grid.codes[:ROWS_SEARCHED], axis=1).tolist()
    header, best_is_familiar, most = 0, False, 0
    for row, cells in enumerate(filled):
        has_numbers = grid.has_number(row).any()
        if cells == grid.width - 1 and not grid.codes[row, 0] and not has_numbers:
            cells += 1  # an empty corner
        if cells < 2 or _is_setting(grid, row):
            continue
        wide = cells > max(filled) * 2 / 3
        familiar = (wide or cells > 2) and _has_familiar_heading(grid, row)
        takes_over = familiar and not best_is_familiar and cells > most
        if wide and has_numbers and most >= max(1, cells - 1) and not takes_over:
            break
        # Of two rows alike the first is the header, unless an empty row sets it apart as a title.
        after_gap = row > 0 and grid.row_numbers[row] > grid.row_numbers[row - 1] + 1
        wins_tie = after_gap and not has_numbers and not familiar
        if (familiar, cells + wins_tie) > (best_is_familiar, most):
            header, best_is_familiar, most = row, familiar, cells
    return header


def _with_one_header(table: Grid) -> Grid:
    """Join a header of two rows, such as 'S10' over 'L' and 'R', into one."""
    if table.height < 3:
        return table
    upper, lower = table.codes[:2]
    above = filled_down(upper)
    is_key = np.array([meaning(text) in (*NAMES, "demand") for text in table.headings])
    is_key &= np.bincount(above)[above] == 1
    below = (lower != 0) & (lower != upper)
    if not upper[0] or below[0] or (below & is_key & table.has_number(1)).any():
        return table
    columns = np.flatnonzero(below & ~is_key).tolist()
    spans = [table.values.texts[code] for code in above[columns].tolist()]
    names = table.texts(1, columns)
    if len(set(spans)) == len(spans):
        return table
    are_whole = len(set(names)) == len(names) and not table.has_number(1).any()
    if not are_whole or upper[columns].all() or set(map(bare, names)) <= SIDES:
        names = [f"{span} {name}" for span, name in zip(spans, names, strict=True)]
    if len(set(names)) < len(names):  # such as units
        return table
    headed = table.headed(dict(zip(columns, names, strict=True)))
    return headed.only_rows([0, *range(2, table.height)])


def without_side_notes(table: Grid) -> Grid:
    """Leave aside the columns without a heading that an empty column parts from the table."""
    headed = table.codes[0] != 0
    columns = np.arange(table.width)
    nearest = np.maximum.accumulate(np.where(headed, columns, 0))  # with a heading, to the left
    is_apart = table.column_numbers - table.column_numbers[nearest] > columns - nearest
    notes = np.flatnonzero(is_apart & headed[nearest]).tolist()
    numbers = np.argwhere(table.values.is_number[table.codes[:, notes]]).tolist()
    for row, at in numbers:
        if meaning(first_text(table, row)) not in SETTINGS or not table.codes[row, 0]:
            where = f"{quoted(table.text(row, notes[at]))} in {table.address(row, notes[at])}"
            advice = "If its column belongs to the table, give it a heading."
            remark = f"Left aside as notes beside the table: {where}. {advice}"
            warn(remark, place=table.place(row, notes[at]))
            return table.without_columns(notes)
    return table


def _has_familiar_heading(grid: Grid, row: int) -> bool:
    meanings = [meaning(text) for text in grid.texts(row, grid.filled(row)[:ROWS_SEARCHED])]
    return "demand" in meanings[1:] or not LABEL_WORDS.isdisjoint(meanings)


def _refuse_headless(table: Grid, narrow: bool) -> None:
    """Raise if the first row is a product, such as 'A, 3, 13, 8', and no header."""
    numbers = table.has_number(0)[1:]
    is_product = len(numbers) and table.codes[0, 0] and numbers.mean() >= 0.5
    if is_product and not _has_familiar_heading(table, 0):
        raise table.error(
            0,
            0,
            f"the row of {quoted(table.text(0, 0))} holds numbers where a header is needed, "
            "such as: product, demand" + ("" if narrow else ", and the stations' names"),
        )
