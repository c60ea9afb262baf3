"""From the argument `tasks` to a checked list: a whole new one, or changes to some tasks."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from simline.errors import InputError
from simline.scenario.tasks.task import NO_TASKS, WHOLE_LINE, Task, TaskList
from simline.support.frames import plain_records
from simline.support.limits import MAX_TASKS, MAX_TIME
from simline.support.wording import quoted, unknown

_BETWEEN_NAMES = re.compile(r"\s*[|,;]\s*")


def names_in(text: str) -> tuple[str, ...]:
    """Return the names in a cell that has | or commas between them."""
    return tuple(filter(None, _BETWEEN_NAMES.split(text.strip())))


def task_list(given: Any, old: TaskList = NO_TASKS) -> TaskList:
    """Return the tasks in a DataFrame or a list, or `old` with the changes that a mapping names."""
    if given is None or isinstance(given, TaskList):
        return given or NO_TASKS
    if isinstance(given, Mapping):
        return old.with_tasks(_changed(old, given))
    if hasattr(given, "iloc"):
        given = plain_records(given)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(
            "`tasks=` is a list of tasks or a DataFrame; `load` reads them from a file"
        )
    rows = list(given)
    has_after = any(isinstance(row, Mapping) and "after" in map(_field, row) for row in rows)
    tasks = old.with_tasks(
        (_task(row._asdict() if isinstance(row, Task) else row) for row in rows),
        ["after"] if has_after else [],
    )
    if len(tasks) > MAX_TASKS:
        raise InputError(f"{len(tasks):,} tasks are more than the limit of {MAX_TASKS:,}")
    return tasks


def stations_for(tasks: TaskList, given: Iterable[str] | None) -> list[str]:
    """Return the given stations, or else the tasks' own. Refuse a task that is at none of them."""
    stations = [] if given is None else list(given)
    if stations in ([], [WHOLE_LINE]):
        if not tasks.has_stations:
            return [WHOLE_LINE]
        stations = list(dict.fromkeys(task.station for task in tasks if task.station))
    known = set(stations)
    for task in (task for task in tasks if task.station not in known):
        if not task.station:
            raise InputError(f"the task {quoted(task.name)} has no station")
        cause = unknown("station", task.station, stations)
        raise InputError(f"the task {quoted(task.name)} is at an {cause}")
    return stations


def _changed(old: TaskList, changes: Mapping[Any, Any]) -> list[Task]:
    counts, by_name = Counter(task.name for task in old), {str(k): v for k, v in changes.items()}
    for name, change in by_name.items():
        if not counts[name]:
            cause = unknown("task", name, counts) if old else "this scenario has no task list"
            raise InputError(f"`tasks=`: {cause}")
        if counts[name] > 1:
            raise InputError(
                f"`tasks=`: {counts[name]} tasks are called {quoted(name)}, so give the whole list"
            )
        if not isinstance(change, Mapping):
            example = {name: {"station": old[0].station}}
            raise InputError(f"`tasks=` takes the fields that change, as in {example}")
    return [_task(t._asdict() | by_name[t.name]) if t.name in by_name else t for t in old]


def _task(row: Any) -> Task:
    """Return the task that a mapping describes."""
    if not isinstance(row, Mapping):
        raise InputError(f"`tasks=`: a task is a mapping of its fields, not {row!r:.60}")
    cells = {_field(key): v for key, v in row.items() if v is not None}
    name = str(cells.get("name", ""))
    for key in cells.keys() - Task._fields:
        raise InputError(f"the task {quoted(name)} has an {unknown('field', key, Task._fields)}")
    if "time" not in cells:
        raise InputError(f"the task {quoted(name)} has no time")
    texts = {key: str(cells.get(key, "")).strip() for key in ("station", "when", "side", "group")}
    lists = {key: _names(cells.get(key, ())) for key in ("products", "after", "allowed")}
    time = cells["time"]
    if isinstance(time, Mapping):
        time = {str(product): _time(name, each) for product, each in time.items()}
    else:
        time = _time(name, time)
    fields: dict[str, Any] = {**texts, **lists, "fixed": bool(cells.get("fixed"))}
    return Task(name, time=time, **fields)


def _field(key: str) -> str:
    return {"task": "name", "predecessors": "after"}.get(key, key)


def _names(given: Any) -> tuple[str, ...]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(map(str, given)) if is_list else names_in(str(given))


def _time(name: str, given: Any) -> float:
    if not (isinstance(given, Real) and 0 <= float(given) <= MAX_TIME):
        wanted = f"a number from 0 to {MAX_TIME:,}"
        raise InputError(f"the time of the task {quoted(name)} must be {wanted}, not {given!r:.60}")
    return float(given)
