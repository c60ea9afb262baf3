"""The planner's changes to the rules of the files.

A draft keeps them by each rule's key. A change has the fields of the rule that differ, such as
"count". It may also have "off", and "exceptions": further rules, each given in the same way.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from datetime import date, time
from typing import Any, NamedTuple

from simline.errors import Place
from simline.files.source import Source
from simline.planning.order_book import changed
from simline.scenario import Scenario
from simline.scenario.rules.rule import Rule
from simline.support.dates import read_moment, written
from simline.support.notices import Notice

Cells = dict[str, Any]  # fields of a rule, as JSON

_FIELDS = [each.name for each in fields(Rule) if each.compare]


class ChangedRule(NamedTuple):
    """A rule of the files, or an exception to one, as the planner has it."""

    key: str
    exception: int | None  # which of the change's exceptions it is
    original: Rule
    rule: Rule
    is_on: bool

    @property
    def note(self) -> str:
        """A sentence on what was changed, or ""."""
        was, now = self.original, self.rule
        if not self.is_on:
            return f"The rule {was.title!r} is switched off, and is not counted."
        if self.exception is not None:
            return f"The rule {was.title!r} has the exception {now.wording!r}."
        if now.wording != was.wording:
            softer = "" if now.is_hard == was.is_hard else ", and is no longer hard"
            return f"The rule {was.wording!r} is changed to {now.wording!r}{softer}."
        return "" if now.is_hard == was.is_hard else f"The rule {was.title!r} is no longer hard."


def changed_rules(book: Scenario, changes: Mapping[str, Cells]) -> Iterator[ChangedRule]:
    """Yield the rules of the files in their order, each followed by its exceptions."""
    seen: Counter[str] = Counter()
    for rule in book.rules:
        seen[rule.wording] += 1
        key = f"{rule.wording} #{seen[rule.wording]}"  # which outlives other rows
        change = changes.get(key, {})
        yield ChangedRule(key, None, rule, _with_cells(rule, change, book), not change.get("off"))
        for number, cells in enumerate(() if change.get("off") else change.get("exceptions", ())):
            if (exception := _with_cells(rule, cells, book)).orders:
                yield ChangedRule(key, number, rule, exception, True)


def with_rules(source: Source, rules: list[ChangedRule]) -> Source:
    """Return the source with these rules, and a warning for each change."""
    if all(each.is_on and each.rule == each.original for each in rules):
        return source
    scenario = changed(source.scenario, rules=[each.rule for each in rules if each.is_on])
    warnings = (Notice(each.note, "warning") for each in rules if each.note)
    return source._replace(scenario=scenario, notices=(*source.notices, *warnings))


def differing_cells(old: Rule, new: Rule) -> Cells:
    values = {name: getattr(new, name) for name in _FIELDS}
    return {name: _as_json(value) for name, value in values.items() if value != getattr(old, name)}


def _as_json(value: Any) -> Any:
    if isinstance(value, date | time):
        return {"moment": written(value)}  # a plain text would name a column
    return list(value) if isinstance(value, tuple) else value


def _with_cells(rule: Rule, cells: Cells, book: Scenario) -> Rule:
    values = {name: cells[name] for name in _FIELDS if name in cells}
    for name, value in values.items():
        if isinstance(value, dict):
            values[name] = read_moment(value["moment"])
        elif isinstance(value, list):  # orders, which a newer book may lack
            values[name] = tuple(filter(set(book.products).__contains__, value))
    places = {"rule": Place(f"The rule {rule.title!r}")}
    return replace(rule, **values, places=places) if values else rule
