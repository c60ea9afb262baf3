"""Which sheet of a workbook holds which part of a day."""

import os
import re
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from simline.errors import Choice, InputError
from simline.files.grids.grid import Grid
from simline.files.grids.sources import SURE, as_path, grid_of
from simline.files.options import Options
from simline.files.orders.demand import demand_columns
from simline.files.table.header import Located, locate_table, scenario_fitness
from simline.files.table.roles import with_order_roles
from simline.files.table.shapes import column_words
from simline.files.vocabulary import SETTINGS, bare, meaning, without_unit
from simline.support.notices import Notice, collecting, notify, warn
from simline.support.wording import listed

if TYPE_CHECKING:
    from simline.files.grids.workbook import Sheet, Workbook

# What the words of a sheet's name say that it holds. The first that fits counts.
_HOLDS = {
    "work": "work|tasks?|times?|elements|operations|routings?|zeiten|tiempos|temps|tempi",
    "orders": "(order|demand|plan|program|auftrag|pedido|commande|ordini|bedarf).*"
    "|.*plan|schedule|mix|計画|计划|订单",
    "line": "stations?|stationen|estaciones|postes|line|settings|parameters",
}


# The tables that have a sheet of their own name, and headings of which they have one each.
_HEADINGS = {
    "rules": (),
    "shifts": ("days day dates date weekdays", "from start", "to end"),
    "stoppages": ("station start", "length end endtime to"),
    "downtime": ("station", "start starttime from", "end endtime to"),
    "observed": (
        "station",
        "time duration end endtime to",
        "product model order standard standardtime",
    ),
}
_CELLS_SEARCHED = 200


class Sheets:
    """The sheets of a workbook, each read when it is first needed. A text file has just one."""

    def __init__(self, source: "Grid | Workbook", options: Options) -> None:
        self._options = options
        self._book = None if isinstance(source, Grid) else source
        self._read: dict[Sheet, tuple[Grid, list[Notice]]] = {}
        self._used: list[Sheet] = []
        sheets = [] if self._book is None else self._book.sheets
        self._unused = [sheet for sheet in sheets if not sheet.hidden] or list(sheets)

        self.tables: dict[str, Grid] = {}  # those of `_HEADINGS`, unless they are given apart
        for sheet in sheets if len(sheets) > 1 else ():
            if self._is_named_table(sheet, name := bare(sheet.name)) and name not in self.tables:
                self._unused = [other for other in self._unused if other != sheet]
                if getattr(options, name) is None:
                    self.tables[name] = self._use(sheet)
        wanted = isinstance(options.orders, str | os.PathLike) and bare(str(options.orders))
        orders = [sheet for sheet in sheets if bare(sheet.name) == wanted]
        self._orders = self._use(orders[0]) if orders else None
        self.work = source if isinstance(source, Grid) else self._use(self._work_sheet(source))

    @cached_property
    def order_book(self) -> Located | None:
        """The table that `--orders` names, or else the sheet that is named like an order book."""
        if self._options.orders is not None:
            return self._located(self._orders or self._order_book_elsewhere())
        named = [sheet for sheet in self._unused if _holds(sheet) == "orders"]
        named = [sheet for sheet in named if self._grid(sheet).height > 1]
        if len(named) > 1 and self._book:
            names = listed(sheet.name for sheet in named)
            cause = f"each of the sheets {names} could be the order book; pick one with `orders=`"
            choices = [Choice(sheet.name, {"orders": sheet.name}) for sheet in named]
            raise InputError.at(self._book.source, cause, choices)
        return self._located(self._use(named[0])) if named else None

    @cached_property
    def line(self) -> list[Grid]:
        """The sheets that hold the line's settings."""
        return [
            self._use(sheet)
            for sheet in list(self._unused)
            if _holds(sheet) == "line" and _other_than_settings(self._grid(sheet)) < 2
        ]

    def report(self) -> None:
        """Say which sheets were read, and which were not."""
        noun = "sheets" if len(self._used) > 1 else "sheet"
        read = f"Read {noun} {listed(sheet.name for sheet in self._used)}"
        if self._unused and self._options.sheet is None:
            unread = [sheet.name for sheet in self._unused]
            warn(
                f"{read}, not {listed(unread)}; `sheet=` picks another for the work, and "
                "`orders=` for the orders.",
                choices=[Choice(f"The work is in {name!r}", {"sheet": name}) for name in unread],
            )
        elif len(self._used) > 1:
            notify(f"{read}.")

    def _is_named_table(self, sheet: "Sheet", name: str) -> bool:
        """Whether a sheet is one of the tables beside the work, by its name and headings."""
        if name == "observed" and bare(str(self._options.sheet)) == name:  # a long table of work
            return False
        if name not in _HEADINGS or not _HEADINGS[name]:
            return name in _HEADINGS
        texts = self._grid(sheet).values.texts[:_CELLS_SEARCHED]
        words = {bare(without_unit(text)) for text in texts}
        is_needed = name == "shifts" and self._options.begin is not None
        return is_needed or all(words.intersection(each.split()) for each in _HEADINGS[name])

    def _located(self, grid: Grid) -> Located:
        table, preamble = locate_table(grid, narrow=True)
        return Located(with_order_roles(table, self._options), preamble)

    def _work_sheet(self, book: "Workbook") -> "Sheet":
        """Return the sheet that `--sheet` names, or else the one that looks most like the work."""
        if self._options.sheet is not None:
            return book.named(self._options.sheet)
        fitness = {}
        for sheet in self._unused:
            fitness[sheet] = _fitness(self._grid(sheet), _holds(sheet))
            if fitness[sheet] >= SURE:
                break
        if not fitness:
            raise InputError.at(book.source, "the workbook has no sheet for the work")
        best = max(fitness, key=fitness.__getitem__)
        books = [sheet for sheet in fitness if _holds(sheet) == "orders"]
        # A cover sheet is no work for the orders, which may be a day by themselves.
        is_unrelated = books and not _share_names(self._grid(best), self._grid(books[0]))
        return books[0] if fitness[best] <= 1 and is_unrelated else best

    def _grid(self, sheet: "Sheet") -> Grid:
        if sheet not in self._read and self._book:
            with collecting() as notices:  # they matter only if the sheet is used
                self._read[sheet] = self._book.grid(sheet), notices
        return self._read[sheet][0]

    def _use(self, sheet: "Sheet") -> Grid:
        grid = self._grid(sheet)
        notify(*self._read[sheet][1])
        self._used.append(sheet)
        self._unused = [other for other in self._unused if other != sheet]
        return grid

    def _order_book_elsewhere(self) -> Grid:
        given = self._options.orders
        is_path = isinstance(given, str | os.PathLike)
        if self._book and is_path and not os.path.lexists(path := as_path(given, "a path")):
            sheets = listed((sheet.name for sheet in self._book.sheets), 20)
            raise InputError.at(
                path, f"there is no such file, and {self._book.source} has only the sheets {sheets}"
            )
        return grid_of(given, "orders", _order_book_fitness, self._options.encoding)


