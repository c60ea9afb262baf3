"""A day's hard rules, and the day as it would be with only some of them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Literal

from simline.analytic.rules.counter import count_rule
from simline.analytic.rules.launched import launched_violations
from simline.plan import joined
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.scenario.sequence import rows_of
from simline.support.dates import written
from simline.support.limits import whole_number
from simline.support.notices import collecting
from simline.support.ticks import Ints
from simline.support.wording import some

Outcome = Literal["kept", "impossible", "not found"]  # of a search for a sequence

_MOST_NAMED = 6  # rules in one sentence


class HardRules:
    """The hard rules, holds and pins of a day, with its current sequence and its kept units."""

    def __init__(
        self,
        scenario: Scenario,
        sequence: Iterable[str] | None,
        keep: int,
        only: Callable[[Rule], bool] = lambda _: True,
    ) -> None:
        self.scenario = scenario.undisturbed
        self.current = rows_of(scenario, sequence)
        self.keep = whole_number(keep, "`keep=`", 0, scenario.units)
        self.kept, self.open = self.current[:keep], self.current[keep:]
        hard = [each for each in scenario.applied_rules if each.rule.is_hard]
        self.rules = [each for each in hard if not each.is_lots and only(each.rule)]
        self.lots = [each for each in hard if each.is_lots]  # no table of rules can drop this one
        self._original = scenario

    @cached_property
    def names(self) -> list[str]:
        """The current sequence."""
        return self.scenario.names_of(self.current)

    def are_kept_by(self, rows: Ints) -> bool:
        """Return whether a sequence breaks the rules no more than its kept units do."""
        return all(count_rule(rule, rows, self.current).violations <= n for rule, n in self._broken)

    def may_begin_with(self, rows: Ints, units: int) -> bool:
        """Return whether its first units break the rules no more than its kept units do."""
        return all(
            launched_violations(rule, rows, self.current, units) <= n for rule, n in self._broken
        )

    @cached_property
    def _broken(self) -> list[tuple[AppliedRule, int]]:
        """Each rule, with its violations among the kept units."""
        rows, rules = self.current, self.rules + self.lots
        return [(rule, launched_violations(rule, rows, rows, self.keep)) for rule in rules]

    def day_with(self, rules: Iterable[Rule]) -> Scenario:
        """Return the day with these rules alone, on which lost work does not count."""
        free_line = [Rule(LOST_WORK, weight=0)] * bool(self.scenario.stations)
        with collecting():  # the user has had the warnings about these rules already
            return self._original.replace(rules=[*rules, *free_line])

    def place(self, position: int) -> str:
        """Return a position from 0 in words, with its launch time if there is a calendar."""
        said = f"position {position + 1:,}"
        if (calendar := self._original.calendar) is None:
            return said
        launched = calendar.timetable(position + 1).clock[position].astype("datetime64[m]")
        return f"{written(launched.item())} ({said})"


def plain(rules: Iterable[AppliedRule]) -> list[Rule]:
    return [each.rule for each in rules]


def titles(rules: Sequence[AppliedRule]) -> tuple[str, ...]:
    return tuple(each.rule.title for each in rules)


def quoted(rules: Sequence[AppliedRule]) -> str:
    """Return the rules' titles as the subject of a sentence."""
    names = [f'"{title}"' for title in titles(rules)]
    return joined(names) if len(names) <= _MOST_NAMED else some(names, _MOST_NAMED)
