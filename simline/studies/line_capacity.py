"""`capacity`: how much of each option a line can bear, and which ratio rules that takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from simline.analytic import evaluate
from simline.errors import InputError
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.scenario.rules.rule import LOST_WORK, Rule
from simline.sequencing.solver import solve, time_allowed
from simline.studies.book_days import days_of
from simline.studies.cases import check_scenario
from simline.studies.measures import cost_unit
from simline.studies.option_limits import Loads, RatioRule, loads_of, own_stations, tightest_allowed
from simline.studies.options import CarOption, options_of
from simline.support import notebook
from simline.support.frames import plain_records
from simline.support.notices import collecting, notify
from simline.support.wording import counted, listed, number, quoted

CEILING = (
    "A highest share is a ceiling. Above it a station's mean load exceeds the cycle time, and no "
    "sequence can help. Work may be lost well below it."
)

_DEFAULT_TIME_LIMIT = 1.0  # seconds for each search, of which a day has two
_LEFT_OUT: dict[str, Any] = dict.fromkeys(
    ("rules", "before", "stoppages", "shifts", "begin", "warm_up")
)


@dataclass(frozen=True, eq=False, repr=False)
class Capacity:
    """What `capacity` returns."""

    options: pd.DataFrame  # option, share, highest_share, station, count, in
    stations: pd.DataFrame  # name, mean_load, longest, days_over
    days: pd.DataFrame  # day, units, and the costs current, rules_only and times
    cost_unit: str
    seconds: float  # in the searches
    notices: tuple[str, ...]

    @property
    def test(self) -> dict[str, float]:
        """The mean cost of a day: in the book's own order, by the rules alone, and by the times."""
        return {name: fmean(self.days[name]) for name in ("current", "rules_only", "times")}

    @property
    def rules(self) -> pd.DataFrame:
        """The ratio rules, as a rule table."""
        ruled = self.options[self.options["count"].notna()].reset_index(drop=True)
        cells = {"units": ruled["option"], "count": ruled["count"], "in": ruled["in"]}
        return pd.DataFrame({"rule": "at most", **cells, "priority": 1}, index=ruled.index)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON."""
        tables = {"options": self.options, "stations": self.stations, "days": self.days}
        records = {name: plain_records(table) for name, table in tables.items()}
        return records | {"test": self.test, "notices": list(self.notices)}

    def __repr__(self) -> str:
        options, rules = counted(len(self.options), "option"), counted(len(self.rules), "rule")
        return f"<Capacity: {options} over {counted(len(self.days), 'day')}, {rules}>"

    def _repr_html_(self) -> str:
        return notebook.card(CEILING, self.options.astype(object).fillna("").to_dict("list"))


def capacity(
    scenario: Scenario,
    *,
    days: str | int | None = None,
    option: Iterable[str] | None = None,
    share: Mapping[str, float | str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Capacity:
    """Return each option's highest share and ratio rule, and a test of those rules.

    days: the column that names each order's day, or a number of equal parts. By default one day.
    option: selections; by default each condition of the task list, or else each product.
    share: another mix for each day, as for `Scenario.with_shares`.
    time_limit, iterations, seed, threads: for each search, as for `solve`. The default is 1 s.
    progress: called with the days that are tested, and their total.
    """
    check_scenario(scenario)
    if not scenario.stations:
        raise InputError("this day has no stations, so it has no work that could limit a share")
    if time_limit is None and iterations is None:
        time_limit = _DEFAULT_TIME_LIMIT
    time_allowed(time_limit, iterations)
    with collecting() as notices:
        with collecting():  # the study is to find the rules, and has no use for a calendar
            plain_book = scenario.replace(**_LEFT_OUT, start=scenario.start)
        by_name = days_of(plain_book, days, share, seed)
        book = _joined(list(by_name.values()))
        options = options_of(book, option)
        counts = _units_by_day(book, by_name.values(), options)
        loads = loads_of(book, options)
        rows = [_row(book, *each) for each in zip(options, loads, counts, strict=True)]
        _say_what_is_left_out(scenario)
    table = pd.DataFrame(
        rows, columns=["option", "share", "highest_share", "station", "count", "in"]
    )
    table = table.astype({"highest_share": float, "count": "Int64", "in": "Int64"})
    rules = [Rule("at most", name, most, among) for name, *_, most, among in rows if most]
    budget = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
    costs, seconds = _tested(by_name, rules, budget, progress)
    stations = _stations(book, by_name.values())
    return Capacity(table, stations, costs, cost_unit(scenario), seconds, (*notices, CEILING))


def _joined(days: Sequence[Scenario]) -> Scenario:
    """Return all days as one book, whose rows are those of the days one after another."""
    first = days[0]
    with collecting():
        if not first.is_order_list:
            return first.replace(demand=np.sum([day.demand for day in days], axis=0))
        return first.replace(
            products=[name for day in days for name in day.products],
            times=np.vstack([day.times for day in days]),
            details={key: [t for day in days for t in day.details[key]] for key in first.details},
            tasks=first.tasks,
        )


def _units_by_day(
    book: Scenario, days: Iterable[Scenario], options: Sequence[CarOption]
) -> list[list[tuple[int, int]]]:
    """Return for each option and day the units that have the option, and all units."""
    picks, first, counts = np.array([option.picks for option in options]), 0, []
    for day in days:
        own = picks[:, first : first + len(day.products)]
        counts.append([(units, day.units) for units in (own @ day.demand).tolist()])
        first += len(day.products) if book.is_order_list else 0
    return [list(each) for each in zip(*counts, strict=True)]


def _row(
    book: Scenario, option: CarOption, loads: list[Loads], days: list[tuple[int, int]]
) -> tuple[Any, ...]:
    """Return an option's row of the table."""
    name, share = option.selection, sum(units for units, _ in days) / book.units
    if share in (0, 1):
        notify(
            f"{'Every' if share else 'No'} order has {quoted(name)}, so it has no highest share."
        )
        return name, share, None, None, None, None
    limiting = min(loads, key=lambda each: each.highest_share, default=None)
    highest, station = 1.0, None
    if limiting is not None and limiting.highest_share < 1:
        highest, station = max(0.0, float(limiting.highest_share)), book.stations[limiting.station]
    if not highest:
        notify(
            f"At {quoted(station or '')} the orders without {quoted(name)} already need the whole "
            "cycle time, so its highest share is 0."
        )
    return name, share, highest, station, *(_ratio(book, option, loads, days) or (None, None))


