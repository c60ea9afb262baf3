"""The side effects of an edit: the difference between the situations before and after it."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from simline.board.situation import Situation
from simline.planning.backlog import without_units
from simline.planning.changes import numbered
from simline.plots.clock import day_name, time_of_day
from simline.support.wording import counted, some


class Effect(StrEnum):
    """The kinds of side effect."""

    LAUNCHED = auto()
    UNLAUNCHED = auto()
    DROPPED = auto()
    FORGOTTEN = auto()  # dropped orders that were probably built can no longer be launched
    DEFERRED = auto()
    RETURNED = auto()  # from the backlog
    NEW = auto()
    PINS = auto()  # these three are lifted
    HOLDS = auto()
    RULE_CHANGES = auto()
    RETIMED = auto()
    DOUBT = auto()  # something else may have been meant


class SideEffect(NamedTuple):
    kind: Effect
    number: int  # of units, pins, holds or changes
    text: str


def side_effects(before: Situation, after: Situation, kinds: set[Effect]) -> list[SideEffect]:
    """Return the effects of these kinds, the gravest first."""
    found = [*_on_orders(before, after), *_on_decisions(before, after)]
    if Effect.RETIMED in kinds:
        found += _on_times(before, after)
    return [effect for effect in found if effect.kind in kinds]


def _on_orders(before: Situation, after: Situation) -> Iterator[SideEffect]:
    launched, unlaunched = _gained_and_lost(before.launched, after.launched)
    deferred, undeferred = _gained_and_lost(before.in_backlog, after.in_backlog)
    new, dropped = _gained_and_lost(*([*s.sequence, *s.in_backlog] for s in (before, after)))
    returned = without_units(undeferred, [*launched, *dropped])
    noun = "order" if after.scenario.is_order_list else "unit"

    def effect(kind: Effect, names: list[str], verb: str) -> Iterator[SideEffect]:
        if names:
            text = f"{counted(len(names), noun)} {verb}: {some(dict.fromkeys(names), 3)}."
            yield SideEffect(kind, len(names), text)

    yield from effect(Effect.UNLAUNCHED, unlaunched, "will no longer count as launched")
    yield from effect(Effect.LAUNCHED, launched, "will count as launched")
    if launched:
        held = set(before.replanning.held).difference(undeferred)
        too_soon = _launched_while_held(before, after) & held
        doubts = {
            "that the board has in the backlog will be among them": _among(launched, undeferred),
            "will be launched before the end of a hold": _among(launched, [*too_soon]),
            "that the order book lacks will be among them": _among(launched, before.dropped),
            "will be launched out of the released order": _not_as_released(before, after),
        }
        for verb, names in doubts.items():
            yield from effect(Effect.DOUBT, names, verb)
    yield from effect(Effect.DROPPED, dropped, "will be dropped")
    if after.probably_built and (dropped or unlaunched):
        yield SideEffect(Effect.DOUBT, 0, after.probably_built)
    if before.probably_built and (gone := without_units(before.dropped, after.draft.sequence)):
        yield from effect(Effect.FORGOTTEN, gone, "will leave the plan for good")
        yield SideEffect(Effect.FORGOTTEN, 0, before.probably_built)
    yield from effect(Effect.DEFERRED, deferred, "will go to the backlog")
    yield from effect(Effect.RETURNED, returned, "will return from the backlog")
    yield from effect(Effect.NEW, without_units(new, [*launched, *deferred]), "will join the plan")


def _on_decisions(before: Situation, after: Situation) -> Iterator[SideEffect]:
    still_held = [saved for saved, applied in after.holds if applied]
    holds = [
        saved.label
        for saved, applied in before.holds
        if applied and not any(other.is_on(saved.orders) for other in still_held)
    ]
    pins = [
        name
        for name, position in before.pins.items()
        if name not in after.pins
        and not (position <= after.replanning.kept and after.sequence[position - 1] == name)
    ]
    still_changed = {each.key for each in after.rules if each.note}
    rules = [each for each in before.rules if each.note and each.key not in still_changed]
    for kind, noun, names in (
        (Effect.PINS, "pin", pins),
        (Effect.HOLDS, "hold", holds),
        (Effect.RULE_CHANGES, "rule change", [each.original.title for each in rules]),
    ):
        if names:
            text = f"{counted(len(names), noun)} will no longer apply: {some(names, 3)}."
            yield SideEffect(kind, len(names), text)


def _on_times(before: Situation, after: Situation) -> Iterator[SideEffect]:
    old, new = before.launch_at, after.launch_at
    if old is None or new is None:
        return
    if before.sequence == after.sequence:
        delays = new - old
    else:
        was = {unit: at for at, unit in enumerate(numbered(before.sequence))}
        now = {unit: at for at, unit in enumerate(numbered(after.sequence))}
        both = was.keys() & now.keys()
        delays = new[[now[unit] for unit in both]] - old[[was[unit] for unit in both]]
    seconds = delays / np.timedelta64(1, "s")
    for direction, shifted in (
        ("later", seconds[seconds >= 1]),
        ("earlier", -seconds[seconds <= -1]),
    ):
        if len(shifted):
            text = f"{counted(len(shifted), 'unit')} will be launched {direction}"
            yield SideEffect(
                Effect.RETIMED, len(shifted), f"{text}, by up to {_span(shifted.max())}."
            )
    for verb, at in (("begin", 0), ("end", -1)):
        first, second = (
            f"{day_name(t)} {time_of_day(t)}" for t in (new[at].item(), old[at].item())
        )
        if first != second and (abs(seconds) >= 1).any():
            yield SideEffect(Effect.RETIMED, 0, f"The plan will {verb} on {first}, not {second}.")


def _gained_and_lost(before: list[str], after: list[str]) -> tuple[list[str], list[str]]:
    if before == after or Counter(before).items() == Counter(after).items():
        return [], []
    return without_units(after, before), without_units(before, after)


def _among(units: list[str], others: list[str]) -> list[str]:
    return list((Counter(units) & Counter(others)).elements())


def _launched_while_held(before: Situation, after: Situation) -> set[str]:
    first, launched = before.replanning.launched, after.launched
    return {
        name
        for _, hold in before.holds
        if hold
        for name in set(launched[first : hold.earliest]).intersection(hold.orders)
    }


def _not_as_released(before: Situation, after: Situation) -> list[str]:
    """Return the newly launched units that the last version has at other positions."""
    if after.released is None:
        return []
    pairs = list(zip(after.launched, after.released.draft.sequence, strict=False))
    return [ours for ours, theirs in pairs[before.replanning.launched :] if ours != theirs]


def _span(seconds: float) -> str:
    """Return a duration in its two largest units, such as "1 h 6 min"."""
    days, rest = divmod(round(seconds), 86_400)
    parts = [(days, "d"), (rest // 3600, "h"), (rest // 60 % 60, "min"), (rest % 60, "s")]
    first = next(at for at, (amount, _) in enumerate(parts) if amount)
    return " ".join(f"{amount} {unit}" for amount, unit in parts[first : first + 2] if amount)
