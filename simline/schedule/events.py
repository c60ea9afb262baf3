"""A day as a list of events in order of time."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from simline.schedule.record import DayRecord
from simline.support.ticks import Ints


def event_columns(record: DayRecord) -> dict[str, np.ndarray]:
    """Return each event's `time` in ticks, `event`, `unit` and `station` from 0, and `cause`."""
    groups = [np.broadcast_arrays(*group) for group in _groups(record)]
    time, *others = (
        np.concatenate([part.ravel() for part in of]) for of in zip(*groups, strict=True)
    )
    order = np.argsort(time, kind="stable")
    names = ("time", "event", "unit", "station", "cause")
    return {name: column[order] for name, column in zip(names, (time, *others), strict=True)}


def _groups(record: DayRecord) -> Iterator[tuple[Ints, Any, Any, Any, Any]]:
    """Yield events of one kind after another, in the order that they take at one instant."""
    log, halts, none = record.log, record.belt_halts, _text("")
    unit, station = np.mgrid[: len(log.end), : log.end.shape[1]]
    outcome = np.select(
        [record.helped > 0, log.lost > 0], [_text("hand over"), _text("abandon")], _text("finish")
    )
    lasts = log.end > log.start

    yield log.end[lasts], outcome[lasts], unit[lasts], station[lasts], none
    yield halts.start + halts.length, _text("resume"), halts.unit, halts.station, halts.cause
    for buffer in record.buffers:
        yield buffer.arrived, _text("enter buffer"), unit[:, 0], buffer.station, none
    yield halts.start, _text("halt"), halts.unit, halts.station, halts.cause
    yield log.entry, _text("enter"), unit, station, none
    yield log.start, _text("start"), unit, station, none
    yield log.end[~lasts], outcome[~lasts], unit[~lasts], station[~lasts], none


def _text(text: str) -> np.ndarray:
    return np.array(text, object)
