"""The planner's changes. Each takes the situation and a request, and returns the next situation.

A request names orders, holds and rules, and says how they are to be. So sending it twice does the
same as sending it once.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from simline.board import remedies, typed
from simline.board.draft import Draft, Inputs, LaunchTimes, SavedHold, with_hold
from simline.board.inputs import Loaded
from simline.board.side_effects import Effect
from simline.board.situation import Situation, orders_selected
from simline.board.typed import Asked, number_in, text_in
from simline.errors import InputError
from simline.planning.line_state import with_record
from simline.plots.clock import day_name, time_of_day
from simline.scenario.calendar import LaunchRecord
from simline.support.dates import written
from simline.support.notices import notify
from simline.support.wording import counted, quoted, some


class Alternative(NamedTuple):
    """What the planner may have meant instead: the same request, with some other values."""

    label: str
    values: dict[str, Any]


class Edit(NamedTuple):
    label: str  # for undo and redo, and over the preview
    after: Situation
    meant: frozenset[Effect] = frozenset()  # the effects that the request itself names
    doubts: tuple[str, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    selected: list[int] | None = None  # the positions that the page should show as chosen


def move(situation: Situation, asked: Asked) -> Edit:
    positions = positions_of(asked, situation)
    moved, places = situation.arrangement.move(positions, number_in(asked, "to"))
    sequence, names = situation.scenario.names_of(moved.rows), list(asked["orders"])
    after = situation
    if sequence != situation.sequence:
        after = situation.after(**_reordered(situation, sequence, names))
    if after.sequence != sequence:  # frozen units stood around a gap, which is now filled
        settled = replace(situation.settled(sequence), unplaced=after.draft.unplaced)
        after = Situation(settled, situation.loaded, situation.last_release)
    label = f"Move {_named(names)} to position {places[0] + 1:,}"
    return Edit(label, after, frozenset({Effect.RETIMED}), selected=places)


def pin(situation: Situation, asked: Asked) -> Edit:
    names = list(dict.fromkeys(asked["orders"]))
    positions = {name: at for at, name in reversed([*enumerate(situation.sequence, 1)])}
    _refuse_strangers(names, positions)
    after = situation.after(pins=situation.draft.pins | {name: positions[name] for name in names})
    for name in names:
        if name not in after.pins:
            cause = after.replanning.lapsed_pins.get(name, "it is already launched or frozen")
            raise InputError(f"{quoted(name)} cannot be pinned: {cause}")
    return Edit(f"Pin {_named(names)}", after)


def unpin(situation: Situation, asked: Asked) -> Edit:
    names = dict.fromkeys(asked["orders"])
    pins = {name: at for name, at in situation.draft.pins.items() if name not in names}
    return Edit(f"Unpin {_named([*names])}", situation.after(pins=pins), frozenset({Effect.PINS}))


def hold(situation: Situation, asked: Asked) -> Edit:
    """Hold named orders or a selection: until a day and time, until a position, or without end."""
    orders = text_in(asked, "selection") or list(dict.fromkeys(asked.get("orders", ())))
    names = orders_selected(situation.book, orders) if isinstance(orders, str) else orders
    _refuse_strangers(names, {*situation.book.products, *situation.sequence})
    until = typed.moment_in(asked)
    if text_in(asked, "position"):
        if until:
            raise InputError("give either a time or a position at which the hold ends")
        until = str(number_in(asked, "position"))
    new = SavedHold(orders, until)
    if not names:
        raise InputError(f"{quoted(new.label)} selects no order")
    after = situation.after(holds=with_hold(situation.draft.holds, new))
    if next(applied for saved, applied in after.holds if saved == new) is None:
        is_too_late = not set(names).intersection(situation.planned)
        cause = "they are already launched" if is_too_late else f"{until} is already past"
        raise InputError(f"a hold on {new.label} would hold nothing back: {cause}")
    if late := list(filter(set(names).__contains__, situation.launched)):
        notify(f"The hold comes too late for {counted(len(late), 'launched unit')}.")
    is_named = not until and not isinstance(orders, str)
    return Edit(f"Hold {new.label}", after, frozenset({Effect.DEFERRED} if is_named else ()))


def lift(situation: Situation, asked: Asked) -> Edit:
    holds = [each for each in situation.draft.holds if not each.is_on(asked["orders"])]
    label = f"Lift the hold on {SavedHold(asked['orders']).label}"
    return Edit(label, situation.after(holds=holds), frozenset({Effect.HOLDS, Effect.RETURNED}))


def now(situation: Situation, asked: Asked) -> Edit:
    """Set the time, the number of launched units and the freeze.

    The line is taken to follow the draft's plan, or with "as_shown" the plan on the board.
    """
    moment = typed.moment_in(asked)
    launched = number_in(asked, "launched") if text_in(asked, "launched") else None
    values: dict[str, Any] = {"now": moment, "launched": launched}
    values["freeze"] = text_in(asked, "freeze")
    label = f"Set the time to {_in_words(moment)}" if moment else "Set what is launched"
    if asked.get("as_shown"):
        return Edit(label, _as_shown(situation, values))
    after, doubts, alternatives = situation.after(**values), [], []
    if other := _launched_as_shown(situation, after, values):
        doubts.append(
            "This goes by the plan as it was last searched or released, which launches "
            f"{counted(len(after.launched), 'unit')} in all. The board now shows another list or "
            f"other times, which would launch {other}."
        )
        alternatives.append(Alternative("Go by the list as shown", {"as_shown": True}))
    if len(after.launched) < len(situation.launched) and " " in moment and launched is None:
        next_day = datetime.fromisoformat(moment) + timedelta(days=1)
        alternatives.append(_at_time("I mean", next_day))
    return Edit(label, after, doubts=(*doubts,), alternatives=(*alternatives,))


def rule(situation: Situation, asked: Asked) -> Edit:
    """Change a rule's numbers, switch it off or on, or "reset" it to what the files say."""
    key, changes = asked["key"], dict(situation.draft.rule_changes)
    original = next((each.original for each in situation.rules if each.key == key), None)
    if original is None:
        raise InputError("the files no longer have this rule")
    change = changes.pop(key, {})
    change = change | {part: number_in(asked, part) for part in ("count", "span") if part in asked}
    verb = "Reset" if asked.get("reset") else "Change"
    if "off" in asked:
        change["off"] = bool(asked["off"])
        verb = "Switch off" if asked["off"] else "Switch on"
    usual = {"count": original.count, "span": original.span, "off": False}
    change = {part: value for part, value in change.items() if (part, value) not in usual.items()}
    if change and not asked.get("reset"):
        changes[key] = change
    after = situation.after(rule_changes=changes)
    return Edit(f"{verb} the rule {original.title}", after, frozenset({Effect.RULE_CHANGES}))


