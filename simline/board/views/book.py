"""The orders as the page lists them: their names, their columns and their colours."""

import json
from hashlib import sha256
from heapq import nlargest

from simline.board.situation import Situation
from simline.board.views.words import Data
from simline.plots.colours import value_colours
from simline.scenario import Scenario
from simline.scenario.rules.selection import plain

_MOST_COLUMNS = 12  # in the list; the tab Unit has all
_MEASURED = 8  # texts of a column, from which the page takes its width
_MOST_COLOURS = 40


def book(situation: Situation) -> Data:
    """Return the orders' names and columns, by table row. They change less often than the plan."""
    scenario = situation.scenario
    named = {plain(name) for rule in scenario.rules for name in rule.columns}
    shown = set(sorted(scenario.details, key=lambda key: plain(key) not in named)[:_MOST_COLUMNS])
    columns = {"Order" if scenario.is_order_list else "Product": scenario.products}
    columns |= {key: texts for key, texts in scenario.details.items() if key in shown}
    coloured = _coloured_column(scenario, list(columns))
    texts = list(columns.values())[coloured]
    values = sorted(set(texts) - {""})
    colour_of = value_colours([values]) if len(values) <= _MOST_COLOURS else {}
    return {
        "key": book_key(situation),
        "areOrders": scenario.is_order_list,
        "columns": [
            {"heading": key, "texts": texts, "longest": nlargest(_MEASURED, set(texts), key=len)}
            for key, texts in columns.items()
        ],
        "coloured": coloured,
        "colours": [colour_of.get(text, "") for text in texts],
    }


def book_key(situation: Situation) -> str:
    parts = [
        situation.draft.inputs,
        situation.scenario.products,
        situation.draft.rule_changes,
    ]
    return sha256(json.dumps(parts).encode()).hexdigest()


def _coloured_column(scenario: Scenario, headings: list[str]) -> int:
    """Return the column whose runs the rules are about, or else one with few values."""
    by_runs = ("changes", "longest run", "shortest run")
    wanted = [plain(rule.units) for kind in by_runs for rule in scenario.rules if rule.rule == kind]
    wanted += ["colour", "color"]
    wanted += [plain(key) for key, texts in scenario.details.items() if 2 < len(set(texts)) < 10]
    plainly = [plain(heading) for heading in headings]
    return next((plainly.index(name) for name in wanted if name in plainly), 0)
