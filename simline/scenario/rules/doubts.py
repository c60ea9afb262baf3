"""Rules that are legal, but on this day do not seem to do what was meant."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from simline.scenario.rules.selection import Attributes, plain, terms
from simline.support.ticks import Ints
from simline.support.wording import counted, some

if TYPE_CHECKING:
    from simline.scenario.rules.applied import AppliedRule

# A few values with one of these among them are more likely a yes and a no than a few colours.
_LIKE_NO = {"0", "-", "n", "no", "false", "none", "nein", "falsch", "non", "faux", "nee", "falso"}
_FEW_VALUES = 4
_MOST_DOUBTS = 10


def doubts_of(rules: Sequence["AppliedRule"], attributes: Attributes, demand: Ints) -> list[str]:
    built, units = np.flatnonzero(demand), int(demand.sum())
    doubts = [
        f"The rule {applied.rule.title!r} {doubt}."
        for applied in rules
        for doubt in (*_of_values(applied, attributes, built), *_of_range(applied, units))
    ]
    if len(doubts) > _MOST_DOUBTS:
        more = counted(len(doubts) - _MOST_DOUBTS + 1, "more doubt")
        doubts[_MOST_DOUBTS - 1 :] = [f"There are {more} of these kinds about the rules."]
    return doubts


def _of_values(applied: "AppliedRule", attributes: Attributes, built: Ints) -> Iterator[str]:
    rule, said = applied.rule, False
    for name, sign, values in terms(rule.units) + terms(rule.other):
        column = attributes.column(name)
        present = np.bincount(column.codes[built], minlength=len(column.spellings)) > 0
        missing = [value for value in values if not present[column.numbers(value)].any()]
        if sign and missing:
            said = True
            had = some(repr(column.spellings[at]) for at in np.flatnonzero(present).tolist())
            yield f"names {some(map(repr, missing))}, which no unit has today; {name!r} has {had}"
    if not said and (applied.group[built] < 0).all():
        yield "selects no unit today"
    elif not said and not applied.other[built].any():
        yield f"finds no unit of {rule.other!r} today"
    values = list(applied.values)
    if rule.rule != "changes" and len(values) <= _FEW_VALUES and _LIKE_NO & {*map(plain, values)}:
        yield (
            f"holds for each of {some(map(repr, values))} on its own, as that is no yes/no column; "
            "name a value after '=' to select only that one"
        )


def _of_range(applied: "AppliedRule", units: int) -> Iterator[str]:
    rule, length = applied.rule, applied.end - applied.first
    if length <= 0:
        yield f"covers none of today's {counted(units, 'position')}, so nothing can break it"
    elif rule.span and rule.count > rule.span:
        yield "can never be broken; 'count' and 'in' may be swapped"
    elif (rule.span or 0) > length + len(applied.group_before) and not applied.to_tomorrow:
        yield f"has no full window in its {counted(length, 'position')}, so nothing can break it"
