"""The folders of the ROADEF 2005 challenge: Renault's ratio rules and a day's vehicles."""

import re
from pathlib import Path

import numpy as np

from simline.errors import InputError
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import read_bytes
from simline.files.notices import Doubt, quoted
from simline.files.published.rules import Rule, rule_scenario
from simline.files.table.assembly import Options
from simline.scenario import Scenario
from simline.support.limits import check_size
from simline.support.ticks import FINEST, to_ticks
from simline.support.wording import counted

_VEHICLES, _RATIOS = "vehicles.txt", "ratios.txt"
_RATIO = re.compile(r"([0-9]{1,9}) ?/ ?([0-9]{1,9})")


def roadef_folder(path: Path) -> Path | None:
    """The folder that `path` stands for: itself, or the one whose vehicles it lists."""
    try:
        if path.is_dir():
            return path
        beside_ratios = path.name.lower() == _VEHICLES and _find(path.parent, _RATIOS)
    except (OSError, ValueError):
        return None
    return path.parent if beside_ratios else None


def roadef_scenario(
    folder: Path, options: Options, encoding: str | None, notices: list[str]
) -> Scenario:
    vehicles, ratios = (_grid(folder, name, encoding, notices) for name in (_VEHICLES, _RATIOS))
    rules = _rules(ratios)
    check_size(vehicles.height - 1, len(rules))
    carries = np.column_stack([_flags(vehicles, rule.option) for rule in rules])
    names = _texts(vehicles, "Ident")
    colours = vehicles.texts(slice(1, None), _column(vehicles, "Paint Color"))

    dates = _whole_numbers(vehicles, "Date")  # year, week and day
    ranks = _whole_numbers(vehicles, "SeqRank")
    in_order = sorted(range(len(names)), key=lambda car: (dates[car], ranks[car]))
    before = [car for car in in_order if dates[car] != dates[in_order[-1]]]
    today = in_order[len(before) :]

    day = rule_scenario(
        rules,
        carries[today],
        options,
        products=[names[car] for car in today],
        details={"paint color": [colours[car] for car in today]},
    )
    notices.append("This is a ROADEF 2005 folder: each ratio rule became a station.")
    notices.append(Doubt("Paint rules are not modelled, and all ratio rules weigh the same."))
    if not before:
        return day
    notices.append(
        f"The starting offsets follow from {counted(len(before), 'vehicle')} of the day before."
    )
    return day.replace(start=_offsets_after(rule_scenario(rules, carries[before], options)))


def _offsets_after(day: Scenario) -> np.ndarray:
    """Where the operators stand once these vehicles have passed."""
    window, cycle = to_ticks(day.window), to_ticks(day.cycle_time)
    offsets = np.zeros_like(window)
    for work in to_ticks(day.times):
        offsets = np.maximum(0, np.minimum(offsets + work, window) - cycle)
    return offsets / FINEST


def _find(folder: Path, name: str) -> Path | None:
    return next((path for path in folder.iterdir() if path.name.lower() == name), None)


def _grid(folder: Path, name: str, encoding: str | None, notices: list[str]) -> Grid:
    try:
        path = _find(folder, name)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    if path is None:
        raise InputError(f"{folder}: this is a folder, and no ROADEF instance: it has no {name}")
    grid = delimited_grid(decode(read_bytes(path), str(path), encoding, notices), str(path))
    if grid.height < 2:
        raise InputError(f"{path}: a header and at least one row are needed")
    return grid


def _rules(ratios: Grid) -> list[Rule]:
    rules = []
    pairs = zip(_texts(ratios, "Ident"), _texts(ratios, "Ratio"), strict=True)
    for row, (option, ratio) in enumerate(pairs, 1):
        found = _RATIO.fullmatch(ratio)
        if not found or not (rule := Rule(option, int(found[1]), int(found[2]))).is_valid:
            cause = f"{quoted(ratio)} is no ratio such as 2/3"
            raise ratios.error(row, _column(ratios, "Ratio"), cause)
        rules.append(rule)
    return rules


def _whole_numbers(vehicles: Grid, heading: str) -> list[list[int]]:
    found = [re.findall("[0-9]{1,9}", text) for text in _texts(vehicles, heading)]
    if [] in found:
        cause = f"the {heading} must be given in numbers"
        raise vehicles.error(found.index([]) + 1, _column(vehicles, heading), cause)
    return [list(map(int, numbers)) for numbers in found]


def _flags(vehicles: Grid, option: str) -> np.ndarray:
    column = _column(vehicles, option)
    flags = vehicles.values.roughly[vehicles.codes[1:, column]]
    for row in np.flatnonzero(~np.isin(flags, (0, 1)))[:1] + 1:
        cause = f"{quoted(option)} is 0 or 1, not {quoted(vehicles.text(row, column))}"
        raise vehicles.error(row, column, cause)
    return flags == 1


def _texts(grid: Grid, heading: str) -> list[str]:
    column = _column(grid, heading)
    texts = grid.texts(slice(1, None), column)
    if "" in texts:
        raise grid.error(texts.index("") + 1, column, f"the {heading} is missing")
    return texts


def _column(grid: Grid, heading: str) -> int:
    headings = [text.casefold() for text in grid.texts(0, slice(None))]
    if heading.casefold() not in headings:
        raise InputError(f"{grid.source}: there is no column {quoted(heading)}")
    return headings.index(heading.casefold())
