"""The conflict that only a search can find, by the additive and the deletion filter.

Rules are added one by one until no sequence is found for them. Then each is left out in turn, and
stays only if the others can be kept without it. Small sets are quick to keep where they can be, so
most of the time goes to those that cannot. Last, smaller sets are tried: only those need a search
that no sequence found so far keeps.
"""

import threading
from collections.abc import Iterable, Iterator
from itertools import combinations

from simline.analytic.rules import compliance_of
from simline.plan import Plan, given_kept
from simline.planning.backlog import within_demand
from simline.planning.conflicts import remedies
from simline.planning.conflicts.hard_rules import HardRules, Outcome, plain, quoted, titles
from simline.planning.conflicts.record import Conflict, size_in_words
from simline.planning.conflicts.trying import Trier
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.scenario.sequence import rows_of
from simline.sequencing.ranked_objective import AGAINST_MOVES
from simline.sequencing.solver import solve, time_allowed
from simline.support.compiling import working_clock
from simline.support.notices import notify
from simline.support.wording import figure

_TRIAL_SHARE = 0.2  # of the time that is left, for each search
_CONFIRMING_SHARE = 0.5  # for a second search of the set that remains
_LEAST_SHARE = 0.05  # of the time limit; with less left, a fruitless search would say nothing
_SMALLER_SHARE = 0.5  # of the time that is left, for all smaller sets; the rest is for remedies
_REMEDY_SHARE = 0.4  # of the time that is left, for each remedy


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
        # Each sequence so far, and the rules that it breaks. The latest comes last.
        self._found = [hard.names if found is None else list(found)]
        self.broken = [self._broken_by(self._found[0])]
        self._seed, self._threads, self._stop = seed, threads, stop
        self._deadline = working_clock() + self.time_limit

    @property
    def seconds_left(self) -> float:
        return max(0, self._deadline - working_clock())

    @property
    def is_out_of_time(self) -> bool:
        return self.seconds_left < _LEAST_SHARE * self.time_limit

    def are_kept(self, rules: Iterable[AppliedRule]) -> bool:
        """Return whether a sequence is known that keeps all these rules."""
        chosen = set(map(id, rules))
        return any(chosen.isdisjoint(map(id, broken)) for broken in self.broken)

    def _broken_by(self, sequence: list[str]) -> list[AppliedRule]:
        """Return the hard rules that a sequence breaks, the most violated first."""
        hard, rows = self.hard, rows_of(self.hard.scenario, sequence)
        compliance = compliance_of(hard.scenario, rows, hard.current, hard.keep)
        pairs = zip(compliance.now, compliance.launched, strict=True)
        violations = {count.rule: count.violations - kept for count, kept in pairs}
        broken = [each for each in hard.rules if violations[each.rule]]
        return sorted(broken, key=lambda each: -violations[each.rule])

    def outcome(self, rules: list[Rule], share: float = _TRIAL_SHARE) -> Outcome:
        """Search for these rules alone. Raises `KeyboardInterrupt` if that is interrupted."""
        if not rules:
            return "kept"
        plan = self._solve(self.hard, rules, share)
        self._found.append(plan.sequence)
        self.broken.append(self._broken_by(plan.sequence))
        if plan.hard_rules_kept:
            return "kept"
        if plan.interrupted:
            raise KeyboardInterrupt
        return "impossible" if plan.rules_proven else "not found"

    def keeps(self, changed: HardRules) -> bool:
        """Return whether a known sequence, or a new search, keeps the rules of a changed day."""
        day = changed.scenario
        if any(changed.are_kept_by(rows_of(day, within_demand(e, day))) for e in self._found):
            return True
        if self.is_out_of_time or not changed.rules:
            return False
        plan = self._solve(changed, plain(changed.rules), _REMEDY_SHARE)
        if plan.interrupted:  # the conflict stands, and its remedies claim less
            self._deadline = working_clock()
        return plan.hard_rules_kept

    def _solve(self, hard: HardRules, rules: list[Rule], share: float) -> Plan:
        needs_current = any(rule.rule in AGAINST_MOVES for rule in rules)
        return solve(
            hard.day_with(rules),
            sequence=hard.names if needs_current else within_demand(self._found[0], hard.scenario),
            keep=hard.keep,
            time_limit=share * self.seconds_left,
            seed=self._seed,
            threads=self._threads,
            stop=self._stop,
        )


def searched_conflicts(trials: Trials) -> Iterator[Conflict]:
    """Yield one conflict, unless all hard rules can be kept or the search is interrupted."""
    rules = (trials.broken[-1] or trials.hard.rules)[:1]
    try:
        while not trials.is_out_of_time:
            outcome = trials.outcome(plain(rules))
            if outcome != "kept":
                rules, outcome = _without_bystanders(trials, rules, outcome)
            if outcome != "kept":
                rules, is_smallest = _smallest(trials, rules, outcome)
                yield _conflict(trials, rules, outcome == "impossible", is_smallest)
                return
            if not (broken := trials.broken[-1]):
                notify("The hard rules do not conflict: a longer search can keep them all.")
                return
            # A rule on the same columns is the likeliest to clash.
            columns = {column for each in rules for column in each.rule.columns}
            rules.append(max(broken, key=lambda each: not columns.isdisjoint(each.rule.columns)))
        limit = figure(trials.time_limit)
        notify(f"In {limit} s of search, no conflict was found among the hard rules.")
    except KeyboardInterrupt:
        notify("Interrupted: the hard rules were not searched for a conflict.")


def _without_bystanders(
    trials: Trials, rules: list[AppliedRule], outcome: Outcome
) -> tuple[list[AppliedRule], Outcome]:
    """Return the rules that seem to clash, with the outcome of a search for them alone."""
    bystanders = rules[:-1]  # the others were kept before the last was added
    for rule in bystanders:
        others = [each for each in rules if each is not rule]
        without = trials.outcome(plain(others), min(_TRIAL_SHARE, 1 / len(bystanders)))
        if without != "kept":
            rules, outcome = others, without
    if outcome == "not found":  # a short search may have given up too soon
        outcome = trials.outcome(plain(rules), _CONFIRMING_SHARE)
    return rules, outcome


def _smallest(
    trials: Trials, rules: list[AppliedRule], outcome: Outcome
) -> tuple[list[AppliedRule], bool]:
    """Return the fewest rules found with this outcome, and whether any fewer can be kept."""
    reserve = (1 - _SMALLER_SHARE) * trials.seconds_left
    for size in range(1, len(rules)):
        for chosen in map(list, combinations(trials.hard.rules, size)):
            if trials.seconds_left < reserve or trials.is_out_of_time:
                return rules, False
            if trials.are_kept(chosen):
                continue
            if (found := trials.outcome(plain(chosen), _SMALLER_SHARE)) != "kept":
                return (chosen, True) if found == outcome else (rules, False)
    return rules, True


def _conflict(trials: Trials, rules: list[AppliedRule], proven: bool, smallest: bool) -> Conflict:
    named = rules + trials.hard.lots
    together = f"{quoted(named)}{' together' * (len(named) > 1)}{given_kept(trials.hard.keep)}"
    if proven:
        text = f"No sequence keeps {together}: every order was tried."
    else:
        limit = figure(trials.time_limit)
        text = f"In {limit} s of search, no sequence was found that keeps {together}. "
        text += "That is not a proof."
    text += size_in_words(len(rules), smallest, by_counting=False)
    advice = remedies.for_each_rule(Trier(trials.hard, plain(rules), trials.keeps), proven)
    return Conflict(titles(named), text, advice, proven, smallest)
