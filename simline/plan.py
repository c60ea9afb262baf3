"""The plan: a sequence, its cost, and the proof of how good it is."""

from dataclasses import dataclass
from typing import NamedTuple

from simline.support import notebook
from simline.support.wording import counted, figure, number, some


def given_kept(units: int) -> str:
    """What a proof must add if it takes the first units as they are."""
    return f", given {counted(units, 'kept unit')}" if units else ""


class Milestone(NamedTuple):
    """The best cost and the lower bound at one moment of solving."""

    seconds: float
    cost: float
    lower_bound: float


class Objective(NamedTuple):
    """What was sought once the rules had their say. A mean is over days the search never saw."""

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
    interrupted: bool  # by Ctrl-C; the plan is then the best so far
    history: tuple[Milestone, ...]
    kept: int = 0  # units at the front that were held; the bound and the proof take them as given
    rules: tuple[RuleOutcome, ...] = ()  # in the table's order
    objective: Objective | None = None  # `solve` always sets it
    notices: tuple[str, ...] = ()  # what the method ignored, and why a hard rule cannot hold

    @property
    def hard_rules_kept(self) -> bool:
        return not any(rule.violations for rule in self.rules if rule.priority == "hard")

    @property
    def gap(self) -> float:
        """The cost is at most this much above that of any sequence."""
        return round(self.cost - self.lower_bound, 12)

    @property
    def saving(self) -> float:
        """How much less the plan costs than the current sequence."""
        return round(self.current_cost - self.cost, 12)

    @property
    def verdict(self) -> str:
        if self.optimal:
            gap = "proven optimal" + (" for the rules and the cost together" if self.rules else "")
        elif not self.rules:
            gap = f"at most {number(self.gap)} above the optimum"
        elif self.gap:
            gap = "not proven optimal"
        else:
            gap = "the least possible, but the violations may not be"
        return gap + given_kept(self.kept)

    def __str__(self) -> str:
        said = f"cost {number(self.cost)} by {self.method}, {self.verdict}"
        if self.objective and self.objective.name != "cost":
            name, value, _, bound, optimal, *_ = self.objective
            said = f"{name} {figure(value)} by {self.method}"
            if optimal:  # rules or unfinished work may have ruled out a lower value
                said += ", proven optimal" + ("" if bound == value else " with what ranks first")
        if self.rules:
            broken = counted(sum(rule.violations for rule in self.rules), "violation")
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
