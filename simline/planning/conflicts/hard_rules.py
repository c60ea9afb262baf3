"""A day's hard rules, and the day as it would be with only some of them."""

from collections.abc import Iterable, Sequence

from simline.plan import joined
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.scenario.sequence import rows_of
from simline.support.dates import written
from simline.support.limits import whole_number
from simline.support.notices import collecting
from simline.support.wording import some

_MOST_NAMED = 6  # rules in one sentence


class HardRules:
    """The hard rules, holds and pins of a day, with its current sequence and its kept units."""

    def __init__(self, scenario: Scenario, sequence: Iterable[str] | None, keep: int) -> None:
        self.scenario = scenario.undisturbed
        self.current = rows_of(scenario, sequence)
        self.keep = whole_number(keep, "`keep=`", 0, scenario.units)
        self.kept, self.open = self.current[:keep], self.current[keep:]
        hard = [each for each in scenario.applied_rules if each.rule.is_hard]
        self.rules = [each for each in hard if not each.is_lots]
        self.lots = [each for each in hard if each.is_lots]  # no table of rules can drop this one
        self._original = scenario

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
