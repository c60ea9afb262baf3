"""From what a user gives as `rules` and `before` to checked values."""

from collections.abc import Mapping
from typing import Any

from simline.scenario.rules.rule import HARD, Rule

_FIELD_OF = {"in": "span", "from": "first", "to": "last"}


def rule_table(given: Any) -> tuple[Rule, ...]:
    """Rules from a list of mappings."""
    return tuple(row if isinstance(row, Rule) else _rule(row) for row in given or ())


def units_before(given: Any) -> dict[str, tuple[str, ...]]:
    """The units already launched, as columns of text."""
    return {str(name): tuple(map(str, texts)) for name, texts in (given or {}).items()}


def _rule(row: Mapping[str, Any]) -> Rule:
    cells = {_FIELD_OF.get(name, name): v for name, v in row.items() if v not in ("", None)}
    if str(cells.get("span")).startswith("each"):
        cells |= {"each": True, "span": cells["span"].removeprefix("each")}
    for name in cells.keys() & {"count", "span", "first", "last", "priority"}:
        if str(cells[name]).strip().lstrip("-").isdigit():
            cells[name] = int(cells[name])
    if cells.get("priority") == "hard":
        cells["priority"] = HARD
    return Rule(**cells)
