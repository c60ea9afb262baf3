"""Warnings of what is legal in a scenario, but looks like a misread table or an unbalanced line.

The checks look at numbers, so they work in any language.
"""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from simline.errors import Choice
from simline.files.options import Options
from simline.files.orders.periods import periods
from simline.files.orders.rows import Orders
from simline.files.table.headings import plain_heading
from simline.files.table.layout import TableLayout
from simline.files.table.name_column import check_sorted
from simline.files.table.roles import role_argument, role_choice
from simline.files.table.shapes import outside_series
from simline.files.table.totals import columns_of_statistics, columns_of_sums, ends_in_average
from simline.files.tasks.listed import ListedTasks
from simline.files.vocabulary import (
    given_role,
    looks_like_station,
    meaning,
    mentions_demand,
    near_duplicates,
)
from simline.files.work import Work
from simline.scenario import Scenario
from simline.scenario.settings import Trait, settings_with
from simline.support.arguments import argument
from simline.support.notices import Notice, notify, warn, warn_about
from simline.support.ticks import Floats
from simline.support.wording import figure, listed, quoted, some

_OUTER_ROWS = 4  # at either end of a table, where settings and totals stand
_DIGITS = re.compile(r"\d+")
_FAR = 4  # times the cycle time, or that share of it
_VERY_FAR = 10  # for a station that has a window of its own
_HARDLY_TASKS = settings_with(Trait.RARE_WORD)
_STATIONS_NAMED = 5


def check_plausibility(
    scenario: Scenario, work: Work, orders: Orders, layout: TableLayout, options: Options
) -> None:
    """Warn of everything in a scenario that suggests that its table was misread."""
    check_sorted(orders.table, 0, orders.rows, orders.details if scenario.is_order_list else ())
    _suggest_lots(scenario, orders)
    if not scenario.stations:
        if numeric := orders.unused_numbers(options.named_columns):
            warn(
                f"No rule names {listed(numeric)}. If they are stations, give `window=` and "
                "`cycle_time=`; if one is the demand, name it with `demand=`."
            )
        return
    if orders is work.own:
        _check_assumptions(scenario, work, orders, layout, options)
    if scenario.awaits_stations:
        return

    if side := _far_from_cycle(scenario):
        warn(
            f"Every time is far {side} the cycle time: the longest is "
            f"{figure(scenario.times.max())}, against {figure(scenario.cycle_time)}. "
            f"{layout.advice or 'Check the units'}."
        )
    _check_stations(scenario, work, options)
    if work.tasks is not None:
        _check_tasks(work.tasks, work.stations, (work.own or orders).names)
    if orders is work.own and scenario.is_order_list:
        warn_about(
            "Read as orders, though they look like settings or totals",
            (name for name in _false_orders(scenario) if name not in work.warned_of),
            "If they are no orders, leave them out with `exclude=`.",
        )


def _check_assumptions(
    scenario: Scenario, work: Work, orders: Orders, layout: TableLayout, options: Options
) -> None:
    """Say what was assumed where nothing says what a row is, or how many to build."""
    if layout.rows == "stations" and not layout.is_sure:
        warn(
            "The rows were read as stations, going by their names: "
            f"{listed(scenario.stations, 3)}. If they are products, give `layout='products'`.",
            choices=[Choice("Each row is a product", {"layout": "products"})],
        )
    elif layout.rows == "stations" and layout.advice:
        warn(f"Each row was read as a station. {layout.advice}.", choices=layout.choices)
    if orders.says_what_to_build or not scenario.is_order_list:
        return
    has_windows = len(work.windowed) == len(work.stations) and layout.rows == "products"
    are_numbered = all(map(_DIGITS.search, scenario.products))
    is_line = has_windows or work.tasks is not None or all(map(looks_like_station, work.stations))
    if layout.rows == "products" and not layout.is_sure and (layout.advice or not is_line):
        warn(
            "No heading says what a row is, so each was read as an order, and each column of "
            f"numbers as a station. {layout.advice or 'If not, `layout=` says what a row is'}.",
            choices=layout.choices,
        )
    remark = (
        f"There is no demand, so one of each is built: {listed(scenario.products, 3)}. For "
        "another demand, give `demand=` or `orders=`."
    )
    _ask_if_parts(work, layout, options)
    (notify if has_windows or (are_numbered and is_line) else warn)(remark)


