"""One row of a rule table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from simline.errors import InputError
from simline.scenario.rules.kinds import KINDS, LOST_WORK
from simline.scenario.rules.selection import terms

__all__ = ["HARD", "LOST_WORK", "TOMORROW", "Rule"]

HARD = 0  # the priority that comes before all others
TOMORROW = "tomorrow"


@dataclass(frozen=True)
class Rule:
    """A rule outlives the day, so it names columns and positions, not units."""

    rule: str  # its kind, such as "at most"
    units: str = ""  # a selection
    count: int = 0
    span: int | None = None  # the column `in`
    each: bool = False  # blocks of `span` units, not a sliding window
    first: int | str | None = None  # `from`: a position, or for `within` a column
    last: int | str | None = None  # `to`: the same, or TOMORROW
    other: str = ""  # a selection
    priority: int = 1
    weight: float = 1  # 0: counted, but not sought
    name: str = ""
    # Where each of its cells was read, for faults that show only against a day.
    places: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)

    @property
    def level(self) -> int | str:
        """Its priority as a table gives it: "hard", or a number from 1."""
        return "hard" if self.priority == HARD else self.priority

    @property
    def slides(self) -> bool:
        return self.span is not None and not self.each

    @property
    def looks_back(self) -> bool:
        """Whether the day before bears on it."""
        by_neighbours = self.rule in ("longest run", "shortest run", "changes", "never after")
        return self.first is None and (self.slides or by_neighbours)

    @property
    def title(self) -> str:
        """Its name or, failing that, what it asks."""
        return self.name or self.wording

    @property
    def wording(self) -> str:
        """What it asks, such as "sunroof: at most 2 in 5"."""
        asked = KINDS[self.rule].wording.format(
            units=self.units or "all units",
            count=self.count,
            other=self.other,
            window=f"in {'each ' * self.each}{self.span}" if self.span else "",
            beyond=f"beyond {self.count}" if self.count else "",
            leeway=f"± {self.count}" if self.count else "",
        )
        return " ".join(f"{asked} {self._positions}".split())

    @property
    def _positions(self) -> str:
        first = 1 if self.first is None else self.first
        last = -1 if self.last in (None, TOMORROW) else self.last
        if first == last:
            return "at the last position" if last == -1 else f"at position {first}"
        if (first, last) == (1, -1):
            return "anywhere" if self.rule == "within" else ""
        if last == -1:
            is_tail = isinstance(first, int) and first < 0
            return f"in the last {str(first)[1:]}" if is_tail else f"from position {first}"
        until = "by" if self.rule == "within" else "up to"
        return f"{until} position {last}" if first == 1 else f"at positions {first} to {last}"

    @property
    def columns(self) -> list[str]:
        """The columns of the day's table that it names."""
        named = [column for text in (self.units, self.other) for column, _, _ in terms(text)]
        ends = [end for end in (self.first, self.last) if isinstance(end, str) and end != TOMORROW]
        return named + ends

    def error(self, column: str, cause: str) -> InputError:
        place = self.places.get(column) or self.places.get("rule") or f"the rule {self.title!r}"
        return InputError(f"{place}: {cause}")
