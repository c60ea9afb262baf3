"""One unit as the page shows it, and what moving units would do."""

import numpy as np

from simline.answer.of_line import paid_items
from simline.board.situation import Situation
from simline.board.typed import Asked, number_in
from simline.board.views import words
from simline.board.views.words import Data
from simline.planning.moves import Arrangement
from simline.report.recording import recording
from simline.schedule import Schedule
from simline.support.limits import whole_number
from simline.support.wording import counted, figure, some

_AROUND = 12  # units on each side, in the plot and the replay
_PLACES, _SECONDS_FOR_PLACES = 5, 3


def position_in(asked: Asked, situation: Situation) -> int:
    return whole_number(number_in(asked, "position"), "a position", 0, len(situation.sequence) - 1)


def unit(situation: Situation, position: int) -> Data:
    """Return a unit's columns, why it is marked, and its operations."""
    scenario, schedule = situation.scenario, situation.arrangement.schedule
    row = situation.arrangement.rows[position]
    details = (f"{key}: {texts[row]}" for key, texts in scenario.details.items() if texts[row])
    operations = _operations(schedule, position)
    reasons = _broken_rules(situation, position)
    reasons += [
        _overload(situation, position, at) for at, each in enumerate(operations) if each["loss"]
    ]
    return {
        "name": situation.sequence[position],
        "where": f"Position {words.place_in(situation, position)}",
        "details": " · ".join(details),
        "reasons": reasons,
        "operations": operations,
        "lossName": words.excess_title(schedule),
    }


def around(situation: Situation, position: int) -> tuple[int, int]:
    """Return the first and the last position, from 1, of the stretch around a unit."""
    return max(0, position - _AROUND) + 1, min(len(situation.sequence), position + _AROUND + 1)


def replay(situation: Situation, position: int) -> Data:
    return recording(situation.arrangement.schedule, units=around(situation, position))


def effect(situation: Situation, positions: list[int], to: int) -> Data:
    """Return what a move would do to each rule and to what the line pays."""
    before = situation.arrangement
    after, places = before.move(positions, to)
    rows = _differences(before, after)
    changed = [f"{row['change']} on {row['title']!r}" for row in rows if row["change"]]
    tone = "good" if after.rank < before.rank else "bad" if after.rank > before.rank else ""
    verdict = {"good": "Better", "bad": "Worse", "": "Equally good"}[tone]
    return {
        "to": places[0],
        "place": words.place_in(situation, places[0]),
        "verdict": verdict,
        "changes": some(changed, 2),
        "tone": tone,
        "rows": rows,
    }


def best_places(situation: Situation, position: int) -> Data:
    arrangement = situation.arrangement
    best, tried = arrangement.best_places(position, _PLACES, _SECONDS_FOR_PLACES)
    others = len(arrangement.rows) - arrangement.kept - 1
    others -= sum(at >= arrangement.kept for at in arrangement.pinned)
    if len(tried) == others:
        note = f"Every other free position was tried: {len(tried):,}."
    else:
        nearest = (
            f"{counted(len(tried), 'nearest position')}, {tried[0] + 1:,} to {tried[-1] + 1:,}"
        )
        note = f"In {_SECONDS_FOR_PLACES} s, only the {nearest}, were tried."
    return {"places": [effect(situation, [position], to) for to in best], "note": note}


def _differences(before: Arrangement, after: Arrangement) -> list[Data]:
    """Return a row for each figure, in order of priority. Those that change come first."""
    counts = sorted(
        zip(before.counts, after.counts, strict=True), key=lambda pair: pair[0].rule.priority
    )
    figures: list[tuple[str, str, float, float]] = [
        (old.rule.title, str(old.rule.level), old.violations, new.violations) for old, new in counts
    ]
    losses = zip(paid_items(before.schedule), paid_items(after.schedule), strict=True)
    figures += [
        (words.with_unit(old.label, old.unit), "", old.value or 0, new.value or 0)
        for old, new in losses
    ]
    return [
        {
            "title": title,
            "priority": priority,
            "before": figure(old),
            "after": figure(new),
            "change": "" if new == old else f"{'+' if new > old else '−'}{figure(abs(new - old))}",
            "tone": "bad" if new > old else "good",
        }
        for title, priority, old, new in sorted(figures, key=lambda each: each[2] == each[3])
    ]


def _broken_rules(situation: Situation, position: int) -> list[str]:
    compliance, reasons = situation.compliance(situation.arrangement), []
    for number, (rule, _, places) in enumerate(compliance.now):
        if position not in compliance.positions_at_fault(number):
            continue
        for first, last, amount, value in places:
            if first <= position + 1 <= last:
                where = "here" if first == last else f"at positions {first:,} to {last:,}"
                reasons.append(
                    f"{words.priority_name(rule)}: the rule {rule.title!r} is broken {where}"
                    f"{f' for {value}' if value else ''}, with {counted(amount, 'violation')}."
                )
    return reasons


def _overload(situation: Situation, position: int, station: int) -> str:
    """Return why a unit is overloaded at a station, with the units that made its operator late."""
    schedule, scenario = situation.arrangement.schedule, situation.scenario
    late = schedule.in_units(schedule.place_in_window(schedule.log.start)[:, station])
    work = schedule.in_units(schedule.day.work[:, station])

    def amount(value: float) -> str:
        return f"{figure(value)} {scenario.time_unit}".strip()

    text = f"The operator cannot finish it inside the station at {scenario.stations[station]}."
    text += f" It takes {amount(work[position])}"
    if late[position] <= 0:
        return f"{text}."
    text += f", and the operator begins {amount(late[position])} late"
    on_time = np.flatnonzero(late[:position] <= 0)  # what came before then is made up for
    since = range(position - 1, on_time.max(initial=0) - 1, -1)
    long_ones = [
        f"{situation.sequence[at]} ({amount(work[at])}, position {at + 1:,})"
        for at in since
        if work[at] > scenario.cycle_time
    ]
    if not long_ones:
        return f"{text}."
    return f"{text}, after units that take longer than the cycle: {some(long_ones, 4)}."


def _operations(schedule: Schedule, position: int) -> list[Data]:
    if not schedule.scenario.stations:
        return []
    log, window = schedule.log, schedule.day.line.window
    begins, ends = (schedule.place_in_window(times)[position] for times in (log.start, log.end))
    amounts = (schedule.day.work[position], schedule.excess[position], begins, ends, window)
    return [
        {
            "station": station,
            "work": figure(work),
            "loss": figure(loss) if loss else "",
            "from": begin / length,
            "to": end / length,
            "words": f"From {figure(begin)} to {figure(end)}, in a station of {figure(length)}",
        }
        for station, work, loss, begin, end, length in zip(
            schedule.scenario.stations,
            *(schedule.in_units(each).tolist() for each in amounts),
            strict=True,
        )
    ]
