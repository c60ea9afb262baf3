"""Stations whose names say that they work on the left and the right of one stretch of belt."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from simline.errors import Choice
from simline.files.options import Options
from simline.scenario import fields
from simline.scenario.line_checks import checked_value
from simline.support.notices import Notice, notify
from simline.support.wording import quoted, some


def beside_by_names(stations: Sequence[str], line: Mapping[str, Any], options: Options) -> Any:
    """Return the `beside` of a line whose table has none: the user's, or else by the names.

    A pair that has an overlap, or a buffer between its stations, stays in series.
    """
    given = line.get("beside", {})
    if not isinstance(given, dict):
        return given
    seconds = [k for k in seconds_of_pairs(stations) if stations[k] not in given]
    if not seconds:
        return given
    axis = fields.Axis("station", tuple(stations))
    overlap, buffer = (checked_value(name, line.get(name), axis) for name in ("overlap", "buffer"))
    overlap[-1] = 0  # it has no next station
    if _is_one_value(options.line.get("buffer")) and len(stations) > 2:
        buffer[:] = 0  # which then means a buffer after each pair
    in_series = [k for k in seconds if buffer[k - 1] or overlap[max(0, k - 2) : k + 1].any()]
    beside = [k for k in seconds if k not in in_series]

    def pairs(seconds: list[int]) -> str:
        return some((f"{quoted(stations[k - 1])} and {quoted(stations[k])}" for k in seconds), 3)

    if in_series:
        notify(f"Read in series, having an overlap or a buffer between them: {pairs(in_series)}.")
    if beside:
        said = f"Read as side by side: {pairs(beside)}. `beside=0` puts them in series."
        notify(Notice(said, choices=[Choice("They stand in series", {"beside": 0})]))
    return {stations[k]: 1 for k in beside} | given


def seconds_of_pairs(stations: Sequence[str]) -> list[int]:
    """Return the stations whose names differ from the one before only in a last L and R."""
    return [
        k
        for k in range(1, len(stations))
        if stations[k - 1][:-1] == stations[k][:-1]
        and {side_of(stations[k - 1]), side_of(stations[k])} == {"L", "R"}
    ]


def side_of(name: str) -> str:
    """Return the L or R that ends a name, if any. A small one must stand apart: not 'Rear'."""
    last = name[-1:] if name[-2:-1].isalpha() else name[-1:].upper()
    return last if last in ("L", "R") else ""


def _is_one_value(given: Any) -> bool:
    return given is not None and not fields.is_named(given) and np.size(given) == 1
