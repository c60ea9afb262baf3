"""What a job starts from: a scenario, read if need be, and changed as the arguments say."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypedDict, Unpack

from simline.errors import InputError
from simline.files.reading import read_scenario
from simline.files.sequences.reader import load_sequence
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.support.time_units import seconds_in

if TYPE_CHECKING:
    from pandas import DataFrame


class SourceArguments(TypedDict, total=False):
    """Those of `load`, and three of `Scenario`. `None` is the same as leaving one out."""

    sheet: str | int | None
    layout: str | None
    orders: "str | os.PathLike[str] | DataFrame | None"
    demand: str | None
    total: int | None
    instance: str | int | None
    exclude: Iterable[str] | None
    decimal: str | None
    encoding: str | None
    window: Any
    cycle_time: float | None
    overlap: Any
    teams: Any
    pool: int | None
    travel: float | None
    rules: Any
    before: Any
    cv: Any
    distribution: str | None
    time_unit: str | None


_AFTER_READING = ("cv", "distribution", "time_unit")
_FOR_TABLES = (
    "sheet",
    "layout",
    "orders",
    "demand",
    "total",
    "instance",
    "exclude",
    "decimal",
    "encoding",
)

LEVEL_STANDS_IN = "The table has no current sequence, so `level` stands in for it."


class Source(NamedTuple):
    """A scenario, where it came from, and what the user should know about how it was read."""

    scenario: Scenario
    title: str = "The day"
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # which no result may overwrite


Origin: TypeAlias = "str | os.PathLike[str] | DataFrame | Scenario | Source"


def read_source(origin: Origin, **arguments: Unpack[SourceArguments]) -> Source:
    changes: dict[str, Any] = {key: value for key, value in arguments.items() if value is not None}
    files = files_among(origin, *changes.values())
    if not isinstance(origin, Scenario | Source):
        reading = {key: changes.pop(key) for key in list(changes) if key not in _AFTER_READING}
        scenario, notices = read_scenario(origin, **reading)
        title = (Path(origin).name or str(origin)) if files_among(origin) else "The table"
        origin = Source(scenario, title, tuple(notices))
    elif misplaced := [key for key in changes if key in _FOR_TABLES]:
        raise InputError(f"{misplaced[0]} is for reading a table, and none is given")
    source = Source(origin) if isinstance(origin, Scenario) else origin
    _refuse_other_unit(changes.get("time_unit"), source)
    scenario = source.scenario.replace(**changes) if changes else source.scenario
    return source._replace(scenario=scenario, files=source.files + files)


def read_sequence(
    given: Iterable[str] | os.PathLike[str] | None, scenario: Scenario
) -> list[str] | None:
    """From a list of names, "A,B,A", or the path of a sequence file."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and os.path.isfile(given)):  # noqa: PTH113
        return load_sequence(given, scenario)
    try:
        return None if given is None else scenario.names_of(rows_of(scenario, given))
    except InputError:
        is_word = isinstance(given, str) and "," not in given and given not in scenario.products
        if is_word and Path(str(given)).suffix:
            raise InputError(f"{given}: there is no such sequence file") from None
        raise


def files_among(*given: object) -> tuple[Path, ...]:
    """Unlike `Path`, `os.path` takes a long list of names for no path, and does not raise."""
    paths = (item for item in given if isinstance(item, str | os.PathLike))
    return tuple(Path(path) for path in paths if os.path.lexists(path))


def _refuse_other_unit(unit: str | None, source: Source) -> None:
    own = source.scenario.time_unit
    if unit and seconds_in(own) is not None and seconds_in(unit) not in (None, seconds_in(own)):
        raise InputError(
            f"{source.title}: its times are in {own}, and --time-unit {unit} "
            "would rename them without converting them"
        )
