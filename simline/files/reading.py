"""Reading a scenario table and a sequence file."""

import csv
from pathlib import Path
from typing import Any, NamedTuple

from simline.scenario import Scenario
from simline.sequence import rows_of

_SETTINGS = ("window", "weight", "start", "walk", "cv", "cycle_time", "time_unit")


class Reading(NamedTuple):
    scenario: Scenario
    notices: tuple[str, ...]


def load(source: Any, **options: Any) -> Scenario:
    return read_scenario(source, **options).scenario


def read_scenario(source: Any, *, window: Any = None, cycle_time: Any = None) -> Reading:
    header, *rows = csv.reader(Path(source).read_text("utf-8-sig").splitlines())
    first = 2 if header[1] == "demand" else 1
    line: dict[str, Any] = {r[0]: list(filter(None, r[1:])) for r in rows if r[0] in _SETTINGS}
    line["time_unit"] = "".join(line.get("time_unit", ""))
    line |= {k: v for k, v in (("window", window), ("cycle_time", cycle_time)) if v is not None}
    rows = [row for row in rows if row[0] not in _SETTINGS]
    demand = [row[1] for row in rows] if first == 2 else None
    times = {row[0]: row[first:] for row in rows}
    scenario = Scenario(times, demand, stations=header[first:], **line)
    return Reading(scenario, (f"Read {scenario}.",))


def load_sequence(path: Any, scenario: Scenario) -> list[str]:
    rows = list(csv.reader(Path(path).read_text("utf-8-sig").splitlines()))
    named = [column for column, text in enumerate(rows[0]) if text in ("product", "order")]
    names = [row[named[0]] for row in rows[1:]] if named else [row[0] for row in rows]
    return scenario.names_of(rows_of(scenario, names))
