"""The recording that the page replays: the simulation's log, or as much of it as mails well."""

import json
from typing import Any

import numpy as np

from simline.plots.colours import colouring
from simline.plots.selection import View, choose, halts_between, worst_first
from simline.plots.style import shortened
from simline.report.markup import Markup
from simline.schedule import Schedule
from simline.support.ticks import Ints

# In the order in which they need each other.
SCRIPTS = ("line.js", "sheet.js", "scene.js", "player.js")

_MOST_DIGITS = 2_000_000  # roughly, for all operations together
_MOST_STATIONS = 100
_FEWEST_STATIONS = 12  # before the day is cut short
_SHOWN_AT_FIRST = 6
_MOST_WORKERS = 12


def recorded_part(schedule: Schedule) -> View:
    """The whole day where that fits, or else its worst stations and worst stretch."""
    log = schedule.log
    digits = len(str(schedule.day.line.cycle)) * (4 if log.blocked.any() else 3) + 8
    operations = _MOST_DIGITS // digits  # random times have many
    operations -= min(2 * int(np.count_nonzero(log.worker)), operations // 2)  # for the calls
    stations = int(np.clip(operations // schedule.scenario.units, _FEWEST_STATIONS, _MOST_STATIONS))
    stations = min(stations, len(schedule.scenario.stations))
    return choose(schedule, None, None, most_stations=stations, most_units=operations // stations)


def what_is_left_out(schedule: Schedule, part: View) -> str:
    if len(part.stations) * len(part.numbers) == schedule.log.lost.size:
        return ""
    return (
        f"To keep this page small, the replay holds only part of the day ({part.caption}), "
        "and counts only that part. operations.csv has every operation."
    )


def recording(schedule: Schedule, part: View) -> Markup:
    """JSON for a script element, in ticks. `line.js` reads it."""
    scenario, line = schedule.scenario, schedule.day.line
    colours = colouring(schedule)
    worst = worst_first(schedule, part.units)
    shown = set(worst[np.isin(worst, part.stations)][:_SHOWN_AT_FIRST].tolist())
    begin, end = part.cut(schedule.log.entry).min(), part.cut(schedule.log.end).max()
    halts = halts_between(schedule, begin, end)
    names = scenario.names_of(schedule.day.rows[part.units])
    data = {
        "policy": schedule.policy,
        "timeUnit": scenario.time_unit,
        "ticksPerUnit": line.per_unit,
        "cycle": line.cycle,
        "firstUnit": part.units.start + 1,
        "names": [shortened(name, 40) for name in names],
        "key": {"labels": colours.labels, "colours": colours.colours},
        "halts": {
            "sinceLast": np.diff(halts.start, prepend=0).tolist(),
            "length": halts.length.tolist(),
            "station": halts.station.tolist(),
        },
        "pool": _pool(schedule, begin, end),
        "allStations": scenario.stations,
        "stations": [
            _station(schedule, part.units, station, colours.group) | {"shown": station in shown}
            for station in part.stations.tolist()
        ],
    }
    text = json.dumps(data, separators=(",", ":"))
    return Markup(text.replace("<", r"\u003c"))  # so that no name can close the element


def _pool(schedule: Schedule, begin: int, end: int) -> dict[str, Any] | None:
    """What the first workers do between these times, at any station."""
    if schedule.pool is None:
        return None
    log, travel = schedule.log, schedule.day.line.travel
    unit, station = np.nonzero(log.worker)
    called, work, worker = (field[unit, station] for field in (log.start, log.lost, log.worker))
    workers = []
    for number in range(1, min(schedule.pool, _MOST_WORKERS) + 1):
        jobs = np.flatnonzero(
            (worker == number) & (called + work + travel > begin) & (called <= end)
        )
        jobs = jobs[np.argsort(called[jobs])]
        workers.append(
            {
                "sinceLast": np.diff(called[jobs], prepend=0).tolist(),
                "work": work[jobs].tolist(),
                "station": station[jobs].tolist(),
                "unit": (unit[jobs] + 1).tolist(),
            }
        )
    return {"size": schedule.pool, "travel": travel, "workers": workers}


def _station(schedule: Schedule, units: slice, station: int, group: Ints) -> dict[str, Any]:
    log, line = schedule.log, schedule.day.line
    entry, start, end = (times[units, station] for times in (log.entry, log.start, log.end))
    rare = {"blocked": log.blocked[units, station], "worker": log.worker[units, station]}
    return {name: values.tolist() for name, values in rare.items() if values.any()} | {
        "number": station,
        "teams": int(line.teams[station]),
        "overlaps": [int(line.overlap[station - 1]), int(line.overlap[station])],
        "window": int(line.window[station]),
        "walk": int(line.walk[station]),
        # Differences are short to write.
        "firstEntry": int(entry[0]),
        "delay": (np.diff(entry) - line.cycle).tolist(),
        "wait": (start - entry).tolist(),
        "work": (end - start).tolist(),
        "excess": schedule.excess[units, station].tolist(),
        "group": "".join(map(str, group[units, station].tolist())),
    }
