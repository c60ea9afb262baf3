"""What a plot shows: the stations and units that the user chose, or else the worst."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.scenario import Scenario
from simline.scenario.stoppages import OVERLOAD
from simline.schedule import Schedule
from simline.schedule.log import Halts
from simline.support.limits import whole_number
from simline.support.ticks import Ints
from simline.support.wording import counted, unknown

Stations = Iterable[str] | str | None
Units = tuple[int, int] | None  # the first and the last, counted from 1


class View(NamedTuple):
    """A part of the day, with a caption that describes it."""

    stations: Ints  # in line order
    units: slice
    caption: str

    @property
    def numbers(self) -> Ints:
        """The units' places in the sequence, from 1."""
        return np.arange(self.units.start, self.units.stop) + 1

    def cut(self, per_operation: np.ndarray) -> np.ndarray:
        return per_operation[self.units][:, self.stations]


def check_choice(scenario: Scenario, stations: Stations = None, units: Units = None) -> None:
    """Refuse stations or units that this scenario does not have, before any work is spent."""
    if stations is not None:
        _station_numbers(scenario, stations)
    if units is not None:
        _unit_range(scenario, units)


def require_stations(scenario: Scenario) -> None:
    if not scenario.stations:
        raise InputError("this day has no stations, so there is no work to draw")


def choose(
    schedule: Schedule,
    stations: Stations,
    units: Units,
    *,
    most_stations: int,
    most_units: int,
    neighbours: bool = False,
) -> View:
    """Return the part of the day to show: the user's choice, or all that fits, or the worst.

    neighbours: show the worst station and those around it, rather than the worst stations.
    """
    require_stations(scenario := schedule.scenario)
    span = slice(0, scenario.units) if units is None else _unit_range(scenario, units)
    width, losses = len(scenario.stations), loss(schedule)

    worst = "worst" if losses[span].any() else "busiest"
    if stations is not None:
        chosen = _station_numbers(scenario, stations)
        where = f"{len(chosen):,} of {width:,} stations"
    elif neighbours:
        first = worst_first(schedule, span)[0] - most_stations // 2
        chosen = np.arange(min(most_stations, width)) + max(0, min(first, width - most_stations))
        where = f"{len(chosen):,} of {width:,} stations around the {worst}"
    else:
        chosen = np.sort(worst_first(schedule, span)[:most_stations])
        where = f"{len(chosen):,} {worst} of {width:,} stations"
    if len(chosen) == width:
        where = counted(width, "station")

    stretch = ""
    if units is None and scenario.units > most_units:
        per_unit = losses[:, chosen] @ _weights(schedule)[chosen]
        if not per_unit.any():  # a stoppage is then all that there is to see
            per_unit = _per_operation(schedule, schedule.belt_halts.is_own).sum(axis=1)
        span = _worst_stretch(per_unit, most_units)
        stretch = "worst stretch: " if per_unit.any() else ""
    if span.stop - span.start == scenario.units:
        when = counted(scenario.units, "unit")
    else:
        when = f"{stretch}units {span.start + 1:,}–{span.stop:,} of {scenario.units:,}"
    return View(chosen, span, f"{where}, {when}")


def loss(schedule: Schedule) -> Ints:
    """Return each operation's lost work or, under `stop`, the halt that it caused, in ticks."""
    if not schedule.policy_record.stops_belt:
        return schedule.log.lost
    return _per_operation(schedule, schedule.belt_halts.cause == OVERLOAD)


def _per_operation(schedule: Schedule, chosen: np.ndarray) -> Ints:
    """Return the length of the chosen halts at the unit and the station at which each arose."""
    halts, stood = schedule.belt_halts.where(chosen), np.zeros_like(schedule.log.held)
    np.add.at(stood, (halts.unit, halts.station), halts.length)
    return stood


def section_names(scenario: Scenario) -> list[str]:
    """Return each section's name, such as "S1–S4"."""
    ends = [(scenario.stations[a], scenario.stations[b]) for a, b in section_ends(scenario)]
    return [first if first == last else f"{first}–{last}" for first, last in ends]


def section_ends(scenario: Scenario) -> Ints:
    """Return each section's first and last station."""
    firsts = np.flatnonzero(np.diff(scenario.section_of, prepend=-1))
    return np.column_stack([firsts, np.append(firsts[1:], len(scenario.stations)) - 1])


def running_times(schedule: Schedule) -> Ints:
    """Return the ticks at which each belt starts, and at which its last unit leaves it."""
    firsts = section_ends(schedule.scenario)[:, 0]
    leaves = [buffer.arrived[-1] for buffer in schedule.buffers] + [schedule.exit_times[-1].max()]
    return np.column_stack([schedule.day.entrances[firsts], leaves])


def halts_between(schedule: Schedule, begin: int, end: int) -> Halts:
    halts = schedule.belt_halts
    return halts.where((halts.start + halts.length > begin) & (halts.start < end))


def has_buffers_or_stoppages(schedule: Schedule) -> bool:
    """Return whether there is more to tell of the belts than the halts of one for its overloads."""
    return bool(schedule.buffers) or bool((schedule.belt_halts.cause != OVERLOAD).any())


def loss_name(schedule: Schedule) -> str:
    if not schedule.policy_record.stops_belt:
        return "Lost work"
    return "Standing time for overloads" if has_buffers_or_stoppages(schedule) else "Stop time"


def worst_first(schedule: Schedule, units: slice = slice(None)) -> Ints:
    """Return the stations ordered by their cost, then by their overloads, then by their load."""
    cost = loss(schedule)[units].sum(axis=0) * _weights(schedule)
    overloads = np.count_nonzero(schedule.excess[units], axis=0)
    return np.lexsort((-schedule.day.work[units].sum(axis=0), -overloads, -cost))


def _weights(schedule: Schedule) -> np.ndarray:
    weight = schedule.scenario.weight
    return np.ones_like(weight) if schedule.policy_record.stops_belt else weight


def _worst_stretch(per_unit: np.ndarray, length: int) -> slice:
    if not per_unit.any():
        return slice(0, length)
    running = np.append(0, np.cumsum(per_unit))
    totals = running[length:] - running[:-length]
    worst = np.isclose(totals, totals.max(), rtol=1e-9, atol=0)
    # Of neighbouring stretches that are equally bad, the middle one shows the run-up too.
    begin = int(worst.argmax())
    equals = int(np.append(worst[begin:], False).argmin())
    first = begin + equals // 2
    return slice(first, first + length)


def _station_numbers(scenario: Scenario, stations: Iterable[str] | str) -> Ints:
    require_stations(scenario)
    several = isinstance(stations, Iterable) and not isinstance(stations, str)
    names = [str(name) for name in (stations if several else [stations])]
    if not names:
        raise InputError("`stations=` must name at least one station")
    numbers = {name: number for number, name in enumerate(scenario.stations)}
    for name in names:
        if name not in numbers:
            raise InputError(unknown("station", name, scenario.stations))
    return np.unique([numbers[name] for name in names])


def _unit_range(scenario: Scenario, units: object) -> slice:
    if not isinstance(units, tuple | list | np.ndarray) or len(units) != 2:
        raise InputError(f"`units=` must be a pair (first, last), counted from 1, not {units!r}")
    first = whole_number(units[0], "the first unit to plot", 1, scenario.units)
    last = whole_number(units[1], "the last unit to plot", first, scenario.units)
    return slice(first - 1, last)
