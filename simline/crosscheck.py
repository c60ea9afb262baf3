"""The cross-check: two schedules must agree on every operation, call and halt, to the tick."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from simline.errors import CrossCheckError
from simline.schedule import Schedule
from simline.schedule.log import Log
from simline.support.ticks import Ints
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

    other_product = np.array(simulated.sequence, object) != np.array(computed.sequence, object)
    differs = np.repeat(other_product[:, np.newaxis], len(simulated.scenario.stations), axis=1)
    for field in Log._fields:
        differs |= _ticks(simulated, field, computed) != _ticks(computed, field, simulated)
    if differs.any():
        unit, station = divmod(int(differs.argmax()), differs.shape[1])
        raise CrossCheckError(
            f"the cross-check failed at unit {unit + 1} ({simulated.sequence[unit]!r}), "
            f"station {simulated.scenario.stations[station]!r}: "
            f"{_first_difference(simulated, computed, unit, station)}"
        )
    _check_halts(simulated, computed)
    _check_buffers(simulated, computed)
    return differs.size


def _check_buffers(simulated: Schedule, computed: Schedule) -> None:
    for ours, theirs in zip(simulated.buffers, computed.buffers, strict=True):
        arrived = _on_grid(ours.arrived, simulated, computed)
        differs = arrived != _on_grid(theirs.arrived, computed, simulated)
        if differs.any():
            raise CrossCheckError(
                f"the cross-check failed: unit {differs.argmax() + 1} enters the buffer "
                f"after {simulated.scenario.stations[ours.station]!r} at different times"
            )


def _check_halts(simulated: Schedule, computed: Schedule) -> None:
    halts = zip_longest(_halts(simulated, computed), _halts(computed, simulated))
    for nth, (ours, theirs) in enumerate(halts):
        if ours != theirs:
            raise CrossCheckError(
                f"the cross-check failed at halt {nth + 1}: {_halt_in_words(simulated, nth)} "
                f"simulated, but {_halt_in_words(computed, nth)} computed"
            )


def _halts(schedule: Schedule, other: Schedule) -> Iterable[tuple]:
    start, length, *labels = schedule.belt_halts
    times = (_on_grid(ticks, schedule, other) for ticks in (start, length))
    return zip(*(column.tolist() for column in (*times, *labels)), strict=True)


def _halt_in_words(schedule: Schedule, nth: int) -> str:
    if nth >= len(schedule.belt_halts.start):
        return "none"
    start, length, unit, station, _, cause = (column[nth] for column in schedule.belt_halts)
    per_unit = schedule.day.line.per_unit
    return (
        f"{number(length / per_unit)} from {number(start / per_unit)} "
        f"({cause}, unit {unit + 1} at {schedule.scenario.stations[station]!r})"
    )


def _on_grid(ticks: Ints, schedule: Schedule, other: Schedule) -> Ints:
    """Return a schedule's ticks on a grid that also holds the other schedule."""
    finer = other.day.line.per_unit // schedule.day.line.per_unit
    return ticks * finer if finer > 1 else ticks


def _ticks(schedule: Schedule, field: str, other: Schedule) -> Ints:
    values = getattr(schedule.log, field)
    return values if field == "worker" else _on_grid(values, schedule, other)


def _first_difference(simulated: Schedule, computed: Schedule, unit: int, station: int) -> str:
    for field in Log._fields:
        ours, theirs = (
            Fraction(
                int(getattr(side.log, field)[unit, station]),
                1 if field == "worker" else side.day.line.per_unit,
            )
            for side in (simulated, computed)
        )
        if ours != theirs:
            return (
                f"{_WORDS.get(field, field)} is {number(float(ours))} simulated "
                f"but {number(float(theirs))} computed"
            )
    return f"the computed schedule has {computed.sequence[unit]!r} there"
