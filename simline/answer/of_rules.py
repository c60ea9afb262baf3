"""The items on the plant's rules: one for each priority."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from simline.answer.record import Comparison, Evidence, Item, tone_of
from simline.scenario.rules.rule import AFTER_HARD
from simline.schedule.compliance import Compliance
from simline.schedule.tally import VIOLATIONS, in_words
from simline.support.wording import counted


def items(evidence: Evidence) -> Iterator[Item]:
    """Yield an item for each priority, the most important first."""
    compliance = evidence.compliance
    by_level: dict[int | str, list[int]] = defaultdict(list)
    for at, count in sorted(enumerate(compliance.now), key=lambda pair: pair[1].rule.priority):
        # A replan's own `keep order` is told more plainly by the changes.
        if count.rule.weight and count.rule.priority != AFTER_HARD:
            by_level[count.rule.level].append(at)
    for level, rules in by_level.items():
        yield _priority(level, rules, evidence)


def headline(compliance: Compliance) -> str:
    """Return a sentence on the rules that are kept, or "" if an alarm says more."""
    rules = [count for count in compliance.now if not count.rule.is_minimised]
    if not rules or compliance.alarm:
        return ""
    broken = sum(count.violations > 0 for count in rules)
    if not broken:
        return "Every rule is kept."
    if any(count.rule.is_hard for count in rules):
        since = " by the units that are not yet launched" if compliance.launched_note else ""
        return f"Every hard rule is kept{since}."
    return f"Rules kept: {len(rules) - broken:,} of {len(rules):,}."


def _priority(level: int | str, rules: list[int], evidence: Evidence) -> Item:
    """Return the item for the rules with these numbers, which have one priority."""
    compliance, is_hard = evidence.compliance, level == "hard"
    # No plan can mend what launched units break, so that counts against no hard rule.
    past = {at: compliance.among_launched(at) if is_hard else 0 for at in rules}

    def result(of_current: bool) -> tuple[int, str]:
        counts = compliance.before if of_current else compliance.now
        violations, total = 0, Counter[str]()
        for at in rules:
            violations += (open_ones := max(0, counts[at].violations - past[at]))
            is_plain = is_hard and (past[at] or not open_ones)
            total.update({VIOLATIONS: open_ones} if is_plain else compliance.tally(at, of_current))
        return violations, in_words(total)

    (now, text), before = result(False), Comparison(evidence.current_name, *result(True))
    name, launched = "hard" if is_hard else f"priority {level}", sum(past.values())
    return Item(
        name.replace(" ", "_"),
        f"Rules, {name}",
        now,
        text,
        comparison=before if compliance.compares else None,
        note=f"besides {counted(launched, 'violation')} among launched units" if launched else "",
        tone="bad" if is_hard and now else tone_of(now, before.value),
    )
