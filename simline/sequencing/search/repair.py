"""When to repair a sequence that breaks rules, and from which start."""

from functools import cached_property

from simline.scenario.rules.rule import HARD
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.phase import Phase
from simline.sequencing.search.priorities import repair_phase
from simline.support.ticks import Ints


class Repair:
    """The mending of a start's *firm* priorities: the hard ones, or the first if none is hard.

    The usual phases do not see later priorities, and so undo whatever the start had achieved there.
    """

    def __init__(self, objective: RankedObjective, incumbent: Incumbent[Score]) -> None:
        self._objective = objective
        self._incumbent = incumbent
        self._was_tried = False
        self._firm = max(1, len([each for each in objective.priorities if each.rank <= HARD]))
        best = incumbent.current if incumbent.best is None else incumbent.best
        best_cost = objective.cost(best)
        # The original is whichever of the two has more to lose at the later priorities.
        starts = [(objective.cost(incumbent.current), incumbent.current), (best_cost, best)]
        self._original_cost, self._original = min(
            starts, key=lambda start: (self._missed(start[0]), start[0])
        )
        self.start = self._original if self._is_mended(best_cost) else best

    @cached_property
    def phase(self) -> Phase:
        """The phase that does the mending."""
        return repair_phase(self._objective, self._incumbent, self._firm)

    def is_due(self) -> bool:
        """Return whether to try now: once, and again while the best has lost what the start had."""
        priorities = self._objective.priorities
        if self._is_mended(self._original_cost) or len(priorities) == self._firm:
            return False
        if any(each.loss for each in priorities[: self._firm]):
            return False
        has_lost = self._missed(self._incumbent.cost) > self._missed(self._original_cost)
        return has_lost or not self._was_tried

    def ended_with(self, sequence: Ints) -> None:
        """Let the next repair go on from an unfinished one, and begin anew after a finished one."""
        self._was_tried = True
        is_finished = self._is_mended(self._objective.cost(sequence))
        self.start = self._original if is_finished else sequence

    def _is_mended(self, cost: Score) -> bool:
        return cost[: self._firm] <= self._incumbent.bound[: self._firm]

    def _missed(self, cost: Score) -> list[bool]:
        """Return for each later priority of rules whether this cost is above its bound."""
        priorities = self._objective.priorities
        later = [each for each in range(self._firm, len(priorities)) if not priorities[each].loss]
        return [cost[number] > self._incumbent.bound[number] for number in later]
