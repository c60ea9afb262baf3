"""Joining the work and the orders: each order's time at each station, and its details."""

from collections.abc import Collection

import numpy as np

from simline.errors import InputError
from simline.files.options import Options
from simline.files.orders.rows import Orders
from simline.files.table.headings import plain_heading
from simline.files.table.roles import role_choice
from simline.files.table.rounded_names import refuse_rounded
from simline.files.tasks.listed import EVERY
from simline.files.work import Work
from simline.scenario.rules.selection import plain
from simline.scenario.tasks import NO_TASKS, TaskList
from simline.scenario.tasks.work import OrdersWork
from simline.support.arguments import argument
from simline.support.limits import MAX_TIME
from simline.support.notices import notify, warn
from simline.support.ticks import Floats, Ints
from simline.support.wording import counted, listed, quoted

Details = dict[str, list[str]]


def checked_times(work: Work, times: Floats) -> Floats:
    """Return the table's times with 0 for an empty cell, checked before any are added up."""
    block, empty = work.times, np.isnan(times)
    if cell := block.first(bad := (times < 0) | (times > MAX_TIME)):
        time = times.flat[bad.argmax()]
        cause = "cannot be negative" if time < 0 else f"the limit is {MAX_TIME:,}"
        raise block.grid.error(*cell, f"{block.describe(*cell)} is {time:,.15g}, but {cause}")
    # In a task list, a product that does not need a task has no time for it.
    doubted = empty if work.tasks is None else empty & empty.all(axis=0)
    if cell := block.first(doubted):
        cells = counted(int(doubted.sum()), "empty time cell")
        warn(f"Read {cells} as no work, the first being {block.grid.address(*cell)}.")
    times = np.where(empty, 0, times)
    adds_columns = work.tasks is not None and block.name is None
    return times.sum(axis=0, keepdims=True) if adds_columns else times


def join(
    work: Work, times: Floats, orders: Orders, units: np.ndarray | None, options: Options
) -> tuple[Floats, Details, TaskList]:
    """Return the orders' times at the stations, their details, and the tasks behind the times."""
    named = options.named_columns
    asked = set() if work.tasks is None else work.tasks.named_columns
    is_own, orders = orders is work.own, orders.checked({*named, *asked}, options.dates)
    product = np.arange(len(orders.rows))
    inherited: Details = {}
    if not is_own:
        product = _products(work, orders, units)
        _report_unordered(work, product)
        _check_counts(orders, {*named, *asked})
        own = work.own and work.own.checked({*named, *asked}, options.dates)
        for heading, texts in own.columns(named).items() if own else ():
            inherited[heading] = ["" if at == EVERY else texts[at] for at in product.tolist()]

    def details(wanted: Collection[str]) -> Details:
        own = orders.columns(wanted)
        taken = set(map(plain, own))
        return own | {name: texts for name, texts in inherited.items() if plain(name) not in taken}

    if work.tasks is None:
        times = times if is_own else times[product] * (product != EVERY)[:, np.newaxis]
        return times, details(named), NO_TASKS
    tasks = work.tasks.tasks(times, work.stations, work.own.names if work.own else ())
    headings = plain_heading(orders.heading), orders.product_heading
    task_list = TaskList(tasks, *headings, work.tasks.cells())
    needed = OrdersWork(task_list, orders.names, details(asked))
    work.tasks.check_conditions(needed, len(product))
    return needed.station_times(work.stations), details(named), task_list


def _report_unordered(work: Work, product: Ints) -> None:
    """Name the products that nobody ordered. In a task list, one may be a word for 'all'."""
    names = [] if work.own is None else work.own.names
    if unordered := listed(np.delete(names, product[product != EVERY]).tolist()):
        say = warn if work.tasks is not None and any(work.tasks.names) else notify
        say(f"Not ordered, so their work is not used: {unordered}.")


def _products(work: Work, orders: Orders, units: np.ndarray | None) -> Ints:
    """Return which of the work's products each order is."""
    if work.own is None:
        return np.full(len(orders.rows), EVERY)
    own, wanted = work.own.names, orders.products
    exact = {name: at for at, name in enumerate(own)}
    if len(exact) < len(own):
        twice = next(name for at, name in enumerate(own) if exact[name] != at)
        raise work.own.error(exact[twice], f"the product name {twice!r} is used twice")
    loose = {plain(name): at for name, at in exact.items()}
    found = {name: exact.get(name, loose.get(plain(name), EVERY)) for name in set(wanted)}
    product = np.array([found[name] for name in wanted])

    unmatched = np.flatnonzero((product == EVERY) & (True if units is None else units > 0))
    if not len(unmatched):
        return product
    first, names = unmatched[0], listed(dict.fromkeys(wanted[at] for at in unmatched))
    column = orders.name if orders.product is None else orders.product
    refuse_rounded(orders.table, ((orders.rows[at], column) for at in unmatched))
    are_options = bool(loose.keys() & map(plain, orders.columns()))
    if len(unmatched) == len(product) and work.has_marks and not are_options:
        raise _marks_of_no_product(work.own, orders)
    if orders.product is None and len(unmatched) == len(product) and not orders.demands.candidates:
        cause = (
            f"no column holds the products of {work.times.grid.source}, such as {listed(own, 3)}"
        )
        if are_options:
            cause += ". If those are options, list the work as: task, station, time, when"
        raise orders.table.error(0, orders.name, cause)
    has_common_tasks = work.tasks is not None and EVERY in work.tasks.needs.product
    if has_common_tasks and orders.products[first] and len(unmatched) < len(product):
        warn(f"No task names {names}, so they get only the tasks of every product.")
        return product
    who = "" if orders.product is None else f" of order {quoted(orders.names[first])}"
    others = f", but not {names}" if len({wanted[at] for at in unmatched}) > 1 else ""
    what = f"{quoted(wanted[first])}{who} has no work"
    what = what if wanted[first] else f"{who.strip()} is missing"
    cause = f"the product {what}; {work.times.grid.source} has {listed(own)}{others}"
    raise orders.error(first, cause, orders.product)


def _marks_of_no_product(own: Orders, orders: Orders) -> InputError:
    """Return the error for a task list whose columns of marks name nothing that is ordered."""
    ordered = "" if orders.product is None else listed(dict.fromkeys(filter(None, orders.products)))
    cause = (
        f"the marks under {listed(own.names)} were read as the tasks that a product needs, but "
        f"{orders.table.source} orders {ordered or 'no such product'}. If a column of marks is no "
        f"product, leave it out, as with {argument('exclude', own.names[0])}"
    )
    choice = role_choice(f"Ignore {listed(own.names)}", own.names, "ignore")
    return own.table.error(own.rows[0], own.name, cause, [choice])


def _check_counts(orders: Orders, named: set[str]) -> None:
    """Mention the columns of numbers that nothing selects by: one may be a quantity."""
    names_products = orders.product is None and not orders.says_what_to_build and not named
    counts = [] if orders.demands.candidates else orders.unused_numbers(named, marks=names_products)
    if counts:
        (notify if orders.says_what_to_build else warn)(
            f"Each order is one unit. If {listed(counts, 3)} counts units, name it with `demand=`."
        )
