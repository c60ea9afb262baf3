"""What a search for a balance is given, and what it hands to the judging."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from simline.balancing.constraints import Constraints
from simline.balancing.layout import Assignment, StationLayout
from simline.balancing.workload import Workload


class BalancingProblem(NamedTuple):
    """The days, the stations and the constraints of one search."""

    workload: Workload  # of the days that the search sees
    foresees: bool  # whether the balance is judged on other days
    layout: StationLayout
    constraints: Constraints
    limit: int  # on the moves
    tolerance: float  # what a unit may cost on a line with fewer stations or a shorter cycle
    report: Callable[[str], None]  # takes a few words on how far the search has come

    @property
    def given(self) -> Assignment | None:
        """The given balance on the given stations, if the tasks have any."""
        if not self.constraints.has_homes:
            return None
        line = self.workload.days[0]
        is_given = np.isin(self.layout.stations, line.stations)
        return Assignment(self.constraints.home, is_given, line.cycle_time)

    @property
    def bearable_cost(self) -> float:
        """The tolerance for a whole day."""
        return self.tolerance * self.workload.units.mean()


class Proposal(NamedTuple):
    """What a search has found."""

    best: Assignment
    fallbacks: tuple[Assignment, ...] = ()  # ever more cautious, in case the best does not hold
    smaller: tuple[Assignment, ...] = ()  # balances with fewer moves, for the trade-off
    bound: float = 0  # on what was sought, if the search has proven one
