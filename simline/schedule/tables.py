"""A schedule's tables. Times are in the user's unit; units, teams and sections count from 1."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.scenario.stoppages import BREAKDOWN, BUFFER_EMPTY, BUFFER_FULL, OVERLOAD, STOPPAGE
from simline.schedule.consequences import shortest_windows
from simline.schedule.record import DayRecord
from simline.support.ticks import Ints

if TYPE_CHECKING:
    from pandas import DataFrame


def stations(schedule: DayRecord) -> "DataFrame":
    scenario, log, in_units = schedule.scenario, schedule.log, schedule.in_units
    lost, idle, blocked = log.lost.sum(axis=0), log.idle.sum(axis=0), log.blocked.sum(axis=0)
    busy = (log.end - log.start).sum(axis=0)
    on_duty = np.maximum(1, busy + idle + blocked + schedule.walks.sum(axis=0))
    own = schedule.belt_halts.where(schedule.belt_halts.is_own)
    stopped = _sums(own.station, own.length, len(lost))
    return _table(
        station=scenario.stations,
        window=scenario.window,
        weight=scenario.weight,
        lost_work=in_units(lost),
        cost=np.round(in_units(lost) * scenario.weight, 9),
        idle_time=in_units(idle),
        overloads=np.count_nonzero(schedule.excess, axis=0),
        stop_time=in_units(stopped),
        utilization=busy / on_duty,
        shortest_window=in_units(shortest_windows(schedule.day, schedule.place_in_window(log.end))),
        final_offset=in_units(schedule.next_offsets),
        blocked_time=in_units(blocked),
    )


def operations(schedule: DayRecord) -> "DataFrame":
    log = schedule.log
    unit, station = np.indices(log.lost.shape).reshape(2, -1)
    times = {
        "entry": log.entry,
        "start": log.start,
        "end": log.end,
        "offset": schedule.place_in_window(log.start),
        "work_done": schedule.day.work - log.lost,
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


def unfinished(schedule: DayRecord) -> "DataFrame":
    unit, station = np.nonzero((schedule.log.lost > 0) & (schedule.log.worker == 0))
    lost = schedule.log.lost[unit, station]
    return _table(**_labels(schedule, unit, station), lost_work=schedule.in_units(lost))


def calls(schedule: DayRecord) -> "DataFrame":
    """A call is made for each job that will not fit. Only a limited pool numbers its workers."""
    log, day = schedule.log, schedule.day
    overruns = schedule.place_in_window(log.start) + day.work > day.line.window
    unit, station = np.nonzero(overruns & schedule.policy_record.hands_over)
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


def utility_need(schedule: DayRecord) -> "DataFrame":
    time, workers = schedule.workers_busy
    return _table(time=schedule.in_units(time), workers=workers)


def halts(schedule: DayRecord) -> "DataFrame":
    start, length, unit, station, section, cause = schedule.belt_halts
    return _table(
        **_labels(schedule, unit, station),
        start=schedule.in_units(start),
        length=schedule.in_units(length),
        section=section + 1,
        cause=cause,
    )


def sections(schedule: DayRecord) -> "DataFrame":
    scenario, halts, buffers = schedule.scenario, schedule.belt_halts, schedule.buffers
    names, section = np.array(scenario.stations, dtype=object), scenario.section_of
    numbers = np.unique(section)

    def stood(chosen: np.ndarray | slice) -> np.ndarray:
        return schedule.in_units(_sums(halts.section[chosen], halts.length[chosen], len(numbers)))

    def per_buffer(values: list[float]) -> list[float]:
        return [*values, 0][: len(numbers)]  # none follows the last section

    causes = (OVERLOAD, BREAKDOWN, STOPPAGE, BUFFER_FULL, BUFFER_EMPTY)
    cause = np.where(np.isin(halts.cause, causes), halts.cause, STOPPAGE)
    return _table(
        section=numbers + 1,
        first_station=names[np.searchsorted(section, numbers, side="left")],
        last_station=names[np.searchsorted(section, numbers, side="right") - 1],
        standing_time=stood(slice(None)),
        **{name.replace(" ", "_"): stood(cause == name) for name in causes},
        buffer=per_buffer([buffer.places for buffer in buffers]),
        mean_content=per_buffer([buffer.mean_content for buffer in buffers]),
        max_content=per_buffer([buffer.content()[1].max() for buffer in buffers]),
    )


def standing(schedule: DayRecord) -> "DataFrame":
    lengths = halts(schedule).groupby(["section", "cause", "station"], sort=False)["length"]
    table = lengths.agg(halts="size", time="sum").round(6).reset_index()
    return table.sort_values(["section", "time"], ascending=[True, False], ignore_index=True)


def events(schedule: DayRecord) -> "DataFrame":
    groups = [np.broadcast_arrays(*group) for group in _event_groups(schedule)]
    columns = [np.concatenate(parts, axis=None) for parts in zip(*groups, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    time, event, unit, station, cause = (column[order] for column in columns)
    return _table(
        time=schedule.in_units(time),
        event=event,
        **_labels(schedule, unit, station),
        section=schedule.scenario.section_of[station] + 1,
        cause=cause,
    )


def _event_groups(schedule: DayRecord) -> Iterator[tuple[Ints, Any, Any, Any, Any]]:
    """Yield time, event, unit, station and cause, by kind in the order of simultaneous events."""
    log, halts, none = schedule.log, schedule.belt_halts, _text("")
    unit, station = np.mgrid[: len(log.end), : log.end.shape[1]]
    outcome = np.select(
        [schedule.helped > 0, log.lost > 0], [_text("hand over"), _text("abandon")], _text("finish")
    )
    lasts = log.end > log.start

    yield log.end[lasts], outcome[lasts], unit[lasts], station[lasts], none
    yield halts.start + halts.length, _text("resume"), halts.unit, halts.station, halts.cause
    for buffer in schedule.buffers:
        yield buffer.arrived, _text("enter buffer"), unit[:, 0], buffer.station, none
    yield halts.start, _text("halt"), halts.unit, halts.station, halts.cause
    yield log.entry, _text("enter"), unit, station, none
    yield log.start, _text("start"), unit, station, none
    yield log.end[~lasts], outcome[~lasts], unit[~lasts], station[~lasts], none


def _text(text: str) -> np.ndarray:
    return np.array(text, object)


def _sums(index: Ints, amounts: Ints, count: int) -> Ints:
    sums = np.zeros(count, np.int64)
    np.add.at(sums, index, amounts)
    return sums


def _labels(schedule: DayRecord, unit: Ints, station: Ints) -> dict[str, np.ndarray]:
    return {
        "unit": unit + 1,
        "product": np.array(schedule.scenario.products, dtype=object)[schedule.day.rows[unit]],
        "station": np.array(schedule.scenario.stations, dtype=object)[station],
    }


def _table(**columns: Any) -> "DataFrame":
    import pandas as pd  # only tables need it, and it is slow to load

    return pd.DataFrame(columns, copy=False)
