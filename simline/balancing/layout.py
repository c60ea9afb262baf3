"""The stations that a balance may use, and the scenario that follows from a balance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.sides import side_of
from simline.files.vocabulary import meaning, mentions_total
from simline.scenario import Scenario
from simline.scenario.rules.selection import plain
from simline.scenario.settings import PER_STATION, SETTINGS
from simline.scenario.tasks import Task
from simline.support.notices import collecting
from simline.support.ticks import Ints
from simline.support.wording import listed, quoted, unknown


class Assignment(NamedTuple):
    """A balance, in the numbers of a `StationLayout`."""

    stations: Ints  # of each task
    is_open: np.ndarray  # for each station
    cycle_time: float


@dataclass(frozen=True)
class StationLayout:
    """The given stations and the opened ones, in the line's order. Closed ones keep their place."""

    stations: tuple[str, ...]
    like: Ints  # for each, the given station whose settings it has
    stretch: Ints  # a number that stations side by side share
    is_open: np.ndarray

    @classmethod
    def of(
        cls, scenario: Scenario, opened: Mapping[str, str], closed: Iterable[str]
    ) -> "StationLayout":
        """Return a line with new stations, each after an old one, and with some closed."""
        names, like = list(scenario.stations), list(range(len(scenario.stations)))
        stretch = scenario.stretch_of.tolist()
        for new, after in opened.items():
            if not new.strip() or plain(new) in map(plain, names):
                raise InputError(f"`open=`: a new station needs a new name, not {quoted(new)}")
            if meaning(new) in SETTINGS or mentions_total(new):
                raise InputError(
                    f"`open=`: in a table, {quoted(new)} would not be read as a station"
                )
            model = _find(after, names, "`open=`: ")
            place = model + stretch[model:].count(stretch[model])  # after all that are beside it
            names.insert(place, new.strip())
            like.insert(place, like[model])
            stretch[place:] = [each + 1 for each in stretch[place - 1 :]]
        is_open = np.ones(len(names), bool)
        is_open[[_find(name, names, "`close=`: ") for name in closed]] = False
        if not is_open.any():
            raise InputError("`close=` leaves no station")
        return cls(tuple(names), np.array(like), np.array(stretch), is_open)

    @classmethod
    def of_new_stations(cls, count: int) -> "StationLayout":
        """Return a line of equal stations, for a list that has none yet."""
        names = tuple(f"S{number:02}" for number in range(1, count + 1))
        return cls(names, np.zeros(count, np.int64), np.arange(count), np.ones(count, bool))

    @cached_property
    def number(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.stations)}

    @cached_property
    def has_neighbour(self) -> np.ndarray:
        """For each station, whether another is beside it."""
        return np.bincount(self.stretch)[self.stretch] > 1

    @cached_property
    def sides(self) -> np.ndarray:
        """Each station's side by its name: "L", "R", or "" if that does not tell."""
        return np.array([side_of(name) for name in self.stations])

    def named_by(self, entries: Sequence[str]) -> np.ndarray:
        """Return whether names and ranges such as S03..S07 hold each station. None hold all."""
        named = np.full(len(self.stations), not entries)
        for entry in entries:
            ends = [entry] if entry in self.number else entry.split("..", 1)
            numbers = [
                self.number[end] if end in self.number else _find(end, self.stations)
                for end in ends
            ]
            named[min(numbers) : max(numbers) + 1] = True
        return named

    def line_of(self, scenario: Scenario, assignment: Assignment) -> Scenario:
        """Return an order book of the given line on the line that a balance makes of it."""
        tasks = scenario.tasks.with_tasks(
            self._placed(task, station, assignment.is_open)
            for task, station in zip(scenario.tasks, assignment.stations.tolist(), strict=True)
        )
        kept = np.flatnonzero(assignment.is_open)
        names = [self.stations[station] for station in kept]
        with collecting():  # the findings tell of jobs that are too long
            if assignment.cycle_time != scenario.cycle_time:
                scenario = scenario.replace(cycle_time=assignment.cycle_time, scale_windows=True)
            if tuple(names) == scenario.stations:
                return scenario.replace(tasks=tasks)
            try:
                return scenario.replace(tasks=tasks, **self._settings(scenario, kept))
            except InputError as error:  # such as a rule that names a closed station
                closed = [name for name in self.stations if name in {*scenario.stations} - {*names}]
                if closed:
                    raise InputError(f"with {listed(closed)} closed, {error}") from None
                raise

    def _placed(self, task: Task, station: int, is_open: np.ndarray) -> Task:
        """Return a task at its new station. Its `allowed` may name no station that is gone."""
        if task.allowed and not is_open.all():
            runs = [np.flatnonzero(self.named_by([entry]) & is_open) for entry in task.allowed]
            ends = [
                dict.fromkeys(self.stations[at] for at in run[[0, -1]]) for run in runs if len(run)
            ]
            task = task._replace(allowed=tuple(map("..".join, ends)))
        return task._replace(station=self.stations[station])

    def _settings(self, scenario: Scenario, kept: Ints) -> dict[str, Any]:
        """Return all that a scenario holds by station, for some of these stations."""
        names = [self.stations[at] for at in kept]
        like, stretch = self.like[kept], self.stretch[kept]
        given, count = scenario.given_settings(), len(scenario.stations)
        settings: dict[str, Any] = {n: np.broadcast_to(given[n], count)[like] for n in PER_STATION}
        shares_with_next = np.append(np.diff(stretch) == 0, False)
        settings["beside"] = np.roll(shares_with_next, 1).astype(int)
        # A buffer keeps its place on the belt, and an overlap stays only where it can be.
        is_given = np.isin(self.stations, scenario.stations)
        buffers = np.add.reduceat(scenario.buffer[self.like] * is_given, kept)
        settings["buffer"] = buffers * (~shares_with_next & (kept < kept[-1]))
        settings["fill"] = np.where(
            settings["fill"] <= settings["buffer"], settings["fill"], np.inf
        )
        is_in_group = shares_with_next | (settings["beside"] > 0)
        fits_next = settings["overlap"] < np.roll(settings["window"], -1)
        fits_next &= ~np.roll(is_in_group, -1) & (settings["buffer"] == 0)
        settings["overlap"] = settings["overlap"] * fits_next
        gone = set(scenario.stations) - set(names)
        settings["stoppages"] = [row for row in scenario.stoppages if row.station not in gone]
        if scenario.observed:
            settings["observed"] = scenario.observed.renamed({name: name for name in names})
        return settings | {"stations": names}


def _find(name: str, stations: Sequence[str], where: str = "") -> int:
    for spelling in (str.strip, plain):
        if (wanted := spelling(str(name))) in (spelt := [*map(spelling, stations)]):
            return spelt.index(wanted)
    raise InputError(where + unknown("station", name, stations))
