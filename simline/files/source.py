"""What a run starts from: a scenario, read if need be, and changed as the arguments say."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from simline.errors import InputError, Place
from simline.files.line_settings import checked_time_unit
from simline.files.options import READING_OPTIONS, Options
from simline.files.reading import read_day
from simline.files.sequences.reader import load_sequence
from simline.files.table.roles import Column
from simline.files.tasks.sheet import TaskSheet
from simline.files.work import ProductTimes
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.support.arguments import argument
from simline.support.notices import collecting

if TYPE_CHECKING:
    from pandas import DataFrame


LEVEL_STANDS_IN = "The table has no current sequence, so `level` stands in for it."


class Source(NamedTuple):
    """A scenario, where it came from, and what the user should know about how it was read."""

    scenario: Scenario
    title: str = "The day"
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()  # which no result may overwrite
    columns: tuple[Column, ...] = ()  # of the work and the order book, with their roles
    product_times: ProductTimes | None = None  # if the work is such a table, apart from the orders
    day: str | None = None  # that `demand` picked
    has_cycle_time: bool = True  # or else the sum of the tasks' times stands in for it
    task_sheet: TaskSheet | None = None  # the table of the tasks, if they were read from one
    overridden: tuple[str, ...] = ()  # the settings of the line that arguments gave


Origin: TypeAlias = "str | os.PathLike[str] | DataFrame | Scenario | Source"


def read_source(
    origin: Origin,
    *,
    fallback_begin: Any = None,
    seed: Any = 0,
    to_balance: Any = False,
    **arguments: Any,
) -> Source:
    """Return the source that a path or a DataFrame holds, or a ready one with changes.

    The arguments are those of `load`. `fallback_begin` serves shifts that come without a `begin`,
    and `seed` decides which orders `share` repeats. `to_balance` says that a table is a task list
    that may lack stations, so that no column such as `side` is taken to name them.
    """
    given = {name: value for name, value in arguments.items() if value is not None}
    files = files_among(origin, *given.values())
    if not isinstance(origin, Scenario | Source):
        options = replace(
            Options.of(given), fallback_begin=fallback_begin, seed=seed, to_balance=to_balance
        )
        day, notices = read_day(origin, options)
        title = (Path(origin).name or str(origin)) if files_among(origin) else "The table"
        source = Source(day.scenario, title, notices, files, day=options.demand)
        return source._replace(overridden=tuple(options.line), **day._asdict())

    for option in READING_OPTIONS:
        if option.group == "table" and option.name in given:
            raise InputError(f"{argument(option.name)} is for reading a table, and none is given")
    source = Source(origin) if isinstance(origin, Scenario) else origin
    checked_time_unit(given.get("time_unit"), source.scenario.time_unit, Place(source.title))
    if "shifts" in given and source.scenario.begin is None:
        given.setdefault("begin", fallback_begin)
    if "cycle_time" in given and not source.has_cycle_time:
        given.setdefault("window", given["cycle_time"])
        source = source._replace(has_cycle_time=True)
    if "tasks" in given:
        source = source._replace(task_sheet=None)
    scenario, shares = source.scenario, given.pop("share", None)
    with collecting() as new:
        scenario = scenario.replace(**given) if given else scenario
        scenario = scenario.with_shares(shares, seed) if shares else scenario
    source = source._replace(notices=(*source.notices, *new), files=source.files + files)
    return source._replace(scenario=scenario)


def read_sequence(
    given: Iterable[str] | os.PathLike[str] | None, scenario: Scenario, day: str | None = None
) -> list[str] | None:
    """Return the sequence in a list of names, in a text such as "A,B,A", or in a file."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and os.path.isfile(given)):  # noqa: PTH113
        return load_sequence(given, scenario, day=day)
    try:
        return None if given is None else scenario.names_of(rows_of(scenario, given))
    except InputError:
        is_word = isinstance(given, str) and "," not in given and given not in scenario.products
        if is_word and Path(str(given)).suffix:
            raise InputError(f"{given}: there is no such sequence file") from None
        raise


def files_among(*given: object) -> tuple[Path, ...]:
    """Return the arguments that are the paths of existing files."""
    # Unlike `Path`, `os.path` does not raise for a long text, such as a list of names.
    paths = (item for item in given if isinstance(item, str | os.PathLike))
    return tuple(Path(path) for path in paths if os.path.lexists(path))