def _ratio(
    book: Scenario, option: CarOption, loads: list[Loads], days: list[tuple[int, int]]
) -> RatioRule | None:
    """Return an option's rule, or `None` if it needs none or none can help."""
    name = quoted(option.selection)
    overloaded = [each for each in own_stations(option, loads) if each.h > each.c]
    if beyond_help := [book.stations[each.station] for each in overloaded if each.b >= each.c]:
        notify(
            f"No rule on {name} can help at {listed(beyond_help)}: there the other orders need "
            "the whole cycle time too."
        )
    ratios = [each.ratio for each in overloaded if each.b < each.c]
    needed = min(ratios, key=lambda ratio: ratio.looseness, default=None)
    if needed is None or all(needed.has_room(*day) for day in days):
        return needed
    allowed = tightest_allowed(needed, days)
    busiest = number(100 * max(units / all_units for units, all_units in days), 1)
    outcome = f"It gets {allowed}, the tightest that" if allowed else "It gets none, as no rule"
    notify(
        f"{name} needs at most {needed}, but has {busiest}% of its busiest day. "
        f"{outcome} {'this day allows' if allowed else 'fits that day'}."
    )
    return allowed


def _say_what_is_left_out(scenario: Scenario) -> None:
    if scenario.rules:
        notify("The plant's own rules are left out, also in the test.")
    if scenario.is_random or scenario.disturbances:
        notify("All figures are for standard times, on one belt that never stands.")


def _tested(
    days: Mapping[str, Scenario],
    rules: list[Rule],
    budget: dict[str, Any],
    progress: Progress | None,
) -> tuple[pd.DataFrame, float]:
    """Return each day's cost in three sequences, and the seconds of all searches."""
    rows, seconds = [], 0.0
    for done, (name, day) in enumerate(days.items(), 1):
        with collecting():  # a rule may well select nothing on one day
            day = day.undisturbed
            blind = day.replace(rules=[*rules, Rule(LOST_WORK, weight=0)]) if rules else None
            plans = [solve(each, **budget) for each in (blind, day) if each is not None]
        if any(plan.interrupted for plan in plans):
            raise KeyboardInterrupt
        sequences = (None, plans[0].sequence if rules else None, plans[-1].sequence)
        rows.append((name, day.units, *(evaluate(day, sequence).cost for sequence in sequences)))
        seconds += sum(plan.seconds for plan in plans)
        if progress:
            progress(done, len(days))
    return pd.DataFrame(rows, columns=["day", "units", "current", "rules_only", "times"]), seconds


def _stations(book: Scenario, days: Iterable[Scenario]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": book.stations,
            "mean_load": book.mean_load,
            "longest": book.times[book.demand > 0].max(axis=0) + book.walk,
            "days_over": np.sum([day.needs_balancing for day in days], axis=0),
        }
    )
