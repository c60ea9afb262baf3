"""A sequence file: a table with a `product` or `order` column, or just the names."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from simline.errors import InputError
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.frames import frame_grid
from simline.files.grids.grid import Grid
from simline.files.grids.midnights import with_midnights
from simline.files.grids.sources import SURE, as_path, is_workbook, read_bytes, sheet_grid
from simline.files.orders.periods import rows_of_day
from simline.files.sequences.listings import Listing, Listings
from simline.files.sequences.names import Names
from simline.files.table.header import scenario_fitness
from simline.files.table.name_column import check_sorted
from simline.files.table.rounded_names import refuse_rounded
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.support.notices import warn
from simline.support.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

_WHOLE_LINES = "\x1f"  # a separator that no text has


def load_sequence(
    path: str | os.PathLike[str], scenario: Scenario, *, day: str | None = None
) -> list[str]:
    """Return the names in a CSV, TSV, XLSX or text file, checked against the scenario's demand.

    Of a table with several days, `day` picks the rows of one.
    """
    listing, names = read_listing(as_path(path, "the path of a sequence file"), scenario, day)
    sequence = _checked(listing, scenario)
    grid, cells, _, header = listing
    names.warn_of_loose_match(grid, cells)
    if header is not None:
        check_sorted(grid, header, [row for row, _ in cells], range(grid.width))
    if (repeats := len(sequence) // len(listing.names)) > 1:
        units = counted(len(listing.names), "unit")
        warn(f"{path} lists only {units}: a pattern, repeated {repeats:,} times.")
    return sequence


def read_listing(
    file: "Path | DataFrame", scenario: Scenario, day: str | None = None
) -> tuple[Listing, Names]:
    """Return the cells that best list the scenario's names, and the matcher that found them.

    A name that the scenario lacks is refused if it is a number that a spreadsheet has rounded.
    """
    grids, names = _grids(file, scenario, day)
    listing = _best_listing(grids, names, scenario)
    grid, cells, known, _ = listing
    refuse_rounded(grid, (cell for cell, name in zip(cells, known, strict=True) if name is None))
    grid = with_midnights(grid, [row for row, _ in cells], range(grid.width))
    return listing._replace(grid=grid), names


def _grids(
    file: "Path | DataFrame", scenario: Scenario, day: str | None
) -> tuple[list[Grid], Names]:
    """Return the grids that a file could be, the likeliest first, and the matcher for them."""
    if not isinstance(file, Path):
        return [frame_grid(file)], Names(scenario.products, guarded=False)
    data, source = read_bytes(file), str(file)
    names = Names(scenario.products, guarded=not is_workbook(data))
    if is_workbook(data):
        fitness = partial(_fitness, names=names, scenario=scenario)
        grids = [sheet_grid(data, source, "sequence", fitness)]
    else:
        text = decode(data, source, None, names=scenario.products)
        grids = [delimited_grid(text, source)]
        is_table = grids[0].height and grids[0].headings[0] == "position"
        if grids[0].width > 1 and grids[0].height >= scenario.units and not is_table:
            # The names may hold commas.
            with suppress(InputError):  # quotation marks may pair up only between separators
                grids.append(delimited_grid(text, source, _WHOLE_LINES))
    of_the_day = rows_of_day(grids[0], day)
    if of_the_day.height < grids[0].height:  # a launch list may also run on past its day
        grids.insert(0, of_the_day)
    return grids, names


def _fitness(grid: Grid, names: Names, scenario: Scenario) -> int:
    """Return how likely a sheet is to be the sequence, from 0 to `SURE`."""
    listings = list(Listings(grid, names, scenario))
    if not any(_is_complete(listing, scenario) for listing in listings):
        return int(any(listing.known for listing in listings))
    # The scenario's own sheet lists the orders too, but a plan beside it is what the user means.
    return SURE - 1 if scenario_fitness(grid) == SURE else SURE


def _best_listing(grids: list[Grid], names: Names, scenario: Scenario) -> Listing:
    """Return the listing that meets the demand, or else the one that comes nearest."""
    listings = [listing for grid in grids for listing in Listings(grid, names, scenario)]
    if not any(listing.cells for listing in listings):
        raise InputError(f"{grids[0].source}: there is no sequence in it: it is empty")
    complete = [listing for listing in listings if _is_complete(listing, scenario)]
    if not complete:
        # Text that was not split at its commas is a list only if it holds known names.
        likely = (each for each in listings if each.known or each.grid is grids[0])
        return max(likely, key=lambda listing: 2 * listing.known - len(listing.names) / 2)
    first = complete[0]
    for other in listings if first.header is None else ():
        is_rival = other.grid is first.grid and other.known > len(other.names) / 2
        if is_rival and len(other.names) == len(first.names) and other.names != first.names:
            cause = "more than one column could be the sequence; head the right one 'product'"
            raise other.grid.error(*other.cells[0], cause)
    return first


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
