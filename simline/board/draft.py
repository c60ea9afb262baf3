"""A draft: what the planner has loaded and decided at one step, and nothing that follows from it.

Which orders are new, dropped, launched or deferred is worked out afresh by `situation.py`. So the
order of the planner's edits does not matter, and correcting one undoes all that it did.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from simline.files.sequences.old_plan import OldPlan
from simline.scenario.calendar import Timetable
from simline.support.wording import some

# What a file can be for. All but "day" and "part" are arguments of `run`.
FILE_ROLES = {
    "day": "The work, or a whole day or week",
    "orders": "The order book",
    "rules": "The rules",
    "shifts": "The shifts",
    "stoppages": "Known stoppages",
    "downtime": "A downtime log, to fit breakdowns to",
    "observed": "Measured times",
    "before": "The day before",
    "sequence": "The current sequence",
    "part": "Part of a ROADEF folder",
}


class InputFile(NamedTuple):
    """One of the planner's files, of which the saved work has a copy."""

    name: str
    digest: str
    role: str


class Inputs(NamedTuple):
    """The files, and the arguments that say how to read them and what line they are for."""

    files: tuple[InputFile, ...]
    arguments: dict[str, Any]

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Inputs":
        files = tuple(
            InputFile(*(str(file[key]) for key in InputFile._fields)) for file in data["files"]
        )
        return cls(files, dict(data["arguments"]))

    def to_json(self) -> dict[str, Any]:
        return {"files": [file._asdict() for file in self.files], "arguments": self.arguments}


@dataclass(frozen=True)
class LaunchTimes:
    """The time, the production day and the shift of each position."""

    clock: list[str]
    periods: list[list[Any]]  # each has a day, a shift, and its number of positions

    @classmethod
    def of(cls, table: Timetable) -> "LaunchTimes":
        has_fractions = (table.clock != table.clock.astype("datetime64[s]")).any()
        clock = np.datetime_as_string(table.clock, "us" if has_fractions else "s")
        starts = table.shift_starts.tolist()
        periods = [
            [str(table.day[first]), str(table.shift[first]), end - first]
            for first, end in pairwise(starts)
        ]
        return cls(clock.tolist(), periods)

    @cached_property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The time, the day and the shift, by position."""
        days, shifts, lengths = zip(*self.periods, strict=True)
        return (
            np.array(self.clock, "datetime64[us]"),
            np.array(days, "datetime64[D]").repeat(lengths),
            np.array(shifts).repeat(lengths),
        )


class SavedHold(NamedTuple):
    """Orders that must wait. A draft has at most one hold on the same `orders`."""

    orders: str | list[str]  # a selection, or names
    until: str = ""  # a time or a position; without one, they are in the backlog
    units: int = 0  # if not 0, only so many units of one product are in the backlog

    @property
    def label(self) -> str:
        if self.units:
            return f"{self.units:,} of {self.orders[0]}"
        return self.orders if isinstance(self.orders, str) else some(self.orders, 3)

    def is_on(self, orders: str | list[str]) -> bool:
        if isinstance(orders, str) or isinstance(self.orders, str):
            return orders == self.orders
        return set(orders) == set(self.orders)


def with_hold(holds: list[SavedHold], new: SavedHold) -> list[SavedHold]:
    """Return the holds with a new one, which replaces any on the same orders."""
    if any(each.is_on(new.orders) for each in holds):
        return [new if each.is_on(new.orders) else each for each in holds]
    return [*holds, new]


@dataclass(frozen=True)
class Draft:
    """One step of the work. Each change makes a new draft, so undo is a step back."""

    inputs: Inputs
    # The plan that the line follows. It may have orders that the book lacks, or that are deferred.
    # A move reorders it. A search or a release settles it: it becomes the plan that was shown.
    sequence: list[str]
    times: LaunchTimes | None = None  # of its positions, if there is a calendar
    unplaced: list[str] = field(default_factory=list)  # new orders that no one has given a place
    # By heading and then by name: what earlier books said of its orders that this one lacks.
    former_rows: dict[str, dict[str, str]] = field(default_factory=dict)
    rule_changes: dict[str, dict[str, Any]] = field(default_factory=dict)  # see rule_changes.py
    pins: dict[str, int] = field(default_factory=dict)  # positions from 1
    holds: list[SavedHold] = field(default_factory=list)
    now: str = ""
    launched: int | None = None
    freeze: str = ""
    verdict: str = field(default="", compare=False)  # what the search said of this very plan

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Draft":
        parts: dict[str, Any] = {
            "inputs": Inputs.from_json(data["inputs"]),
            "times": data["times"] and LaunchTimes(**data["times"]),
            "holds": [SavedHold(**hold) for hold in data["holds"]],
        }
        return cls(**data | parts)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "inputs": self.inputs.to_json(),
            "times": self.times and {"clock": self.times.clock, "periods": self.times.periods},
            "holds": [hold._asdict() for hold in self.holds],
        }

    def old_plan(self) -> OldPlan:
        """Return its plan as the library takes it."""
        details = {
            heading: [texts.get(name, "") for name in self.sequence]
            for heading, texts in self.former_rows.items()
        }
        return OldPlan(self.sequence, details, *(self.times.arrays if self.times else ()))
