"""The tasks as a table lists them, with the cells that a message names."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.table.shapes import BLANKS, TICKS
from simline.files.vocabulary import near_duplicates
from simline.scenario.rules.selection import Attributes, columns_named, plain
from simline.scenario.tasks import WHOLE_LINE, Cells, Task
from simline.scenario.tasks.work import OrdersWork
from simline.support.limits import MAX_TASK_CHECKS
from simline.support.notices import notify, warn, warn_about
from simline.support.ticks import Floats, Ints
from simline.support.wording import listed, quoted

EVERY = -1  # in the place of a product

_OTHER_SYNTAX = re.compile(r"\b(and|not)\b|<>|^!", re.IGNORECASE)
_NUMBER = re.compile(r"\d+")
_IN_A_LIST = re.compile(r"[\s,;+]+")


class Needs(NamedTuple):
    """Which product needs which task. Each array has an entry per such pair."""

    task: Ints
    product: Ints
    time: Ints  # which of the columns of times holds it


class ListedTasks(NamedTuple):
    """The tasks of a list: where each is done, and which orders need it."""

    table: Grid
    rows: list[int]
    names: list[str]  # empty texts, if the table has none
    station: Ints  # of each task
    needs: Needs
    when: int | None  # the column of conditions
    conditions: dict[int, str]  # by task
    constraints: dict[str, list[Any]]  # further fields of a `Task`, each with a value per task
    columns: dict[str, int]  # of the fields of a `Task` that the table has

    @property
    def named_columns(self) -> set[str]:
        return {name for text in set(self.conditions.values()) for name in columns_named(text)}

    def tasks(self, times: Floats, stations: Sequence[str], products: Sequence[str]) -> list[Task]:
        """Return the tasks as plain data. `times` has a column per task."""
        needed: list[dict[int, float]] = [{} for _ in self.rows]
        time = times[self.needs.time, self.needs.task].tolist()
        for task, product, each in zip(*(a.tolist() for a in self.needs[:2]), time, strict=True):
            needed[task][product] = needed[task].get(product, 0) + each
        found, stations = [], [""] if list(stations) == [WHOLE_LINE] else stations
        for at, (station, by_number) in enumerate(zip(self.station.tolist(), needed, strict=True)):
            by_name = {products[n]: each for n, each in by_number.items() if n != EVERY}
            fields: dict[str, Any] = {key: values[at] for key, values in self.constraints.items()}
            if EVERY in by_number:
                fields["time"] = by_number[EVERY]
            elif len(times) == 1 and len(shared := set(by_name.values())) == 1:
                fields |= {"time": shared.pop(), "products": tuple(by_name)}
            else:
                fields["time"] = by_name
            when = self.conditions.get(at, "")
            found.append(Task(self.names[at], stations[station], when=when, **fields))
        return found

    def cells(self) -> dict[str, Cells]:
        """Return where each field of the tasks stands."""
        places = {field: self.table.place(self.rows[0], at) for field, at in self.columns.items()}
        # An address's first number tells its row, though a DataFrame counts from another one.
        numbers = self.table.row_numbers[self.rows]
        first = int(_NUMBER.findall(places["time"].cell)[0])
        rows = tuple((numbers - numbers[0] + first).tolist())
        return {
            field: Cells(place._replace(cell=_NUMBER.sub("{}", place.cell, count=1)), rows)
            for field, place in places.items()
        }

    def check_conditions(self, work: OrdersWork, orders: int) -> None:
        """Refuse a condition that does not fit the orders, and warn of those that may be slips."""
        self._check_size(orders)
        unmet = []
        for at, condition in self.conditions.items():
            try:
                meets = work.meets(work.tasks[at])
            except InputError as error:
                cause = str(error)
                if _OTHER_SYNTAX.search(condition):
                    cause += ". Conditions are written like sunroof=no & seats=7|8 & model!=Van"
                blamed = self.table.error(self.rows[at], self.when or 0, cause, error.choices)
                raise blamed.about(error.detail) from None
            if not meets.any():
                unmet.append(f"{self.names[at]} ({condition})" if self.names[at] else condition)
        if unmet:
            warn(f"No order meets the condition of {listed(unmet)}.")
        self._check_values(work.attributes)

    def _check_values(self, attributes: Attributes) -> None:
        """Warn of conditions that may not select what was meant.

        A bare 'sunroof' is met by 'Y' and by 'N' alike, and a misspelt value by no order.
        """
        asked: dict[str, dict[str, str]] = {}  # by column, each value and its sign
        for text in dict.fromkeys(self.conditions.values()):
            for name, sign, values in attributes.terms(text):
                if sign in ("", "=", "!="):
                    asked.setdefault(name, {}).update(dict.fromkeys(values or [""], sign))
        absent = []
        for name, signs in asked.items():
            column = attributes.column(name)
            values = [*filter(None, column.spellings)]
            named = [value for value in signs if value and not column.is_yes_or_no]
            absent += [f"{name}={value}" for value in named if not column.numbers(value)]
            is_plain_mark = len(values) == 1 < len(column.spellings)
            is_plain_mark = is_plain_mark and plain(values[0]) not in BLANKS
            if signs.get("") == "" and not column.is_yes_or_no and not is_plain_mark:
                yes = next((value for value in values if plain(value) in TICKS), "VALUE")
                warn(
                    f"{quoted(name)} is no yes/no column, so as a condition it is met by each of "
                    f"{listed(values)}. To ask for one, write {name}={yes}."
                )
            warn_about(
                f"A value of {quoted(name)} is compared as a whole, and is no list",
                _lists(values, named),
                f"Give each option a column of its own, and write a choice as {name}=a|b.",
            )
            if named:
                warn_about(f"Read as different values of {quoted(name)}", near_duplicates(values))
        if absent:
            notify(f"Conditions name values that no order has today: {listed(absent)}.")

    def _check_size(self, orders: int) -> None:
        conditional = int(np.isin(self.needs.task, list(self.conditions)).sum())
        if conditional * orders > MAX_TASK_CHECKS:
            raise InputError.at(
                self.table.origin,
                f"{conditional:,} tasks with a condition × {orders:,} orders "
                f"are more than the limit of {MAX_TASK_CHECKS:,}",
            )


def _lists(present: list[str], asked: list[str]) -> list[str]:
    """Return the texts that look like lists: 'P1 P3' beside a condition on P3, or the reverse."""
    parts = {text: set(_IN_A_LIST.split(plain(text))) for text in (*present, *asked)}
    found = []
    for texts, others in ((present, asked), (asked, present)):
        wholes = set(map(plain, others))
        found += [text for text in texts if plain(text) not in wholes and parts[text] & wholes]
    return found
