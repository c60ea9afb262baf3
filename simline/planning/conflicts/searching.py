"""The conflict that only a search can find: it leaves out each hard rule in turn.

A rule stays in the set if the others can be kept without it. Otherwise it is dropped, since the
others seem to clash already. This is the deletion filter for irreducible infeasible sets.
"""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from simline.plan import given_kept
from simline.planning.conflicts import remedies
from simline.planning.conflicts.hard_rules import HardRules, quoted, titles
from simline.planning.conflicts.record import Conflict
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.sequencing.solver import solve, time_allowed
from simline.support.compiling import working_clock
from simline.support.notices import notify
from simline.support.wording import figure

Outcome = Literal["kept", "impossible", "not found"]

# Shares of the time that is left: for all rules, for the filter, and for the set that remains.
_ALL_RULES_SHARE, _FILTER_SHARE, _CONFIRMING_SHARE = 0.15, 0.7, 0.5


class Trials:
    """Searches for sequences that keep some of the hard rules, within one time limit for all."""

    def __init__(
        self,
        hard: HardRules,
        found: Iterable[str] | None,
        time_limit: float,
        seed: int,
        threads: int | None,
        stop: threading.Event | None,
    ) -> None:
        self.hard, self.time_limit = hard, time_allowed(time_limit, None)
        self._current = hard.scenario.names_of(hard.current)
        self._found = self._current if found is None else list(found)
        self._seed, self._threads, self._stop = seed, threads, stop
        self._deadline = working_clock() + self.time_limit

    @property
    def seconds_left(self) -> float:
        return max(0, self._deadline - working_clock())

    def outcome(self, rules: list[Rule], seconds: float) -> Outcome:
        """Search for these rules alone. Raises `KeyboardInterrupt` if that is interrupted."""
        if not rules:
            return "kept"
        needs_current = any(rule.rule in ("stay", "keep order") for rule in rules)
        plan = solve(
            self.hard.day_with(rules),
            sequence=self._current if needs_current else self._found,
            keep=self.hard.keep,
            time_limit=seconds,
            seed=self._seed,
            threads=self._threads,
            stop=self._stop,
        )
        if plan.hard_rules_kept:
            return "kept"
        if plan.interrupted:
            raise KeyboardInterrupt
        return "impossible" if plan.rules_alone else "not found"


def searched_conflicts(trials: Trials) -> Iterator[Conflict]:
    """Yield one conflict, unless all hard rules can be kept or the search is interrupted."""
    rules = trials.hard.rules
    try:
        outcome = trials.outcome(_plain(rules), _ALL_RULES_SHARE * trials.seconds_left)
        if outcome != "kept":
            rules, outcome, is_irreducible = _filtered(trials, rules, outcome)
        if outcome == "kept":
            notify(
                "The hard rules do not conflict: a further search kept them all. Allow more time."
            )
        else:
            yield _conflict(trials, rules, outcome == "impossible", is_irreducible)
    except KeyboardInterrupt:
        notify("Interrupted: the hard rules were not searched for a conflict.")


def _filtered(
    trials: Trials, rules: list[AppliedRule], outcome: Outcome
) -> tuple[list[AppliedRule], Outcome, bool]:
    """Return the rules that seem to clash, their outcome, and whether each was shown to matter."""
    reserve = (1 - _FILTER_SHARE) * trials.seconds_left
    sets = [(rules, outcome)]  # each has one rule less than the one before
    for nth, rule in enumerate(rules):
        if trials.seconds_left <= reserve:
            return *sets[-1 if sets[-1][1] == "impossible" else 0], False
        others = [each for each in sets[-1][0] if each is not rule]
        without = trials.outcome(
            _plain(others), (trials.seconds_left - reserve) / (len(rules) - nth)
        )
        if without != "kept":
            sets.append((others, without))

    # A short search may have given up too soon, so the set that remains gets a longer one.
    for clashing, outcome in reversed(sets):
        if outcome == "not found":
            outcome = trials.outcome(_plain(clashing), _CONFIRMING_SHARE * trials.seconds_left)
        if outcome != "kept":
            return clashing, outcome, clashing is sets[-1][0]
    return rules, "kept", False


def _conflict(
    trials: Trials, rules: list[AppliedRule], proven: bool, is_irreducible: bool
) -> Conflict:
    named = rules + trials.hard.lots
    together = f"{quoted(named)}{' together' * (len(named) > 1)}{given_kept(trials.hard.keep)}"
    if proven:
        text = f"No sequence keeps {together}: every order was tried."
    else:
        limit = figure(trials.time_limit)
        text = f"In {limit} s of search, no sequence was found that keeps {together}. "
        text += "That is not a proof."
    if not is_irreducible:
        return Conflict(titles(named), f"{text} Fewer of these rules may clash too.", (), proven)
    advice = [
        _remedy(trials, _plain(rules), nth, trials.seconds_left / (len(rules) - nth))
        for nth in range(len(rules))
    ]
    return Conflict(titles(named), text, tuple(advice), proven)


def _remedy(trials: Trials, rules: list[Rule], nth: int, seconds: float) -> str:
    """Return the next easier count of one rule, if a search keeps the set with it."""
    rule = rules[nth]
    for count in remedies.easier_counts(rule, len(trials.hard.current))[:1]:
        eased = [*rules[:nth], replace(rule, count=count), *rules[nth + 1 :]]
        if trials.outcome(eased, seconds) == "kept":
            return remedies.new_count(rule, count)
    return remedies.softening(rule)


def _plain(rules: list[AppliedRule]) -> list[Rule]:
    return [each.rule for each in rules]
