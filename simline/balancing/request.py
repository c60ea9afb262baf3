"""The arguments of `balance` that say what is wanted, checked against the task list."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import NamedTuple, get_args

from simline.balancing.layout import StationLayout
from simline.balancing.result import Sought
from simline.errors import InputError
from simline.files.source import Source
from simline.support.limits import MAX_STATIONS, MAX_TASKS, whole_number
from simline.support.wording import unknown


class Request(NamedTuple):
    """What is sought, and on which stations."""

    seek: Sought
    tolerance: float
    moves: int | None
    opened: Mapping[str, str] | None
    closed: str | Iterable[str] | None
    station_count: int | None
    no_precedence: bool

    def check(self, source: Source) -> None:
        """Refuse what cannot be answered for this source."""
        tasks = source.scenario.tasks
        if self.seek not in get_args(Sought):
            raise InputError(f"`seek=`: {unknown('goal', self.seek, get_args(Sought))}")
        if not (isinstance(self.tolerance, Real) and 0 <= self.tolerance < math.inf):
            raise InputError(f"`tolerance=` must be a number from 0 up, not {self.tolerance!r}")
        if self.tolerance and self.seek == "cost":
            raise InputError("`tolerance=` is for a `seek=` of stations or cycle-time")
        if not tasks:
            raise InputError(
                f"{source.title} has the stations' times, but no tasks that could be moved: "
                "balancing needs a task list, with the columns task, station, time and after"
            )
        if not (tasks.has_precedence or self.no_precedence):
            raise InputError(
                f"{source.title} has no column 'after' that says which tasks must be done first, "
                "so a new balance might be impossible to build. Add it, or give "
                "`no_precedence=True` if any order will do"
            )
        if not (source.has_cycle_time or self.seek == "cycle-time"):
            raise InputError(
                f"{source.title} has no cycle time: give `cycle_time=`, or let `seek=` find the "
                "shortest with cycle-time"
            )
        if tasks.has_stations and self.station_count is not None:
            raise InputError(
                "`station_count=` is for a list that has no stations yet; "
                "this one's change with `open=` and `close=`"
            )
        if not tasks.has_stations:
            self._check_for_new_line(source)

    def layout(self, source: Source) -> StationLayout:
        """Return the stations that a balance may use."""
        tasks = source.scenario.tasks
        if not tasks.has_stations:
            count = MAX_STATIONS if self.station_count is None else self.station_count
            return StationLayout.of_new_stations(
                whole_number(count, "`station_count=`", 1, MAX_STATIONS)
            )
        if not isinstance(self.opened, Mapping | None):
            raise InputError("`open=` maps each new station to the one before it: {'S9': 'S8'}")
        closed = [self.closed] if isinstance(self.closed, str | int) else self.closed or ()
        opened = {str(new): str(after) for new, after in (self.opened or {}).items()}
        return StationLayout.of(source.scenario, opened, map(str, closed))

    def limit(self, source: Source) -> int:
        """Return the most tasks that may be moved."""
        if self.moves is None:
            return len(source.scenario.tasks)
        return whole_number(self.moves, "`moves=`", 0, MAX_TASKS)

    def _check_for_new_line(self, source: Source) -> None:
        for name, given in (("moves", self.moves), ("open", self.opened), ("close", self.closed)):
            if given or given == 0:
                raise InputError(f"`{name}=` needs a given balance, and the tasks have no stations")
        if self.station_count is None and self.seek != "stations":
            raise InputError(
                f"the tasks of {source.title} have no stations yet: say how many there are with "
                "`station_count=`, or find the fewest with `seek='stations'`"
            )
