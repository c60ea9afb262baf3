"""The recording that the replay plays: a schedule's log as plain data, for `static/line.js`."""

from typing import Any

import numpy as np

from simline.plots.colours import colouring, halt_colours
from simline.plots.selection import (
    Stations,
    Units,
    View,
    choose,
    halts_between,
    running_times,
    section_ends,
    section_names,
    worst_first,
)
from simline.plots.style import shortened
from simline.scenario.stoppages import BUFFER_EMPTY, BUFFER_FULL, OVERLOAD
from simline.schedule import Schedule
from simline.schedule.log import BufferLog
from simline.support.ticks import Ints

_MOST_DIGITS = 2_000_000  # roughly, for all operations together
_MOST_STATIONS = 100
_FEWEST_STATIONS = 12  # before the day is cut short
_SHOWN_AT_FIRST = 6
_MOST_WORKERS = 12


def recording(schedule: Schedule, units: Units = None, stations: Stations = None) -> dict[str, Any]:
    """Return the data for `mountReplay`, ready for JSON. Times are in ticks.

    Without `units` or `stations` it holds the whole day or, of a very large one, the worst part.
    """
    scenario, line, log = schedule.scenario, schedule.day.line, schedule.log
    part = _part(schedule, units, stations)
    colours = colouring(schedule)
    worst = worst_first(schedule, part.units)
    shown = set(worst[np.isin(worst, part.stations)][:_SHOWN_AT_FIRST].tolist())
    is_whole = len(part.stations) * len(part.numbers) == log.lost.size
    begin = int(part.cut(log.entry).min()) if part.units.start else 0
    end = int(part.cut(log.end).max())
    names = scenario.names_of(schedule.day.rows[part.units])
    causes = halt_colours(schedule)
    return {
        "part": "" if is_whole else part.caption,
        "begins": begin,
        "ends": end,
        "haltsBelt": schedule.policy_record.stops_belt,
        "handsOver": schedule.policy_record.hands_over,
        "timeUnit": scenario.time_unit,
        "ticksPerUnit": line.per_unit,
        "cycle": line.cycle,
        "firstUnit": part.units.start + 1,
        "names": [shortened(name, 40) for name in names],
        "key": {"labels": colours.labels, "colours": colours.colours},
        "calendar": _calendar(schedule, end + 2 * line.cycle),
        "causes": [_cause(name, colour) for name, colour in causes.items()],
        "sections": _sections(schedule, list(causes), begin, end + 2 * line.cycle),
        "pool": _pool(schedule, begin, end),
        "allStations": list(scenario.stations),
        "stations": [
            _station(schedule, part.units, station, colours.group) | {"shown": station in shown}
            for station in part.stations.tolist()
        ],
    }


