"""A draft: all that the planner has loaded and decided, at one step of the work."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

# What a file can be for. All but "day" and "part" are arguments of `run`.
FILE_ROLES = {
    "day": "The work, or a whole day or week",
    "orders": "The order book",
    "rules": "The rules",
    "shifts": "The shifts",
    "stoppages": "Known stoppages",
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
class Draft:
    """One step of the work. Each change makes a new draft, so undo is a step back."""

    inputs: Inputs
    sequence: list[str]
    launch_at: list[str] = field(default_factory=list)  # of each position, with a calendar
    # By a rule's key: its other "count" or "span", or "off".
    rule_changes: dict[str, dict[str, int]] = field(default_factory=dict)
    pins: dict[str, int] = field(default_factory=dict)  # positions from 1
    # Each has "orders", a selection or a list of names, and "until", empty for the backlog.
    holds: list[dict[str, Any]] = field(default_factory=list)
    now: str = ""
    launched: int | None = None
    freeze: str = ""
    # The rows of launched orders, by heading, as a newer order book may no longer have them.
    launched_rows: dict[str, list[str]] = field(default_factory=dict)
    verdict: str = ""  # what the search said of this very sequence

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Draft":
        others = dict(data)
        return cls(Inputs.from_json(others.pop("inputs")), **others)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"inputs": self.inputs.to_json()}
