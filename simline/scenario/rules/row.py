"""From the cells of one row to a rule, with every check that needs no day."""

import re
from collections.abc import Mapping

from simline.errors import InputError
from simline.scenario.rules.kinds import ALWAYS_READ, COLUMNS, KINDS
from simline.scenario.rules.rule import HARD, TOMORROW, Rule
from simline.scenario.rules.selection import plain, terms
from simline.support.limits import MAX_RULE_NUMBER, MAX_WEIGHT
from simline.support.ticks import FINEST
from simline.support.wording import number, unknown

_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_NUMERIC = re.compile(r"[+-]?[0-9.,]+")


def rule_of(cells: Mapping[str, str], places: Mapping[str, str]) -> Rule:
    """`cells` has texts under the table's headings, and `places` says where each stands."""
    return _Row(cells, places).rule()


def cells_of(rule: Rule) -> dict[str, str]:
    """A rule as a row of the table."""
    counts = rule.count or (rule.rule in KINDS and "count" in KINDS[rule.rule].needs)
    span = None if rule.span is None else f"{'each ' * rule.each}{rule.span}"
    values = (rule.rule, rule.units, rule.count if counts else None, span, rule.first, rule.last)
    row = zip(COLUMNS, (*values, rule.other, rule.level, rule.weight, rule.name), strict=True)
    return {column: "" if value is None else str(value) for column, value in row}


def whole(text: str) -> int | None:
    """The whole number in a cell, which a spreadsheet may show as 5.0 or with a true minus."""
    digits = plain(text).replace("−", "-")
    return int(digits) if _WHOLE.fullmatch(digits) else None


class _Row:
    def __init__(self, cells: Mapping[str, str], places: Mapping[str, str]) -> None:
        self._cells = {column: cells.get(column, "").strip() for column in COLUMNS}
        self._places = places

    def rule(self) -> Rule:
        kind = self._kind()
        span, each = self._window()
        rule = Rule(
            kind,
            units=self._selection("units"),
            count=self._number("count", self._cells["count"] or "0", 0, "a whole number"),
            span=span,
            each=each,
            first=self._position("from", kind),
            last=self._position("to", kind),
            other=self._selection("other"),
            priority=self._priority(),
            weight=self._weight(),
            name=" ".join(self._cells["name"].split()),
            places=self._places,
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
        _, needs, may_have = KINDS[kind]
        for column, cell in self._cells.items():
            if not cell and column in needs:
                raise self._error(column, f"{kind!r} needs {column!r}")
            if cell and column not in (*ALWAYS_READ, *needs, *may_have):
                raise self._error(column, f"{kind!r} has no use for {column!r}; leave it empty")
        return kind

    def _selection(self, column: str) -> str:
        try:
            terms(self._cells[column])
        except InputError as error:
            raise self._error(column, str(error)) from None
        return " ".join(self._cells[column].split())

    def _window(self) -> tuple[int | None, bool]:
        text = plain(self._cells["in"])
        if not text:
            return None, False
        wanted = "'each' and a whole number, or just a whole number,"
        return self._number("in", text.removeprefix("each"), 1, wanted), text.startswith("each")

    def _position(self, column: str, kind: str) -> int | str | None:
        text = self._cells[column]
        if not text:
            return None
        if plain(text) == TOMORROW:
            return TOMORROW
        if kind == "within" and not _NUMERIC.fullmatch(text.replace("−", "-")):
            return text
        position = whole(text)
        if not position or abs(position) > MAX_RULE_NUMBER:
            wanted = "a position, counted from 1 or back from -1"
            raise self._error(column, f"{column!r} must be {wanted}, not {text[:60]!r}")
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

    def _error(self, column: str, cause: str) -> InputError:
        return InputError(f"{self._places.get(column) or self._places['rule']}: {cause}")


def _check_sense(rule: Rule) -> None:
    """Cells that are each in order, but not together."""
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
    if rule.rule == "within" and first is None and last is None:
        raise rule.error("to", "'within' needs 'from' or 'to'")
    if rule.span and rule.count > rule.span and rule.rule != "at most":
        cause = f"no {rule.span} units can hold {rule.count}; are 'count' and 'in' swapped?"
        raise rule.error("count", cause)
