"""The cross-check: two schedules must agree on every operation, call and halt, to the tick."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from simline.errors import CrossCheckError
from simline.schedule import Schedule
from simline.schedule.log import Log
from simline.support.wording import number

_WORDS = {
    "lost": "lost work",
    "held": "time holding the belt",
    "idle": "idle time",
    "blocked": "blocked time",
    "worker": "the utility worker",
}


def cross_check(simulated: Schedule, computed: Schedule) -> int:
    """Return how many operations agree, or raise `CrossCheckError` at the first that does not."""
    for what, ours, theirs in (
        ("policies", simulated.policy, computed.policy),
        ("stations", simulated.scenario.stations, computed.scenario.stations),
        ("buffers", *(side.scenario.buffer.tolist() for side in (simulated, computed))),
        ("numbers of units", len(simulated.day.rows), len(computed.day.rows)),
    ):
        if ours != theirs:
            raise CrossCheckError(f"the schedules have different {what}: {ours} and {theirs}")

    per_unit = max(simulated.day.line.per_unit, computed.day.line.per_unit)
    simulated, computed = _on_grid(simulated, per_unit), _on_grid(computed, per_unit)
    _check_operations(simulated, computed)
    _check_halts(simulated, computed)
    _check_buffers(simulated, computed)
    return simulated.log.end.size


def _on_grid(schedule: Schedule, per_unit: int) -> Schedule:
    """Return the schedule with the times that are compared in ticks of a finer grid."""
    day, log, halts = schedule.day, schedule.log, schedule.belt_halts
    finer = per_unit // day.line.per_unit
    if finer == 1:
        return schedule
    return replace(
        schedule,
        day=day._replace(line=day.line._replace(per_unit=per_unit)),
        log=Log(*(ticks * finer for ticks in log))._replace(worker=log.worker),
        belt_halts=halts._replace(start=halts.start * finer, length=halts.length * finer),
        buffers=tuple(each._replace(arrived=each.arrived * finer) for each in schedule.buffers),
    )


def _check_operations(simulated: Schedule, computed: Schedule) -> None:
    other_product = np.array(simulated.sequence, object) != np.array(computed.sequence, object)
    differs = np.repeat(other_product[:, np.newaxis], len(simulated.scenario.stations), axis=1)
    for ours, theirs in zip(simulated.log, computed.log, strict=True):
        differs |= ours != theirs
    if differs.any():
        unit, station = divmod(int(differs.argmax()), differs.shape[1])
        raise CrossCheckError(
            f"the cross-check failed at unit {unit + 1} ({simulated.sequence[unit]!r}), "
            f"station {simulated.scenario.stations[station]!r}: "
            f"{_first_difference(simulated, computed, unit, station)}"
        )


def _check_halts(simulated: Schedule, computed: Schedule) -> None:
    for nth, (ours, theirs) in enumerate(zip_longest(_halts(simulated), _halts(computed)), 1):
        if ours != theirs:
            raise CrossCheckError(
                f"the cross-check failed at halt {nth}: {_in_words(ours, simulated)} "
                f"simulated, but {_in_words(theirs, computed)} computed"
            )


def _check_buffers(simulated: Schedule, computed: Schedule) -> None:
    for ours, theirs in zip(simulated.buffers, computed.buffers, strict=True):
        if (differs := ours.arrived != theirs.arrived).any():
            raise CrossCheckError(
                f"the cross-check failed: unit {differs.argmax() + 1} enters the buffer "
                f"after {simulated.scenario.stations[ours.station]!r} at different times"
            )


def _halts(schedule: Schedule) -> Iterable[tuple]:
    return zip(*(column.tolist() for column in schedule.belt_halts), strict=True)


def _in_words(halt: tuple | None, schedule: Schedule) -> str:
    if halt is None:
        return "none"
    start, length, unit, station, _, cause = halt
    per_unit = schedule.day.line.per_unit
    return (
        f"{number(length / per_unit)} from {number(start / per_unit)} "
        f"({cause}, unit {unit + 1} at {schedule.scenario.stations[station]!r})"
    )


def _first_difference(simulated: Schedule, computed: Schedule, unit: int, station: int) -> str:
    for field, *sides in zip(Log._fields, simulated.log, computed.log, strict=True):
        ours, theirs = (int(side[unit, station]) for side in sides)
        if ours != theirs:
            per_unit = 1 if field == "worker" else simulated.day.line.per_unit
            return (
                f"{_WORDS.get(field, field)} is {number(ours / per_unit)} simulated "
                f"but {number(theirs / per_unit)} computed"
            )
    return f"the computed schedule has {computed.sequence[unit]!r} there"