def _holds(sheet: "Sheet") -> str:
    """Return what a sheet holds, going by its name: a key of `_HOLDS`, or ''."""
    words = [bare(word) for word in re.findall(r"[^\W\d_]+", sheet.name)]
    for kind, names in _HOLDS.items():
        if any(re.fullmatch(names, word) for word in words):
            return kind
    return ""


def _fitness(grid: Grid, holds: str) -> float:
    """Return how much a sheet looks like the work. One with a whole day in it scores highest."""
    fitness: float = scenario_fitness(grid) if grid.height else -1
    if holds == "line" and (others := _other_than_settings(grid)) < 2:
        return 1.25 * others
    try:
        with collecting():
            table = locate_table(grid).table
    except InputError:
        return fitness if fitness == SURE else min(fitness, 0.25)
    words = column_words(table)
    if "station" in words and not {"task", "time", "when"}.isdisjoint(words):
        return max(fitness, SURE - 0.25)
    if fitness == SURE:
        return fitness
    times = _columns_of_times(table, words, least=10 if holds == "orders" else 0)
    if not times or (holds == "orders" and times == 1):
        return min(fitness, 0.5 + times)
    return fitness + 0.5 * (holds == "work")


def _columns_of_times(table: Grid, words: list[str], least: int) -> int:
    """Count the columns that could be stations. Numbers below `least` may be seats."""
    book = demand_columns(table, list(range(table.width)), None).columns
    free = [at for at in range(1, table.width) if words[at] in ("", "time") and at not in book]
    numbers = table.values.number[table.codes[1:, [at for at in free if table.holds_numbers(at)]]]
    return int(((numbers >= least) | (numbers % 1 > 0)).any(axis=0).sum())


def _other_than_settings(grid: Grid) -> float:
    """Count the rows or columns of numbers that are no settings; infinity without settings."""
    is_setting = np.array([meaning(text) in SETTINGS for text in grid.values.texts])
    labels = np.argwhere(is_setting[grid.codes])
    others = grid.values.is_number[grid.codes]
    for row, column in labels[: len(SETTINGS) * 2]:
        others[row, column:] = others[row:, column] = False
    others[:, :1] = others[:1] = False  # stations may be numbered
    return min(others.any(axis=0).sum(), others.any(axis=1).sum()) if len(labels) else np.inf


def _share_names(one: Grid, other: Grid) -> bool:
    words = compress(one.values.texts, ~one.values.is_number)
    return bool(set(filter(None, words)).intersection(other.values.texts))


def _order_book_fitness(grid: Grid) -> int:
    words = set(map(meaning, grid.values.texts[:_CELLS_SEARCHED]))
    if "station" in words:
        return 0
    return 1 + bool(words & {"order", "product"}) + bool(words & {"order", "demand"})
