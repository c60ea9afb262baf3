"""What a scenario holds, and what follows from it in table rows and ticks."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from simline.errors import FieldError, InputError
from simline.scenario import carry_over
from simline.scenario.calendar import Calendar, LaunchRecord, Shift
from simline.scenario.calendar.arguments import calendar_for
from simline.scenario.downtime_log import DowntimeLog
from simline.scenario.due_stoppages import DueStoppage, due_stoppages
from simline.scenario.kinds import hand_back, kinds_of, spread_evenly
from simline.scenario.line import Line, stretches
from simline.scenario.observed import Observed, Variation
from simline.scenario.rules.before import DayBefore
from simline.scenario.rules.kinds import END
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.selection import plain
from simline.scenario.settings import SETTINGS
from simline.scenario.stoppages import StoppageRow
from simline.scenario.tasks import WHOLE_LINE, TaskList
from simline.support import limits
from simline.support.ticks import FINEST, Floats, Ints, coarsest_grid, to_ticks
from simline.support.wording import unknown

# (rng, cv, size) or (rng, cv, size, station) -> `size` factors with mean 1, by which standard
# times are multiplied
Distribution = Callable[..., Any]


class ScenarioData:
    """The checked values of a `Scenario`, which alone sets them."""

    products: tuple[str, ...]
    stations: tuple[str, ...]
    times: Floats
    demand: Ints
    cycle_time: float
    window: Floats
    weight: Floats
    walk: Floats
    cv: Floats
    overlap: Floats
    beside: Ints
    teams: Ints
    pool: int | None  # of utility workers; `None` never runs out
    travel: float
    mtbf: Floats  # infinite at a station that never breaks down
    mttr: Floats
    buffer: Ints
    dropout: float
    delay: tuple[int, int]
    store: int
    warm_up: int
    stoppages: tuple[StoppageRow, ...]
    shifts: tuple[Shift, ...]
    begin: date | datetime | None
    launch_record: LaunchRecord | None  # which a replan sets
    lots: bool
    row_order: bool
    rules: tuple[Rule, ...]
    before: dict[str, tuple[str, ...]]
    distribution: str | Distribution
    observed: Observed | None
    trim: float | None  # the largest factor of a reading that counts
    time_unit: str
    tasks: TaskList  # from which the times follow; empty if they were given as they are
    is_order_list: bool
    _start: Floats  # as given
    _fill: Floats  # as given: infinite where it follows the buffer
    _details: dict[str, tuple[str, ...]]

    @property
    def units(self) -> int:
        """How many units the day builds."""
        return int(self.demand.sum())

    @property
    def details(self) -> Mapping[str, tuple[str, ...]]:
        return MappingProxyType(self._details)

    @property
    def awaits_stations(self) -> bool:
        """Whether its tasks have no stations yet, so that its one station is the whole line."""
        return self.stations == (WHOLE_LINE,)

    @cached_property
    def start(self) -> Floats:
        """Per station, the offset at the first unit: as given, or else where `before` left off."""
        if not len(self.times_before) or self._start.any():
            return self._start
        start = carry_over.offsets_after(self.times_before, vars(self))
        start.setflags(write=False)
        return start

    @property
    def fill(self) -> Ints:
        """Per station, the cycles that a unit waits in its buffer on an undisturbed day."""
        fill = np.where(np.isinf(self._fill), self.buffer // 2, self._fill)
        return fill.astype(np.int64) * (self.buffer > 0)

    @property
    def current_sequence(self) -> list[str]:
        """The rows' order for a list of orders, and the level sequence for a table of products."""
        self.check_has_stations()
        return self.names_of(self.current_rows)

    @property
    def has_own_sequence(self) -> bool:
        """Whether the current sequence is the rows' order, rather than the level sequence."""
        return self.is_order_list or self.lots or self.row_order

    @property
    def readings(self) -> list[Floats]:
        """Per station, the factors of its readings in ascending order, up to `trim`."""
        observed = self.observed or Observed({})
        return [observed.at(station, self.trim) for station in self.stations]

    @cached_property
    def variation(self) -> Variation:
        """The factors that each station draws: those of its readings, or else by its `cv`."""
        return Variation.of(self.readings, self.cv)

    @property
    def times_vary(self) -> bool:
        """Whether a seed changes the times, by a cv or by readings."""
        return bool(self.cv.any() or (self.observed and self.variation.is_measured.any()))

    @property
    def is_random(self) -> bool:
        """Whether a seed changes the day: by varying times, breakdowns or drop-outs."""
        return bool(self.times_vary or np.isfinite(self.mtbf).any() or self.dropout)

    @property
    def disturbances(self) -> tuple[str, ...]:
        """What this line has that the search does not plan for, in words."""
        has = {
            "buffers": self.buffer.any(),
            "breakdowns": np.isfinite(self.mtbf).any(),
            "stoppages": self.stoppages,
            "drop-outs": self.dropout,
        }
        return tuple(word for word, is_there in has.items() if is_there)

    @property
    def section_of(self) -> Ints:
        """The section of each station, from 0."""
        ends_section = self.buffer > 0
        return np.cumsum(ends_section) - ends_section

    @property
    def stretch_of(self) -> Ints:
        """A number for each station, from 0, which stations side by side share."""
        return np.cumsum(self.beside == 0) - 1

    @property
    def time_to_station(self) -> Floats:
        """The undisturbed time from a launch to each station's entrance, and last to the end."""
        entrances, ends = stretches(self.window - self.overlap, self.beside)
        in_buffers = np.append(0, np.cumsum(self.fill * self.cycle_time))
        return (np.append(entrances, ends.max(initial=0)) + in_buffers).round(6)

    @property
    def mean_load(self) -> Floats:
        """Per station, the mean work and walk of a unit, shared among its teams."""
        self.check_has_stations()
        return (self.demand @ self.times / self.units + self.walk) / self.teams

    @property
    def needs_balancing(self) -> np.ndarray:
        """Per station, whether its mean load is above the cycle time."""
        return self.mean_load.round(9) > self.cycle_time

    @cached_property
    def line(self) -> Line:
        """The stations in ticks, on the coarsest grid that holds all given times."""
        lengths = (self.window, self.walk, self.start, self.overlap)
        halts = [0, *(stoppage.length % FINEST / FINEST for stoppage in self.due_stoppages)]
        per_unit = coarsest_grid(self.times, self.cycle_time, self.travel, halts, *lengths)
        cycle, travel = to_ticks([self.cycle_time, self.travel], per_unit).tolist()
        window, walk, start, overlap = (to_ticks(values, per_unit) for values in lengths)
        teams, beside = self.teams.copy(), self.beside.copy()
        return Line(per_unit, cycle, window, walk, start, overlap, teams, travel, beside)

    @cached_property
    def times_before(self) -> Floats:
        """The times of the last units of `before`, as far back as they are known."""
        if not (self.before and self.stations):
            return self.times[:0]
        known = DayBefore(self.before, self.products, self.is_order_list)
        return carry_over.times_before(self.before, known, self.stations, self.times)

    @cached_property
    def downtime_log(self) -> DowntimeLog:
        """The rows of `stoppages` that have a start and an end, in working time."""
        return DowntimeLog.of(self.stoppages, self.stations, self.calendar)

    @cached_property
    def due_stoppages(self) -> tuple[DueStoppage, ...]:
        """The halts that `stoppages` stands for, in ticks of the finest grid."""
        return due_stoppages(self)

    @cached_property
    def calendar(self) -> Calendar | None:
        """The mapping between working time and the clock, if the scenario has a `begin`."""
        if self.begin is None:
            return None
        found = calendar_for(
            self.shifts, self.begin, self.cycle_time, self.time_unit, self.launch_record
        )
        found.check_has_room(self.units)
        return found

    @cached_property
    def time_ticks(self) -> Ints:
        return to_ticks(self.times, self.line.per_unit)

    @cached_property
    def kind_of_row(self) -> Ints:
        """A number for each table row, which rows with equal times share."""
        return kinds_of(self.time_ticks)

    @cached_property
    def current_rows(self) -> Ints:
        """The table row of each unit of the current sequence."""
        if self.has_own_sequence:
            return np.repeat(np.arange(len(self.products)), self.demand)
        rows = spread_evenly(self.demand)
        kinds = spread_evenly(np.bincount(self.kind_of_row[rows]))
        return hand_back(kinds, rows, self.kind_of_row)

    def given_settings(self) -> dict[str, Any]:
        """Return the line's settings, with a `start` and a `fill` only where these were given."""
        given = {name: getattr(self, name) for name in SETTINGS}
        return given | {"start": self._start, "fill": self._fill}

    def time_to(self, place: str) -> float:
        """Return the working time from a launch until the unit reaches a station, or the "end"."""
        if not place:
            return 0.0
        times = dict(zip((*self.stations, END), self.time_to_station.tolist(), strict=True))
        name = place if place in times else {plain(name): name for name in times}.get(plain(place))
        if name is None:
            raise InputError(unknown("station", place[:60], times))
        return times[name]

    def names_of(self, rows: Ints) -> list[str]:
        return [self.products[row] for row in rows.tolist()]

    def weigh(self, ticks: Ints, per_unit: int) -> Fraction:
        """Return the exact weighted sum of one amount per station, in the user's time unit."""
        per_weight = coarsest_grid(self.weight)
        weights = to_ticks(self.weight, per_weight).tolist()
        total = sum(w * amount for w, amount in zip(weights, ticks.tolist(), strict=True))
        return Fraction(total, per_weight * per_unit)

    def check_has_stations(self) -> None:
        """Refuse tasks that have no stations yet. Whatever takes a sequence or a load asks this."""
        if self.awaits_stations:
            raise InputError(
                "the tasks have no stations yet: fill in a column 'station', or let "
                "`simline balance` find them"
            )

    def check_fits_grid(self, per_unit: int) -> None:
        """Refuse a day whose clock could outgrow 64 bits on this grid."""
        work = float(self.demand @ (self.times + self.walk).sum(axis=1))
        work += sum(stoppage.length for stoppage in self.due_stoppages) / FINEST
        cycles = self.units + int(self.teams.max(initial=1) + self.fill.sum())
        longest_day = work + cycles * self.cycle_time + 2 * self.window.sum() + self.travel
        if longest_day * per_unit > limits.MAX_TICKS:
            raise FieldError(
                "the day's times have too many digits to be added exactly: "
                "round them, or use a larger time unit",
                "size",
            )
