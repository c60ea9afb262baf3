"""An answer and its items, and the evidence from which it is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from simline.plan import Objective, Plan
from simline.scenario import Scenario
from simline.schedule import Schedule
from simline.schedule.compliance import NO_RULES, Compliance

if TYPE_CHECKING:
    from pandas import DataFrame

_Interval = tuple[float, float, float]  # a mean, and the ends of its interval
Tone = Literal["good", "bad", ""]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What is known of one sequence. The answer is silent on a part that is left out."""

    schedule: Schedule
    compliance: Compliance = NO_RULES
    plan: Plan | None = None  # if a method found the sequence
    current: Schedule | None = None  # of the sequence that it is compared with
    current_name: str = "the current sequence"
    operations_checked: int | None = None  # `None` if there was no cross-check
    means: Sequence[Objective] = ()  # where times vary; with a pool, unfinished work comes first
    replications: Mapping[str, Any] | None = None  # from `Replications.to_dict`
    changes: tuple[int, str] | None = None  # after a replan: the orders moved, and all in words
    backlog: int = 0  # orders

    alarms: Sequence[str] = ()  # broken hard rules, and why they clash
    findings: Sequence[str] = ()  # further sentences of the answer, such as lateness
    caveats: Sequence[str] = ()  # what the answer does not cover


@dataclass(frozen=True, kw_only=True, eq=False)
class BalanceEvidence:
    """What is known of a new balance of the line. The names are those of `Balance`."""

    scenario: Scenario
    given: Scenario
    seek: str
    tolerance: float
    lower_bound: float
    optimal: bool
    cost: float
    current_cost: float | None
    days: "DataFrame"
    searched_days: int
    assignment: Mapping[str, str]
    moves: "DataFrame"
    moved: int
    tradeoff: "DataFrame"
    mean_times: tuple[float, ...]
    violations: tuple[float, float] | None
    replicated: tuple[_Interval | None, _Interval] | None
    replications: int
    operations_checked: int
    alarms: tuple[str, ...]
    findings: tuple[str, ...]
    caveats: tuple[str, ...]
    seconds: float


class Balanced(Protocol):
    """A `Balance`, for the plots, which may not import it."""

    @property
    def evidence(self) -> BalanceEvidence: ...


class Comparison(NamedTuple):
    """The same figure for another sequence or balance."""

    name: str  # such as "the old plan"
    value: float
    text: str
    verb: str = "has"

    def __str__(self) -> str:
        return f"{self.name} {self.verb} {self.text}"


class Item(NamedTuple):
    """One thing that a result has to say."""

    key: str  # the same on every day, and that of the JSON where it has the figure
    label: str
    value: float | None  # `None` where there are only words
    text: str  # the value as it is written, with its unit
    unit: str = ""
    qualifier: str = ""  # words that continue the text, such as "in 4 overloads"
    comparison: Comparison | None = None
    note: str = ""  # a clause of its own, such as the interval of a mean
    proof: str = ""  # what is proven about this very value
    tone: Tone = ""
    is_detail: bool = False  # a front with little room leaves it out

    @property
    def remark(self) -> str:
        """All that is said beside the value, for a front that shows the value apart."""
        parts = (self.qualifier, str(self.comparison or ""), self.note, self.proof)
        return "; ".join(filter(None, parts))

    def __str__(self) -> str:
        said = f"{self.text} {self.qualifier}".strip()
        if self.comparison:
            said += f" ({self.comparison})"
        return ", ".join(filter(None, (said, self.note, self.proof)))


class Group(NamedTuple):
    """The items that are about the same day or days."""

    heading: str  # which day that is, or "" if there is no other
    items: tuple[Item, ...]


class Answer(NamedTuple):
    """What a result has to say, the most important first."""

    alarms: tuple[str, ...]
    headline: str
    groups: tuple[Group, ...]
    findings: tuple[str, ...]
    caveats: tuple[str, ...]

    @property
    def items(self) -> list[Item]:
        return [item for group in self.groups for item in group.items]

    def as_text(self, preface: Sequence[str] = (), more: Mapping[str, str] | None = None) -> str:
        """Return the answer as plain paragraphs, with `more` facts after its last item."""
        paragraphs = [self.alarms, (*preface, *self.caveats), (self.headline,)]
        for group in self.groups:
            facts = {item.label: str(item) for item in group.items}
            if more and group is self.groups[-1]:
                facts |= more
            paragraphs.append((group.heading and f"{group.heading}:", as_columns(facts)))
        texts = ("\n".join(filter(None, lines)) for lines in (*paragraphs, self.findings))
        return "\n\n".join(filter(None, texts))


def as_columns(facts: Mapping[str, str]) -> str:
    """Return labels in one column and their values in the next."""
    width = max(map(len, facts), default=0)
    return "\n".join(f"{label:<{width}}  {value}" for label, value in facts.items())


def tone_of(ours: float, theirs: float) -> Tone:
    """Return how a figure, of which less is better, looks beside that of another sequence."""
    if ours == theirs:
        return ""
    return "good" if ours < theirs else "bad"
