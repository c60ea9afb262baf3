"""Warnings about rules that are valid, but on this day do not seem to do what was meant."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.selection import Attributes, plain
from simline.support.dates import SPREADSHEET_DATES, unformatted_hint
from simline.support.notices import warn
from simline.support.ticks import Ints
from simline.support.wording import counted, some

# A few values with one of these among them are more likely a yes and a no than a few colours.
_LIKE_NO = {"0", "-", "n", "no", "false", "none", "nein", "falsch", "non", "faux", "nee", "falso"}
_FEW_VALUES = 4
_YEAR, _WEEK = r"(20)?[2-4]\d", r"(0[1-9]|[1-4]\d|5[0-3])"
_MONTH, _DAY = "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_DATE_OR_WEEK = re.compile(
    f"{_YEAR}({_WEEK}[1-7]?|{_MONTH}{_DAY})|({_WEEK}|{_DAY}{_MONTH}|{_MONTH}{_DAY}){_YEAR}"
)
_MOST_WARNINGS = 10


def warn_of(found: Sequence[tuple[Rule, str]]) -> None:
    """Give the first few of these warnings, each of which continues "The rule ..."."""
    shown = found if len(found) <= _MOST_WARNINGS else found[: _MOST_WARNINGS - 1]
    for rule, warning in shown:
        warn(f"The rule {rule.title!r} {warning}.", place=rule.place_of("rule"))
    if len(shown) < len(found):
        warn(f"There are {counted(len(found) - len(shown), 'more warning')} about the rules.")


def selection_warnings(applied: AppliedRule, attributes: Attributes, built: Ints) -> Iterator[str]:
    """Yield what is odd about the units that a rule selects among the table rows `built`."""
    rule, said = applied.rule, False
    for name, sign, values in attributes.terms(rule.units) + attributes.terms(rule.other):
        column = attributes.column(name)
        present = np.bincount(column.codes[built], minlength=len(column.spellings)) > 0
        missing = [value for value in values if not present[column.numbers(value)].any()]
        if sign in ("=", "!=") and missing:
            said = True
            had = some(repr(column.spellings[at]) for at in np.flatnonzero(present).tolist())
            yield f"names {some(map(repr, missing))}, which no unit has today; {name!r} has {had}"
        named = set(map(plain, values))
        for alike in column.spelled_alike:
            if not sign or 0 < sum(plain(value) in named for value in alike) < len(alike):
                yield (
                    f"takes {' and '.join(map(repr, alike))} in {name!r} for different values; "
                    "if they are one, spell them alike"
                )
    said = said or bool(rule.exempt)  # a replan may leave no order to keep in place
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


def range_warnings(applied: AppliedRule, units: int) -> Iterator[str]:
    """Yield what is odd about a rule's positions, such as that nothing in them can break it."""
    rule, length = applied.rule, applied.end - applied.first
    span = applied.span or rule.span or 0
    is_short = span > length + len(applied.group_before) and not applied.to_tomorrow
    limits = {rule.first, rule.last, *applied.ready, *applied.due}
    beyond = [limit for limit in limits if isinstance(limit, int) and limit > units]
    if days := [position for position in beyond if position in SPREADSHEET_DATES]:
        yield f"takes {min(days)} for a position{unformatted_hint(str(min(days)))}"
    elif days := [position for position in beyond if _looks_like_date(position, units)]:
        yield (
            f"takes {min(days)} for a position, far beyond the plan's {units:,}; "
            "if it is a date or a week, write it as a date such as 2027-01-15"
        )
    elif length <= 0:
        yield f"covers none of today's {counted(units, 'position')}, so nothing can break it"
    elif rule.rule == "at most" and rule.count > span > 0:
        yield "can never be broken; 'count' and 'in' may be swapped"
    elif is_short or (rule.each and len(applied.blocks) < 2):
        yield f"has no full window in its {counted(length, 'position')}, so nothing can break it"


def _looks_like_date(position: int, units: int) -> bool:
    """Return whether a position is far beyond the plan, and has digits such as 202702 or 150127."""
    spellings = (str(position), f"0{position}") if position > 9999 else (str(position),)
    return position > 2 * units and any(map(_DATE_OR_WEEK.fullmatch, spellings))
