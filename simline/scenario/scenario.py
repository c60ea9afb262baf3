"""The scenario: a line, and the units that it must build."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from simline.errors import FieldError, InputError
from simline.scenario import fields, identity, settings
from simline.scenario.kinds import hand_back, kinds_of, spread_evenly
from simline.scenario.line import Line
from simline.scenario.rules.applied import AppliedRule, applied_to
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import rule_table, units_before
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
    order, and their order is the current sequence. `window`, `weight`, `walk`, `start`, `cv`,
    `overlap` and `teams` each take one value for all stations, a list, or a mapping by station.
    `pool` limits the utility workers under `skip`, and each is away for `travel` beyond a job.
    `details` holds columns of text, one entry per product, which `rules` select by and the launch
    list shows. `rules` is a path, a DataFrame or a list of mappings, and `before`, the units
    already launched, a path, a DataFrame or a list of names. A day with rules, but no window and
    no cycle time, has no stations.
    """

    products: tuple[str, ...]
    stations: tuple[str, ...]
    times: Floats
    demand: Ints
    cycle_time: float
    window: Floats
    weight: Floats
    walk: Floats
    start: Floats
    cv: Floats
    overlap: Floats
    teams: Ints
    pool: int | None  # of utility workers; `None` never runs out
    travel: float
    rules: tuple[Rule, ...]
    before: dict[str, tuple[str, ...]]
    distribution: str | Distribution
    time_unit: str
    is_order_list: bool
    _details: dict[str, tuple[str, ...]]

    def __init__(
        self,
        times: Any = None,
        demand: Any = None,
        *,
        cycle_time: float | None = None,
        window: Any = None,
        weight: Any = 1,
        walk: Any = 0,
        start: Any = 0,
        cv: Any = 0,
        overlap: Any = 0,
        teams: Any = 1,
        pool: int | None = None,
        travel: float = 0,
        rules: Any = None,
        before: Any = None,
        distribution: str | Distribution = "lognormal",
        time_unit: str = "",
        products: Iterable[str] | None = None,
        stations: Iterable[str] | None = None,
        details: Mapping[str, Iterable[object]] | None = None,
    ) -> None:
        if products is None and fields.is_named(demand) and not hasattr(times, "keys"):
            products = demand.keys()
        rules = rule_table(rules)
        if rules and window is None and cycle_time is None:
            rows, details = fields.attribute_table(times, demand, products, details)
            table, columns, window = np.zeros((len(rows.names), 0)), fields.Axis("station", ()), 0
        else:
            table, rows, columns = fields.time_table(times, products, stations)
        cycle_time = fields.cycle(cycle_time) if columns.names else 0.0
        given = {"window": window, "weight": weight, "walk": walk, "start": start, "cv": cv}
        given |= {"overlap": overlap, "teams": teams}
        if not callable(distribution) and distribution not in DISTRIBUTIONS:
            raise FieldError(unknown("distribution", distribution, DISTRIBUTIONS), "distribution")
        self.__setstate__(
            {
                "products": rows.names,
                "stations": columns.names,
                "times": table,
                "demand": fields.demand(rows, 1 if demand is None else demand),
                "cycle_time": cycle_time,
                **settings.per_station(columns, cycle_time, given),
                "pool": settings.pool_size(pool),
                "travel": fields.single("travel", travel, limits.MAX_TIME),
                "rules": rules,
                "before": units_before(before, rules),
                "distribution": distribution,
                "time_unit": str(time_unit or ""),
                "is_order_list": demand is None,
                "_details": fields.details(rows, details),
            }
        )
        limits.check_size(self.units, len(self.stations))
        self.check_fits_grid(self.line.per_unit)
        settings.warn_of_hopeless_times(rows, columns, table, self.window, self.demand)
        self.applied_rules  # noqa: B018 - a rule that does not fit the table is refused now

    @property
    def units(self) -> int:
        """How many units the day builds."""
        return int(self.demand.sum())

    @property
    def details(self) -> Mapping[str, tuple[str, ...]]:
        return MappingProxyType(self._details)

    @property
    def current_sequence(self) -> list[str]:
        """The rows' order for a list of orders; for a table of products, `level` stands in."""
        return self.names_of(self.current_rows)

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values. A mapping changes only the stations or products it names."""
        given = identity.arguments(self)
        for name in changes.keys() - given.keys():
            raise InputError(unknown("scenario field", name, given))
        if not self.stations and not rule_table(changes.get("rules", self.rules)):
            raise InputError("a day that has no stations needs rules")
        if hasattr(changes.get("times"), "keys"):
            given["products"] = None
        for name in changes.keys() & {"demand", *settings.PER_STATION}:
            if fields.is_named(changes[name]):
                names = self.products if name == "demand" else self.stations
                old = dict(zip(names, getattr(self, name), strict=True))
                changes[name] = old | fields.by_name(changes[name])
        return Scenario(**(given | changes))

    # From here on is what the rest of the package works with: table rows and ticks.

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
        per_unit = coarsest_grid(self.times, self.cycle_time, self.travel, *lengths)
        cycle, travel = to_ticks([self.cycle_time, self.travel], per_unit).tolist()
        window, walk, start, overlap = (to_ticks(values, per_unit) for values in lengths)
        return Line(per_unit, cycle, window, walk, start, overlap, self.teams.copy(), travel)

    @cached_property
    def applied_rules(self) -> tuple[AppliedRule, ...]:
        return applied_to(self)

    @cached_property
    def time_ticks(self) -> Ints:
        return to_ticks(self.times, self.line.per_unit)

    @cached_property
    def kind_of_row(self) -> Ints:
        return kinds_of(self.time_ticks)

    @cached_property
    def current_rows(self) -> Ints:
        if self.is_order_list:
            return np.arange(len(self.products))
        rows = spread_evenly(self.demand)
        kinds = spread_evenly(np.bincount(self.kind_of_row[rows]))
        return hand_back(kinds, rows, self.kind_of_row)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for scenarios with equal contents, in any process. A callable counts by name."""
        return identity.fingerprint(self)

    def names_of(self, rows: Ints) -> list[str]:
        return [self.products[row] for row in rows.tolist()]

    def weigh(self, ticks: Ints, per_unit: int) -> Fraction:
        """The exact weighted sum of one amount per station, in the user's time unit."""
        per_weight = coarsest_grid(self.weight)
        weights = to_ticks(self.weight, per_weight).tolist()
        total = sum(w * amount for w, amount in zip(weights, ticks.tolist(), strict=True))
        return Fraction(total, per_weight * per_unit)

    def check_fits_grid(self, per_unit: int) -> None:
        """Refuse a day whose clock could outgrow 64 bits on this grid."""
        work = float(self.demand @ (self.times + self.walk).sum(axis=1))
        cycles = self.units + int(self.teams.max(initial=1))
        longest_day = work + cycles * self.cycle_time + 2 * self.window.sum() + self.travel
        if longest_day * per_unit > limits.MAX_TICKS:
            raise FieldError(
                "the day's times have too many digits to be added exactly: "
                "round them, or use a larger time unit",
                "size",
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = identity.brought_up_to_date(state)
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
        return notebook.card(
            f"Scenario: {self}",
            {"station": self.stations}
            | {"mean time": self.demand @ self.times / self.units}
            | {name: getattr(self, name) for name in settings.PER_STATION},
        )
