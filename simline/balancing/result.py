"""What `balance` returns: the new line, and what it costs beside the given one."""

from dataclasses import dataclass
from statistics import fmean
from typing import Literal, NamedTuple

import pandas as pd

from simline.files.source import Source
from simline.scenario import Scenario

Goal = Literal["cost", "stations", "cycle-time"]


class Replicated(NamedTuple):
    """The mean cost of a judged day whose times vary, with its 95% interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Balance:
    """What `balance` returns. A cost is that of a well-sequenced day, under `abandon`."""

    scenario: Scenario  # the whole order book on the new line, with the tasks' new stations
    source: Source  # what was given
    seek: Goal
    tolerance: float
    lower_bound: float  # on what was sought
    optimal: bool
    days: pd.DataFrame  # those that were judged: day, units, current_cost, cost
    searched_days: int  # how many other days the search saw; 0 if it saw the judged ones
    tradeoff: pd.DataFrame  # moves, cost, lowest, highest; its last row is this balance
    mean_times: tuple[float, ...]  # of each task per unit, in the mix that was asked for
    violations: tuple[float, float] | None  # of the plant's rules on a judged day: before, after
    replicated: tuple[Replicated | None, Replicated] | None  # before, after
    replications: int  # of each judged day
    operations_checked: int
    alarms: tuple[str, ...]  # why the new balance is not what was asked for
    findings: tuple[str, ...]  # what the given balance breaks, and what no balance can mend
    caveats: tuple[str, ...]  # what the search or the judging left out
    seconds: float  # of the search
    interrupted: bool

    @property
    def assignment(self) -> dict[str, str]:
        """Each task's station."""
        return {task.name: task.station for task in self.scenario.tasks}

    @property
    def moves(self) -> pd.DataFrame:
        """The tasks that change their station: task, from, to, time, when."""
        pairs = zip(self.source.scenario.tasks, self.scenario.tasks, strict=True)
        rows = [
            (old.name, old.station, new.station, old.longest_time, old.when)
            for old, new in pairs
            if old.station and old.station != new.station
        ]
        return pd.DataFrame(rows, columns=["task", "from", "to", "time", "when"])

    @property
    def moved(self) -> int:
        """How many tasks change their station."""
        return int(self.moves["task"].nunique())

    @property
    def cost(self) -> float:
        """The mean cost of the judged days."""
        return fmean(self.days["cost"])

    @property
    def current_cost(self) -> float | None:
        """That of the given balance, or `None` if the tasks had no stations."""
        costs = self.days["current_cost"]
        return None if costs.isna().any() else fmean(costs)

    @property
    def station_count(self) -> int:
        return len(self.scenario.stations)

    @property
    def cycle_time(self) -> float:
        return self.scenario.cycle_time
