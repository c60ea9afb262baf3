"""The scenario: a line, and the units that it must build."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from simline.errors import FieldError, InputError
from simline.scenario import carry_over, fields, identity, line_checks, replacing
from simline.scenario.calendar import Anchor, Calendar, Shift, calendar_fields, calendar_of
from simline.scenario.kinds import hand_back, kinds_of, spread_evenly
from simline.scenario.line import Line
from simline.scenario.rules.application import applied_to
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.before import DayBefore
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import rule_table, units_before
from simline.scenario.settings import PER_STATION, SETTINGS
from simline.scenario.stoppages import Stoppage, stoppage_table, working_times
from simline.support import limits, notebook
from simline.support.ticks import Floats, Ints, coarsest_grid, to_ticks
from simline.support.wording import counted, number, unknown

DISTRIBUTIONS = ("lognormal", "gamma", "normal")

# (rng, cv, size) -> `size` factors with mean 1, by which standard times are multiplied
Distribution = Callable[[np.random.Generator, float, int], Any]


class Scenario:
    """A line and a day's demand. It is immutable: `replace` gives a changed copy.

    `times` holds a processing time per product and station: a DataFrame, a mapping from product
    to a list or to a mapping by station, or a plain table. Without `demand`, each product is one
    order, and their order is the current sequence. `row_order` makes the rows' order the current
    sequence with a demand too, and `lots` also keeps each row's units together.

    The line's settings are listed in `simline.scenario.settings`. Those of a station, such as
    `window`, take one value for all stations, a list, or a mapping by station.

    `details` holds columns of text, one entry per product, which `rules` select by and the launch
    list shows. `rules`, `stoppages` and `shifts` are each a path, a DataFrame or a list of
    mappings. `before`, the units already launched, is a path, a DataFrame or a list of names.
    A day with rules but no window has no stations.
    """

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
    stoppages: tuple[Stoppage, ...]
    shifts: tuple[Shift, ...]
    begin: date | datetime | None
    anchor: Anchor | None
    lots: bool
    row_order: bool
    rules: tuple[Rule, ...]
    before: dict[str, tuple[str, ...]]
    distribution: str | Distribution
    time_unit: str
    is_order_list: bool
    _start: Floats  # as given
    _fill: Floats  # as given: infinite where it follows the buffer
    _details: dict[str, tuple[str, ...]]

    def __init__(
        self,
        times: Any = None,
        demand: Any = None,
        *,
        rules: Any = None,
        before: Any = None,
        stoppages: Any = None,
        shifts: Any = None,
        begin: Any = None,
        anchor: Any = None,
        lots: bool = False,
        row_order: bool = False,
        distribution: str | Distribution = "lognormal",
        time_unit: str = "",
        products: Iterable[str] | None = None,
        stations: Iterable[str] | None = None,
        details: Mapping[str, Iterable[object]] | None = None,
        **settings: Any,
    ) -> None:
        for name in settings.keys() - SETTINGS.keys():
            raise InputError(unknown("scenario field", name, identity.ARGUMENTS))
        if products is None and fields.is_named(demand) and not hasattr(times, "keys"):
            products = demand.keys()
        rules = rule_table(rules)
        has_clock = begin is not None
        cycle_time = settings.get("cycle_time")
        if (rules or lots) and settings.get("window") is None and (cycle_time is None or has_clock):
            rows, details = fields.attribute_table(times, demand, products, details)
            table, columns = np.zeros((len(rows.names), 0)), fields.Axis("station", ())
        else:
            table, rows, columns = fields.time_table(times, products, stations)
        line = line_checks.checked_line(settings, columns)
        if not callable(distribution) and distribution not in DISTRIBUTIONS:
            raise FieldError(unknown("distribution", distribution, DISTRIBUTIONS), "distribution")
        self.__setstate__(
            {
                "products": rows.names,
                "stations": columns.names,
                "times": table,
                "demand": fields.demand(rows, 1 if demand is None else demand),
                "_start": line.pop("start"),
                "_fill": line.pop("fill"),
                **line,
                "stoppages": stoppage_table(stoppages),
                **calendar_fields(shifts, begin, anchor),
                "lots": bool(lots),
                "row_order": bool(row_order) and demand is not None,
                "rules": rules,
                "before": units_before(before, rules),
                "distribution": distribution,
                "time_unit": str(time_unit or ""),
                "is_order_list": demand is None,
                "_details": fields.details(rows, details),
            }
        )
        limits.check_size(self.units, len(self.stations))
        if self.warm_up >= self.units:
            cause = f"is {self.warm_up:,}, but must be less than the {counted(self.units, 'unit')}"
            raise fields.error("warm_up", cause)
        self.check_fits_grid(self.line.per_unit)
        line_checks.warn_of_hopeless_times(rows, columns, table, self.window, self.demand)
        # What does not fit this line and its units is refused now, not on first use.
        _ = self.calendar, self.stoppage_times, self.applied_rules

    @property
    def units(self) -> int:
        """How many units the day builds."""
        return int(self.demand.sum())

    @property
    def details(self) -> Mapping[str, tuple[str, ...]]:
        return MappingProxyType(self._details)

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
        return np.where(np.isinf(self._fill), self.buffer // 2, self._fill).astype(np.int64)

    @property
    def current_sequence(self) -> list[str]:
        """The rows' order for a list of orders; for a table of products, `level` stands in."""
        return self.names_of(self.current_rows)

    def replace(self, **changes: Any) -> "Scenario":
        """Return a copy with other values.

        A mapping changes only the stations, products or cells that it names. A DataFrame of times
        is a whole table, and is matched to the products and stations by its labels.
        """
        if not (self.stations or self.lots or rule_table(changes.get("rules", self.rules))):
            raise InputError("a day that has no stations needs rules")
        return Scenario(**replacing.merged(self._arguments(), changes))

    # From here on is what the rest of the package works with: table rows and ticks.

    @property
    def has_own_sequence(self) -> bool:
        """Whether the current sequence is the rows' order, rather than the level sequence."""
        return self.is_order_list or self.lots or self.row_order

    @property
    def is_random(self) -> bool:
        """Whether a seed changes the day: by varying times, breakdowns or drop-outs."""
        return bool(self.cv.any() or np.isfinite(self.mtbf).any() or self.dropout)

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

    @cached_property
    def undisturbed(self) -> "Scenario":
        """The line that the search plans for: one belt, without disturbances or a warm-up.

        Its rules still mean the positions that they mean on the real line.
        """
        if not (self.disturbances or self.warm_up):
            return self
        left_out = {"mtbf", "mttr", "buffer", "_fill", "dropout", "delay", "store", "warm_up"}
        left_out |= {"stoppages", "stoppage_times", "fingerprint"}
        copy = object.__new__(Scenario)
        copy.__setstate__({name: v for name, v in vars(self).items() if name not in left_out})
        vars(copy)["applied_rules"] = self.applied_rules
        return copy

    @property
    def section_of(self) -> Ints:
        """The section of each station, from 0."""
        ends_section = self.buffer > 0
        return np.cumsum(ends_section) - ends_section

    @property
    def time_to_station(self) -> Floats:
        """The undisturbed time from a launch to each station's entrance, and last to the end."""
        pitch = self.window - self.overlap + self.fill * self.cycle_time
        return np.append(0, np.cumsum(pitch)).round(6)

    @property
    def mean_load(self) -> Floats:
        """Per station, the mean work and walk of a unit, shared among its teams."""
        return (self.demand @ self.times / self.units + self.walk) / self.teams

    @property
    def needs_balancing(self) -> np.ndarray:
        """Per station, whether its mean load is above the cycle time."""
        return self.mean_load.round(9) > self.cycle_time

    @cached_property
    def line(self) -> Line:
        lengths = (self.window, self.walk, self.start, self.overlap)
        halts = [0, *(stoppage.length for stoppage in self.stoppages)]
        per_unit = coarsest_grid(self.times, self.cycle_time, self.travel, halts, *lengths)
        cycle, travel = to_ticks([self.cycle_time, self.travel], per_unit).tolist()
        window, walk, start, overlap = (to_ticks(values, per_unit) for values in lengths)
        return Line(per_unit, cycle, window, walk, start, overlap, self.teams.copy(), travel)

    @cached_property
    def applied_rules(self) -> tuple[AppliedRule, ...]:
        return applied_to(self)

    @cached_property
    def times_before(self) -> Floats:
        """The times of the last units of `before`, as far back as they are known."""
        if not (self.before and self.stations):
            return self.times[:0]
        known = DayBefore(self.before, self.products, self.is_order_list)
        return carry_over.times_before(self.before, known, self.stations, self.times)

    @cached_property
    def stoppage_times(self) -> tuple[float | None, ...]:
        """The working time of each known stoppage, or `None` if it names a unit instead."""
        return working_times(self.stoppages, self.stations, self.units, self.calendar)

    @cached_property
    def calendar(self) -> Calendar | None:
        """The mapping between working time and the clock, if the scenario has a `begin`."""
        return calendar_of(self)

    @cached_property
    def time_ticks(self) -> Ints:
        return to_ticks(self.times, self.line.per_unit)

    @cached_property
    def kind_of_row(self) -> Ints:
        return kinds_of(self.time_ticks)

    @cached_property
    def current_rows(self) -> Ints:
        if self.has_own_sequence:
            return np.repeat(np.arange(len(self.products)), self.demand)
        rows = spread_evenly(self.demand)
        kinds = spread_evenly(np.bincount(self.kind_of_row[rows]))
        return hand_back(kinds, rows, self.kind_of_row)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for scenarios with equal contents, in any process. A callable counts by name."""
        return identity.fingerprint(self._arguments() | {"start": self.start})

    def names_of(self, rows: Ints) -> list[str]:
        return [self.products[row] for row in rows.tolist()]

    def weigh(self, ticks: Ints, per_unit: int) -> Fraction:
        """Return the exact weighted sum of one amount per station, in the user's time unit."""
        per_weight = coarsest_grid(self.weight)
        weights = to_ticks(self.weight, per_weight).tolist()
        total = sum(w * amount for w, amount in zip(weights, ticks.tolist(), strict=True))
        return Fraction(total, per_weight * per_unit)

    def check_fits_grid(self, per_unit: int) -> None:
        """Refuse a day whose clock could outgrow 64 bits on this grid."""
        work = float(self.demand @ (self.times + self.walk).sum(axis=1))
        work += sum(stoppage.length for stoppage in self.stoppages)
        cycles = self.units + int(self.teams.max(initial=1) + self.fill.sum())
        longest_day = work + cycles * self.cycle_time + 2 * self.window.sum() + self.travel
        if longest_day * per_unit > limits.MAX_TICKS:
            raise FieldError(
                "the day's times have too many digits to be added exactly: "
                "round them, or use a larger time unit",
                "size",
            )

    def _arguments(self) -> dict[str, Any]:
        """Return the arguments that make this scenario again."""
        given = {name: getattr(self, name) for name in identity.ARGUMENTS}
        given |= {"start": self._start, "fill": self._fill, "details": dict(self.details)}
        for name, value in given.items():
            if identity.is_unused(name, value):  # so that it fits any number of stations
                given[name] = identity.UNUSED[name]
        if not self.stations:
            given |= {"cycle_time": self.cycle_time or None, "window": None}
        return given | {"demand": None if self.is_order_list else self.demand}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "mtbf" not in state:  # what a pickle of an earlier release lacks is unused
            stations = fields.Axis("station", state["stations"])
            later = SETTINGS.keys() & identity.UNUSED.keys()
            unused = {name: line_checks.checked_value(name, None, stations) for name in later}
            state = (
                identity.UNUSED
                | unused
                | {"_start": state.get("start"), "_fill": unused["fill"]}
                | state
            )
            for derived in ("fill", "applied_rules"):
                state.pop(derived, None)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        self.__dict__.update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a scenario is immutable; use scenario.replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Scenario)
            and self.fingerprint == other.fingerprint
            and self.distribution == other.distribution
        )

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __str__(self) -> str:
        if self.is_order_list:
            kinds = counted(int(self.kind_of_row.max()) + 1, "kind")
            demand = counted(self.units, "order") + (f" of {kinds}" if self.stations else "")
        else:
            demand = f"{counted(self.units, 'unit')} of {counted(len(self.products), 'product')}"
        if not self.stations:
            return f"{demand}, no stations"
        unit = "" if self.time_unit == "cycles" else self.time_unit
        cycle_time = f"{number(self.cycle_time)} {unit}".strip()
        return f"{demand}, {counted(len(self.stations), 'station')}, cycle time {cycle_time}"

    def __repr__(self) -> str:
        return f"<Scenario: {self}>"

    def _repr_html_(self) -> str:
        in_use = {name for name, v in self._arguments().items() if isinstance(v, np.ndarray)}
        return notebook.card(
            f"Scenario: {self}",
            {"station": self.stations}
            | {"mean time": self.demand @ self.times / self.units}
            | {name: getattr(self, name) for name in PER_STATION if name in in_use},
        )


def _with_settings(signature: inspect.Signature) -> inspect.Signature:
    """Return the signature with `**settings` spelled out, for `help` and for editors."""
    *own, _ = signature.parameters.values()
    kind = inspect.Parameter.KEYWORD_ONLY
    settings = [inspect.Parameter(name, kind, default=s.default) for name, s in SETTINGS.items()]
    return signature.replace(parameters=[*own[:3], *settings, *own[3:]])


vars(Scenario.__init__)["__signature__"] = _with_settings(inspect.signature(Scenario.__init__))
