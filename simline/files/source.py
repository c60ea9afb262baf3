"""What a job starts from: a scenario, read if need be, and changed as the arguments say."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack

from simline.errors import InputError
from simline.files.reading import read_scenario
from simline.scenario import Scenario
from simline.support.time_units import seconds_in

if TYPE_CHECKING:
    from pandas import DataFrame


class SourceArguments(TypedDict, total=False):
    """Those of `load`, and three of `Scenario`. `None` is the same as leaving one out."""

    sheet: str | int | None
    exclude: list[str] | tuple[str, ...] | None
    decimal: str | None
    encoding: str | None
    window: Any
    cycle_time: float | None
    cv: Any
    distribution: str | None
    time_unit: str | None


_AFTER_READING = ("cv", "distribution", "time_unit")
_FOR_TABLES = ("sheet", "exclude", "decimal", "encoding")


class Source(NamedTuple):
    """A scenario, where it came from, and what the user should know about how it was read."""

    scenario: Scenario
    title: str = "The day"
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # which no result may overwrite


def read_source(
    source: "str | os.PathLike[str] | DataFrame | Scenario | Source",
    **arguments: Unpack[SourceArguments],
) -> Source:
    changes: dict[str, Any] = {key: value for key, value in arguments.items() if value is not None}
    files = [Path(item) for item in (source, *changes.values()) if _is_path(item)]
    if isinstance(source, Scenario):
        source = Source(source)
    if not isinstance(source, Source):
        reading = {key: changes.pop(key) for key in list(changes) if key not in _AFTER_READING}
        scenario, notices = read_scenario(source, **reading)
        title = (files[0].name or str(source)) if _is_path(source) else "The table"
        source = Source(scenario, title, tuple(notices))
    elif misplaced := [key for key in changes if key in _FOR_TABLES]:
        raise InputError(f"{misplaced[0]} is for reading a table, and none is given")
    _refuse_other_unit(changes.get("time_unit"), source)
    scenario = source.scenario.replace(**changes) if changes else source.scenario
    return source._replace(scenario=scenario, files=(*source.files, *files))


def _is_path(item: object) -> bool:
    return isinstance(item, str | os.PathLike) and os.path.exists(item)  # noqa: PTH110 - never raises


def _refuse_other_unit(unit: str | None, source: Source) -> None:
    own = source.scenario.time_unit
    if unit and seconds_in(own) is not None and seconds_in(unit) not in (None, seconds_in(own)):
        raise InputError(
            f"{source.title}: its times are in {own}, and --time-unit {unit} "
            "would rename them without converting them"
        )
