"""Warnings of what is legal in a scenario, but looks like a misread table."""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from simline.errors import Choice
from simline.files.options import Options
from simline.files.orders.rows import Orders
from simline.files.plausibility.stations import check_stations, far_from_cycle
from simline.files.plausibility.tasks import check_tasks
from simline.files.table.layout import Layout
from simline.files.table.name_column import check_sorted
from simline.files.table.roles import role_choice, role_flag
from simline.files.table.totals import ends_in_average
from simline.files.vocabulary import given_role, looks_like_station, meaning
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.notices import Notice, notify, warn, warn_about
from simline.support.wording import figure, listed

_OUTER_ROWS = 4  # at either end of a table, where settings and totals stand
_DIGITS = re.compile(r"\d+")


def check_plausibility(
    scenario: Scenario, work: Work, orders: Orders, layout: Layout, options: Options
) -> None:
    """Warn of everything in a scenario that suggests that its table was misread."""
    check_sorted(orders.table, 0, orders.rows, orders.details if scenario.is_order_list else ())
    _suggest_lots(scenario, orders)
    if not scenario.stations:
        if numeric := orders.unused_numbers(options.named_columns):
            warn(
                f"No rule names {listed(numeric)}. If they are stations, give --window and "
                "--cycle-time; if one is the demand, --demand."
            )
        return
    if orders is work.own:
        _check_assumptions(scenario, work, orders, layout, options)

    if side := far_from_cycle(scenario):
        warn(
            f"Every time is far {side} the cycle time: the longest is "
            f"{figure(scenario.times.max())}, against {figure(scenario.cycle_time)}. "
            f"{layout.advice or 'Check the units'}."
        )
    check_stations(scenario, work, options)
    if work.tasks is not None:
        check_tasks(work.tasks, work.stations, (work.own or orders).names)
    if orders is work.own and scenario.is_order_list:
        warn_about(
            "Read as orders, though they look like settings or totals",
            (name for name in _false_orders(scenario) if name not in work.questioned),
            "If they are no orders, --exclude them.",
        )


def _check_assumptions(
    scenario: Scenario, work: Work, orders: Orders, layout: Layout, options: Options
) -> None:
    """Say what was assumed where nothing says what a row is, or how many to build."""
    if layout.rows == "stations" and not layout.is_sure:
        warn(
            "The rows were read as stations, going by their names: "
            f"{listed(scenario.stations, 3)}. If they are products, give --layout products.",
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
            f"numbers as a station. {layout.advice or 'If not, --layout says what a row is'}.",
            choices=layout.choices,
        )
    remark = (
        f"There is no demand, so one of each is built: {listed(scenario.products, 3)}. For "
        "another demand, give --demand COLUMN or --orders FILE."
    )
    _ask_if_parts(work, layout, options)
    (notify if has_windows or (are_numbered and is_line) else warn)(remark)


def _ask_if_parts(work: Work, layout: Layout, options: Options) -> None:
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
        flags = " ".join(role_flag(heading, "time") for heading in headings[:2])
        remedy = f"give each the role time, as in {flags}"
        station = times.grid.text(0, times.name)
        parts = dict.fromkeys(headings, "time") | ({station: "station"} if station else {})
        choices = [
            role_choice("They are products", headings, "product"),
            Choice("They are parts of one job", {"role": parts, "layout": "tasks"}),
        ]
    elif not own.table.flipped and not meaning(own.heading) and options.layout != "long":
        remedy = f"give {role_flag(own.heading, 'task')}"
        choices = [
            role_choice("They are products", [own.heading], "product"),
            role_choice("They are parts of one job", [own.heading], "task"),
        ]
    else:
        return
    warn(f"{question}. To add them up, {remedy}.", place=own.place, choices=choices)


def _suggest_lots(scenario: Scenario, orders: Orders) -> None:
    """Rows with an order's number and a quantity look like work orders, which are built whole."""
    if scenario.lots or not (scenario.demand > 1).any() or not orders.are_numbered:
        return
    notify(
        Notice(
            "The rows look like work orders, yet their units are sequenced one by one. To keep "
            "each in one piece, give --lots.",
            choices=[Choice("Keep each row in one piece", {"lots": True})],
        )
    )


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
