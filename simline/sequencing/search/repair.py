"""When to repair a sequence that breaks rules, and from which start."""

from functools import cached_property

from simline.scenario.rules.rule import HARD
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.phase import Phase
from simline.sequencing.search.priorities import repair_phase
from simline.support.ticks import Ints


class Repair:
    """Mends the *firm* priorities of a start: the hard ones, or the first if none is hard.

    The usual phases do not see later priorities, and so undo whatever the start had achieved there.
    """

    def __init__(self, objective: RankedObjective, incumbent: Incumbent[Score]) -> None:
        self._objective, self._incumbent, self._was_tried = objective, incumbent, False
        self._firm = max(1, sum(each.rank <= HARD for each in objective.priorities))
        best = incumbent.current if incumbent.best is None else incumbent.best
        starts = [(objective.cost(start), start) for start in (incumbent.current, best)]
        self._cost, self._original = min(starts, key=lambda s: (self._missed(s[0]), s[0]))
        self.start = self._original if self._is_mended(starts[1][0]) else best

    @cached_property
    def phase(self) -> Phase:
        return repair_phase(self._objective, self._incumbent, self._firm)

    def is_due(self) -> bool:
        """Return whether to try now: once, and again while the best has lost what the start had."""
        priorities = self._objective.priorities
        if self._is_mended(self._cost) or len(priorities) == self._firm:
            return False
        if any(each.loss for each in priorities[: self._firm]):
            return False
        is_first, self._was_tried = not self._was_tried, True
        return is_first or self._missed(self._incumbent.cost) > self._missed(self._cost)

    def ended_with(self, sequence: Ints) -> None:
        """Let the next repair go on from an unfinished one, and begin anew after a finished one."""
        is_finished = self._is_mended(self._objective.cost(sequence))
        self.start = self._original if is_finished else sequence

    def _is_mended(self, cost: Score) -> bool:
        return cost[: self._firm] <= self._incumbent.bound[: self._firm]

    def _missed(self, cost: Score) -> list[bool]:
        """Return for each later priority of rules whether this cost is above its bound."""
        priorities, bound = self._objective.priorities, self._incumbent.bound
        later = range(self._firm, len(priorities))
        return [cost[number] > bound[number] for number in later if not priorities[number].loss]
