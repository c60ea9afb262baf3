"""A sequence file: a table with a `product` or `order` column, or just the names."""

import os
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.decoding import decode
from simline.files.delimited import delimited_grid
from simline.files.grid import Grid
from simline.files.header import ROWS_SEARCHED, is_comment, scenario_fitness
from simline.files.keys import counts_rows
from simline.files.names import Names
from simline.files.notices import unsorted, warn_of_doubts
from simline.files.sources import SURE, as_path, is_workbook, read_bytes, sheet_grid
from simline.files.vocabulary import NAMES, SETTINGS, meaning
from simline.limits import MAX_UNITS
from simline.scenario import Scenario
from simline.sequence import rows_of

_HEADINGS = (*NAMES, "name")
_WHOLE_LINES = "\x1f"  # a separator that no text has


class Listing(NamedTuple):
    """One way to read a file: the cells that would be the names, in launch order."""

    grid: Grid
    cells: list[tuple[int, int]]
    names: list[str | None]  # `None` for a name that the scenario does not have
    header: int | None = None

    @property
    def known(self) -> int:
        return len(self.names) - self.names.count(None)


def load_sequence(path: str | os.PathLike[str], scenario: Scenario) -> list[str]:
    """The names in a CSV, TSV, XLSX or text file, checked against the scenario's demand."""
    file = as_path(path, "the path of a sequence file")
    data, source = read_bytes(file), str(file)
    notices: list[str] = []
    names = Names(scenario.products, guarded=not is_workbook(data))
    if is_workbook(data):
        fitness = partial(_fitness, names=names, scenario=scenario)
        grids = [sheet_grid(data, source, None, fitness, notices, usual="sequence")]
    else:
        text = decode(data, source, None, notices, names=scenario.products)
        grids = [delimited_grid(text, source)]
        if grids[0].width > 1 and grids[0].height >= scenario.units:  # names may hold commas
            grids.append(delimited_grid(text, source, _WHOLE_LINES))

    listing = _best_listing(grids, names, scenario)
    sequence = _checked(listing, scenario)
    notices += names.notices(listing.grid, listing.cells) + _position_notices(listing)
    warn_of_doubts(notices)
    return sequence


def _fitness(grid: Grid, names: Names, scenario: Scenario) -> int:
    listings = list(_listings(grid, names, scenario))
    if not any(_is_complete(listing, scenario) for listing in listings):
        return int(any(listing.known for listing in listings))
    # The scenario's own sheet lists the orders too, but a plan beside it is what the user means.
    return SURE - 1 if scenario_fitness(grid) == SURE else SURE


def _best_listing(grids: list[Grid], names: Names, scenario: Scenario) -> Listing:
    """The one that meets the demand, or else the one that comes nearest, to be refused."""
    listings = [listing for grid in grids for listing in _listings(grid, names, scenario)]
    if not any(listing.cells for listing in listings):
        raise InputError(f"{grids[0].source}: there is no sequence in it: it is empty")
    complete = [listing for listing in listings if _is_complete(listing, scenario)]
    if not complete:
        return max(listings, key=lambda listing: 2 * listing.known - len(listing.names) / 2)
    first = complete[0]
    for other in complete if first.header is None else ():
        if other.names != first.names:
            cause = "more than one column could be the sequence; head the right one 'product'"
            raise other.grid.error(*other.cells[0], cause)
    return first


def _listings(grid: Grid, names: Names, scenario: Scenario) -> Iterator[Listing]:
    found = names.in_grid(grid)
    has_name = np.array([name is not None for name in found])[grid.codes]

    def listing(cells: list[tuple[int, int]], header: int | None = None) -> Listing:
        return Listing(grid, cells, [found[grid.codes[cell]] for cell in cells], header)

    def is_entry(cell: tuple[int, int]) -> bool:
        return bool(has_name[cell] or (grid.codes[cell] and not _is_aside(grid, *cell)))

    def down(column: int, top: int) -> list[tuple[int, int]]:
        return list(filter(is_entry, ((row, column) for row in range(top, grid.height))))

    header, columns = _headed_columns(grid, scenario)
    if columns:
        # One column only: if it is wrong, another that happens to fit must not hide that.
        counting = [counts_rows(grid, column, header + 1) for column in columns]
        merits = has_name[header + 1 :, columns].sum(axis=0) - np.array(counting) / 2
        column = columns[merits.argmax()]
        cells = down(column, header + 1)
        yield listing(cells, header)
        yield from (listing(batches, header) for batches in _batches(grid, header, cells, scenario))
        if not has_name[header, column]:
            return
    top = _below_title(grid, has_name)
    for column in np.argsort(-has_name.sum(axis=0), kind="stable")[:3].tolist():
        if grid.width == 1 or not counts_rows(grid, column, top):  # positions, not numbered orders
            yield listing(down(column, top))
    if grid.width > 1 and np.count_nonzero(grid.codes) <= 2 * scenario.units + ROWS_SEARCHED:
        rows = (row for row in range(top, grid.height) if has_name[row].any() or is_entry((row, 0)))
        yield listing([(row, at) for row in rows for at in grid.filled(row) if is_entry((row, at))])


