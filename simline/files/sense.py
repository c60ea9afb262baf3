"""Tests of what was read for sense. They look at the numbers, so they work in any language."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from simline.files.notices import Doubt, listed, quoted, unsorted
from simline.files.options import Options
from simline.files.plan.orders import Orders
from simline.files.plan.periods import periods
from simline.files.table.layout import Layout
from simline.files.table.shapes import holds_marks
from simline.files.vocabulary import looks_like_station, meaning, mentions_demand
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.ticks import Floats
from simline.support.wording import figure, some

_FAR = 4  # times the cycle time, or that share of it
_VERY_FAR = 10
_OUTER_ROWS = 4  # at either end of a table, where settings and totals stand
_STATIONS_NAMED = 5
_DIGITS = re.compile(r"\d+")


def doubts(
    scenario: Scenario,
    work: Work,
    orders: Orders,
    layout: Layout,
    options: Options,
    said: list[str],
) -> list[str]:
    """What is legal, but looks like a mistake."""
    found = list(_of_position(scenario, orders))
    if not scenario.stations:
        return found + list(_of_no_line(orders, options))
    if orders is work.own:
        found += _of_plan(scenario, work, orders, layout, options)
    if scenario.times.max() * (_FAR - 1) < scenario.cycle_time:
        advice = layout.advice or "Check the units"
        longest, cycle_time = figure(scenario.times.max()), figure(scenario.cycle_time)
        found.append(
            Doubt(
                f"Every time is far below the cycle time: the longest is {longest}, against "
                f"{cycle_time}. {advice}."
            )
        )
    if work.tasks is None:
        found += _of_stations(scenario, work, options)
    if work.tasks is None and orders is work.own and scenario.is_order_list:
        warned = " ".join(notice for notice in said if isinstance(notice, Doubt))
        rows = [name for name in _false_orders(scenario) if quoted(name) not in warned]
        if rows:
            found.append(
                Doubt(
                    f"Read as orders, though they look like settings or totals: {listed(rows)}. "
                    "If they are no orders, --exclude them."
                )
            )
    return found


def imbalance(scenario: Scenario, work: Work, task_times: Floats) -> list[str]:
    """The stations that have more work than time, on average."""
    loads = scenario.mean_load.round(9)
    over = np.flatnonzero(loads > scenario.cycle_time)
    over = over[np.argsort(-loads[over], kind="stable")].tolist()
    notices = []
    for station in over[:_STATIONS_NAMED]:
        tasks = [] if work.tasks is None else work.tasks.at_station(station, task_times)
        notices.append(
            f"The mean load of {quoted(scenario.stations[station])} is {figure(loads[station])}, "
            f"above the cycle time of {figure(scenario.cycle_time)}: no sequence can mend that, "
            "and the line needs balancing." + (f" Its tasks: {some(tasks, 12)}." if tasks else "")
        )
    if others := over[_STATIONS_NAMED:]:
        notices.append(
            f"The same holds for {listed((scenario.stations[at] for at in others), 12)}."
        )
    return notices


def _of_plan(
    scenario: Scenario, work: Work, orders: Orders, layout: Layout, options: Options
) -> Iterator[str]:
    """Where nothing says what a row is, or how many to build, say what was assumed."""
    if layout.rows == "stations" and not layout.is_sure:
        yield Doubt(
            "The rows were read as stations, going by their names: "
            f"{listed(scenario.stations, 3)}. If they are products, give --layout products."
        )
    elif layout.rows == "stations" and layout.advice:
        yield Doubt(f"Each row was read as a station. {layout.advice}.")
    if orders.is_plan or not scenario.is_order_list:
        return
    has_windows = len(work.windowed) == len(work.stations) and layout.rows == "products"
    are_numbered = all(map(_DIGITS.search, scenario.products))
    is_line = has_windows or work.tasks is not None or all(map(looks_like_station, work.stations))
    if layout.rows == "products" and not layout.is_sure and (layout.advice or not is_line):
        advice = layout.advice or "If not, --layout says what a row is"
        yield Doubt(
            "No heading says what a row is, so each was read as an order, and each column of "
            f"numbers as a station. {advice}."
        )
    remark = (
        f"There is no demand, so one of each is built: {listed(scenario.products, 3)}. For "
        "another plan, give --demand COLUMN or --orders FILE."
    )
    yield remark if has_windows or (are_numbered and is_line) else Doubt(remark)


def _of_stations(scenario: Scenario, work: Work, options: Options) -> Iterator[str]:
    """One doubt for each column that does not behave like a station."""
    names, times, cycle = scenario.stations, scenario.times, scenario.cycle_time * scenario.teams
    longest, shortest = times.max(axis=0), np.where(times > 0, times, np.inf).min(axis=0)
    free = np.array([name not in work.windowed for name in names])
    far = np.where(free, _FAR, _VERY_FAR)
    is_line_far = longest.max() * (_FAR - 1) < scenario.cycle_time
    tests = {
        "they are headed like days or shifts": np.isin(
            range(len(names)), periods(dict(enumerate(names)))
        )
        & free,
        "one may be the demand": free
        & [scenario.is_order_list and mentions_demand(name) for name in names],
        "they hold only 0 and 1": free
        & np.isin(times, (0, 1)).all(axis=0)
        & (longest == 1)
        & (cycle > 1.5),
        "their values are far from the cycle time": (longest > 0)
        & (((longest * far < cycle) & ~is_line_far) | (shortest > far * cycle)),
        "they are the sums of their neighbours": free & _are_sums(scenario.time_ticks),
        "they are not named like the others": free & _are_strangers(names),
    }
    doubted = np.zeros(len(names), bool)
    for cause, holds in tests.items():
        if (new := holds & ~doubted).any():
            found = listed(np.array(names, dtype=object)[new])
            demand = (
                ", or --demand if it is that" if scenario.is_order_list or options.demand else ""
            )
            remedy = (
                f"Give --exclude for one that is none{demand}"
                if (new & free).any()
                else "Check their units"
            )
            yield Doubt(f"Read as stations, though {cause}: {found}. {remedy}.")
        doubted |= holds
    if (never_fits := (times > scenario.window).all(axis=0) & ~doubted).any():
        yield f"No time fits the window at {listed(np.array(names, dtype=object)[never_fits])}."


def _are_sums(ticks: np.ndarray) -> np.ndarray:
    """Whether each column is the sum of two or more that stand right before it, or right after."""
    sample = np.unique(ticks[:200], axis=0)
    found = np.zeros(ticks.shape[1], bool)
    if len(sample) < 2:
        return found
    for step in (1, -1):
        columns = sample[:, ::step]
        before = np.cumsum(columns, axis=1) - columns
        last_with = {sums.tobytes(): at for at, sums in enumerate(before.T)}
        starts = np.array(
            [last_with.get(sums.tobytes(), len(found)) for sums in (before - columns).T]
        )
        found |= (starts < np.arange(len(found)) - 1)[::step]
    return found


def _are_strangers(names: tuple[str, ...]) -> np.ndarray:
    """Those without a number, at either end of a series such as S10, S20, S30."""
    numbered = np.array([bool(_DIGITS.search(name)) for name in names])
    stems = Counter(_DIGITS.sub("9", name) for name in names if _DIGITS.search(name))
    if max(stems.values(), default=0) < 2:
        return np.zeros(len(names), bool)
    leading, trailing = np.cumsum(numbered) == 0, np.cumsum(numbered[::-1])[::-1] == 0
    return leading | (trailing & (trailing.sum() < sum(map(looks_like_station, names))))


def _false_orders(scenario: Scenario) -> Iterator[str]:
    """Rows at either end that are unlike the others, in their name or in their numbers."""
    names, times = scenario.products, scenario.times
    if len(names) < 3:
        return
    numbered = sum(bool(_DIGITS.search(name)) for name in names)
    longest, is_flat = (
        times.max(axis=1),
        (np.ptp(times, axis=1) == 0) & (times[:, 0] >= scenario.cycle_time),
    )
    usual = np.median(longest)
    for row in sorted({*range(len(names))[:_OUTER_ROWS], *range(len(names))[-_OUTER_ROWS:]}):
        if _DIGITS.search(names[row]) and 2 * numbered > len(names):
            continue
        is_lone_word = numbered >= max(2, len(names) / 2) and not _DIGITS.search(names[row])
        is_lone_flat = is_flat[row] and 2 * is_flat.sum() <= len(names)
        is_far = not usual / _FAR < longest[row] < usual * (_FAR / 2)
        if is_lone_word or (is_lone_flat and times.shape[1] > 1) or (is_far and usual):
            yield names[row]


def _of_position(scenario: Scenario, orders: Orders) -> Iterator[str]:
    table = orders.table
    for column in orders.details if scenario.is_order_list else ():
        if meaning(table.text(0, column)) == "position":
            places = table.values.roughly[table.codes[orders.rows, column]]
            if (places[1:] < places[:-1]).any():
                yield unsorted(table.text(0, column))


def _of_no_line(orders: Orders, options: Options) -> Iterator[str]:
    table, named = orders.table, {name.casefold() for name in options.named_columns}
    numeric = [
        heading
        for at, heading in zip(orders.details, table.texts(0, orders.details), strict=True)
        if heading.casefold() not in named
        and not meaning(heading)
        and table.holds_numbers(at, orders.rows)
        and not holds_marks(table, at, orders.rows)
    ]
    if numeric:
        yield Doubt(
            f"No rule names {listed(numeric)}. If they are stations, give --window and "
            "--cycle-time; if one is the demand, --demand."
        )
