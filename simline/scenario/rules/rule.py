"""One row of a rule table."""

from dataclasses import dataclass

HARD = 0  # the priority that comes before all others
TOMORROW = "tomorrow"
LOST_WORK = "lost work"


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

    @property
    def level(self) -> int | str:
        """Its priority as a table gives it: "hard", or a number from 1."""
        return "hard" if self.priority == HARD else self.priority

    @property
    def title(self) -> str:
        """Its name or, failing that, what it asks."""
        return self.name or f"{self.rule} {self.units}".strip()