def remedy(situation: Situation, asked: Asked) -> Edit:
    """Carry out the remedy with this text."""
    for conflict in situation.conflicts:
        for each in conflict.remedies:
            if each == asked["remedy"] and (changes := remedies.changes_for(situation, each)):
                return Edit(f"Remedy: {each}", situation.after(**changes))
    raise InputError("this remedy no longer applies")


EDITS: dict[str, Callable[[Situation, Asked], Edit]] = {
    edit.__name__: edit for edit in (move, pin, unpin, hold, lift, now, rule, remedy)
}


def new_plan(inputs: Inputs, loaded: Loaded, launched: int, release: Situation | None) -> Edit:
    """Return the edit that starts afresh, from the sequence that the files have."""
    draft = Situation(Draft(inputs, loaded.sequence, launched=launched or None), loaded).settled()
    return Edit(f"Start a new plan from {loaded.source.title}", Situation(draft, loaded, release))


def newer_files(
    situation: Situation, inputs: Inputs, loaded: Loaded, launched: int, asked: Asked
) -> Edit:
    """Return the edit that puts newer files under the plan. It may set the time as well."""
    draft, book = situation.draft, loaded.source.scenario
    lacking = set(draft.sequence).difference(book.products)
    former_rows = {}
    for heading in {**draft.former_rows, **situation.book.details} if lacking else ():
        texts = dict(draft.former_rows.get(heading, {}))
        texts |= zip(situation.book.products, situation.book.details.get(heading, ()), strict=False)
        former_rows[heading] = {name: text for name, text in texts.items() if name in lacking}
    draft = replace(draft, inputs=inputs, former_rows=former_rows, verdict="")
    draft = replace(draft, launched=launched or draft.launched)
    if moment := typed.moment_in(asked):
        draft = replace(draft, now=moment, launched=None)
    after = Situation(draft, loaded, situation.last_release)

    doubts, alternatives = [], []
    old, new = (each.calendar and each.calendar.start for each in (situation.book, book))
    if new and new != old and after.timetable and new not in after.timetable.clock.tolist():
        doubts.append(
            f"The files now begin on {_in_words(written(new))}, but that is not used: launched "
            "units keep their times, and the others follow from the time now."
        )
    if after.probably_built and draft.times:
        first_open = after.replanning.launched
        upcoming = zip(draft.sequence[first_open:], draft.times.clock[first_open:], strict=True)
        if resumes := next((at for name, at in upcoming if name not in lacking), None):
            alternatives.append(_at_time("They were built: it is", datetime.fromisoformat(resumes)))
    elif old and new and new > old and not after.launched:
        alternatives.append(_at_time("The line has run: it is", new))
    newer = [file.name for file in inputs.files if file not in situation.draft.inputs.files]
    label = f"Load {some(newer, 3)}" if newer else "Read the files with these settings"
    label += f", and set the time to {_in_words(moment)}" if moment else ""
    return Edit(label, after, doubts=(*doubts,), alternatives=(*alternatives,))


