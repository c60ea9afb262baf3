"""The folders of the ROADEF 2005 challenge: a day's vehicles, and Renault's rules."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from simline.errors import InputError
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import read_bytes
from simline.files.options import Options
from simline.files.published.stations import Cars, Ratio, ratio_scenario
from simline.scenario import Scenario
from simline.scenario.rules.rule import HARD, TOMORROW, Rule
from simline.support.limits import MAX_RULE_NUMBER, check_size
from simline.support.notices import notify, warn
from simline.support.wording import counted, quoted

_VEHICLES, _RATIOS = "vehicles.txt", "ratios.txt"
_OBJECTIVES, _BATCH_LIMIT = "optimization_objectives.txt", "paint_batch_limit.txt"
_COLOUR = "paint color"
_HIGH, _LOW, _PAINT = "high", "low", "paint"  # how the names of the objectives begin
_RATIO = re.compile(r"([0-9]{1,9}) ?/ ?([0-9]{1,9})")


def roadef_folder(path: Path) -> Path | None:
    """Return the folder that `path` stands for: itself, or the one with these vehicles."""
    try:
        if path.is_dir():
            return path
        beside_ratios = path.name.lower() == _VEHICLES and _find(path.parent, _RATIOS)
    except (OSError, ValueError):
        return None
    return path.parent if beside_ratios else None


def roadef_scenario(folder: Path, options: Options) -> Scenario:
    table = partial(_grid, folder, encoding=options.encoding)
    vehicles, ratio_table = table(_VEHICLES), table(_RATIOS)
    ratios = _ratios(ratio_table)
    earlier, today = _two_days(vehicles, ratios)
    notify("This is a ROADEF 2005 folder. Its stations are derived from its ratio rules.")
    if earlier:
        count = counted(len(earlier.names), "vehicle")
        notify(f"The starting offsets follow from {count} of the day before.")

    rules = []
    if options.rules is None:
        if _find(folder, _BATCH_LIMIT):
            rules.append(_batch_rule(table(_BATCH_LIMIT)))
        else:
            warn(f"There is no {_BATCH_LIMIT}, so colour runs have no limit.")
        if _find(folder, _OBJECTIVES):
            objectives = _objectives(table(_OBJECTIVES))
        else:
            objectives = [_HIGH, _LOW, _PAINT]
            order = "high ratios come first, then low ones, then colour changes"
            warn(f"There is no {_OBJECTIVES}, so {order}.")
        rules += _ranked_rules(ratios, _are_high(ratio_table), objectives)
    return ratio_scenario(ratios, today, rules, options, earlier)


def _two_days(vehicles: Grid, ratios: list[Ratio]) -> tuple[Cars | None, Cars]:
    """Return the vehicles of the earlier dates and those of the last, each by rank."""
    check_size(vehicles.height - 1, 0)
    carries = np.column_stack([_flags(vehicles, ratio.option) for ratio in ratios])
    names = _texts(vehicles, "Ident")
    colours = vehicles.texts(slice(1, None), _column(vehicles, "Paint Color"))
    dates = _whole_numbers(vehicles, "Date")  # year, week and day
    ranks = _whole_numbers(vehicles, "SeqRank")
    in_order = sorted(range(len(names)), key=lambda car: (dates[car], ranks[car]))
    before = [car for car in in_order if dates[car] != dates[in_order[-1]]]

    def cars(rows: list[int]) -> Cars:
        details = {_COLOUR: [colours[car] for car in rows]}
        return Cars([names[car] for car in rows], carries[rows], details)

    return cars(before) if before else None, cars(in_order[len(before) :])


def _batch_rule(table: Grid) -> Rule:
    limit = _whole_numbers(table, "limitation")[0][0]
    return Rule("longest run", _COLOUR, min(limit, MAX_RULE_NUMBER), first=1, priority=HARD)


def _objectives(table: Grid) -> list[str]:
    """Return the objectives, the most important first."""
    words = [name.casefold().partition("_")[0] for name in _texts(table, "objective name")]
    for row, word in enumerate(words, 1):
        if word not in (_HIGH, _LOW, _PAINT):
            column = _column(table, "objective name")
            cause = "is no objective: they begin with high_priority, low_priority or paint_color"
            raise table.error(row, column, f"{quoted(table.text(row, column))} {cause}")
    return [word for _, word in sorted(zip(_whole_numbers(table, "rank"), words, strict=True))]


def _are_high(table: Grid) -> list[bool]:
    has_priorities = "prio" in map(str.casefold, table.headings)
    return _flags(table, "Prio").tolist() if has_priorities else [True] * (table.height - 1)


def _ranked_rules(ratios: list[Ratio], are_high: list[bool], objectives: list[str]) -> list[Rule]:
    def rank(objective: str) -> dict[str, Any]:
        if objective in objectives:
            return {"priority": objectives.index(objective) + 1}
        return {"priority": len(objectives) + 1, "weight": 0}  # reported, but not sought

    rules = [
        ratio.rule(last=TOMORROW, **rank(_HIGH if is_high else _LOW))
        for ratio, is_high in zip(ratios, are_high, strict=True)
    ]
    rules.append(Rule("changes", _COLOUR, **rank(_PAINT)))
    return sorted(rules, key=lambda rule: rule.priority)


def _find(folder: Path, name: str) -> Path | None:
    return next((path for path in folder.iterdir() if path.name.lower() == name), None)


def _grid(folder: Path, name: str, encoding: str | None) -> Grid:
    try:
        path = _find(folder, name)
    except OSError as error:
        raise InputError.at(folder, f"cannot be read: {error.strerror}") from None
    if path is None:
        raise InputError.at(folder, f"this is a folder, and no ROADEF instance: it has no {name}")
    grid = delimited_grid(decode(read_bytes(path), str(path), encoding), str(path))
    if grid.height < 2:
        raise InputError.at(path, "a header and at least one row are needed")
    return grid


def _ratios(ratios: Grid) -> list[Ratio]:
    rules = []
    pairs = zip(_texts(ratios, "Ident"), _texts(ratios, "Ratio"), strict=True)
    for row, (option, ratio) in enumerate(pairs, 1):
        found = _RATIO.fullmatch(ratio)
        if not found or not (rule := Ratio(option, int(found[1]), int(found[2]))).is_valid:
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
    flags = vehicles.numbers_at(slice(1, None), column)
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
    headings = [text.casefold() for text in grid.headings]
    if heading.casefold() not in headings:
        raise InputError.at(grid.origin, f"there is no column {quoted(heading)}")
    return headings.index(heading.casefold())
