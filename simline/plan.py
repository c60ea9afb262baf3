"""The plan: a sequence, its cost, and the proof of how good it is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from simline.support import notebook
from simline.support.wording import counted, figure, number, some

if TYPE_CHECKING:
    from simline.scenario.calendar import Timetable

HARD_RULES = "hard rules"  # the topic of a plan's notices on why hard rules are broken


def given_kept(units: int) -> str:
    """Return the clause that a claim needs if it takes the first units as they are."""
    return f", given {counted(units, 'kept unit')}" if units else ""


def joined(parts: Sequence[str], word: str = "and") -> str:
    """Return the parts as "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


class Milestone(NamedTuple):
    """The best cost and the lower bound at one moment of solving."""

    seconds: float
    cost: float
    lower_bound: float


class Objective(NamedTuple):
    """The line's figure that was minimised after the rules. A mean is over days no search saw."""

    name: str  # "cost", "cost under skip", "stop time", "mean cost" and so on
    value: float
    current: float  # of the current sequence
    lower_bound: float | None  # `None` where there is none
    optimal: bool
    saving_interval: tuple[float, float] | None = None  # of a mean: paired, 95%
    days: int = 0  # over which a mean was taken


class RuleOutcome(NamedTuple):
    """How often a sequence breaks one rule."""

    name: str
    rule: str
    priority: int | str  # "hard", or a number from 1
    violations: int
    current_violations: int


@dataclass(frozen=True, repr=False)
class Plan:
    """What `solve` returns. Costs are for the whole day, at standard times, under `abandon`."""

    sequence: list[str]
    cost: float
    lower_bound: float
    optimal: bool  # true only when proven
    method: str
    seconds: float  # solving alone, without compilation
    current_cost: float  # of the current sequence
    interrupted: bool  # by Ctrl-C or `stop`; the plan is then the best so far
    history: tuple[Milestone, ...]
    kept: int = 0  # units at the front that had to stay; the bound and the proof take them as given
    rules: tuple[RuleOutcome, ...] = ()  # in the table's order
    objective: Objective | None = None  # `solve` always sets it
    notices: tuple[str, ...] = ()  # what the method ignored, and why a hard rule cannot hold
    has_pool: bool = False  # the objective had a limited pool, so unfinished work ranked before it
    rules_alone: bool | None = None  # if only the rules were sought, whether they are proven
    left_out: tuple[str, ...] = ()  # disturbances of the line, such as "breakdowns"
    kept_violations: tuple[int, ...] = ()  # per rule, those among the kept units alone
    timetable: "Timetable | None" = field(default=None, compare=False)  # with a calendar

    @property
    def hard_rules_kept(self) -> bool:
        """Whether every hard rule holds, apart from violations among the kept units alone."""
        pairs = zip(self.rules, self.kept_violations or [0] * len(self.rules), strict=True)
        return not any(rule.violations > kept for rule, kept in pairs if rule.priority == "hard")

    @property
    def gap(self) -> float:
        """How far the cost is above the lower bound, and so at most above the optimum."""
        return round(self.cost - self.lower_bound, 12)

    @property
    def saving(self) -> float:
        """How much less the plan costs than the current sequence."""
        return round(self.current_cost - self.cost, 12)

    @property
    def verdict(self) -> str:
        """What is proven of the standard cost, in words."""
        standard = Objective("cost", self.cost, self.current_cost, self.lower_bound, self.optimal)
        return self._claim(standard, has_pool=False)

    @property
    def own_objective(self) -> Objective | None:
        """The objective, unless that is the standard cost."""
        return None if self.objective is None or self.objective.name == "cost" else self.objective

    @property
    def proof(self) -> str:
        """What is proven of the objective that the plan was sought for, in words."""
        own = self.own_objective
        return self._claim(own, self.has_pool) if own else self.verdict

    def _claim(self, objective: Objective, has_pool: bool) -> str:
        name, value, _, bound, optimal, *_ = objective
        first = ["the rules"] * bool(self.rules) + ["unfinished work"] * has_pool
        if self.rules_alone is not None and value:  # lost work has the weight 0
            least = "proven least" if self.rules_alone else "not proven least"
            claim = f"not sought; the violations are {least}"
        elif self.rules_alone is not None:
            claim = "proven optimal for the rules" if self.rules_alone else "not proven optimal"
        elif optimal:
            together = f" for {joined([*first, f'the {name}'])} together"
            claim = "proven optimal" + (together if first else "")
        elif bound is None:
            return "not proven optimal: there is no lower bound"
        elif not first:
            claim = f"at most {number(round(value - bound, 12))} above the optimum"
        elif value > bound:
            claim = "not proven optimal"
        else:
            less = "fewer violations" if self.rules else "less unfinished work"
            claim = f"the least of any sequence, though {less} may be possible"
        if self.left_out and self.rules_alone is None:
            claim += f", on one belt without {joined(self.left_out, 'or')}"
        return claim + given_kept(self.kept)

    def __str__(self) -> str:
        own = self.own_objective
        value = f"{own.name} {figure(own.value)}" if own else f"cost {number(self.cost)}"
        said = f"{value} by {self.method}, {self.proof}"
        if self.rules:
            broken = counted(sum(rule.violations for rule in self.rules), "violation")
            pairs = zip(self.rules, self.kept_violations, strict=False)
            if kept := sum(count for rule, count in pairs if rule.priority == "hard"):
                broken += f" ({kept:,} of hard rules among the kept units)"
            said = f"{broken}{'' if self.hard_rules_kept else ', hard rules broken'}, {said}"
        return said

    def __repr__(self) -> str:
        return f"<Plan: {self}>"

    def _repr_html_(self) -> str:
        figures = ("cost", "lower_bound", "current_cost", "seconds")
        return notebook.card(
            f"Plan: {self}",
            {name: [getattr(self, name)] for name in figures}
            | {"sequence": [some(self.sequence, 20)]},
        )
