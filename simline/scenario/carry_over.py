"""Where the operators stand when the day begins, after the units of the day before."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from simline.scenario.rules.before import DayBefore
from simline.scenario.rules.selection import plain
from simline.support.limits import MAX_TIME
from simline.support.ticks import FINEST, Floats, to_ticks


def times_before(
    before: Mapping[str, Sequence[str]], known: DayBefore, stations: Sequence[str], times: Floats
) -> Floats:
    """Return the times of the last units of the day before, as far back as all are known.

    A time comes from a column that is named like its station, or else from today's table.
    """
    table = np.full((known.units, len(stations)), np.nan)
    for unit, row in enumerate(known.rows):
        if row is not None:
            table[unit] = times[row]
    columns = {plain(heading): texts for heading, texts in before.items()}
    for k, station in enumerate(stations):
        if texts := columns.get(plain(station)):
            own = np.array([_time(text) for text in texts])
            table[:, k] = np.where(np.isnan(own), table[:, k], own)
    unknown = np.flatnonzero(np.isnan(table).any(axis=1))
    return table[unknown.max(initial=-1) + 1 :]


def offsets_after(times: Floats, line: Mapping[str, Any]) -> Floats:
    """Return, per station, the offset of the team whose turn is next, under `abandon`."""
    cycle, offsets = int(to_ticks(line["cycle_time"])), []
    windows, walks, overlaps = to_ticks([line["window"], line["walk"], line["overlap"]]).tolist()
    released = [0] * len(times)  # per unit, the offset at which the station upstream lets go
    for k, work in enumerate(to_ticks(times).T.tolist()):
        teams = int(line["teams"][k])
        ready = [0] * teams
        for unit, time in enumerate(work):
            finish = min(max(ready[unit % teams], released[unit]) + time, windows[k])
            ready[unit % teams] = max(0, finish + walks[k] - teams * cycle)
            released[unit] = finish - windows[k] + overlaps[k]
        offsets.append(ready[len(work) % teams])
    return np.array(offsets) / FINEST


def _time(text: str) -> float:
    try:
        return float(text) if 0 <= float(text) <= MAX_TIME else np.nan
    except ValueError:
        return np.nan
