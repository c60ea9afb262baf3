"""The plan: a sequence, its cost, and the proof of how good it is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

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


class Claim(NamedTuple):
    """What is proven of one figure of a sequence. All that simline says of a proof is `words`."""

    name: str  # of the figure, as in an `Objective`
    value: float
    bound: float | None
    is_proven: bool  # for all that was sought, taken together
    has_rules: bool = False  # they rank before the figure
    has_pool: bool = False  # unfinished work ranks before it
    is_sought: bool = True  # if not, only the rules were
    left_out: tuple[str, ...] = ()  # disturbances of the line
    kept: int = 0  # units at the front that are taken as given

    @property
    def is_of_a_mean(self) -> bool:
        return self.name.startswith("mean ")

    @property
    def words(self) -> str:
        """Words such as "proven optimal" or "at most 3 above the optimum", and for what."""
        if not self.is_sought:
            return self._of_the_rules_alone() + given_kept(self.kept)
        if self.bound is None and not self.is_proven:
            return "not proven optimal: there is no lower bound"
        without = f", on one belt without {joined(self.left_out, 'or')}" if self.left_out else ""
        return self._of_the_figure() + without + given_kept(self.kept)

    def _of_the_rules_alone(self) -> str:
        if self.value:
            return f"not sought; the violations are {'' if self.is_proven else 'not '}proven least"
        return "proven optimal for the rules" if self.is_proven else "not proven optimal"

    def _of_the_figure(self) -> str:
        ranks_first = {"the rules": self.has_rules, "unfinished work": self.has_pool}
        first = [name for name, does in ranks_first.items() if does]
        gap = round(self.value - (self.bound or 0), 12)
        if self.is_proven:
            together = f" for {joined([*first, f'the {self.name}'])} together" if first else ""
            return f"proven optimal{together}"
        if not first:
            return f"at most {number(gap)} above the optimum"
        if gap > 0:
            return "not proven optimal"
        less = "fewer violations" if self.has_rules else "less unfinished work"
        return f"the least of any sequence, though {less} may be possible"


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
    seeks_loss: bool = True  # if not, only the rules were sought
    left_out: tuple[str, ...] = ()  # disturbances of the line, such as "breakdowns"
    kept_violations: tuple[int, ...] = ()  # per rule, those among the kept units alone
    rules_proven: bool = False  # where only the rules were sought: no sequence keeps them better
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
        return self._claim_of(None).words

    @property
    def own_objective(self) -> Objective | None:
        """The objective, unless that is the standard cost."""
        return None if self.objective is None or self.objective.name == "cost" else self.objective

    @property
    def proof(self) -> str:
        """What is proven of the objective that the plan was sought for, in words."""
        return self.claim.words

    @property
    def claim(self) -> Claim:
        """What is proven of the objective that the plan was sought for."""
        return self._claim_of(self.own_objective)

    def _claim_of(self, objective: Objective | None) -> Claim:
        """Return the claim for an objective, or with `None` for the standard cost."""
        standard = Objective("cost", self.cost, self.current_cost, self.lower_bound, self.optimal)
        name, value, _, bound, optimal, *_ = objective or standard
        return Claim(
            name,
            value,
            bound,
            is_proven=optimal if self.seeks_loss else self.rules_proven,
            has_rules=bool(self.rules),
            has_pool=self.has_pool and objective is not None,
            is_sought=self.seeks_loss,
            left_out=self.left_out,
            kept=self.kept,
        )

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

    def __setstate__(self, state: dict[str, Any]) -> None:
        if (proven := state.pop("rules_alone", None)) is not None:  # as earlier versions stored it
            state |= {"seeks_loss": False, "rules_proven": proven}
        vars(self).update(state)

    def __repr__(self) -> str:
        return f"<Plan: {self}>"

    def _repr_html_(self) -> str:
        figures = ("cost", "lower_bound", "current_cost", "seconds")
        return notebook.card(
            f"Plan: {self}",
            {name: [getattr(self, name)] for name in figures}
            | {"sequence": [some(self.sequence, 20)]},
        )
