"""The rules as the page shows them: totals, marks, a row for each, and conflicts."""

from collections import defaultdict

from simline.board import remedies
from simline.board.situation import Situation
from simline.board.views import words
from simline.board.views.words import Data
from simline.planning.conflicts import Conflict
from simline.planning.moves import Arrangement
from simline.scenario.rules.kinds import KINDS
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.schedule.compliance import Compliance
from simline.schedule.tally import in_words

COUNTS_OF_ORDERS = ("moved", "backlog")  # the keys of figures that a search does not improve


def figures(situation: Situation, arrangement: Arrangement) -> list[Data]:
    """Return the answer's main items. Nothing is simulated or cross-checked before a release."""
    items = [
        item
        for item in situation.answer(arrangement).items
        if not item.is_detail and item.key != "cross_check"
    ]
    for at, item in enumerate(items):
        if item.key in ("saving", "worse_by"):  # its comparison is with the figure before it
            items[at - 1] = items[at - 1]._replace(comparison=item.comparison, tone=item.tone)
            items[at] = item._replace(comparison=None)
    return [
        {
            "key": item.key,
            "label": item.label,
            "value": item.text,
            "remark": item.remark,
            "against": item.comparison.text if item.comparison else "",
            "tone": item.tone,
        }
        for item in items
    ]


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
    rows, in_plan = [], set(situation.sequence)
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
            "isChanged": bool(situation.draft.rule_changes.get(key, {}).keys() - {"off"}),
            "numbers": numbers | ({"span": rule.span} if rule.span and key else {}),
            "violations": "" if number is None else in_words(compliance.tally(number)),
            "mark": marked.index(number) if number in marked else None,
            "note": "" if number is None else _note(compliance, number),
        }

    for key, exception, _, rule, is_on in situation.rules:
        is_applied = not rule.orders or not in_plan.isdisjoint(rule.orders)
        if rule.rule != LOST_WORK and is_applied:
            rows.append(
                row(rule, next(applied) if is_on else None, key if exception is None else "")
            )
    rows += [row(compliance.now[number].rule, number) for number in applied if number in marked]
    return [data for _, data in sorted(rows, key=lambda each: each[0])]


def conflict_card(situation: Situation, conflict: Conflict) -> Data:
    subject = "This rule" if len(conflict.rules) == 1 else "These rules"
    verb = "cannot be kept" if conflict.proven else "could not be kept"
    return {
        "heading": f"{subject} {verb}{' together' * (len(conflict.rules) > 1)}",
        "text": conflict.text,
        "remedies": [
            {
                "remedy": remedy,
                "text": words.sentence(remedy),
                "canApply": remedies.changes_for(situation, remedy) is not None,
            }
            for remedy in conflict.remedies
        ],
    }


def _by_priority(compliance: Compliance) -> list[int]:
    """Return the numbers of the rules, the most important first."""
    return sorted(range(len(compliance.now)), key=lambda at: compliance.now[at].rule.priority)


def _note(compliance: Compliance, number: int) -> str:
    past = compliance.launched[number]
    notes = [compliance.lateness[number], f"{past:,} among launched units" if past else ""]
    return "; ".join(filter(None, notes))
