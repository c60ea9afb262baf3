"""From the cells of one row to a rule, with every check that needs no day."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.scenario.rules.kinds import ALWAYS_READ, COLUMNS, END, KINDS
from simline.scenario.rules.rule import AFTER_HARD, HARD, TOMORROW, Limit, Rule
from simline.scenario.rules.selection import check_syntax, plain
from simline.support.dates import read_duration, read_moment, unformatted_hint
from simline.support.limits import MAX_RULE_NUMBER, MAX_WEIGHT
from simline.support.ticks import FINEST
from simline.support.wording import number, unknown

_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_NUMERIC = re.compile(r"[+-]?[0-9.,]+")


def rule_of(cells: Mapping[str, str], places: Mapping[str, Place]) -> Rule:
    """Return the rule that a row's texts describe. `places` says where each cell stands."""
    return _Row(cells, places).rule()


def cells_of(rule: Rule) -> dict[str, str]:
    """Return a rule as a row of the table."""
    counts = rule.count or (rule.rule in KINDS and "count" in KINDS[rule.rule].needs)
    window = rule.window if rule.span is None else f"{'each ' * rule.each}{rule.span}"
    priority = "hard" if rule.is_hard else 1 if rule.priority == AFTER_HARD else rule.priority
    values = (rule.rule, rule.units, rule.count if counts else None, window, rule.first, rule.last)
    row = zip(
        COLUMNS, (*values, rule.at, rule.other, priority, rule.weight, rule.name), strict=True
    )
    return {column: "" if value is None else str(value) for column, value in row}


def whole(text: str) -> int | None:
    """Return the whole number in a cell, even if it is shown as 5.0 or with a true minus."""
    digits = plain(text).replace("−", "-")
    return int(digits) if _WHOLE.fullmatch(digits) else None


class _Row:
    """Reads the cells of one row, each with its own check."""

    def __init__(self, cells: Mapping[str, str], places: Mapping[str, Place]) -> None:
        self._cells = {column: cells.get(column, "").strip() for column in COLUMNS}
        self._places = places

    def rule(self) -> Rule:
        kind = self._kind()
        span, period, each = self._window()
        rule = Rule(
            kind,
            units=self._selection("units"),
            count=self._number("count", self._cells["count"] or "0", 0, "a whole number"),
            span=span,
            each=each,
            first=self._limit("from", kind),
            last=self._limit("to", kind),
            other=self._selection("other"),
            priority=self._priority(),
            weight=self._weight(),
            name=" ".join(self._cells["name"].split()),
            places=self._places,
            period=period,
            at=END if plain(self._cells["at"]) == END else self._cells["at"],
        )
        _check_sense(rule)
        return rule

    def _kind(self) -> str:
        text = self._cells["rule"]
        if not text:
            raise self._error("rule", f"the rule is missing; choose from {', '.join(KINDS)}")
        kind = plain(re.sub("[-_]", " ", text))
        if kind not in KINDS:
            raise self._error("rule", unknown("rule", text[:60], KINDS))
        _, needs, may_have, _ = KINDS[kind]
        for column, cell in self._cells.items():
            if not cell and column in needs:
                raise self._error(column, f"{kind!r} needs {column!r}")
            if cell and column not in (*ALWAYS_READ, *needs, *may_have):
                raise self._error(column, f"{kind!r} has no use for {column!r}; leave it empty")
        return kind

    def _selection(self, column: str) -> str:
        with blaming(self._place(column)):
            check_syntax(self._cells[column])
        return " ".join(self._cells[column].split())

    def _window(self) -> tuple[int | None, str, bool]:
        text = plain(self._cells["in"])
        each, length = text.startswith("each"), text.removeprefix("each").strip()
        if not text or read_duration(length) or (each and length in ("shift", "day")):
            return None, length, each
        wanted = "'each shift', 'each day', a duration, 'each' and a number, or a whole number"
        return self._number("in", length, 1, wanted), "", each

    def _limit(self, column: str, kind: str) -> Limit:
        text = self._cells[column]
        if not text:
            return None
        if plain(text) == TOMORROW:
            return TOMORROW
        with blaming(self._place(column)):
            if moment := read_moment(text):
                return moment
        if kind == "within" and not _NUMERIC.fullmatch(text.replace("−", "-")):
            return text
        position = whole(text)
        if not position or abs(position) > MAX_RULE_NUMBER:
            wanted = "a position, counted from 1 or back from -1, or a date or a time"
            cause = f"{column!r} must be {wanted}, not {text[:60]!r}"
            raise self._error(column, cause + unformatted_hint(text))
        return position

    def _priority(self) -> int:
        text = self._cells["priority"] or "1"
        if plain(text) == "hard":
            return HARD
        return self._number("priority", text, 1, "'hard' or a whole number")

    def _weight(self) -> float:
        text = self._cells["weight"] or "1"
        try:
            weight = float(plain(text))
        except ValueError:
            weight = -1
        if not (weight == 0 or 1 / FINEST <= weight <= MAX_WEIGHT):
            wanted = f"0, or a number from {number(1 / FINEST)} to {MAX_WEIGHT:,}"
            raise self._error("weight", f"'weight' must be {wanted}, not {text[:60]!r}")
        return round(abs(weight) * FINEST) / FINEST

    def _number(self, column: str, text: str, least: int, wanted: str) -> int:
        value = whole(text)
        if value is None or not least <= value <= MAX_RULE_NUMBER:
            wanted += f" from {least} to {MAX_RULE_NUMBER:,}"
            cause = f"{column!r} must be {wanted}, not {self._cells[column][:60]!r}"
            if column == "count" and re.fullmatch(r"\d+ ?(/|:|in|of) ?\d+", text):
                cause += "; the second number belongs under 'in'"
            raise self._error(column, cause)
        return value

    def _place(self, column: str) -> Place:
        return self._places.get(column) or self._places["rule"]

    def _error(self, column: str, cause: str) -> InputError:
        return InputError.at(self._place(column), cause)


def _check_sense(rule: Rule) -> None:
    """Refuse cells that are each valid, but contradict one another."""
    if rule.priority == HARD and not rule.weight:
        cause = "a hard rule cannot have weight 0; to only count it, give it a number as priority"
        raise rule.error("weight", cause)
    first, last = rule.first, rule.last
    slides = rule.rule == "at most" and rule.slides
    if first == TOMORROW or (last == TOMORROW and not slides):
        cause = "'tomorrow' is only for the 'to' of 'at most' with a number under 'in'"
        raise rule.error("from" if first == TOMORROW else "to", cause)
    if isinstance(first, int) and isinstance(last, int) and first * last > 0 and first > last:
        raise rule.error("to", f"'to' is {last}, which lies before 'from', {first}")
    if isinstance(first, date) and isinstance(last, date) and _ends_before(last, first):
        raise rule.error("to", f"'to' is {last}, which lies before 'from', {first}")
    if rule.at and not (
        rule.period or any(isinstance(end, str | date | time) for end in (first, last))
    ):
        raise rule.error("at", "'at' says where a rule's times apply, but this rule has no time")
    if rule.rule == "within" and first is None and last is None:
        raise rule.error("to", "'within' needs 'from' or 'to'")
    if rule.span and rule.count > rule.span and rule.rule != "at most":
        cause = f"no {rule.span} units can hold {rule.count}; are 'count' and 'in' swapped?"
        raise rule.error("count", cause)


def _ends_before(last: date, first: date) -> bool:
    if isinstance(first, datetime) and isinstance(last, datetime):
        return last < first
    # A production day can last into the next date.
    return last.toordinal() + isinstance(first, datetime) < first.toordinal()
