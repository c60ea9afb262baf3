"""The cross-check: two schedules must agree on every operation, to the tick."""

import numpy as np

from simline.errors import CrossCheckError
from simline.schedule import Schedule
from simline.support.ticks import FINEST
from simline.support.wording import number

_WORDS = {"lost": "lost work", "held": "time holding the belt", "idle": "idle time"}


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
    differs = other_product[:, np.newaxis] | _differences(simulated, computed).any(axis=0)
    if differs.any():
        unit, station = divmod(int(differs.argmax()), differs.shape[1])
        raise CrossCheckError(
            f"the cross-check failed at unit {unit + 1} ({simulated.sequence[unit]!r}), "
            f"station {simulated.scenario.stations[station]!r}: "
            f"{_first_difference(simulated, computed, unit, station)}"
        )
    return differs.size


def _differences(simulated: Schedule, computed: Schedule) -> np.ndarray:
    """True where the logs differ: fields by units by stations."""
    finest = max(simulated.day.line.per_unit, computed.day.line.per_unit)
    up, down = finest // simulated.day.line.per_unit, finest // computed.day.line.per_unit
    return np.array([a * up != b * down for a, b in zip(simulated.log, computed.log, strict=True)])


def _first_difference(simulated: Schedule, computed: Schedule, unit: int, station: int) -> str:
    for field in simulated.log._fields:
        ours, theirs = (
            int(getattr(side.log, field)[unit, station]) * (FINEST // side.day.line.per_unit)
            for side in (simulated, computed)
        )
        if ours != theirs:
            return (
                f"{_WORDS.get(field, field)} is {number(ours / FINEST)} simulated "
                f"but {number(theirs / FINEST)} computed"
            )
    return f"the computed schedule has {computed.sequence[unit]!r} there"
