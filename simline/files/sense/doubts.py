"""What is legal, but looks like a mistake: in the plan, the units, the stations or the orders."""

import re
from collections.abc import Iterator

import numpy as np

from simline.files.notices import Doubt, listed, quoted, unsorted
from simline.files.options import Options
from simline.files.plan.orders import Orders
from simline.files.sense.stations import false_stations, is_far_below_cycle
from simline.files.table.layout import Layout
from simline.files.table.shapes import holds_marks
from simline.files.vocabulary import looks_like_station, meaning
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.wording import figure

_OUTER_ROWS = 4  # at either end of a table, where settings and totals stand
_DIGITS = re.compile(r"\d+")


def doubts(
    scenario: Scenario,
    work: Work,
    orders: Orders,
    layout: Layout,
    options: Options,
    said: list[str],
) -> list[str]:
    """A row that was `said` to be doubtful already is not named again."""
    found = list(_of_position(scenario, orders))
    if not scenario.stations:
        return found + list(_of_no_line(orders, options))
    if orders is work.own:
        found += _of_plan(scenario, work, orders, layout, options)
    if is_far_below_cycle(scenario):
        advice = layout.advice or "Check the units"
        longest, cycle_time = figure(scenario.times.max()), figure(scenario.cycle_time)
        found.append(
            Doubt(
                f"Every time is far below the cycle time: the longest is {longest}, against "
                f"{cycle_time}. {advice}."
            )
        )
    if work.tasks is None:
        found += false_stations(scenario, work, options)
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
        is_far = not usual / 4 < longest[row] < usual * 2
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
