"""The plan as the page shows it: the launch list, the calendar, the holds and the changes."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np

from simline.board import typed
from simline.board.situation import Situation
from simline.board.views import rules, words
from simline.board.views.book import book_key
from simline.board.views.words import Data
from simline.planning.changes import MOVED, NEW
from simline.planning.moves import Arrangement
from simline.plots.clock import day_name, time_of_day
from simline.support.notices import Notice
from simline.support.wording import counted, figure

_TICKS = 10
_DAYS_AFTER = 7  # that can be chosen beyond the end of the plan


def plan(situation: Situation, arrangement: Arrangement) -> Data:
    """Return the plan on the board or, during a search, its best arrangement so far."""
    compliance, replanning = situation.compliance(arrangement), situation.replanning
    marked, marks = rules.marks(compliance)
    notes = [*situation.rule_notes, *arrangement.schedule.notices, compliance.launched_note]
    notes += [
        notice
        for notice in replanning.remarks
        if isinstance(notice, Notice) and notice.kind == "warning" and not notice.topic
    ]
    if situation.scenario.is_random:
        notes.append("These figures are for standard times, without breakdowns or drop-outs.")
    return {
        "title": situation.source.title,
        "summary": str(situation.scenario),
        "book": book_key(situation),
        "rows": arrangement.rows.tolist(),
        "launched": replanning.launched,
        "kept": replanning.kept,
        "tags": _tags(situation, arrangement),
        "marks": marks,
        "marked": [{"title": compliance.now[number].rule.title} for number in marked],
        "lossName": words.excess_title(arrangement.schedule),
        "losses": _losses(arrangement),
        "figures": rules.figures(situation, arrangement),
        "against": situation.reference_name,
        "alarm": compliance.alarm,
        "warning": words.for_the_page(situation.probably_built),
        "rules": rules.rule_rows(situation, compliance, marked),
        "conflicts": [rules.conflict_card(situation, each) for each in situation.conflicts],
        "verdict": words.for_the_page(situation.draft.verdict),
        "remarks": [words.for_the_page(note) for note in notes if note],
        **_calendar(situation),
        **_holds(situation),
        "changes": _changes(situation),
    }


def _losses(arrangement: Arrangement) -> dict[int, Data]:
    schedule = arrangement.schedule
    amounts = schedule.in_units(schedule.excess.sum(axis=1))
    positions, most = np.flatnonzero(amounts), amounts.max()
    return {
        position: {"text": figure(amount), "share": round(amount / most, 5)}
        for position, amount in zip(positions.tolist(), amounts[positions].tolist(), strict=True)
    }


def _tags(situation: Situation, arrangement: Arrangement) -> dict[int, list[str]]:
    held, pins = set(situation.replanning.held), situation.pins
    tags: dict[int, list[str]] = defaultdict(list)
    for at, name in enumerate(situation.scenario.names_of(arrangement.rows)):
        if (name in pins or name in held) and at >= situation.replanning.launched:
            tags[at] += ["pinned"] * (name in pins) + ["held"] * (name in held)
    if situation.changes and arrangement is situation.arrangement:
        for row in situation.changes.rows:
            if row.change in (MOVED, NEW) and row.new_position:
                tags[row.new_position - 1].append(row.change)
    return tags


def _calendar(situation: Situation) -> Data:
    """Return each launch time, the list's headings, the filter's spans and the strips' ticks."""
    scenario, table = situation.scenario, situation.timetable
    if table is None:
        step = 10 ** (len(str(scenario.units // _TICKS)) - 1)
        step *= next(n for n in (1, 2, 5, 10) if scenario.units <= _TICKS * n * step)
        firsts = [0, *range(step - 1, scenario.units - step // 2, step)]
        ticks = [{"first": first, "label": f"{first + 1:,}"} for first in firsts]
        return {"clock": None, "periods": [], "spans": [], "ticks": ticks}

    times = table.clock

    def spans(starts: np.ndarray, with_shift: bool) -> Iterator[Data]:
        for first, end in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True):
            names = [day_name(table.day[first].item()), str(table.shift[first]) * with_shift]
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
    draft, replanning = situation.draft, situation.replanning
    frozen = replanning.kept - replanning.launched
    positions = sorted((position - 1, name) for name, position in situation.pins.items())
    launched = set(situation.launched)
    lapsed = {name: why for name, why in replanning.lapsed_pins.items() if name not in launched}
    return {
        "now": typed.as_fields(draft.now)
        | {
            "launched": draft.launched,
            "freeze": draft.freeze,
            "summary": f"{counted(replanning.launched, 'unit')} launched, {frozen:,} frozen",
        },
        **_days(situation),
        "holds": [
            {
                "orders": saved.orders,
                "label": saved.label,
                "until": _until(saved.until),
                "isOver": applied is None,
            }
            for saved, applied in situation.holds
        ],
        "pins": [{"name": name, "position": at} for at, name in positions],
        "lapsedPins": [[name, words.sentence(why)] for name, why in lapsed.items()],
        "backlog": [[row.order, row.reason] for row in replanning.backlog],
        "dropped": situation.dropped,
    }


def _until(until: str) -> str:
    if until.isdecimal():
        return f"position {int(until):,}"
    return until or "no end: in the backlog"


def _days(situation: Situation) -> Data:
    """Return the days that a field offers, and the one on which the next unit is launched."""
    if (table := situation.timetable) is None:
        return {"days": [], "today": ""}
    draft, edges = situation.draft, [table.clock[[0, -1]].astype("datetime64[D]")]
    if draft.times:
        edges.append(draft.times.arrays[1][[0, -1]])
    days = {
        day for first, last in edges for day in np.arange(first, last + _DAYS_AFTER + 1).tolist()
    }
    days |= {date.fromisoformat(draft.now[:10])} if draft.now else set()
    upcoming = table.clock[min(situation.replanning.launched, len(table.clock) - 1)].item()
    return {
        "days": [[str(day), day_name(day)] for day in sorted(days)],
        "today": str(upcoming.date()),
    }


def _changes(situation: Situation) -> Data | None:
    if (changes := situation.changes) is None:
        return None
    rows = []
    for order, change, old, new, old_at, new_at in changes.rows:
        was, now = (None if at is None else at - 1 for at in (old, new))
        places = {"was": words.place_name(was, old_at), "now": words.place_name(now, new_at)}
        rows.append({"order": order, "change": change, "position": now} | places)
    summary = changes.summary if rows or changes.others else "nothing has changed"
    return {"summary": f"Against the last released version: {summary}.", "rows": rows}