def _reordered(situation: Situation, shown: list[str], moved: list[str]) -> dict[str, Any]:
    """Return the changes after which the draft shows this sequence.

    Dropped and deferred orders keep their places in it, and the positions keep their times. So a
    move settles nothing: the time can still be corrected, and a hold lifted, without a trace.
    """
    draft, new = situation.draft, situation.new
    left, following, sequence = Counter(shown), iter(shown), []
    for name in [*draft.sequence, *new]:
        left[name] -= 1
        sequence.append(next(following) if left[name] >= 0 else name)
    unplaced = sorted(situation.unplaced.difference(moved))
    times, calendar = draft.times, situation.book.calendar
    if new and times and calendar:
        clock, day, shift = times.arrays
        record = LaunchRecord(day, shift, clock, (clock[-1] + calendar.cycle).item())
        longer = with_record(situation.book, record).calendar
        assert longer is not None
        times = LaunchTimes.of(longer.timetable(len(sequence)))
    return {"sequence": sequence, "times": times, "unplaced": unplaced}


def _as_shown(situation: Situation, values: dict[str, Any]) -> Situation:
    """Return the situation at another time, if the line has followed the plan as it is shown."""
    draft = replace(situation.settled(), **values, unplaced=sorted(situation.unplaced))
    return Situation(draft, situation.loaded, situation.last_release)


def _launched_as_shown(before: Situation, after: Situation, values: dict[str, Any]) -> str:
    """Return in words what the plan as shown would launch instead, if time moves on at all."""
    if before.probably_built or before.settled() == before.draft:
        return ""
    try:
        others = _as_shown(before, values).launched
    except InputError:
        return ""
    if others == after.launched or max(len(others), len(after.launched)) <= len(before.launched):
        return ""
    return "other units" if len(others) == len(after.launched) else f"{len(others):,}"


def positions_of(asked: Asked, situation: Situation) -> list[int]:
    """Return where the named units stand. "nth" says which unit of a product each is, from 0."""
    names = list(asked["orders"])
    places: dict[str, list[int]] = {name: [] for name in names}
    for at, name in enumerate(situation.sequence):
        if name in places:
            places[name].append(at)
    units = list(zip(names, asked.get("nth") or [0] * len(names), strict=True))
    _refuse_strangers(names, {name for name, nth in units if 0 <= nth < len(places[name])})
    return sorted({places[name][nth] for name, nth in units})


def _refuse_strangers(names: Iterable[str], known: Container[str]) -> None:
    if strangers := [name for name in names if name not in known]:
        raise InputError(f"the plan has no {some(map(quoted, strangers), 3)}")


def _named(names: list[str]) -> str:
    return names[0] if len(names) == 1 else counted(len(names), "unit")


def _in_words(moment: str) -> str:
    """Return a saved moment as "Tue 12 Jan 06:00"."""
    at = datetime.fromisoformat(moment)
    return f"{day_name(at)} {time_of_day(at)}" if " " in moment else f"the start of {day_name(at)}"


def _at_time(words: str, moment: datetime) -> Alternative:
    text = written(moment.replace(microsecond=0))
    return Alternative(f"{words} {_in_words(text)}", dict(typed.as_fields(text)))
