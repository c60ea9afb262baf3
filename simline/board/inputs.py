"""Reading the planner's files from the board's own copies of them."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from simline.board.draft import FILE_ROLES, InputFile, Inputs
from simline.board.saved_work import SavedWork
from simline.errors import Choice, InputError
from simline.files.grids.cells import PERCENT, PLAIN, Measured, numeral
from simline.files.grids.sources import is_workbook, read_bytes
from simline.files.output.template import write_template
from simline.files.published.roadef import roadef_folder
from simline.files.source import Source, files_among, read_sequence, read_source
from simline.scenario import Scenario
from simline.scenario.policy import policy_named
from simline.scenario.settings import SETTINGS
from simline.support.arguments import argument
from simline.support.notices import Notice, collecting
from simline.support.time_units import SECONDS_IN, seconds_in, unit_of
from simline.support.wording import counted, listed, some

# A file's role is first taken from its name. The page shows it, and the planner can correct it.
_ROLE_BY_NAME = {
    r"^(ratios|paint_batch_limit|optimization_objectives)\.txt$": "part",
    "rule": "rules",
    "stoppage": "stoppages",
    "downtime": "downtime",
    "observed|measured": "observed",
    "shift": "shifts",
    "yesterday|before": "before",
    "^sequence": "sequence",
    "order|demand": "orders",
    "task": "day",
}


class Loaded(NamedTuple):
    """What the files and their arguments say."""

    source: Source
    sequence: list[str]  # the current one
    policy: str


def added(work: SavedWork, name: str, data: bytes, role: str = "") -> InputFile:
    """Save a copy of a file, and return its entry. Its role is "" if its name does not tell."""
    roles = (role for words, role in _ROLE_BY_NAME.items() if re.search(words, name.lower()))
    return InputFile(_plain_name(name), work.keep_input(data), role or next(roles, ""))


def template(week: bool = False) -> bytes:
    """Return the starter workbook, or the example week."""
    with TemporaryDirectory() as folder:
        write_template(path := Path(folder, "template.xlsx"), week=week)
        return path.read_bytes()


def from_command_line(work: SavedWork, file: Path | None, flags: Mapping[str, Any]) -> Inputs:
    """Return the inputs that a command names, with copies of its files."""
    arguments, paths = dict(flags), [(file, "day")] if file else []
    if file and (folder := roadef_folder(file)):
        names = sorted(folder.glob("*.txt"))
        paths = [(path, "day" if path.name == "vehicles.txt" else "part") for path in names]
    for role in FILE_ROLES.keys() & arguments.keys():
        if isinstance(arguments[role], Path) or files_among(arguments[role]):
            paths.append((Path(arguments.pop(role)), role))
    files = [added(work, path.name, read_bytes(path), role) for path, role in paths]
    if "sequence" in arguments:
        files.append(added(work, "sequence.txt", arguments.pop("sequence").encode(), "sequence"))
    return Inputs(tuple(sorted(files, key=lambda each: [*FILE_ROLES].index(each.role))), arguments)


def read(work: SavedWork, inputs: Inputs) -> Loaded:
    """Return what these inputs say."""
    arguments = {name: _value(name, inputs.arguments) for name in inputs.arguments}
    policy = policy_named(arguments.pop("policy", None) or "abandon").name
    with _copies(work, inputs) as (paths, without_folder):
        day = paths.pop("day", None) or paths.pop("orders", None)
        if day is None:
            raise InputError("one of the files must hold the work, or the orders and their times")
        _refuse_paths(arguments, day)
        sequence_file = paths.pop("sequence", None)
        source = _read_in_one_unit(day, arguments | paths)
        with collecting() as notices:
            sequence = read_sequence(sequence_file, source.scenario, source.day)
        source = source._replace(
            notices=tuple(_reworded(each, without_folder) for each in (*source.notices, *notices)),
            files=(),
            columns=tuple(
                column._replace(place=column.place._replace(file=Path(column.place.file).name))
                for column in source.columns
            ),
        )
    return Loaded(source, sequence or source.scenario.current_sequence, policy)


def other_differences(old: Loaded, new: Loaded) -> list[str]:
    """Return a phrase on the orders of both whose rows differ, and one if the line differs."""
    if old is new:
        return []
    before, after = old.source.scenario, new.source.scenario
    was, now = _rows_by_name(before), _rows_by_name(after)
    altered = [name for name, row in now.items() if was.get(name, row) != row]
    found = []
    if altered:
        found.append(
            f"other columns or work for {counted(len(altered), 'order')} ({some(altered, 3)})"
        )
    settings = [
        name.replace("_", " ")
        for name in SETTINGS
        if not np.array_equal(getattr(before, name), getattr(after, name))
    ]
    settings += [
        name for name in ("stations", "stoppages") if getattr(before, name) != getattr(after, name)
    ]
    settings += ["policy"] * (old.policy != new.policy)
    return found + [f"another line ({some(settings, 3)})"] * bool(settings)


def _rows_by_name(book: Scenario) -> dict[str, tuple[Any, ...]]:
    columns = (book.details[heading] for heading in sorted(book.details))
    return dict(zip(book.products, zip(book.times.tolist(), *columns, strict=True), strict=True))


def _read_in_one_unit(day: Path, arguments: dict[str, Any]) -> Source:
    """Return the source, with typed times such as "2 min" turned into the unit of its files.

    Only reading tells that unit, so each is tried, and the reader refuses the wrong ones.
    """
    typed = {name: value for name, value in arguments.items() if isinstance(value, Measured)}
    if not typed:
        return read_source(day, **arguments)
    lengths = dict.fromkeys([*(value.seconds for value in typed.values()), *SECONDS_IN.values()])
    given = arguments.get("time_unit")
    for unit in [given] if given else map(unit_of, lengths):
        if (seconds := seconds_in(unit)) is None:
            break
        values = {
            name: round(each.value * each.seconds / seconds, 9) for name, each in typed.items()
        }
        try:
            return read_source(day, **arguments | values | {"time_unit": unit})
        except InputError as error:
            if given or argument("time_unit", unit) not in str(error):
                raise
    raise InputError(
        f"the files' time unit is not known, so give {argument(next(iter(typed)))} without one"
    )


@contextmanager
def _copies(work: SavedWork, inputs: Inputs) -> Iterator[tuple[dict[str, Path], re.Pattern[str]]]:
    """Yield the path of each file by its role, and a pattern for their passing folders."""
    with TemporaryDirectory() as scratch:
        folders = re.compile(re.escape(scratch + os.sep) + r"\w+[\\/]?")
        paths: dict[str, Path] = {}
        for name, digest, role in inputs.files:
            if role not in FILE_ROLES:
                raise InputError(f"{name}: a file cannot have the role {role!r}")
            if role in paths:
                both = listed(file.name for file in inputs.files if file.role == role)
                raise InputError(f"{both} have the same role; give one another, or remove it")
            path = Path(scratch, "day" if role == "part" else role, _plain_name(name))
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(work.input(digest))
            if role != "part":
                paths[role] = path
        try:
            yield paths, folders
        except InputError as error:
            place = error.place and error.place._replace(file=folders.sub("", error.place.file))
            message = folders.sub("", str(error))
            raise InputError(message, place=place, choices=error.choices) from None


def _refuse_paths(arguments: Mapping[str, Any], day: Path) -> None:
    """Raise for an argument that names a file. The board reads only those that it was given."""
    for name in FILE_ROLES.keys() & arguments.keys():
        value = arguments[name]
        if value in (None, False) or (name == "orders" and _has_sheet(day, str(value))):
            continue
        raise InputError(f"{name}: {str(value)[:60]!r} is not among the files; drop it on the page")


def _has_sheet(path: Path, name: str) -> bool:
    from simline.files.grids.workbook import Workbook  # loads openpyxl, which is slow

    data = read_bytes(path)
    sheets = Workbook(data, str(path)).sheets if is_workbook(data) else ()
    return name.casefold() in (sheet.name.casefold() for sheet in sheets)


def _value(name: str, arguments: Mapping[str, Any]) -> Any:
    """Return an argument as `load` takes it. A typed number is read as a file's cell would be."""
    value = arguments[name]
    if name == "lots":
        return bool(value)
    is_number = name == "total" or (name in SETTINGS and SETTINGS[name].kind != "range")
    if not (is_number and isinstance(value, str)):
        return value
    point, comma, unit = numeral(value, value.strip())
    readings = {mark: each for mark, each in ((".", point), (",", comma)) if not math.isnan(each)}
    is_time = name in SETTINGS and SETTINGS[name].is_time
    if not readings or unit == PERCENT or (unit != PLAIN and not is_time):
        raise InputError(f"{argument(name)}: {value[:60]!r} is not a number")
    if len(set(readings.values())) > 1 and arguments.get("decimal") not in readings:
        suffix = "" if unit == PLAIN else f" {unit_of(unit)}"
        # A fourth decimal makes 1.234 unmistakable.
        texts = [
            f"{each:.0f}" if each.is_integer() else f"{each:.4f}" for each in readings.values()
        ]
        choices = [Choice(text + suffix, {name: text + suffix}) for text in texts]
        raise InputError(
            f"{argument(name)}: {value[:60]!r} can be read in two ways", choices=choices
        )
    number = readings.get(arguments.get("decimal", ""), next(iter(readings.values())))
    if unit != PLAIN:
        return Measured(number, unit)
    return int(number) if name == "total" and number.is_integer() else number


def _plain_name(name: str) -> str:
    """Return a name that is safe as the last part of a path, on any system."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*\ud800-\udfff]', "_", name)[-60:].strip(". ") or "file"


def _reworded(text: str, folders: re.Pattern[str]) -> Notice:
    notice = text if isinstance(text, Notice) else Notice(text)
    return Notice(folders.sub("", notice), notice.kind, choices=notice.choices, topic=notice.topic)
