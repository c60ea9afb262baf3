"""The checks of the line's settings: each on its own, and then against the others."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from simline.scenario import fields
from simline.scenario.fields import Axis
from simline.scenario.settings import SETTINGS, Setting
from simline.scenario.tasks import WHOLE_LINE
from simline.support.limits import MAX_SECTIONS
from simline.support.notices import warn
from simline.support.ticks import Floats, Ints, to_ticks
from simline.support.wording import counted, number

_BETWEEN_ENDS = re.compile(r"(?<=\d)\s*(?:-|–|\.\.|to|:|,|;|\s)\s*(?=\d)")


def checked_value(name: str, given: Any, stations: Axis) -> Any:
    """Return one setting's value, or its array by station, after refusing what no line allows.

    An optional setting that is not set is `None`, or infinity at a station.
    """
    setting = SETTINGS[name]
    if given is None and not setting.required:
        given = setting.default
    if setting.kind == "range":
        return _range(setting, given)
    if not setting.per_station:
        return _single(setting, given)

    default = math.inf if setting.is_optional else setting.default
    values = fields.along(stations, name, given, setting.most, default)
    for holds, rule in _demands_on(setting, values):
        fields.require(stations, name, holds, rule, values)
    is_whole = setting.kind == "count" and not setting.is_optional
    return values.astype(np.int64) if is_whole else values


def checked_line(given: Mapping[str, Any], stations: Axis) -> dict[str, Any]:
    """Return a value for every setting, after refusing those that contradict each other."""
    # A day without stations needs no window, and a cycle time only for its calendar.
    line: dict[str, Any] = {} if stations.names else {"window": np.zeros(0)}
    if not stations.names and given.get("cycle_time") is None:
        line["cycle_time"] = 0.0
    for name in SETTINGS:
        if name not in line:
            line[name] = checked_value(name, given.get(name), stations)
    if line["buffer"][-1:].any() and not line["buffer"].all():
        warn(f"The buffer after the last station, {stations.names[-1]!r}, is not used.")
    if stations.names != (WHOLE_LINE,):  # which stands for stations that have neighbours
        _keep_where_they_apply(line)
    _check_side_by_side(line, stations)
    _check_stations(line, stations)

    if (sections := np.count_nonzero(line["buffer"]) + 1) > MAX_SECTIONS:
        cause = f"divides the line into {sections} sections, but the limit is {MAX_SECTIONS}"
        raise fields.error("buffer", cause)
    if line["dropout"] and not line["delay"][1]:
        raise fields.error("dropout", "needs a delay: the fewest and most places, such as 10-40")
    return line


def warn_of_hopeless_times(
    products: Axis, stations: Axis, times: Floats, window: Floats, demand: Ints
) -> None:
    rows, columns = np.nonzero((times > window) & (demand > 0)[:, np.newaxis])
    if len(rows):
        row, station = rows[0], columns[0]
        others = f" The same holds for {counted(len(rows) - 1, 'more time')}."
        warn(
            f"{products.names[row]!r} takes {number(times[row, station])} at station "
            f"{stations.names[station]!r}, longer than the window of "
            f"{number(window[station])}: no order can avoid that overload."
            + (others if len(rows) > 1 else ""),
            topic="too long",
        )


def _keep_where_they_apply(line: Mapping[str, Any]) -> None:
    """Let one value for all stations mean those at which it can apply."""
    beside, buffer = line["beside"], line["buffer"]
    if beside.all():
        beside[:1] = 0
    if len(set(buffer.tolist())) == 1 and not beside[1:].all():
        buffer[:-1][beside[1:] > 0] = 0
    line["overlap"][-1:] = buffer[-1:] = 0


def _check_side_by_side(line: Mapping[str, Any], stations: Axis) -> None:
    is_beside = line["beside"] > 0
    if is_beside[:1].any():
        raise stations.error("beside", 0, "is 1, but there is no station before it")
    next_is_beside = np.roll(is_beside, -1)
    is_in_group = is_beside | next_is_beside
    for name, is_barred, rule in (
        ("overlap", is_in_group, "stations that are side by side cannot overlap"),
        ("overlap", np.roll(is_in_group, -1), "the next station is side by side with another"),
        (
            "buffer",
            next_is_beside,
            "the next station is beside it: give the buffer at the last of those side by side",
        ),
    ):
        fields.require(stations, name, ~is_barred | (line[name] == 0), rule, line[name])


def _check_stations(line: Mapping[str, Any], stations: Axis) -> None:
    cycle, window, overlap = line["cycle_time"], line["window"], line["overlap"]
    teams, buffer, fill, mtbf = line["teams"], line["buffer"], line["fill"], line["mtbf"]
    # One fill for all stations is kept where there is no buffer, for one that `replace` may add.
    is_spare = (buffer == 0) & (len(set(fill[buffer == 0].tolist())) == 1)
    is_spare[-1:] = True
    fill_fits = is_spare | np.isinf(fill) | (fill <= buffer)
    turn = "the cycle time" + (" times the teams" if (teams > 1).any() else "")
    for name, holds, rule in (
        (
            "walk",
            to_ticks(line["walk"]) <= to_ticks(cycle) * teams,
            f"cannot be longer than {turn}",
        ),
        ("start", line["start"] <= window, "cannot lie beyond the window"),
        ("overlap", overlap < window, "must be less than its window"),
        ("overlap", overlap < np.roll(window, -1), "must be less than the next station's window"),
        ("buffer", (buffer == 0) | (overlap == 0), "the station also overlaps the next one"),
        ("fill", fill_fits, "cannot be more than its buffer"),
        ("mtbf", mtbf >= cycle, f"must be at least the cycle time, {number(cycle)}, or left out"),
        ("mtbf", np.isinf(mtbf) | (line["mttr"] > 0), "the station has no mttr"),
    ):
        fields.require(stations, name, holds, rule, line[name])


def _demands_on(setting: Setting, values: Any) -> Iterable[tuple[Any, str]]:
    """Yield what the values must satisfy beyond their range, each with its words."""
    if setting.kind == "count":
        holds = (values == np.rint(values)) & (values >= setting.positive)
        yield holds, "must be a whole number" + (" from 1" if setting.positive else "")
    elif setting.positive:
        yield values > 0, "must be more than 0"


def _single(setting: Setting, given: Any) -> float | None:
    if setting.is_optional and (given is None or (isinstance(given, float) and given == math.inf)):
        return None
    value = fields.single(setting.name, given, setting.most)
    for holds, rule in _demands_on(setting, value):
        if not holds:
            raise fields.error(setting.name, f"is {number(value)}, but {rule}" if value else rule)
    return int(value) if setting.kind == "count" else value


def _range(setting: Setting, given: Any) -> tuple[int, int]:
    """Return the two ends, from a pair, a text such as "10-40", or one number for both."""
    if isinstance(given, str):
        given = _BETWEEN_ENDS.split(given.strip())
    ends = list(given) if isinstance(given, Iterable) else [given]
    wanted = "must be two whole numbers, the fewest and the most, such as 10-40"
    try:
        numbers = [float(end) for end in ends]
    except (TypeError, ValueError):
        raise fields.error(setting.name, wanted) from None
    if len(numbers) not in (1, 2) or numbers[0] > numbers[-1] or any(n % 1 for n in numbers):
        raise fields.error(setting.name, wanted)
    fewest, most = (fields.single(setting.name, numbers[at], setting.most) for at in (0, -1))
    return int(fewest), int(most)
