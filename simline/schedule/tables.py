"""A schedule's tables. Times are in the user's unit; units, teams and workers count from 1."""

from typing import TYPE_CHECKING, Any

import numpy as np

from simline.schedule.consequences import shortest_windows
from simline.support.ticks import Ints

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.schedule.schedule import Schedule


def stations(schedule: "Schedule") -> "DataFrame":
    scenario, log, in_units = schedule.scenario, schedule.log, schedule.in_units
    lost, idle, blocked = log.lost.sum(axis=0), log.idle.sum(axis=0), log.blocked.sum(axis=0)
    done = (log.end - log.start).sum(axis=0)
    on_duty = np.maximum(1, done + idle + blocked + schedule.walks.sum(axis=0))
    stopped = np.zeros_like(lost)
    np.add.at(stopped, schedule.belt_halts.station, schedule.belt_halts.length)
    return _table(
        station=scenario.stations,
        window=scenario.window,
        weight=scenario.weight,
        lost_work=in_units(lost),
        cost=np.round(in_units(lost) * scenario.weight, 9),
        idle_time=in_units(idle),
        overloads=np.count_nonzero(schedule.excess, axis=0),
        stop_time=in_units(stopped),
        utilization=done / on_duty,
        shortest_window=in_units(shortest_windows(schedule.day, schedule.place_in_window(log.end))),
        final_offset=schedule.final_offsets,
        blocked_time=in_units(blocked),
    )


def operations(schedule: "Schedule") -> "DataFrame":
    log = schedule.log
    unit, station = np.indices(log.lost.shape).reshape(2, -1)
    times = {
        "entry": log.entry,
        "start": log.start,
        "end": log.end,
        "offset": schedule.place_in_window(log.start),
        "work_done": log.end - log.start,
        "lost_work": log.lost,
        "idle_time": log.idle,
        "held": log.held,
        "blocked": log.blocked,
    }
    return _table(
        **_labels(schedule, unit, station),
        **{name: schedule.in_units(ticks.ravel()) for name, ticks in times.items()},
        team=unit % schedule.day.line.teams[station] + 1,
    )


def unfinished(schedule: "Schedule") -> "DataFrame":
    unit, station = np.nonzero((schedule.log.lost > 0) & (schedule.log.worker == 0))
    lost = schedule.log.lost[unit, station]
    return _table(**_labels(schedule, unit, station), lost_work=schedule.in_units(lost))


def calls(schedule: "Schedule") -> "DataFrame":
    """Under `skip` every job that loses work began with a call. Only a pool numbers its workers."""
    log = schedule.log
    unit, station = np.nonzero(log.lost * (schedule.policy == "skip"))
    served = np.lexsort((unit, station, log.start[unit, station]))
    call = unit[served], station[served]
    time, worker, lost = log.start[call], log.worker[call], log.lost[call]
    table = _table(
        **_labels(schedule, *call),
        team=call[0] % schedule.day.line.teams[call[1]] + 1,
        time=schedule.in_units(time),
        answered=schedule.helped[call] > 0,
        worker=np.where(worker, worker, np.nan),
        back=np.where(worker, schedule.in_units(time + lost + schedule.day.line.travel), np.nan),
        lost_work=schedule.in_units(lost),
    )
    return table.astype({"worker": "Int64"})


def utility_need(schedule: "Schedule") -> "DataFrame":
    time, workers = schedule.workers_busy
    return _table(time=schedule.in_units(time), workers=workers)


def halts(schedule: "Schedule") -> "DataFrame":
    start, length, unit, station = schedule.belt_halts
    return _table(
        **_labels(schedule, unit, station),
        start=schedule.in_units(start),
        length=schedule.in_units(length),
    )


def _labels(schedule: "Schedule", unit: Ints, station: Ints) -> dict[str, np.ndarray]:
    return {
        "unit": unit + 1,
        "product": np.array(schedule.sequence, dtype=object)[unit],
        "station": np.array(schedule.scenario.stations, dtype=object)[station],
    }


def _table(**columns: Any) -> "DataFrame":
    import pandas as pd  # only tables need it, and it is slow to load

    return pd.DataFrame(columns, copy=False)
