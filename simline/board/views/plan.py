"""The plan as the page shows it: the launch list, the rules, the holds and the changes."""

import json
from collections import defaultdict
from collections.abc import Iterator
from hashlib import sha256
from heapq import nlargest

import numpy as np

from simline.board.edits import held_in_words
from simline.board.situation import Situation, changed_rule, rule_keys
from simline.board.views import words
from simline.board.views.words import Data
from simline.planning.changes import MOVED, NEW
from simline.planning.conflicts import Conflict
from simline.planning.moves import Arrangement
from simline.plots.clock import day_name, time_of_day
from simline.plots.colours import value_colours
from simline.scenario import Scenario
from simline.scenario.rules.kinds import KINDS
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.scenario.rules.selection import plain
from simline.schedule.compliance import Compliance
from simline.support.wording import counted, figure

COUNTS_OF_ORDERS = _MOVED, _BACKLOG = "Moved since release", "Backlog"

_MOST_COLUMNS = 12  # in the list; the tab Unit has all
_MEASURED = 8  # texts of a column, from which the page takes its width
_MOST_COLOURS = 40
_TICKS = 10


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
        "key": _book_key(situation),
        "areOrders": scenario.is_order_list,
        "columns": [
            {"heading": key, "texts": texts, "longest": nlargest(_MEASURED, set(texts), key=len)}
            for key, texts in columns.items()
        ],
        "coloured": coloured,
        "colours": [colour_of.get(text, "") for text in texts],
    }


def plan(situation: Situation, arrangement: Arrangement) -> Data:
    """Return the plan on the board or, during a search, its best arrangement so far."""
    compliance, replanning = situation.compliance(arrangement), situation.replanning
    marked, marks = _marks(compliance)
    notices = replanning.source.notices[len(situation.source.notices) :]
    notes = [*situation.rule_notes, *arrangement.schedule.notices, compliance.launched_note]
    notes += [notice for notice in notices if getattr(notice, "kind", "") == "warning"]
    if situation.scenario.is_random:
        notes.append("These figures are for standard times, without breakdowns or drop-outs.")
    return {
        "title": situation.source.title,
        "summary": str(situation.scenario),
        "book": _book_key(situation),
        "rows": arrangement.rows.tolist(),
        "launched": replanning.launched,
        "kept": replanning.kept,
        "tags": _tags(situation, arrangement),
        "marks": marks,
        "marked": [{"title": compliance.now[number].rule.title} for number in marked],
        "lossName": words.excess_title(arrangement.schedule),
        "losses": _losses(arrangement),
        "figures": figures(situation, arrangement),
        "alarm": compliance.alarm,
        "rules": _rules(situation, compliance, marked),
        "conflicts": [_conflict(each) for each in situation.conflicts],
        "verdict": words.without_flags(situation.draft.verdict),
        "remarks": [words.without_flags(note) for note in notes if note],
        **_calendar(situation),
        **_holds(situation),
        "changes": _changes(situation),
    }


def figures(situation: Situation, arrangement: Arrangement) -> list[Data]:
    """Return the totals of each priority, what the line pays, and how many orders moved."""
    compliance, shown = situation.compliance(arrangement), []
    by_priority: dict[str, list[int]] = defaultdict(list)
    for number in _by_priority(compliance):
        if (rule := compliance.now[number].rule).weight:
            by_priority["Hard" if rule.is_hard else words.priority_name(rule)].append(number)
    for name, numbers in by_priority.items():
        total = sum(compliance.now[number].violations for number in numbers)
        only, lateness = compliance.now[numbers[0]].rule, compliance.lateness[numbers[0]]
        if name == "Hard":
            total -= sum(compliance.launched[number] for number in numbers)
            shown.append(
                ("Hard rules", f"✕ {counted(total, 'violation')}" if total else "✓ kept", total)
            )
        elif len(numbers) == 1 and only.is_minimised:
            shown.append((words.sentence(only.title), f"{total:,}", None))
        elif len(numbers) == 1 and lateness:
            shown.append((name, lateness.partition(", by")[0], None))
        else:
            shown.append((name, counted(total, "violation"), None))
    shown += [(loss.title, figure(loss.value), None) for loss in words.losses(arrangement.schedule)]
    if situation.changes and arrangement is situation.arrangement:
        shown.append((_MOVED, f"{situation.changes.moved:,}", None))
    if backlog := situation.replanning.backlog:
        shown.append((_BACKLOG, counted(len(backlog), "order"), None))
    return [
        {"label": label, "value": value, "tone": "" if bad is None else "bad" if bad else "good"}
        for label, value, bad in shown
    ]


