"""The screen Load: its form, what was understood of the files, and what stands in the way."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

from simline.board.draft import FILE_ROLES, Inputs
from simline.board.dropping import Question
from simline.board.inputs import Loaded
from simline.board.saved_work import SavedWork
from simline.board.views import words
from simline.board.views.words import Data
from simline.errors import Choice, InputError, Place
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid, column_letters
from simline.files.grids.sources import is_workbook
from simline.files.options import LAYOUTS, READING_OPTIONS, ROLES
from simline.plots.clock import day_name, time_of_day
from simline.scenario import Scenario
from simline.scenario.policy import POLICIES
from simline.scenario.settings import SETTINGS
from simline.support.limits import MAX_FILE_BYTES
from simline.support.notices import Notice, collecting

TOO_LARGE = f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"

_NEAR = 2  # rows and columns on each side of a cell at fault
_HELP = {each.name: each.help for each in READING_OPTIONS}
_HELP |= {name: setting.help for name, setting in SETTINGS.items()}
# The settings that the form has, each with its choices if it is no text.
_FIELDS = {
    "begin": None,
    "cycle_time": None,
    "window": None,
    "time_unit": ["s", "min", "h"],
    "policy": list(POLICIES),
    "lots": ["yes"],
    "layout": list(LAYOUTS),
    "sheet": None,
    "demand": None,
    "total": None,
}

FORM = {
    "fileRoles": FILE_ROLES,
    "columnRoles": ROLES,
    "mostBytes": MAX_FILE_BYTES,
    "tooLarge": TOO_LARGE,
    "settings": [
        {
            "name": name,
            "label": words.LABELS[name],
            "help": _HELP.get(name, ""),
            "options": [[each, each] for each in ("", *options)] if options else None,
        }
        for name, options in _FIELDS.items()
    ],
}


def added(joined: Inputs | Question) -> Data:
    """Return the inputs with the files that were dropped, or the question that comes first."""
    if isinstance(joined, Inputs):
        return {"inputs": joined.to_json()}
    answers = [
        {"label": label, "inputs": inputs.to_json(), "files": [file._asdict() for file in files]}
        for label, inputs, files in joined.answers
    ]
    return {"question": joined.text, "answers": answers}


def understood(loaded: Loaded, inputs: Inputs) -> Data:
    source = loaded.source
    notices = [each if isinstance(each, Notice) else Notice(each) for each in source.notices]
    asks = [each for each in notices if each.kind == "warning" or each.choices]
    return {
        "summary": f"{source.title}: {source.scenario}",
        "notes": [words.for_the_page(each) for each in notices if each not in asks],
        "warnings": [
            {"text": words.for_the_page(each), "choices": _choices(each.choices, inputs)}
            for each in asks
        ],
        "columns": [
            {"place": str(place), "heading": heading, "role": role}
            for place, heading, role in source.columns
        ],
        "rules": [
            [each.rule.title, str(each.rule.level)] for each in source.scenario.applied_rules
        ],
        "shifts": _shifts(source.scenario),
        "hasChart": bool(source.scenario.stations),
    }


def refusal(error: InputError, inputs: Inputs, work: SavedWork) -> Data:
    """Return the error with its answers, the cells around its place, and that table's headings."""
    shown: Data = {"error": words.for_the_page(error), "choices": _choices(error.choices, inputs)}
    with suppress(InputError, StopIteration), collecting():
        if error.place and (grid := _grid_at(error.place, inputs, work)).height:
            shown["cells"] = _cells_around(grid, error.place.cell)
            header = max(range(min(grid.height, 10)), key=lambda row: len(grid.filled(row)))
            shown["columns"] = [
                {"place": str(grid.place(header, at)), "heading": grid.text(header, at), "role": ""}
                for at in grid.filled(header)
                if _role_of(error.place, inputs) in ("day", "orders")
            ]
    return shown


def _shifts(scenario: Scenario) -> list[list[str]]:
    """Return a row for each shift that the orders fill: its day, its name, its times and units."""
    if scenario.calendar is None:
        return []
    day, shift, clock, _, starts = scenario.calendar.timetable(scenario.units)
    return [
        [
            f"{day_name(day[first].item())} {day[first].item().year}",
            str(shift[first]),
            " to ".join(time_of_day(clock[at].item()) for at in (first, end - 1)),
            f"{end - first:,}",
        ]
        for first, end in pairwise(starts.tolist())
    ]


def _choices(choices: Iterable[Choice], inputs: Inputs) -> list[Data]:
    return [
        {"label": each.label, "arguments": each.applied_to(inputs.arguments)} for each in choices
    ]


def _role_of(place: Place, inputs: Inputs) -> str:
    return next(file.role for file in inputs.files if file.name == place.file)


def _grid_at(place: Place, inputs: Inputs, work: SavedWork) -> Grid:
    from simline.files.grids.workbook import Workbook  # loads openpyxl, which is slow

    data = work.input(next(file.digest for file in inputs.files if file.name == place.file))
    if not is_workbook(data):
        return delimited_grid(
            decode(data, place.file, inputs.arguments.get("encoding")), place.file
        )
    workbook = Workbook(data, place.file)
    return workbook.grid(next(sheet for sheet in workbook.sheets if sheet.name == place.sheet))


def _cells_around(grid: Grid, cell: str) -> Data | None:
    """Return the first row and those near the cell, with the first column and those near it."""
    if not (address := re.fullmatch(r"([A-Z]+)(\d+)", cell)):
        return None
    letters = [column_letters(number) for number in grid.column_numbers.tolist()]
    column = letters.index(address[1]) if address[1] in letters else len(letters)
    row = int(grid.row_numbers.searchsorted(int(address[2])))
    rows, columns = (
        sorted({0, *range(max(0, at - _NEAR), min(size, at + _NEAR + 1))})
        for at, size in ((row, grid.height), (column, grid.width))
    )
    return {
        "at": cell,
        "letters": [letters[at] for at in columns],
        "rows": [[int(grid.row_numbers[at]), *grid.texts(at, columns)] for at in rows],
    }