def _headed_columns(grid: Grid, scenario: Scenario) -> tuple[int, list[int]]:
    """The header's row and its columns of names, the likeliest first."""
    preferred = ("order" if scenario.is_order_list else "product", *_HEADINGS)
    rows = [row for row in range(min(grid.height, ROWS_SEARCHED)) if not grid.numbers(row).all()]
    widest = max((len(grid.filled(row)) for row in rows), default=0)
    for row in rows:
        words = [meaning(text) for text in grid.texts(row, slice(ROWS_SEARCHED))]
        columns = [at for at, word in enumerate(words) if word in _HEADINGS]
        if columns and len(grid.filled(row)) > widest / 2:
            return row, sorted(columns, key=lambda column: preferred.index(words[column]))
    return 0, []


def _below_title(grid: Grid, has_name: np.ndarray) -> int:
    """Where the names begin: below a header, or a title that an empty row sets apart."""
    first = int(has_name.any(axis=1).argmax()) if grid.height else 0
    if not first:
        return 0
    is_header = grid.width > 1 and len(grid.filled(first - 1)) == grid.width
    is_header |= meaning(grid.text(first - 1, 0)) == "position"
    set_apart = grid.row_numbers[first] > grid.row_numbers[first - 1] + 1
    return first if (is_header and not grid.numbers(first - 1).any()) or set_apart else 0


def _is_aside(grid: Grid, row: int, column: int) -> bool:
    word = meaning(grid.text(row, column))
    return (
        word in (*SETTINGS, "total")
        or is_comment(grid, row)
        or set(grid.text(row, column)) == {"-"}
    )


def _batches(
    grid: Grid, header: int, cells: list[tuple[int, int]], scenario: Scenario
) -> Iterator[list[tuple[int, int]]]:
    """'A, 3' under 'product, quantity' is three in a row."""
    words = [meaning(heading) for heading in grid.texts(header, slice(None))]
    if "demand" in words:
        counts = grid.values.roughly[grid.codes[[row for row, _ in cells], words.index("demand")]]
        if np.isin(counts, range(scenario.units + 1)).all() and counts.sum() <= MAX_UNITS:
            yield [cells[at] for at in np.repeat(range(len(cells)), counts.astype(int))]


def _is_complete(listing: Listing, scenario: Scenario) -> bool:
    if listing.known != len(listing.names) or listing.known != scenario.units:
        return False
    try:
        _checked(listing, scenario)
    except InputError:
        return False
    return True


def _checked(listing: Listing, scenario: Scenario) -> list[str]:
    grid = listing.grid
    pairs = zip(listing.names, listing.cells, strict=True)
    names = [grid.text(*cell) if name is None else name for name, cell in pairs]
    try:
        return scenario.names_of(rows_of(scenario, names))
    except InputError as error:
        if None in listing.names:
            raise grid.error(*listing.cells[listing.names.index(None)], str(error)) from None
        raise InputError(f"{grid.source}: {error}") from None


def _position_notices(listing: Listing) -> list[str]:
    grid, rows = listing.grid, [row for row, _ in listing.cells]
    for column in range(grid.width) if listing.header is not None else ():
        heading = grid.text(listing.header or 0, column)
        if meaning(heading) == "position":
            places = grid.values.roughly[grid.codes[rows, column]]
            return [unsorted(heading)] if (places[1:] < places[:-1]).any() else []
    return []
