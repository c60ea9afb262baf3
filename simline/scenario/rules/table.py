"""Checks a scenario's arguments `rules` and `before`, and brings them into one form."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from types import ModuleType
from typing import Any, NamedTuple

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.scenario.rules.kinds import COLUMNS
from simline.scenario.rules.row import cells_of, rule_of
from simline.scenario.rules.rule import AFTER_HARD, FIXED, LOST_WORK, Rule
from simline.scenario.rules.selection import plain
from simline.support.limits import MAX_RULES, MAX_UNITS
from simline.support.time_units import seconds_in
from simline.support.wording import unknown

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "reason")

_WITH_UNIT = re.compile(r"(.+?)[ _]?[ _(\[](?:in )?([a-z]+)\.?[)\]]?")
_BARE_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


class Table(NamedTuple):
    """A kind of small table that a scenario takes, with one record in each row."""

    name: str  # the scenario's argument, which is also the sheet's usual name
    columns: tuple[str, ...]
    synonyms: Mapping[str, str]  # other headings for those
    example: Mapping[str, object]  # of a row
    durations: tuple[str, ...] = ()  # the columns whose headings may name a unit: "length (min)"

    def column_of(self, heading: str) -> str | None:
        """Return the column that a heading means, or `None` for the user's own remarks."""
        word, _ = self._word_and_unit(heading)
        if word not in (*self.columns, *REMARKS):
            what = f"column of {self.name}"
            raise InputError(unknown(what, heading[:60], (*self.columns, "note")))
        return word if word in self.columns else None

    def unit_in(self, heading: str) -> str:
        """Return the time unit that a heading names, or ""."""
        return self._word_and_unit(heading)[1]

    def with_unit_of(self, heading: str, text: str) -> str:
        """Return a cell's text. A bare number gets the time unit that its heading names, if any."""
        unit = self.unit_in(heading)
        return f"{text} {unit}" if unit and _BARE_NUMBER.fullmatch(text) else text

    def rows(self, given: Any) -> Iterator[tuple[Any, Place]]:
        """Yield each entry of a list with its place. `None` and `False` have no entries."""
        if given is None or given is False:
            return
        if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
            wanted = "a path, a DataFrame or a list of mappings"
            raise InputError(f"{self.name} must be {wanted}, not {type(given).__name__}")
        for number, row in enumerate(given):
            yield row, Place(f"{self.name}[{number}]")

    def cells(self, row: Any, place: Place) -> tuple[dict[str, str], dict[str, Place]]:
        """Return a mapping's values as texts by column, and the place of each."""
        if not isinstance(row, Mapping):
            wanted = f"a mapping such as {self.example}"
            raise InputError(f"{place} must be {wanted}, not {type(row).__name__}")
        with blaming(place):
            texts = {
                self.column_of(str(key)) or "": self.with_unit_of(str(key), _cell(value))
                for key, value in row.items()
            }
        return texts, {column: Place(f"{place.file}[{column!r}]") for column in self.columns}

    def _word_and_unit(self, heading: str) -> tuple[str, str]:
        word, name, unit = _parts_of(heading)
        if self.synonyms.get(name, name) in self.durations:
            return self.synonyms.get(name, name), unit
        return self.synonyms.get(word, word), ""


@lru_cache(maxsize=256)
def _parts_of(heading: str) -> tuple[str, str, str]:
    """Return a heading in plain form, then without its time unit, and that unit or ""."""
    word = plain(heading).removesuffix(":")
    found = _WITH_UNIT.fullmatch(word)
    return (word, found[1], found[2]) if found and seconds_in(found[2]) else (word, word, "")


RULES = Table("rules", COLUMNS, {}, {"rule": "changes", "units": "colour"})


def rule_table(given: Any) -> tuple[Rule, ...]:
    """Return the rules in a path, a DataFrame or a list of mappings."""
    if is_table(given):
        return readers().read_rules(given)
    return checked_together(_rule(row, place) for row, place in RULES.rows(given))


def checked_together(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    """Return the rules, unless there are too many or `lost work` has two rows."""
    table: list[Rule] = []
    for rule in rules:
        if len(table) == MAX_RULES:
            raise rule.error("rule", f"there are more rules than the limit of {MAX_RULES:,}")
        if rule.rule == LOST_WORK and any(earlier.rule == LOST_WORK for earlier in table):
            raise rule.error("rule", f"{LOST_WORK!r} can have only one row")
        table.append(rule)
    return tuple(table)


def units_before(given: Any, rules: Sequence[Rule] = ()) -> dict[str, tuple[str, ...]]:
    """Return the units already launched, as columns of text. Bare names stand under "order"."""
    if given is None:
        return {}
    if is_table(given):
        return readers().read_before(given, rules)
    if not isinstance(given, Iterable):
        wanted = "a path, a DataFrame, a list of names or a mapping of columns"
        raise InputError(f"`before=` must be {wanted}, not {type(given).__name__}")
    columns = _as_columns(given)
    if any(isinstance(texts, str) or not isinstance(texts, Iterable) for texts in columns.values()):
        raise InputError("each column of before must be a list, with an entry per unit")
    before = {str(name): tuple(map(text_of, texts)) for name, texts in columns.items()}
    lengths = set(map(len, before.values()))
    if len(lengths) > 1:
        raise InputError("the columns of before differ in length; each needs an entry per unit")
    if (units := max(lengths, default=0)) > MAX_UNITS:
        raise InputError(f"`before=` has {units:,} units, more than the limit of {MAX_UNITS:,}")
    return before if units else {}


def is_table(given: Any) -> bool:
    """Return whether an argument is a path or a DataFrame."""
    is_frame = hasattr(given, "columns") and hasattr(given, "iloc")
    return is_frame or isinstance(given, str | os.PathLike)


def is_given(table: Any) -> bool:
    """Return whether an argument gives a table at all. `False` drops one, and leaves `()`."""
    return not (table is None or table is False or (isinstance(table, tuple) and not table))


def text_of(value: object) -> str:
    """Return a value as text. `None` and pandas' missing values are empty."""
    text = str(value)
    return "" if not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT") else text


def _as_columns(given: Iterable[Any]) -> Mapping[Any, Any]:
    if isinstance(given, Mapping):
        return given
    units = list(given)
    if not all(isinstance(unit, Mapping) for unit in units):
        return {"order": units}
    headings = dict.fromkeys(heading for unit in units for heading in unit)
    return {heading: [unit.get(heading) for unit in units] for heading in headings}


def _cell(value: object) -> str:
    return "|".join(map(text_of, value)) if isinstance(value, list | tuple) else text_of(value)


def _rule(row: Any, place: Place) -> Rule:
    if not isinstance(row, Rule):
        return rule_of(*RULES.cells(row, place))
    checked = rule_of(cells_of(row), row.places or {"rule": place})
    priority = row.priority if row.priority in (FIXED, AFTER_HARD) else checked.priority
    return replace(checked, priority=priority, orders=(*row.orders,), exempt=(*row.exempt,))


def readers() -> ModuleType:
    """Return the file readers. This one import upward lets `Scenario` take a path."""
    import simline.files.rules

    return simline.files.rules
