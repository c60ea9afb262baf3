"""Warnings of what is legal in a scenario, but looks like a misread table."""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from simline.files.options import Options
from simline.files.orders.rows import Orders
from simline.files.plausibility.stations import check_stations, far_from_cycle
from simline.files.plausibility.tasks import check_tasks
from simline.files.table.layout import Layout
from simline.files.table.name_column import check_sorted
from simline.files.table.totals import ends_in_average
from simline.files.vocabulary import looks_like_station
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.notices import notify, warn, warn_about
from simline.support.wording import figure, listed

_OUTER_ROWS = 4  # at either end of a table, where settings and totals stand
_DIGITS = re.compile(r"\d+")


def check_plausibility(
    scenario: Scenario, work: Work, orders: Orders, layout: Layout, options: Options
) -> None:
    """Warn of everything in a scenario that suggests that its table was misread."""
    check_sorted(orders.table, 0, orders.rows, orders.details if scenario.is_order_list else ())
    if not scenario.stations:
        if numeric := orders.unused_numbers(options.named_columns):
            warn(
                f"No rule names {listed(numeric)}. If they are stations, give --window and "
                "--cycle-time; if one is the demand, --demand."
            )
        return
    if orders is work.own:
        _check_assumptions(scenario, work, orders, layout)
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


def _check_assumptions(scenario: Scenario, work: Work, orders: Orders, layout: Layout) -> None:
    """Say what was assumed where nothing says what a row is, or how many to build."""
    if layout.rows == "stations" and not layout.is_sure:
        warn(
            "The rows were read as stations, going by their names: "
            f"{listed(scenario.stations, 3)}. If they are products, give --layout products."
        )
    elif layout.rows == "stations" and layout.advice:
        warn(f"Each row was read as a station. {layout.advice}.")
    if orders.says_what_to_build or not scenario.is_order_list:
        return
    has_windows = len(work.windowed) == len(work.stations) and layout.rows == "products"
    are_numbered = all(map(_DIGITS.search, scenario.products))
    is_line = has_windows or work.tasks is not None or all(map(looks_like_station, work.stations))
    if layout.rows == "products" and not layout.is_sure and (layout.advice or not is_line):
        warn(
            "No heading says what a row is, so each was read as an order, and each column of "
            f"numbers as a station. {layout.advice or 'If not, --layout says what a row is'}."
        )
    remark = (
        f"There is no demand, so one of each is built: {listed(scenario.products, 3)}. For "
        "another demand, give --demand COLUMN or --orders FILE."
    )
    (notify if has_windows or (are_numbered and is_line) else warn)(remark)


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