def _ask_if_parts(work: Work, layout: TableLayout, options: Options) -> None:
    """Ask whether 'products' that nothing orders are parts of one job, such as kinds of time."""
    own, times = work.own, work.times
    if own is None or len(own.names) < 2 or layout.rows == "products":
        return
    question = (
        f"Are {listed(own.names, 4)} products, or parts of one job? They were read as products"
    )
    if times.name is not None:  # each has a column of times
        headings = times.grid.texts(times.rows, times.name)
        if any(map(given_role, headings)):
            return
        roles = dict.fromkeys(map(plain_heading, headings[:2]), "time")
        remedy = f"give each the role time, as in {argument('role', roles)}"
        station = times.grid.text(0, times.name)
        parts = dict.fromkeys(headings, "time") | ({station: "station"} if station else {})
        choices = [
            role_choice("They are products", headings, "product"),
            Choice("They are parts of one job", {"role": parts, "layout": "tasks"}),
        ]
    elif not own.table.flipped and not meaning(own.heading):
        remedy = f"give {role_argument(own.heading, 'task')}"
        if options.layout == "long":  # that answers the question, but the column is still a guess
            notify(f"If the values in {quoted(own.heading)} are tasks of one product, {remedy}.")
            return
        choices = [
            role_choice("They are products", [own.heading], "product"),
            role_choice("They are parts of one job", [own.heading], "task"),
        ]
    else:
        return
    warn(
        f"{question}. To add them up, {remedy}.",
        place=own.table.place(0, own.name),
        choices=choices,
    )


def _suggest_lots(scenario: Scenario, orders: Orders) -> None:
    """Rows with an order's number and a quantity look like work orders, which are built whole."""
    if not scenario.lots and (scenario.demand > 1).any() and orders.are_numbered:
        remark = (
            "The rows look like work orders, yet their units are sequenced one by one. To keep "
            "each in one piece, give `lots=True`."
        )
        notify(Notice(remark, choices=[Choice("Keep each row in one piece", {"lots": True})]))


def _false_orders(scenario: Scenario) -> Iterator[str]:
    """Yield the rows at either end that are unlike the others in name or numbers."""
    names, times = scenario.products, scenario.times
    if len(names) < 3:
        return
    numbered = np.array([bool(_DIGITS.search(name)) for name in names])
    longest = times.max(axis=1)
    usual = np.median(longest)
    is_flat = (np.ptp(times, axis=1) == 0) & (times[:, 0] >= scenario.cycle_time)
    is_odd = ~numbered & (numbered.sum() >= max(2, len(names) / 2))
    is_odd |= is_flat & (is_flat.mean() <= 0.5 and times.shape[1] > 1)
    is_odd |= ((longest <= usual / 4) | (longest >= usual * 2)) & (usual > 0)
    is_odd[-1] |= ends_in_average(times)
    is_odd[_OUTER_ROWS:-_OUTER_ROWS] = False
    yield from compress(names, is_odd & ~(numbered & (numbered.mean() > 0.5)))


def _far_from_cycle(scenario: Scenario) -> str:
    """Return 'below' or 'above' if every time is far from the cycle time, or else ''."""
    times = scenario.times[scenario.times > 0]
    if 3 * scenario.times.max() < scenario.cycle_time:
        return "below"
    return "above" if times.min() > _FAR * scenario.cycle_time * scenario.teams.max() else ""


