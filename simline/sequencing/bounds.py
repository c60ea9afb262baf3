"""The lower bounds of one `solve`, from counting and from what its steps have proven."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from simline.analytic.bounds import least_stop_time
from simline.analytic.rules import least_violations
from simline.analytic.rules.counter import count_rule
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import HARD
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import AGAINST_MOVES, RankedObjective, lost_work_row

_COUNTING_SHARE, _LEAST_COUNTING = 0.25, 0.2  # of the time limit, and in seconds


class Bounds:
    """Bounds for sequences that begin with the kept units. They rise with the incumbents'."""

    def __init__(
        self,
        open_problem: OpenProblem,
        plain: Incumbent[int],
        ranked: Mapping[LineObjective, tuple[RankedObjective, Incumbent[Score]]],
    ) -> None:
        self._open_problem, self._plain, self._ranked = open_problem, plain, ranked
        seconds = max(_LEAST_COUNTING, _COUNTING_SHARE * plain.settings.time_limit)
        self.rules = least_violations(
            open_problem.scenario,
            open_problem.kept,
            open_problem.current,
            lambda: plain.seconds > seconds or plain.settings.is_stopped,
        )
        pairs = zip(open_problem.scenario.applied_rules, self.rules, strict=True)
        self._clash = any(bound.given_hard for each, bound in pairs if each.rule.is_hard)
        self._least = [each.violations if self._clash else each.given_hard for each in self.rules]

    @cached_property
    def current_is_best(self) -> bool:
        """Whether a rule lets no unit move, and nothing that ranks as high could gain by a move."""
        scenario, current = self._open_problem.scenario, self._open_problem.current
        sought = [
            (each, least)
            for each, least in zip(scenario.applied_rules, self._least, strict=True)
            if each.rule.weight
        ]
        ranks = [each.rule.priority for each, _ in sought if self._forbids_moves(each)]
        if not ranks:
            return False
        rank_of_loss, weight_of_loss = lost_work_row(scenario)
        if scenario.stations and weight_of_loss and rank_of_loss <= min(ranks):
            return False
        return all(
            count_rule(each, current, current).violations <= least
            for each, least in sought
            if each.rule.priority <= min(ranks)
        )

    def _forbids_moves(self, each: AppliedRule) -> bool:
        day = self._open_problem
        covers_all = each.first <= len(day.kept) and each.end >= len(day.current)
        selects_all = bool((each.group[day.open] != UNSELECTED).all())
        return (
            each.rule.rule in AGAINST_MOVES and not each.rule.count and covers_all and selects_all
        )

    @property
    def plain_cost(self) -> Fraction:
        """The bound on the standard cost that the plain problem gives."""
        return self._open_problem.for_day(self._plain.bound)

    def on_line(self, line_objective: LineObjective) -> Fraction | None:
        """Return a bound on a line objective that holds whatever the rules, or `None`."""
        scenario = self._open_problem.scenario
        if line_objective.varies:
            return None
        least: Fraction | None = self.plain_cost
        if line_objective.policy_record.stops_belt:
            least = Fraction(least_stop_time(scenario), scenario.line.per_unit)
        elif line_objective.policy_record.hands_over and scenario.walk.any():
            least = None  # skipping a unit spares its walk, so it may cost less than abandoning
        if line_objective in self._ranked and not scenario.applied_rules:
            proven, *later = self._ranked[line_objective][1].bound
            if proven and not later:
                return max(least or Fraction(0), proven)
        return least

    def by_priority(self, objective: RankedObjective) -> Score:
        """Return a lower bound for each priority, which holds where the earlier ones are met."""
        last = [priority.loss for priority in objective.priorities if priority.loss][-1:]
        least = self.on_line(objective.line_objective) or Fraction(0)
        score = objective.score(self._least, lambda loss: least if loss is last[0] else Fraction(0))
        return _with_one_hard_violation(objective, score) if self._clash else score


def _with_one_hard_violation(objective: RankedObjective, score: Score) -> Score:
    """Raise the last of the hard priorities to one violation, unless an earlier one has it."""
    hard = [each for each in objective.priorities if each.rank <= HARD and each.rules]
    last = next(n for n, each in enumerate(objective.priorities) if each is hard[-1])
    if any(score[:last]):
        return score
    return (*score[:last], max(score[last], min(hard[-1].rules.values())), *score[last + 1 :])