def _part(schedule: Schedule, units: Units, stations: Stations) -> View:
    """Return the part that was asked for, with as much of the rest as fits."""
    log, scenario = schedule.log, schedule.scenario
    digits = len(str(schedule.day.line.cycle)) * (4 if log.blocked.any() else 3) + 8
    operations = _MOST_DIGITS // digits  # random times have many
    operations -= min(2 * int(np.count_nonzero(log.worker)), operations // 2)  # for the calls
    besides = len(schedule.buffers) + len(schedule.belt_halts.start) // scenario.units  # per unit
    width = _MOST_STATIONS if units else operations // scenario.units - besides
    width = min(max(width, _FEWEST_STATIONS), _MOST_STATIONS, len(scenario.stations)) or 1
    length = operations // (width + besides)
    return choose(schedule, stations, units, most_stations=width, most_units=length)


def _cause(name: str, colour: str) -> dict[str, Any]:
    from_buffer = name in (BUFFER_FULL, BUFFER_EMPTY)
    kind = {"fromBuffer": from_buffer, "isStoppage": not from_buffer and name != OVERLOAD}
    return {"name": name, "colour": colour} | kind


def _sections(schedule: Schedule, causes: list[str], begin: int, end: int) -> list[dict[str, Any]]:
    """Return each section with its halts and its buffer between these times."""
    scenario, sections = schedule.scenario, []
    ends, runs = section_ends(scenario).tolist(), running_times(schedule).tolist()
    buffers = [_buffer(each, schedule.day.line.cycle, begin, end) for each in schedule.buffers]
    number_of = {cause: number for number, cause in enumerate(causes)}
    during = halts_between(schedule, begin, end)
    for section, name in enumerate(section_names(scenario)):
        halts = during.of_section(section)
        sections.append(
            {
                "name": name,
                "stations": ends[section],
                "runs": runs[section],
                "buffer": buffers[section] if section < len(buffers) else None,
                "halts": {
                    "sinceLast": np.diff(halts.start, prepend=0).tolist(),
                    "length": halts.length.tolist(),
                    "station": halts.station.tolist(),
                    "cause": [number_of[cause] for cause in halts.cause],
                },
            }
        )
    return sections


def _buffer(buffer: BufferLog, cycle: int, begin: int, end: int) -> dict[str, Any]:
    first = int(np.searchsorted(buffer.left, begin))
    units = slice(first, int(np.searchsorted(buffer.arrived, end, side="right")))
    return {
        "places": int(buffer.places),
        "firstUnit": first + 1,
        "arrivals": (np.diff(buffer.arrived[units], prepend=0) - cycle).tolist(),
        "departures": (np.diff(buffer.left[units], prepend=0) - cycle).tolist(),
    }


def _calendar(schedule: Schedule, end: int) -> dict[str, Any] | None:
    """Return the stretches of work without a pause: their start, clock, pace and shift."""
    if (calendar := schedule.scenario.calendar) is None:
        return None
    per_unit = schedule.day.line.per_unit
    starts = calendar.boundaries(end / per_unit)
    halves = np.diff(starts, append=(end + 1) / per_unit) / 2
    times = calendar.at(starts)
    passed = (calendar.clock(starts + halves) - times.clock) / np.timedelta64(1, "s")
    return {
        "start": (starts * per_unit).round(3).tolist(),
        "clock": (times.clock.astype(np.int64) / 1e6).tolist(),  # seconds since 1970
        "secondsPerTick": (passed / halves / per_unit).tolist(),
        "shift": times.shift.tolist(),
    }


def _pool(schedule: Schedule, begin: int, end: int) -> dict[str, Any] | None:
    """Return what the first workers do between these times, at any station."""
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
    calls = schedule.calls
    unanswered = np.rint(calls["time"][~calls["answered"]] * schedule.day.line.per_unit).astype(int)
    unanswered = unanswered[(unanswered >= begin) & (unanswered <= end)]
    return {
        "size": schedule.pool,
        "travel": travel,
        "workers": workers,
        "unanswered": np.diff(unanswered, prepend=0).tolist(),
    }


def _station(schedule: Schedule, units: slice, station: int, group: Ints) -> dict[str, Any]:
    log, line = schedule.log, schedule.day.line
    entry, start, end = (times[units, station] for times in (log.entry, log.start, log.end))
    stretch_of = schedule.scenario.stretch_of
    side_by_side = np.flatnonzero(stretch_of == stretch_of[station])
    rare = {"blocked": log.blocked[units, station], "worker": log.worker[units, station]}
    return {name: values.tolist() for name, values in rare.items() if values.any()} | {
        "number": station,
        "section": int(schedule.scenario.section_of[station]),
        "teams": int(line.teams[station]),
        "overlaps": [int(line.overlap[station - 1]), int(line.overlap[station])],
        "window": int(line.window[station]),
        "stretch": {
            "first": int(side_by_side[0]),
            "last": int(side_by_side[-1]),
            "length": int(line.stretch[station]),
        },
        "walk": int(line.walk[station]),
        # Differences are short to write.
        "firstEntry": int(entry[0]),
        "delay": (np.diff(entry) - line.cycle).tolist(),
        "wait": (start - entry).tolist(),
        "work": (end - start).tolist(),
        "excess": schedule.excess[units, station].tolist(),
        "group": "".join(map(str, group[units, station].tolist())),
    }
