"""The errors that simline raises, its warning, and what they can point at and offer."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple


class Place(NamedTuple):
    """Where something stands in the user's files. What is not known is empty."""

    file: str
    sheet: str = ""
    cell: str = ""  # such as "C7"; "line 12" in a text; "iloc[3, 2]" in a DataFrame

    def __str__(self) -> str:
        sheet = self.sheet and f"sheet {self.sheet!r}"
        cell = f"cell {self.cell}" if self.cell.isalnum() else self.cell
        return ", ".join(filter(None, (self.file, sheet, cell)))


class Choice(NamedTuple):
    """One answer to a reader's question: a label, and the arguments of `load` that give it."""

    label: str
    arguments: Mapping[str, Any]

    def applied_to(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return the `given` arguments with this answer. Roles join the earlier ones."""
        roles = {**(given.get("role") or {}), **self.arguments.get("role", {})}
        return {**given, **self.arguments} | ({"role": roles} if roles else {})


class BadDetail(NamedTuple):
    """A value in a column of the orders that a rule or a condition cannot use."""

    column: str
    text: str | None  # `None` if the column as a whole is at fault
    cause: str


class SimlineError(Exception):
    """Anything that simline refuses or finds wrong."""


class InputError(SimlineError, ValueError):
    """A table, a sequence or an argument that cannot be used.

    The message says where and why. `place` says where once more, for programs, and `choices` are
    the answers that would settle it, if it is a question. `detail` lets a reader name the cell of
    the order book, where the fault is in that and was found by a rule.
    """

    detail: BadDetail | None = None

    def __init__(
        self, *message: object, place: Place | None = None, choices: Iterable[Choice] = ()
    ) -> None:
        super().__init__(*message)
        self.place = place
        self.choices = tuple(choices)

    @classmethod
    def at(
        cls, where: Place | Path | str, cause: str, choices: Iterable[Choice] = ()
    ) -> "InputError":
        """Return the error whose message is a place, or a whole file, and then the cause."""
        place = where if isinstance(where, Place) else Place(str(where))
        return InputError(f"{place}: {cause}", place=place, choices=choices)

    def about(self, detail: BadDetail | None) -> "InputError":
        """Return this error, with the value that is at fault."""
        self.detail = detail
        return self


class FieldError(InputError):
    """A bad value in a scenario, with its field, row and station, so a reader can name the cell."""

    def __init__(
        self, message: str, field: str = "", row: int | None = None, station: int | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.row = row
        self.station = station


class CrossCheckError(SimlineError):
    """The simulation and the analytic evaluator disagree."""


class SimlineWarning(UserWarning):
    """Something legal that the user should know about."""
