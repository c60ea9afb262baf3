"""One row of a rule table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date, time

from simline.errors import Choice, InputError, Place
from simline.scenario.rules.kinds import END, KINDS, LOST_WORK
from simline.scenario.rules.selection import columns_named
from simline.support.dates import Moment, written
from simline.support.wording import some

__all__ = ["AFTER_HARD", "FIXED", "HARD", "LOST_WORK", "TOMORROW", "Limit", "Rule"]

# The priorities before 1. A table can name only HARD.
FIXED = -1  # holds, pins and lots, which are never traded against a rule
HARD = 0
AFTER_HARD = 0.5  # a replan's `keep order`

TOMORROW = "tomorrow"

_LATER_FIELDS = ("period", "at", "orders", "exempt")

Limit = int | str | Moment | None  # a position, a column, a time, or no limit


@dataclass(frozen=True)
class Rule:
    """A rule as it is written. It outlives the day, so it names columns, positions and times."""

    rule: str  # its kind, such as "at most"
    units: str = ""  # a selection
    count: int = 0
    span: int | None = None  # the column `in`, if that is a number of units
    each: bool = False  # blocks, not a sliding window
    first: Limit = None  # `from`; only `within` can name a column
    last: Limit = None  # `to`: the same, or TOMORROW
    other: str = ""  # a selection
    priority: float = 1
    weight: float = 1  # 0: counted, but not sought
    name: str = ""
    # Where each of its cells was read, for faults that show only against a day.
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)
    period: str = ""  # the column `in`, if that is "shift", "day" or a duration
    at: str = ""  # the station, or "end", to which its times refer; by default the launch
    orders: tuple[str, ...] = ()  # if there are any, it selects only among the rows so named
    exempt: tuple[str, ...] = ()  # the rows that it never selects
    # Set when it is applied: whether the columns under `from` and `to` hold times, not positions.
    dated: bool = field(default=False, compare=False, repr=False)

    @property
    def is_hard(self) -> bool:
        return self.priority <= HARD

    @property
    def is_minimised(self) -> bool:
        """Whether it only asks for few changes, so that a change breaks nothing."""
        return self.rule == "changes" and not self.count and not self.is_hard

    @property
    def level(self) -> int | str:
        """Its priority as results show it: "hard", "after hard", or a number from 1."""
        if self.priority < 1:
            return "hard" if self.is_hard else "after hard"
        return int(self.priority)

    @property
    def window(self) -> str:
        """The column `in`, such as "5", "each shift" or "1 h"."""
        return f"{'each ' * self.each}{self.period or self.span or ''}"

    @property
    def slides(self) -> bool:
        return bool(self.window) and not self.each

    @property
    def looks_back(self) -> bool:
        """Whether the day before bears on it."""
        return self.first is None and (self.slides or KINDS[self.rule].looks_back)

    @property
    def title(self) -> str:
        """Its name or, failing that, its wording."""
        return self.name or self.wording

    @property
    def wording(self) -> str:
        """What it asks, such as "sunroof: at most 2 in 5"."""
        asked = KINDS[self.rule].wording.format(
            units=" & ".join(filter(None, (self.units, some(self.orders, 3)))) or "all units",
            count=self.count,
            other=self.other,
            window=f"in {self.window}" if self.window else "",
            beyond=f"beyond {self.count}" if self.count else "",
            leeway=f"± {self.count}" if self.count else "",
            except_for=f", except for {self.count}" if self.count else "",
        )
        place = f"(at {'the end' if self.at == END else self.at})" if self.at else ""
        return " ".join(f"{asked} {self._range_in_words()} {place}".split())

    @property
    def columns(self) -> list[str]:
        """The columns of the day's table that it may name."""
        ends = [end for end in (self.first, self.last) if isinstance(end, str) and end != TOMORROW]
        return [*columns_named(self.units), *columns_named(self.other), *ends]

    def place_of(self, column: str) -> Place:
        """Return where one of its cells was read."""
        return (
            self.places.get(column) or self.places.get("rule") or Place(f"the rule {self.title!r}")
        )

    def error(self, column: str, cause: str, choices: Iterable[Choice] = ()) -> InputError:
        """Return an error that names one of its cells."""
        return InputError.at(self.place_of(column), cause, choices)

    def _range_in_words(self) -> str:
        first = 1 if self.first is None else self.first
        last = -1 if self.last in (None, TOMORROW) else self.last
        if first == last:
            on_or_at = "on" if type(last) is date else "at"
            return "at the last position" if last == -1 else f"{on_or_at} {self._in_words(last)}"
        if (first, last) == (1, -1):
            return "anywhere" if self.rule == "within" else ""
        if last == -1:
            is_tail = isinstance(first, int) and first < 0
            return f"in the last {str(first)[1:]}" if is_tail else f"from {self._in_words(first)}"
        if first == 1:
            return f"{'by' if self.rule == 'within' else 'up to'} {self._in_words(last)}"
        if not (self.dated or isinstance(first, date | time) or isinstance(last, date | time)):
            return f"at positions {first} to {last}"
        return f"from {self._in_words(first)} to {self._in_words(last)}"

    def _in_words(self, limit: Limit) -> str:
        if isinstance(limit, date | time):
            return written(limit)
        return limit if self.dated and isinstance(limit, str) else f"position {limit}"

    def __repr__(self) -> str:
        """Stored fingerprints hold this text, so the later fields appear only where used."""
        shown = (
            f"{each.name}={value!r}"
            for each in fields(self)
            if each.repr and ((value := getattr(self, each.name)) or each.name not in _LATER_FIELDS)
        )
        return f"Rule({', '.join(shown)})"
