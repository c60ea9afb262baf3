"""How a task list spells its numbers and texts, so that new cells are read as its own are."""

import math
import re
from collections.abc import Iterable

import numpy as np

from simline.files.grids.cells import PERCENT, Measured, is_dash, numeral, tidy
from simline.files.output.csv_out import guard
from simline.files.tasks.sheet import TaskSheet
from simline.support.time_units import seconds_in, unit_of

_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Spelling:
    """The separator, the decimal mark and the time unit of a table."""

    def __init__(self, sheet: TaskSheet, time_unit: str) -> None:
        self._grid, self._seconds = sheet.grid, seconds_in(time_unit)
        self.separator = sheet.grid.separator or ","
        self._decimal = sheet.decimal or self._decimal_of(sheet)

    def cell(self, code: int, is_time: bool) -> str:
        """Return one of the table's own cells as text. That of a text file stays as it is."""
        cell, text = self._grid.values.cells[code], self._grid.values.texts[code]
        if self._grid.separator:
            return str(cell)
        if is_time and isinstance(cell, Measured) and cell.seconds != self._seconds:
            return f"{self.number(cell.value)} {unit_of(cell.seconds)}"
        if is_time and isinstance(cell, float | Measured):
            return self.number(self._grid.values.point[code])
        if guard(text) == text or is_dash(text) or self._grid.values.is_number[code]:
            return text
        # A spreadsheet would run this text. In the first form, simline still reads it unchanged.
        return guard(text) if '"' in text else f'="{text}"'

    def number(self, value: float) -> str:
        text = f"{value:.15g}"
        if _MAY_BE_THOUSANDS.fullmatch(text) and (self.separator, self._decimal) != (",", "."):
            text += "0"
        return text.replace(".", self._decimal)

    def settings(self, values: list[float], old: Iterable[str], is_percent: bool) -> list[str]:
        """Return the text for each value: one of the `old` cells that means it, or a new one."""
        texts = {self._value_of(text, is_percent): text for text in old} | {math.inf: ""}
        return [
            texts.get(value, self.number(value * 100 if is_percent else value)) for value in values
        ]

    def _value_of(self, text: str, is_percent: bool) -> float:
        point, comma, unit = numeral(tidy(text), tidy(text))
        value = comma if self._decimal == "," else point
        if unit > 0:
            return round(value * unit / (self._seconds or math.nan), 6)
        return round(value / 100 if is_percent or unit == PERCENT else value, 6)

    def _decimal_of(self, sheet: TaskSheet) -> str:
        """Return the mark of the times and the settings, or else the usual one by the separator."""
        grid, values = sheet.grid, sheet.grid.values
        columns = [*sheet.times, *(cells.column for cells in sheet.settings.values())]
        codes = grid.codes[:, np.isin(grid.column_numbers, columns)]
        by_point, by_comma = ~np.isnan(values.point[codes]), ~np.isnan(values.comma[codes])
        if (by_point & ~by_comma).any():
            return "."
        return "," if (by_comma & ~by_point).any() or self.separator == ";" else "."
