"""The scenario: how a line and its demand are given, checked, changed and compared."""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property
from typing import Any, Literal, Unpack

import numpy as np

from simline.errors import FieldError, InputError
from simline.scenario import fields, identity, line_checks, order_book, replacing
from simline.scenario.breakdowns import FITTED, fitted_breakdowns
from simline.scenario.calendar import LaunchRecord
from simline.scenario.calendar.arguments import calendar_fields
from simline.scenario.calendar.stored import record_of_anchor
from simline.scenario.data import Distribution, ScenarioData
from simline.scenario.keywords import LineKeywords, Number, Numbers, ScenarioKeywords, Table
from simline.scenario.observed import Observed, checked_trim, report_use
from simline.scenario.rules.application import applied_to
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.table import is_given, readers, rule_table, units_before
from simline.scenario.settings import PER_STATION, SETTINGS, Trait, settings_with
from simline.scenario.shares import with_shares
from simline.scenario.stoppages import stoppage_table
from simline.scenario.tasks import ONE_PRODUCT, WHOLE_LINE
from simline.scenario.tasks.given import stations_for, task_list
from simline.scenario.tasks.work import OrdersWork
from simline.support import limits, notebook
from simline.support.notices import collecting
from simline.support.signatures import with_keywords
from simline.support.wording import counted, number, unknown

DISTRIBUTIONS = ("lognormal", "gamma", "normal")

_ARGUMENTS = (*identity.ARGUMENTS, "downtime")  # which leaves only an `mtbf` and an `mttr`
_GIVEN = tuple(ScenarioData.__annotations__)
_DISTURBANCES = ("stoppages", *settings_with(Trait.DISTURBANCE))


class _Unchanged:
    """What `help` shows as the default of each argument of `replace`."""

    def __repr__(self) -> str:
        return "<unchanged>"


