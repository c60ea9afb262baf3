"""The planner's changes. Each takes the situation and a request, and returns the next step."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import time
from typing import Any, NamedTuple

from simline.board.draft import Draft, Inputs
from simline.board.inputs import Day
from simline.board.situation import Situation, rule_keys
from simline.errors import InputError
from simline.planning import clock
from simline.planning.order_book import selected
from simline.scenario.rules.row import whole
from simline.support.dates import written
from simline.support.limits import whole_number
from simline.support.notices import warn_about
from simline.support.wording import counted, some

Asked = Mapping[str, Any]  # the values of a request


class Edit(NamedTuple):
    label: str  # for undo and redo
    draft: Draft
    selected: list[int] | None = None  # the positions that the page should show as chosen


def move(situation: Situation, asked: Asked) -> Edit:
    positions = positions_in(asked, situation)
    after, places = situation.arrangement.move(positions, number_in(asked, "to"))
    label = f"Move {_named(situation, positions)} to position {places[0] + 1:,}"
    return Edit(
        label, situation.next_draft(sequence=situation.scenario.names_of(after.rows)), places
    )


def pin(situation: Situation, asked: Asked) -> Edit:
    positions, sequence = positions_in(asked, situation), situation.sequence
    names = {sequence[at] for at in positions}
    pins = {name: at for name, at in situation.draft.pins.items() if name not in names}
    if asked["pinned"]:
        pins |= {name: at for at, name in reversed([*enumerate(sequence, 1)]) if name in names}
    label = f"{'Pin' if asked['pinned'] else 'Unpin'} {_named(situation, positions)}"
    return Edit(label, situation.next_draft(pins=pins))


def hold(situation: Situation, asked: Asked) -> Edit:
    positions = positions_in(asked, situation)
    names = list(dict.fromkeys(situation.sequence[at] for at in positions))
    selection, until = str(asked["selection"]).strip(), str(asked["until"]).strip()
    if whole(until) is None:
        until = _with_date(until, "until", situation)
    holds = [*situation.draft.holds, {"orders": selection or names, "until": until}]
    return Edit(f"Hold {selection or some(names, 3)}", situation.next_draft(holds=holds))


def unhold(situation: Situation, asked: Asked) -> Edit:
    holds = list(situation.draft.holds)
    lifted = holds.pop(whole_number(asked["index"], "the hold", 0, len(holds) - 1))
    return Edit(f"Lift the hold on {held_in_words(lifted)}", situation.next_draft(holds=holds))


def now(situation: Situation, asked: Asked) -> Edit:
    moment = _with_date(str(asked.get("now", "")).strip(), "the time now", situation)
    launched = number_in(asked, "launched") if str(asked["launched"]).strip() else None
    if moment != situation.draft.now and launched == situation.draft.launched:
        launched = None  # that count was for the earlier time
    draft = situation.next_draft(now=moment, launched=launched, freeze=asked["freeze"].strip())
    return Edit("Set what is launched", draft)


def rule(situation: Situation, asked: Asked) -> Edit:
    rules, key = situation.day.source.scenario.rules, asked["key"]
    title = rules[rule_keys(rules).index(key)].title
    change = dict(situation.draft.rule_changes.get(key, {}))
    change |= {part: number_in(asked, part) for part in ("count", "span") if part in asked}
    verb = "Change"
    if "off" in asked:
        change["off"] = bool(asked["off"])
        verb = "Switch off" if asked["off"] else "Switch on"
    changes = situation.draft.rule_changes | {key: change}
    return Edit(f"{verb} the rule {title}", situation.next_draft(rule_changes=changes))


EDITS: dict[str, Callable[[Situation, Asked], Edit]] = {
    edit.__name__: edit for edit in (move, pin, hold, unhold, now, rule)
}


def with_newer_files(situation: Situation, inputs: Inputs, day: Day) -> Draft:
    """Return the plan on newer files, without the pins and holds whose orders are gone."""
    scenario, draft = day.source.scenario, situation.draft
    known, holds, gone = set(scenario.products), [], []
    for each in draft.holds:
        orders, is_selection = each["orders"], isinstance(each["orders"], str)
        if is_selection:
            with suppress(InputError):  # it may be the name of an order
                orders = orders if selected(scenario, orders) else ""
        else:
            orders = [name for name in orders if name in known]
        if orders:
            holds.append(each | {"orders": orders})
        else:
            gone.append(held_in_words(each))
    pins = {name: at for name, at in draft.pins.items() if name in known}
    gone += [name for name in draft.pins if name not in known]
    warn_about("These holds and pins are lifted, as the new files lack their orders", gone)
    return situation.next_draft(inputs=inputs, holds=holds, pins=pins)


def held_in_words(saved: Mapping[str, Any]) -> str:
    orders = saved["orders"]
    return orders if isinstance(orders, str) else some(orders, 3)


def positions_in(asked: Asked, situation: Situation) -> list[int]:
    last = len(situation.sequence) - 1
    return sorted({whole_number(at, "a position", 0, last) for at in asked["positions"]})


def position_in(asked: Asked, situation: Situation) -> int:
    return whole_number(number_in(asked, "position"), "a position", 0, len(situation.sequence) - 1)


def number_in(asked: Asked, key: str) -> int:
    """Return a whole number that the page sent as it was typed."""
    if (value := whole(str(asked[key]))) is None or value < 0:
        raise InputError(f"{str(asked[key])[:60]!r} is not a whole number from 0 up")
    return value


def _named(situation: Situation, positions: list[int]) -> str:
    return (
        situation.sequence[positions[0]] if len(positions) == 1 else counted(len(positions), "unit")
    )


def _with_date(text: str, what: str, situation: Situation) -> str:
    """Return a typed moment in full. A time alone is on the day that the line is at."""
    if not text:
        return ""
    calendar = clock.calendar_for(situation.scenario, "a time")
    moment = clock.moment_of(text, what, situation.draft.inputs.arguments.get("dates"))
    if isinstance(moment, time) and (times := situation.launch_at) is not None:
        next_launch = times[min(situation.replanning.launched, len(times) - 1)].item()
        moment = calendar.moment(moment, calendar.production_day(next_launch))
    return written(moment)
