"""A plain check of a balance against its task list. It shares nothing with the search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from simline.files.sides import side_of
from simline.scenario.rules.selection import plain
from simline.scenario.tasks import Task
from simline.support.wording import listed, quoted


def breaches(
    tasks: Sequence[Task], balance: Sequence[str], stations: Sequence[str], stretch: Sequence[int]
) -> list[str]:
    """Return a clause for each constraint that a balance breaks.

    tasks: as they were given, with their old stations.
    balance: each task's station now.
    stretch: a number for each of the `stations`, which those side by side share.
    """
    stretch_of = dict(zip(stations, stretch, strict=True))
    place = {plain(name): at for at, name in enumerate(stations)}
    place |= {name: at for at, name in enumerate(stations)}
    shared = {each for before, each in pairwise(stretch) if before == each}
    old = {task.name: task.station for task in tasks}
    new = {task.name: station for task, station in zip(tasks, balance, strict=True)}

    def of_task(task: Task, station: str) -> Iterator[str]:
        has_moved = station != task.station
        if station != new[task.name]:
            yield f"and also at {quoted(new[task.name])}"
        if task.fixed and has_moved:
            yield f"but is fixed at {quoted(task.station)}"
        if task.allowed and not any(_holds(each, station, place) for each in task.allowed):
            yield f"but is allowed only at {listed(task.allowed)}"
        is_sided = task.side in ("L", "R") and stretch_of[station] in shared
        if is_sided and side_of(station) != task.side and (has_moved or side_of(station)):
            yield f"but needs the side {task.side}"
        for name in dict.fromkeys(task.after):
            is_beside = stretch_of[new[name]] == stretch_of[station] and new[name] != station
            if stretch_of[new[name]] > stretch_of[station]:
                yield f"but comes after {quoted(name)}, which is at {quoted(new[name])}"
            elif is_beside and (has_moved or new[name] != old[name]):
                yield f"but comes after {quoted(name)}, which is beside it"

    found, groups = [], defaultdict[str, dict[str, None]](dict)
    for task, station in zip(tasks, balance, strict=True):
        where = f"{quoted(task.name)} is at {quoted(station)}"
        found += [f"{where}, {what}" for what in of_task(task, station)]
        groups[task.group][station] = None
    for group, used in groups.items():
        if group and len(used) > 1:
            found.append(f"the group {quoted(group)} is spread over {listed(used)}")
    return list(dict.fromkeys(found))


def _holds(entry: str, station: str, place: dict[str, int]) -> bool:
    """Return whether a name, or a range such as S03..S07, holds a station."""
    names = [entry] if entry in place else [end.strip() for end in entry.split("..", 1)]
    ends = [place[name if name in place else plain(name)] for name in names]
    return min(ends) <= place[station] <= max(ends)
