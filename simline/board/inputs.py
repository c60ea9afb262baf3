"""Reading the planner's files from the board's own copies of them."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from simline.board.draft import FILE_ROLES, InputFile, Inputs
from simline.board.saved_work import SavedWork
from simline.errors import InputError
from simline.files.grids.sources import is_workbook, read_bytes
from simline.files.output.template import write_template
from simline.files.published.roadef import roadef_folder
from simline.files.source import Source, files_among, read_sequence, read_source
from simline.scenario.policy import policy_named
from simline.scenario.settings import SETTINGS
from simline.support.notices import Notice, collecting
from simline.support.wording import listed

# A file's role is first taken from its name. The page shows it, and the planner can correct it.
_ROLE_BY_NAME = {
    r"^(ratios|paint_batch_limit|optimization_objectives)\.txt$": "part",
    "rule": "rules",
    "shift": "shifts",
    "stoppage": "stoppages",
    "yesterday|before": "before",
    "^sequence": "sequence",
    "order|demand": "orders",
}


class Day(NamedTuple):
    """What the files and their arguments say."""

    source: Source
    sequence: list[str]  # the current one
    policy: str


def added(work: SavedWork, name: str, data: bytes, role: str = "") -> InputFile:
    """Save a copy of a file, and return its entry."""
    roles = (role for words, role in _ROLE_BY_NAME.items() if re.search(words, name.lower()))
    return InputFile(_plain_name(name), work.keep_input(data), role or next(roles, "day"))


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


def read(work: SavedWork, inputs: Inputs) -> Day:
    """Return the day that these inputs describe."""
    arguments = {name: _value(name, value) for name, value in inputs.arguments.items()}
    policy = policy_named(arguments.pop("policy", None) or "abandon").name
    with _copies(work, inputs) as (paths, without_folder):
        day = paths.pop("day", None) or paths.pop("orders", None)
        if day is None:
            raise InputError("one of the files must hold the work, or the orders and their times")
        _refuse_paths(arguments, day)
        sequence_file = paths.pop("sequence", None)
        source = read_source(day, **arguments | paths)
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
    return Day(source, sequence or source.scenario.current_sequence, policy)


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


def _value(name: str, value: Any) -> Any:
    """Return an argument as `load` takes it. The page sends what was typed."""
    if name == "lots":
        return bool(value)
    if name == "total" and isinstance(value, str) and value.strip().isdecimal():
        return int(value)
    if not isinstance(value, str) or name not in SETTINGS or SETTINGS[name].kind == "range":
        return value
    try:
        return float(value)
    except ValueError:
        raise InputError(f"{name.replace('_', ' ')}: {value[:60]!r} is not a number") from None


def _plain_name(name: str) -> str:
    """Return a name that is safe as the last part of a path, on any system."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*\ud800-\udfff]', "_", name)[-60:].strip(". ") or "file"


def _reworded(text: str, folders: re.Pattern[str]) -> Notice:
    notice = text if isinstance(text, Notice) else Notice(text)
    return Notice(folders.sub("", notice), notice.kind, choices=notice.choices, topic=notice.topic)
