"""When to repair the current sequence, rather than search for a new one."""

from functools import cached_property

from simline.scenario.rules.rule import HARD
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.phase import Phase
from simline.sequencing.search.priorities import repair_phase
from simline.support.ticks import Ints


class Repair:
    """Mends the hard rules of a start, or its first priority if none is hard, and little else.

    The usual phases do not see later priorities, and so undo whatever the start had achieved there.
    """

    def __init__(self, objective: RankedObjective, incumbent: Incumbent[Score]) -> None:
        self._objective, self._incumbent = objective, incumbent
        self._firm = max(1, sum(each.rank <= HARD for each in objective.priorities))
        starts = [incumbent.current] + ([] if incumbent.best is None else [incumbent.best])
        costs = [objective.cost(start) for start in starts]
        chosen = min(range(len(starts)), key=lambda n: (self._missed(costs[n]), costs[n]))
        self._original = self.start = starts[chosen]
        self._cost, self._was_tried = costs[chosen], False

    @cached_property
    def phase(self) -> Phase:
        return repair_phase(self._objective, self._incumbent, self._firm)

    def is_due(self) -> bool:
        """Return whether to try now: once, and again while the best has lost what the start had."""
        firm, bound = self._firm, self._incumbent.bound
        has_loss = any(each.loss for each in self._objective.priorities[:firm])
        if has_loss or self._cost[:firm] <= bound[:firm] or firm == len(bound):
            return False
        is_first, self._was_tried = not self._was_tried, True
        return is_first or self._missed(self._incumbent.cost) > self._missed(self._cost)

    def ended_with(self, sequence: Ints) -> None:
        """Let the next repair go on from an unfinished one, and begin anew after a finished one."""
        is_finished = (
            self._objective.cost(sequence)[: self._firm] <= self._incumbent.bound[: self._firm]
        )
        self.start = self._original if is_finished else sequence

    def _missed(self, cost: Score) -> list[bool]:
        """Return for each later priority of rules whether this cost is above its bound."""
        priorities, bound = self._objective.priorities, self._incumbent.bound
        later = range(self._firm, len(priorities))
        return [cost[number] > bound[number] for number in later if not priorities[number].loss]