def _book_key(situation: Situation) -> str:
    parts = [
        situation.draft.inputs,
        situation.scenario.products,
        list(situation.draft.rule_changes),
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


def _by_priority(compliance: Compliance) -> list[int]:
    """Return the numbers of the rules, the most important first."""
    return sorted(range(len(compliance.now)), key=lambda at: compliance.now[at].rule.priority)


def _marks(compliance: Compliance) -> tuple[list[int], dict[int, list[int]]]:
    """Return the numbers of the broken rules, and for each position which of those it breaks."""
    marked, marks = [], defaultdict(list)
    for number in _by_priority(compliance):
        positions = compliance.positions_at_fault(number)
        for position in positions:
            marks[position].append(len(marked))
        marked += [number] * bool(positions)
    return marked, marks


def _losses(arrangement: Arrangement) -> dict[int, Data]:
    schedule = arrangement.schedule
    amounts = schedule.in_units(schedule.excess.sum(axis=1))
    positions, most = np.flatnonzero(amounts), amounts.max()
    return {
        position: {"text": figure(amount), "share": round(amount / most, 2)}
        for position, amount in zip(positions.tolist(), amounts[positions].tolist(), strict=True)
    }


def _tags(situation: Situation, arrangement: Arrangement) -> dict[int, list[str]]:
    tags, held, pins = defaultdict(list), set(situation.replanning.held), situation.draft.pins
    for at, name in enumerate(situation.scenario.names_of(arrangement.rows)):
        if name in pins or name in held:
            tags[at] += ["pinned"] * (name in pins) + ["held"] * (name in held)
    if situation.changes and arrangement is situation.arrangement:
        for row in situation.changes.rows:
            if row.change in (MOVED, NEW) and row.new_position:
                tags[row.new_position - 1].append(row.change)
    return tags


def _rules(situation: Situation, compliance: Compliance, marked: list[int]) -> list[Data]:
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


def _note(compliance: Compliance, number: int) -> str:
    past = compliance.launched[number]
    notes = [compliance.lateness[number], past and f"{past:,} among launched units"]
    return "; ".join(filter(None, notes))


def _conflict(conflict: Conflict) -> Data:
    subject = "This rule" if len(conflict.rules) == 1 else "These rules"
    verb = "cannot be kept" if conflict.proven else "could not be kept"
    return {
        "heading": f"{subject} {verb}{' together' * (len(conflict.rules) > 1)}",
        "text": conflict.text,
        "remedies": [words.sentence(remedy) for remedy in conflict.remedies],
    }


def _calendar(situation: Situation) -> Data:
    """Return each launch time, the list's headings, the filter's spans and the strips' ticks."""
    scenario, times = situation.scenario, situation.launch_at
    if scenario.calendar is None or times is None:
        step = 10 ** (len(str(scenario.units // _TICKS)) - 1)
        step *= next(n for n in (1, 2, 5, 10) if scenario.units <= _TICKS * n * step)
        firsts = [0, *range(step - 1, scenario.units - step // 2, step)]
        ticks = [{"first": first, "label": f"{first + 1:,}"} for first in firsts]
        return {"clock": None, "periods": [], "spans": [], "ticks": ticks}

    table = scenario.calendar.timetable(scenario.units)

    def spans(starts: np.ndarray, with_shift: bool) -> Iterator[Data]:
        for first, end in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True):
            names = [day_name(table.day[first].item()), with_shift and str(table.shift[first])]
            hours = " to ".join(time_of_day(times[at].item()) for at in (first, end - 1))
            note = f"{counted(end - first, 'unit')}, launched {hours}"
            yield {
                "first": first,
                "end": end,
                "label": ", ".join(filter(None, names)),
                "note": note,
            }

    days = list(spans(table.day_starts, False))
    shifts = list(spans(table.shift_starts, True)) if scenario.shifts else []
    return {
        "clock": [text[11:] for text in np.datetime_as_string(times, "m").tolist()],
        "periods": shifts or days,
        "spans": sorted(days + shifts, key=lambda span: span["first"]),
        "ticks": days if len(days) > 1 else shifts or days,
    }


def _holds(situation: Situation) -> Data:
    draft, replanning, times = situation.draft, situation.replanning, situation.launch_at
    frozen = replanning.kept - replanning.launched
    upcoming = None if times is None else times[min(replanning.launched, len(times) - 1)].item()
    return {
        "now": {
            "now": draft.now,
            "launched": draft.launched,
            "freeze": draft.freeze,
            "example": upcoming and f"{upcoming:%Y-%m-%d} 10:40",
            "summary": f"{counted(replanning.launched, 'unit')} launched, {frozen:,} frozen",
        },
        "holds": [
            {"label": held_in_words(hold), "until": hold["until"] or "no end: in the backlog"}
            for hold in draft.holds
        ],
        "pins": [
            {"name": situation.sequence[at], "position": at} for at in situation.arrangement.pinned
        ],
        "backlog": [[row.order, row.reason] for row in replanning.backlog],
    }


def _changes(situation: Situation) -> Data | None:
    if (changes := situation.changes) is None:
        return None
    rows = []
    for order, change, old, new, old_at, new_at in changes.rows:
        was, now = (None if at is None else at - 1 for at in (old, new))
        places = {"was": words.place_name(was, old_at), "now": words.place_name(now, new_at)}
        rows.append({"order": order, "change": change, "position": now} | places)
    summary = changes.summary if rows else "nothing has changed"
    return {"summary": f"Against the last released version: {summary}.", "rows": rows}
