"""The plan as the page shows it: the launch list, the calendar, the holds and the changes."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from simline.board.edits import held_in_words
from simline.board.situation import Situation
from simline.board.views import rules, words
from simline.board.views.book import book_key
from simline.board.views.words import Data
from simline.planning.changes import MOVED, NEW
from simline.planning.moves import Arrangement
from simline.plots.clock import day_name, time_of_day
from simline.support.wording import counted, figure

_TICKS = 10


def plan(situation: Situation, arrangement: Arrangement) -> Data:
    """Return the plan on the board or, during a search, its best arrangement so far."""
    compliance, replanning = situation.compliance(arrangement), situation.replanning
    marked, marks = rules.marks(compliance)
    notes = [*situation.rule_notes, *arrangement.schedule.notices, compliance.launched_note]
    notes += [notice for notice in replanning.remarks if getattr(notice, "kind", "") == "warning"]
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
        "alarm": compliance.alarm,
        "rules": rules.rule_rows(situation, compliance, marked),
        "conflicts": [rules.conflict_card(each) for each in situation.conflicts],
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
        position: {"text": figure(amount), "share": round(amount / most, 2)}
        for position, amount in zip(positions.tolist(), amounts[positions].tolist(), strict=True)
    }


def _tags(situation: Situation, arrangement: Arrangement) -> dict[int, list[str]]:
    held, pins = set(situation.replanning.held), situation.draft.pins
    tags: dict[int, list[str]] = defaultdict(list)
    for at, name in enumerate(situation.scenario.names_of(arrangement.rows)):
        if name in pins or name in held:
            tags[at] += ["pinned"] * (name in pins) + ["held"] * (name in held)
    if situation.changes and arrangement is situation.arrangement:
        for row in situation.changes.rows:
            if row.change in (MOVED, NEW) and row.new_position:
                tags[row.new_position - 1].append(row.change)
    return tags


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
