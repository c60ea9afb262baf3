"""The cross-check: two schedules must agree on every operation and call, to the tick."""

from fractions import Fraction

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
    return differs.size


def _ticks(schedule: Schedule, field: str, other: Schedule) -> Ints:
    """A field of the log, on a grid that also holds the other schedule."""
    values, per_unit = getattr(schedule.log, field), schedule.day.line.per_unit
    finer = 1 if field == "worker" else other.day.line.per_unit // per_unit
    return values * finer if finer > 1 else values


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
