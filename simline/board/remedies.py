"""A conflict's remedy as changes to the draft: to its holds, its rules, its pins or its freeze."""

from dataclasses import replace
from typing import Any

from simline.board.draft import SavedHold, with_hold
from simline.board.rule_changes import Cells, ChangedRule, differing_cells
from simline.board.situation import Situation
from simline.planning.conflicts import Remedy, RemedyChange
from simline.planning.order_book import demand_of
from simline.scenario.rules.rule import Rule


def changes_for(situation: Situation, remedy: str) -> dict[str, Any] | None:
    """Return the changes to the draft that carry out a remedy, if the board can make them."""
    change, draft = remedy.change if isinstance(remedy, Remedy) else RemedyChange(), situation.draft
    if change.defer:
        return {"holds": _deferring(situation, dict(change.defer))}
    if (old := change.rule) is None:
        return None
    for each in situation.rules:
        if each.is_on and _is_applied_as(each.rule, old):
            cells = _changing(draft.rule_changes.get(each.key, {}), each, old, change.becomes)
            return {"rule_changes": draft.rule_changes | {each.key: cells}}
    for saved, applied in situation.holds:
        if applied and applied.title == old.name:
            if (first := change.becomes[0].first) != old.first:
                return {"holds": with_hold(draft.holds, saved._replace(until=str(first)))}
            return {"holds": [each for each in draft.holds if each != saved]}
    if old.rule == "stay" and old.orders:  # the frozen units
        return {"freeze": ""}
    if old.orders and old.orders[0] in situation.pins:
        return {"pins": {name: at for name, at in draft.pins.items() if name != old.orders[0]}}
    return None


def _deferring(situation: Situation, units: dict[str, int]) -> list[SavedHold]:
    """Return the holds, with those that send so many more units of each row to the backlog."""
    holds, in_plan = situation.draft.holds, demand_of(situation.scenario)
    if whole_rows := [name for name in units if units[name] == in_plan[name]]:
        holds = with_hold(holds, SavedHold(whole_rows))
    for name in (name for name in units if units[name] < in_plan[name]):
        already = sum(each.units for each in holds if each.is_on([name]))
        holds = with_hold(holds, SavedHold([name], units=already + units[name]))
    return holds


def _is_applied_as(rule: Rule, applied: Rule) -> bool:
    """A replan leaves deferred orders out of a rule, and may exempt others from it."""
    is_alike = replace(applied, orders=rule.orders, exempt=rule.exempt) == rule
    return is_alike and set(rule.orders).issuperset(applied.orders)


def _changing(saved: Cells, changed: ChangedRule, old: Rule, becomes: tuple[Rule, ...]) -> Cells:
    """Return a rule's saved change, after it or one of its exceptions has become these rules."""
    own, *further = (differing_cells(old, new) for new in becomes)
    exceptions = list(saved.get("exceptions", ()))
    exceptions += [differing_cells(changed.original, changed.rule) | cells for cells in further]
    if changed.exception is None:
        saved = saved | own
    else:
        exceptions[changed.exception] = exceptions[changed.exception] | own
    return saved | ({"exceptions": exceptions} if exceptions else {})
