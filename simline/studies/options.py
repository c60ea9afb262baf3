"""The options of an order book: the selections whose shares a line must bear."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.vocabulary import meaning
from simline.scenario import Scenario
from simline.scenario.order_book import selected_rows
from simline.scenario.rules.application import attributes_of
from simline.scenario.rules.selection import check_syntax, columns_named, plain
from simline.scenario.tasks.work import OrdersWork
from simline.support.arguments import argument
from simline.support.limits import MAX_RULES
from simline.support.notices import notify
from simline.support.wording import quoted, some


class CarOption(NamedTuple):
    """A selection, the table rows that it picks, and the stations with a task for just those."""

    selection: str
    picks: np.ndarray
    stations: list[int]


def options_of(scenario: Scenario, given: Iterable[str] | None) -> list[CarOption]:
    """Return the `given` selections, or else the tasks' conditions, or else the products."""
    work = OrdersWork(scenario.tasks, scenario.products, scenario.details)
    conditions: dict[str, tuple[str, np.ndarray]] = {}
    stations: dict[bytes, set[int]] = {}  # by the rows that a condition picks
    for task in (task for task in scenario.tasks if task.when):
        spelling = "".join(plain(task.when).split())
        picks = conditions.setdefault(spelling, (task.when, work.meets(task)))[1]
        stations.setdefault(picks.tobytes(), set()).add(scenario.stations.index(task.station))

    if given is not None:
        selections = dict.fromkeys([given] if isinstance(given, str) else map(str, given))
        found = [(selection, _asked_for(scenario, selection)) for selection in selections]
    elif conditions:
        found = list(conditions.values())
    else:
        selections = _products(scenario)
        attributes = attributes_of(scenario, ())
        found = [(selection, attributes.selected(selection)) for selection in selections]
    return [
        CarOption(selection, picks, sorted(stations.get(picks.tobytes(), ())))
        for selection, picks in found
    ]


def _asked_for(scenario: Scenario, selection: str) -> np.ndarray:
    try:
        picks = selected_rows(scenario, selection)
    except InputError as error:
        raise InputError(f"{argument('option', selection)}: {error}") from None
    units = scenario.demand[picks].sum()
    if units in (0, scenario.units):
        cause = f"{'every' if units else 'no'} order has it, so its work cannot be told apart"
        raise InputError(f"{argument('option', selection)}: {cause}")
    return picks


def _products(scenario: Scenario) -> dict[str, None]:
    """Return a selection for each product or, for orders without one, each yes/no column."""
    headings = (heading for heading in scenario.details if meaning(heading) == "product")
    heading = scenario.tasks.product_heading or next(headings, "")
    attributes = attributes_of(scenario, ())
    names_products = any(not task.is_common for task in scenario.tasks)
    if scenario.is_order_list and not heading and not names_products:
        marks = [name for name in scenario.details if attributes.column(name).is_yes_or_no]
        if not marks:
            raise InputError(
                "the orders have no products and the work has no conditions, so name the options, "
                "as with `option='engine=EV'`"
            )
        notify(f"The orders have no products, so the options are {some(map(quoted, marks))}.")
        return dict.fromkeys(map(_as_name, marks))
    heading = heading if scenario.is_order_list and heading else "product"
    products = [name for name in attributes.column(heading).spellings if name]
    if len(products) > MAX_RULES:
        cause = f"{len(products):,} products are more options than the limit of {MAX_RULES:,}"
        raise InputError(f"{cause}; name some with `option=`")
    return dict.fromkeys(f"{_as_name(heading)}={_as_name(name)}" for name in products)


def _as_name(text: str) -> str:
    """Return a column or a value as a selection must write it."""
    try:
        check_syntax(text)
    except InputError:
        return f'"{text}"'
    return text if columns_named(text) == [text] else f'"{text}"'
