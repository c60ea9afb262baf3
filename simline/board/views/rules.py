"""The rules as the page shows them: totals, marks, a row for each, and conflicts."""

from collections import defaultdict

from simline.board.situation import Situation, changed_rule, rule_keys
from simline.board.views import words
from simline.board.views.words import Data
from simline.planning.conflicts import Conflict
from simline.planning.moves import Arrangement
from simline.scenario.rules.kinds import KINDS
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.schedule.compliance import Compliance
from simline.support.wording import counted, figure

COUNTS_OF_ORDERS = _MOVED, _BACKLOG = "Moved since release", "Backlog"


def figures(situation: Situation, arrangement: Arrangement) -> list[Data]:
    """Return the totals of each priority, what the line pays, and how many orders moved."""
    compliance = situation.compliance(arrangement)
    shown: list[tuple[str, str, str]] = []  # the label, the value and its tone
    by_priority: dict[str, list[int]] = defaultdict(list)
    for number in _by_priority(compliance):
        if (rule := compliance.now[number].rule).weight:
            by_priority["Hard" if rule.is_hard else words.priority_name(rule)].append(number)
    for name, numbers in by_priority.items():
        total = sum(compliance.now[number].violations for number in numbers)
        only, lateness = compliance.now[numbers[0]].rule, compliance.lateness[numbers[0]]
        if name == "Hard":
            total -= sum(compliance.launched[number] for number in numbers)
            broken = f"✕ {counted(total, 'violation')}", "bad"
            shown.append(("Hard rules", *(broken if total else ("✓ kept", "good"))))
        elif len(numbers) == 1 and only.is_minimised:
            shown.append((words.sentence(only.title), f"{total:,}", ""))
        elif len(numbers) == 1 and lateness:
            shown.append((name, lateness.partition(", by")[0], ""))
        else:
            shown.append((name, counted(total, "violation"), ""))
    shown += [(loss.title, figure(loss.value), "") for loss in words.losses(arrangement.schedule)]
    if situation.changes and arrangement is situation.arrangement:
        shown.append((_MOVED, f"{situation.changes.moved:,}", ""))
    if backlog := situation.replanning.backlog:
        shown.append((_BACKLOG, counted(len(backlog), "order"), ""))
    return [{"label": label, "value": value, "tone": tone} for label, value, tone in shown]


def marks(compliance: Compliance) -> tuple[list[int], dict[int, list[int]]]:
    """Return the numbers of the broken rules, and for each position which of those it breaks."""
    marked: list[int] = []
    broken_at = defaultdict(list)
    for number in _by_priority(compliance):
        positions = compliance.positions_at_fault(number)
        for position in positions:
            broken_at[position].append(len(marked))
        marked += [number] * bool(positions)
    return marked, broken_at


def rule_rows(situation: Situation, compliance: Compliance, marked: list[int]) -> list[Data]:
    """Return a row for each rule of the table, even if it is off, and for each other broken one."""
    table, rows = situation.day.source.scenario.rules, []
    # The applied rules are those of the table that are on, in its order, and then the others.
    applied = iter(range(len(compliance.now)))

    def row(rule: Rule, number: int | None, key: str = "") -> tuple[float, Data]:
        columns = (*KINDS[rule.rule].needs, *KINDS[rule.rule].may_have) if key else ()
        numbers = {"count": rule.count} if "count" in columns and not rule.is_minimised else {}
        return rule.priority, {
            "key": key,
            "title": (rule if number is None else compliance.now[number].rule).title,
            "priority": words.priority_name(rule),
            "on": number is not None,
            "numbers": numbers | ({"span": rule.span} if rule.span and key else {}),
            "violations": "" if number is None else f"{compliance.now[number].violations:,}",
            "mark": marked.index(number) if number in marked else None,
            "note": "" if number is None else _note(compliance, number),
        }

    for key, rule in zip(rule_keys(table), table, strict=True):
        change = situation.draft.rule_changes.get(key, {})
        if rule.rule != LOST_WORK:
            number = None if change.get("off") else next(applied)
            rows.append(row(changed_rule(rule, change), number, key))
    rows += [row(compliance.now[number].rule, number) for number in applied if number in marked]
    return [data for _, data in sorted(rows, key=lambda each: each[0])]


def conflict_card(conflict: Conflict) -> Data:
    subject = "This rule" if len(conflict.rules) == 1 else "These rules"
    verb = "cannot be kept" if conflict.proven else "could not be kept"
    return {
        "heading": f"{subject} {verb}{' together' * (len(conflict.rules) > 1)}",
        "text": conflict.text,
        "remedies": [words.sentence(remedy) for remedy in conflict.remedies],
    }


def _by_priority(compliance: Compliance) -> list[int]:
    """Return the numbers of the rules, the most important first."""
    return sorted(range(len(compliance.now)), key=lambda at: compliance.now[at].rule.priority)


def _note(compliance: Compliance, number: int) -> str:
    past = compliance.launched[number]
    notes = [compliance.lateness[number], f"{past:,} among launched units" if past else ""]
    return "; ".join(filter(None, notes))
