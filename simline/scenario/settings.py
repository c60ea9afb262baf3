"""The line's settings: each is checked on its own, and then against the others."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from simline.errors import SimlineWarning
from simline.scenario import fields
from simline.support.limits import MAX_CV, MAX_TIME, MAX_WEIGHT
from simline.support.ticks import Floats, Ints, to_ticks
from simline.support.wording import counted, number

MAX_TEAMS = 100
MAX_POOL = 1_000_000_000

# The most that each may be, and its value at a station that a mapping leaves out.
PER_STATION: dict[str, tuple[float, float | None]] = {
    "window": (MAX_TIME, None),
    "weight": (MAX_WEIGHT, 1),
    "walk": (MAX_TIME, 0),
    "start": (MAX_TIME, 0),
    "cv": (MAX_CV, 0),
    "overlap": (MAX_TIME, 0),
    "teams": (MAX_TEAMS, 1),
}


def per_station(stations: fields.Axis, cycle_time: float, given: Mapping[str, Any]) -> dict:
    """An array for each of `PER_STATION`."""
    line: dict[str, Any] = {
        name: fields.along(stations, name, given[name], most, default)
        for name, (most, default) in PER_STATION.items()
    }
    window, teams, overlap = line["window"], line["teams"], line["overlap"]
    overlap[-1:] = 0  # no station follows the last
    turn = to_ticks(cycle_time) * teams.astype(np.int64)
    times_teams = " times the teams" if (teams > 1).any() else ""
    for name, holds, rule in (
        ("window", window > 0, "must be more than 0"),
        ("teams", (teams >= 1) & (teams % 1 == 0), "must be a whole number from 1"),
        (
            "walk",
            to_ticks(line["walk"]) <= turn,
            f"cannot be longer than the cycle time{times_teams}",
        ),
        ("start", line["start"] <= window, "cannot lie beyond the window"),
        ("overlap", overlap < window, "must be less than its window"),
        ("overlap", overlap < np.roll(window, -1), "must be less than the next station's window"),
    ):
        fields.require(stations, name, holds, rule, line[name])
    return line | {"teams": teams.astype(np.int64)}


def pool_size(given: Any) -> int | None:
    """`None` for a pool that never runs out."""
    if given is None or (isinstance(given, float) and given == math.inf):
        return None
    size = fields.single("pool", given, MAX_POOL)
    if size % 1:
        raise fields.error("pool", f"is {number(size)}, but must be a whole number of workers")
    return int(size)


def warn_of_hopeless_times(
    products: fields.Axis, stations: fields.Axis, times: Floats, window: Floats, demand: Ints
) -> None:
    rows, columns = np.nonzero((times > window) & (demand > 0)[:, np.newaxis])
    if len(rows):
        row, station = rows[0], columns[0]
        others = f" The same holds for {counted(len(rows) - 1, 'more time')}."
        warnings.warn(
            f"{products.names[row]!r} takes {number(times[row, station])} at station "
            f"{stations.names[station]!r}, longer than the window of "
            f"{number(window[station])}: no order can avoid that overload."
            + (others if len(rows) > 1 else ""),
            SimlineWarning,
            stacklevel=3,
        )