def _check_stations(scenario: Scenario, work: Work, options: Options) -> None:
    """Warn once of each column that does not behave like a station."""
    names, times, cycle = scenario.stations, scenario.times, scenario.cycle_time * scenario.teams
    longest, shortest = times.max(axis=0), np.where(times > 0, times, np.inf).min(axis=0)
    free = np.array([work.tasks is None and name not in work.windowed for name in names])
    far = np.where(free, _FAR, _VERY_FAR)
    is_far = (longest > 0) & ((longest * far < cycle) | (shortest > far * cycle))
    are_days = np.isin(range(len(names)), periods(dict(enumerate(names))))
    are_counts = [scenario.is_order_list and mentions_demand(name) for name in names]
    are_marks = np.isin(times, (0, 1)).all(axis=0) & (longest == 1) & (cycle > 1.5)
    are_shares = np.isclose(times.sum(axis=0), 100) & (scenario.is_order_list and len(times) > 1)
    are_shares[1:] = False  # further along the line it is chance
    tests = {
        "they are headed like days or shifts": free & are_days,
        "one may be the demand": free & are_counts,
        "they are headed as percentages": free & ["%" in name for name in names],
        "they add up to 100, as shares do": free & are_shares & (not looks_like_station(names[0])),
        "they hold only 0 and 1": free & are_marks,
        "their values are far from the cycle time": is_far & (not _far_from_cycle(scenario)),
        "they are the sums of their neighbours": free & columns_of_sums(scenario.time_ticks),
        "they follow from the other columns": free
        & columns_of_statistics(times, scenario.cycle_time),
        "they are not named like the others": free & outside_series(names),
        "they could count units": free & _lead_with_counts(times, longest / cycle),
    }
    demand = ", or `demand=` if it is that" if scenario.is_order_list or options.demand else ""
    doubted = np.array([name in work.stations_by_role for name in names])
    for cause, holds in tests.items():
        new = holds & ~doubted
        remedy = f"Give `exclude=` for one that is none{demand}."
        remedy = remedy if (new & free).any() else "Check their units."
        if new.any():
            remark = f"Read as stations, though {cause}: {listed(compress(names, new))}."
            columns = [*compress(names, new & free & (not work.times.grid.flipped))][:6]
            choices = [role_choice(f"{name!r} is no station", [name], "ignore") for name in columns]
            warn(f"{remark} {remedy}", choices=choices)
        doubted |= holds
    if (never_fits := (times > scenario.window).all(axis=0) & ~doubted).any():
        notify(f"No time fits the window at {listed(compress(names, never_fits))}.")


def _lead_with_counts(times: Floats, load: np.ndarray) -> np.ndarray:
    """Mark the first columns if they hold small whole numbers, unlike the others."""
    are_small = (load <= 0.5) & (load > 0) & (times[:200] % 1 == 0).all(axis=0)
    leading = np.logical_and.accumulate(are_small)
    return leading & (load[~leading].min(initial=1) > 0.75) & ~leading.all()


def _check_tasks(tasks: ListedTasks, stations: list[str], products: list[str]) -> None:
    """Warn of slips in a task list: names spelled two ways, and settings given as tasks."""
    warn_about("Read as different names", near_duplicates(stations) + near_duplicates(products))
    warn_about(
        "Read as tasks, though they are named like settings",
        (name for name in dict.fromkeys(tasks.names) if meaning(name) in _HARDLY_TASKS),
        "In a task list, a setting of the stations is a column.",
    )


def check_balance(scenario: Scenario) -> None:
    """Name the stations whose mean load is above the cycle time."""
    loads = scenario.mean_load.round(9)
    over = np.flatnonzero(scenario.needs_balancing)
    over = over[np.argsort(-loads[over], kind="stable")].tolist()
    for station in over[:_STATIONS_NAMED]:
        own = [task for task in scenario.tasks if task.station == scenario.stations[station]]
        own.sort(key=lambda task: -task.longest_time)
        tasks = list(dict.fromkeys(task.name for task in own if task.name))
        text = (
            f"The mean load of {quoted(scenario.stations[station])} is {figure(loads[station])}, "
            f"above the cycle time of {figure(scenario.cycle_time)}: no sequence can mend that, "
            "and the line needs balancing." + (f" Its tasks: {some(tasks, 12)}." if tasks else "")
        )
        notify(Notice(text, topic="balance"))
    if others := over[_STATIONS_NAMED:]:
        names = listed((scenario.stations[at] for at in others), 12)
        notify(Notice(f"The same holds for {names}.", topic="balance"))
    if over and any(task.name for task in scenario.tasks):
        notify(Notice("`simline balance` finds the tasks to move.", topic="balance"))
