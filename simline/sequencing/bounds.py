"""The lower bounds of one `solve`, from counting and from what its steps have proven."""

from collections.abc import Mapping
from fractions import Fraction

from simline.analytic.bounds import least_stop_time
from simline.analytic.rules import least_violations
from simline.scenario.rules.rule import HARD
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import RankedObjective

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
        pairs = zip(objective.rules, self.rules, strict=True)
        clash = any(bound.given_hard for each, bound in pairs if each.rule.is_hard)
        counts = [bound.violations if clash else bound.given_hard for bound in self.rules]
        last = [priority.loss for priority in objective.priorities if priority.loss][-1:]
        least = self.on_line(objective.line_objective) or Fraction(0)
        score = objective.score(counts, lambda loss: least if loss is last[0] else Fraction(0))
        if clash:
            score = _with_one_hard_violation(objective, score)
        return _with_current_order_forced(objective, score)


def _with_one_hard_violation(objective: RankedObjective, score: Score) -> Score:
    """Raise the last of the hard priorities to one violation, unless an earlier one has it."""
    hard = [each for each in objective.priorities if each.rank <= HARD and each.rules]
    last = next(n for n, each in enumerate(objective.priorities) if each is hard[-1])
    if any(score[:last]):
        return score
    return (*score[:last], max(score[last], min(hard[-1].rules.values())), *score[last + 1 :])


def _with_current_order_forced(objective: RankedObjective, score: Score) -> Score:
    """Raise the bound to the current sequence's score, if a rule lets no unit move from there."""
    rows, kept = objective.open_problem.open, len(objective.open_problem.kept)
    for number, priority in enumerate(objective.priorities):
        for each in (objective.rules[rule] for rule in priority.rules):
            forbids_moves = each.rule.rule in ("keep order", "stay") and not each.rule.count
            covers_all = each.first <= kept and each.end >= kept + len(rows)
            if forbids_moves and covers_all and (each.group[rows] != UNSELECTED).all():
                current = objective.cost(objective.current)
                return current if current[: number + 1] <= (*score[:number], 0) else score
    return score