class Scenario(ScenarioData):
    """A line and a day's demand. It is immutable: `replace` gives a changed copy.

    `times` holds a processing time per product and station: a DataFrame, a mapping from product
    to a list or to a mapping by station, or a plain table. Without `demand`, each product is one
    order, and their order is the current sequence. `row_order` makes the rows' order the current
    sequence with a demand too, and `lots` also keeps each row's units together.

    The line's settings are listed in `simline.scenario.settings`. Those of a station, such as
    `window`, take one value for all stations, a list, or a mapping by station.

    `details` holds columns of text, one entry per product, which `rules` select by and the launch
    list shows. `rules`, `stoppages`, `shifts` and `observed` are each a path, a DataFrame or a list
    of mappings. `before`, the units already launched, is a path, a DataFrame or a list of names.
    A day with rules but no window has no stations.

    `tasks` are a list of mappings, or a DataFrame. Without `times`, those follow from them.
    Tasks that have no stations yet can only be balanced. Their window is by default the cycle time.

    `observed` holds measured times. They are kept as factors on the standard times, from which
    their stations draw. `trim` leaves out the factors above it. `downtime`, a log of stops in the
    form of `stoppages`, sets `mtbf` and `mttr` wherever those are not given.
    """

    @with_keywords({name: setting.default for name, setting in SETTINGS.items()})
    def __init__(
        self,
        times: Iterable[Any] | None = None,
        demand: Numbers = None,
        *,
        rules: Table | Literal[False] = None,
        before: Table = None,
        stoppages: Table = None,
        shifts: Table = None,
        begin: str | date | None = None,
        launch_record: LaunchRecord | None = None,
        lots: bool = False,
        row_order: bool = False,
        distribution: str | Distribution = "lognormal",
        observed: Table | Observed | Literal[False] = None,
        trim: Number = None,
        downtime: Table | Literal[False] = None,
        time_unit: str = "",
        products: Iterable[str] | None = None,
        stations: Iterable[str] | None = None,
        details: Mapping[str, Iterable[object]] | None = None,
        tasks: Iterable[Any] | None = None,
        **settings: Unpack[LineKeywords],
    ) -> None:
        for name in settings.keys() - SETTINGS.keys():
            raise InputError(unknown("scenario field", name, _ARGUMENTS))
        if products is None and fields.is_named(demand) and not hasattr(times, "keys"):
            products = list(fields.by_name(demand))
        rules, tasks = rule_table(rules), task_list(tasks)
        if tasks and times is None:
            if products is None and demand is None and not details:
                products = tasks.products or [ONE_PRODUCT]
            rows, details = fields.attribute_table(None, demand, products, details)
            products, details = rows.names, fields.details(rows, details)
            stations = stations_for(tasks, stations)
            if stations == [WHOLE_LINE] and settings.get("window") is None:
                settings["window"] = settings.get("cycle_time")
            times = OrdersWork(tasks, products, details).station_times(stations)
        has_clock = begin is not None
        cycle_time = settings.get("cycle_time")
        if (rules or lots) and settings.get("window") is None and (cycle_time is None or has_clock):
            rows, details = fields.attribute_table(times, demand, products, details)
            table, columns = np.zeros((len(rows.names), 0)), fields.Axis("station", ())
        else:
            table, rows, columns = fields.time_table(times, products, stations)
        to_fit = dict.fromkeys(FITTED if is_given(downtime) else ())
        line = line_checks.checked_line({**settings, **to_fit}, columns)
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
                **calendar_fields(shifts, begin),
                "launch_record": launch_record,
                "lots": bool(lots),
                "row_order": bool(row_order) and demand is not None,
                "rules": rules,
                "before": units_before(before, rules),
                "distribution": distribution,
                "observed": None,  # until there are standard times to hold the readings against
                "trim": checked_trim(trim),
                "time_unit": str(time_unit or ""),
                "tasks": tasks,
                "is_order_list": demand is None,
                "_details": fields.details(rows, details),
            }
        )
        limits.check_size(self.units, len(self.stations))
        if self.warm_up >= self.units:
            cause = f"is {self.warm_up:,}, but must be less than the {counted(self.units, 'unit')}"
            raise fields.error("warm_up", cause)
        self.check_fits_grid(self.line.per_unit)
        if not self.awaits_stations:
            line_checks.warn_of_hopeless_times(rows, columns, table, self.window, self.demand)
        # What does not fit this line and its units is refused now, not on first use.
        _ = self.calendar, self.due_stoppages, self.applied_rules
        if is_given(observed):
            self._take_readings(observed)
        if to_fit:
            self._fit_breakdowns(downtime, settings, columns)

    def _take_readings(self, given: Any) -> None:
        if isinstance(given, Observed):
            given.check_stations(self.stations)
            vars(self)["observed"] = given
        else:
            vars(self)["observed"] = readers().observed_on(self, given)
            report_use(self.observed, self.trim, self.stations)

    def _fit_breakdowns(self, log: Any, settings: Mapping[str, Any], stations: fields.Axis) -> None:
        """Take `mtbf` and `mttr` from a downtime log, wherever the settings do not give them."""
        settings = dict(settings)
        for name, fitted in fitted_breakdowns(self, stoppage_table(log, "downtime")).items():
            if (given := settings.get(name)) is None or fields.is_named(given):
                settings[name] = fitted | ({} if given is None else fields.by_name(given))
        with collecting():  # all but the breakdowns has been warned of
            line = line_checks.checked_line(settings, stations)
        self.__setstate__(self.__getstate__() | {name: line[name] for name in FITTED})

    @with_keywords(dict.fromkeys(_ARGUMENTS, _Unchanged()))
    def replace(
        self, *, scale_windows: bool = False, **changes: Unpack[ScenarioKeywords]
    ) -> "Scenario":
        """Return a copy with other values.

        A mapping changes only the stations, products or cells that it names. A DataFrame of times
        is a whole table, and is matched to the products and stations by its labels.

        `tasks={"T4": {"station": "S2"}}` moves a task, and the times follow. With `scale_windows`,
        the windows, overlaps and starts scale with a new cycle time.
        """
        if not (self.stations or self.lots or rule_table(changes.get("rules", self.rules))):
            raise InputError("a day that has no stations needs rules")
        arguments = self._arguments() | {"downtime": None}
        changed = Scenario(**replacing.merged(arguments, changes, scale_windows))
        if changed.observed is self.observed and changed.trim != self.trim:
            report_use(changed.observed, changed.trim, changed.stations)
        return changed

    def split(self, days: str | int) -> dict[str, "Scenario"]:
        """Return a scenario for each day of the order book, by the day's name.

        `days` is the column that names each order's day, or a number of equal parts.
        """
        with collecting():  # the whole book has had its warnings
            return {name: self.replace(**day) for name, day in order_book.split(self, days).items()}

    def with_shares(self, shares: Mapping[str, float | str], seed: int = 0) -> "Scenario":
        """Return a copy in which each selection has its share, as in `{"engine=EV": 0.4}`.

        Whole orders are repeated in place of others, as few as possible. The seed decides which.
        """
        return self.replace(**with_shares(self, shares, seed))

    @cached_property
    def applied_rules(self) -> tuple[AppliedRule, ...]:
        return applied_to(self)

    @cached_property
    def undisturbed(self) -> "Scenario":
        """The line that the search plans for: one belt, without disturbances or a warm-up.

        Its rules still mean the positions that they mean on the real line.
        """
        if not (self.disturbances or self.warm_up):
            return self
        copy = object.__new__(Scenario)
        copy.__setstate__(self.__getstate__() | _unused(_DISTURBANCES, self.stations))
        return copy

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the contents, the same in any process. A callable counts by its name."""
        fill = np.where(self.buffer, self._fill, np.inf)
        return identity.fingerprint(self._arguments() | {"start": self.start, "fill": fill})

    def _arguments(self) -> dict[str, Any]:
        """Return the arguments that make this scenario again."""
        given = {name: getattr(self, name) for name in identity.ARGUMENTS}
        given |= self.given_settings() | {"details": dict(self.details)}
        for name, value in given.items():
            if identity.is_unused(name, value):  # so that it fits any number of stations
                given[name] = identity.UNUSED[name]
        if not self.stations:
            given |= {"cycle_time": self.cycle_time or None, "window": None}
        return given | {"demand": None if self.is_order_list else self.demand}

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what is quick to work out again, so that no pickle depends on its classes."""
        return {name: getattr(self, name) for name in (*_GIVEN, "applied_rules")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take over a state. An argument that is newer than a stored pickle is unused."""
        state, anchor = {"_start": state.get("start")} | state, state.get("anchor")
        lacking = [name for name in identity.UNUSED if _stored_as(name) not in state]
        kept = _GIVEN if lacking else (*_GIVEN, "applied_rules")
        state = _unused(lacking, state["stations"]) | {n: state[n] for n in kept if n in state}
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        self.__dict__.update(state)
        if anchor and (calendar := self.calendar):
            self.restore_record(record_of_anchor(calendar, anchor, self.cycle_time))

    def restore_record(self, record: LaunchRecord) -> None:
        """Give a scenario that is being unpickled the record that its pickle had in an old form."""
        vars(self).pop("calendar", None)
        vars(self)["launch_record"] = record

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
        line = counted(len(self.stations), "station")
        if self.awaits_stations:
            line = f"{counted(len(self.tasks), 'task')} without stations"
        return f"{demand}, {line}, cycle time {cycle_time}"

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


def _stored_as(name: str) -> str:
    """Return the attribute that holds an argument as it was given."""
    return name if name in _GIVEN else f"_{name}"


def _unused(names: Iterable[str], stations: tuple[str, ...]) -> dict[str, Any]:
    """Return the attributes with which these arguments do nothing."""
    axis = fields.Axis("station", stations)
    return {
        _stored_as(name): line_checks.checked_value(name, None, axis)
        if name in SETTINGS
        else identity.UNUSED[name]
        for name in names
    }
