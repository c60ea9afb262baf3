"""Holds and pins: what the planner fixes in a replan, checked and turned into rules."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from simline.errors import InputError
from simline.files.sequences.old_plan import read_old_plan
from simline.files.source import files_among
from simline.planning.clock import first_position
from simline.planning.line_state import LineState
from simline.planning.order_book import demand_of, selected
from simline.scenario import Scenario
from simline.scenario.rules.rule import FIXED, Rule
from simline.support.arguments import argument
from simline.support.dates import Moment
from simline.support.notices import warn, warn_about
from simline.support.wording import counted, quoted, some, unknown

PositionOrTime = int | str | Moment

TOO_LATE = "too late"  # the topic of warnings on holds that time has overtaken


class Hold(NamedTuple):
    """Orders that must wait.

    orders: a selection such as "seats=7", a list of names, or a file of them.
    until: the first position or time at which they may be launched. `None` is the backlog.
    """

    orders: "str | os.PathLike[str] | Iterable[str]"
    until: PositionOrTime | None = None


class AppliedHold(NamedTuple):
    """A hold in names and positions."""

    orders: tuple[str, ...]  # the rows that have units which must still wait
    earliest: int | None  # from 0
    title: str  # such as "hold seats=7 until 2027-01-11 15:00"


def applied_hold(
    hold: Hold, state: LineState, launched: Sequence[str], dates: str | None = None
) -> AppliedHold:
    """Return what a hold means on this line. One that selects nothing is refused."""
    scenario = state.scenario
    names, label = _orders_of(hold.orders, scenario)
    if not names:
        raise InputError(f"{argument('hold', label)} selects no order")
    demand, on_line = demand_of(scenario), Counter(launched)
    if gone := [name for name in names if on_line[name]]:
        warn(
            f"The hold on {label} comes too late for what is already launched: "
            f"{counted(sum(on_line[name] for name in gone), 'unit')} ({some(gone, 3)}).",
            topic=TOO_LATE,
        )
    waiting = tuple(name for name in names if demand[name] > on_line[name])
    if hold.until is None:
        return AppliedHold(waiting, None, f"hold {label}")
    earliest, until = first_position(hold.until, "`until=`", scenario, state.now, dates)
    if earliest <= state.launched:
        cause = f"it ends at {until}, before the next launch"
        warn(f"The hold on {label} holds nothing back: {cause}.", topic=TOO_LATE)
        waiting = ()
    return AppliedHold(waiting, earliest, f"hold {label} until {until}")


def earliest_positions(holds: Iterable[AppliedHold]) -> dict[str, tuple[float, str]]:
    """Return each held order's earliest position, which may be infinite, and the hold's title."""
    earliest: dict[str, tuple[float, str]] = {}
    for hold in holds:
        limit = float("inf") if hold.earliest is None else hold.earliest, hold.title
        for name in hold.orders:
            earliest[name] = max(limit, earliest.get(name, limit))
    return earliest


def kept_out_by_holds(
    scenario: Scenario, holds: Iterable[AppliedHold], kept: Sequence[str]
) -> dict[str, str]:
    """Return the orders whose hold outlasts all that can be launched before them, and why."""
    demand, staying = demand_of(scenario), Counter(kept)
    waiting = sorted(
        (limit, name) for name, limit in earliest_positions(holds).items() if name in demand
    )
    position = scenario.units - sum(demand[name] - staying[name] for _, name in waiting)
    reasons = {}
    for (earliest, title), name in waiting:
        if earliest <= position:
            position += demand[name] - staying[name]
        elif earliest == float("inf"):
            reasons[name] = f"{title}, with no end"
        else:
            reasons[name] = f"{title}; the plan ends before that"
    return reasons


def hold_rules(holds: Iterable[AppliedHold], scenario: Scenario) -> list[Rule]:
    """Return a rule for each hold that still has orders in the plan."""
    known = set(scenario.products)
    return [
        Rule("within", first=hold.earliest + 1, priority=FIXED, name=hold.title, orders=orders)
        for hold in holds
        if hold.earliest is not None and (orders := tuple(filter(known.__contains__, hold.orders)))
    ]


def pin_rules(
    pins: Mapping[Any, Any],
    state: LineState,
    old: Sequence[str],
    kept: Sequence[str],
    holds: Iterable[AppliedHold],
    backlog: Mapping[str, str],
    dates: str | None = None,
    *,
    may_lapse: bool = False,
) -> tuple[list[Rule], dict[str, str]]:
    """Return a rule for each pin that can hold, and for each other one the cause.

    Unless pins `may_lapse`, one that cannot hold whatever the search does is refused.
    An order that is `kept` has no pin any more, unless the pin asks to send it back.
    """
    scenario, launched = state.scenario, state.launched
    demand, earliest = demand_of(scenario), earliest_positions(holds)
    place_of = {name: at for at, name in reversed(list(enumerate(kept)))}
    taken: dict[int, str] = {}
    rules, lapsed = [], {}
    for order, given in pins.items():
        name = str(order)
        pin = argument("pin", {name: given if isinstance(given, int) else str(given)})
        at, where = first_position(given, pin, scenario, state.now, dates)
        first, last = at + 1, at + demand.get(name, 1)
        if name in place_of and (at < len(kept) or at == old.index(name)):
            if at != place_of[name]:
                lapsed[name] = f"it is launched or frozen at position {place_of[name] + 1:,}"
            continue
        if name in backlog:
            cause = f"it is in the backlog ({backlog[name]})"
        elif not demand.get(name):
            cause = unknown("order", name, demand, 3)
        elif name in place_of:
            status = "launched" if place_of[name] < launched else "frozen"
            cause = f"it is already {status}, at position {place_of[name] + 1:,}"
        elif demand[name] > 1 and not scenario.lots:
            cause = f"it stands for {demand[name]:,} units, and a pin takes an order or a lot"
        elif not len(kept) < first <= last <= scenario.units:
            cause = f"the free positions are {len(kept) + 1:,} to {scenario.units:,}"
        elif name in earliest and first <= earliest[name][0]:
            cause = f"that is before the end of the {earliest[name][1]}"
        elif rivals := [taken[at] for at in range(first, last + 1) if at in taken]:
            cause = f"{quoted(rivals[0])} is pinned there too"
        else:
            taken |= dict.fromkeys(range(first, last + 1), name)
            title = f"pin {name} at {where}"
            rules.append(
                Rule("within", first=first, last=last, priority=FIXED, name=title, orders=(name,))
            )
            continue
        if not may_lapse:
            raise InputError(f"{pin}: {cause}")
        lapsed[name] = cause
    if not may_lapse:
        remark = "These orders are launched or frozen elsewhere, so their pins are lifted"
        warn_about(remark, lapsed)
    return rules, lapsed


def _orders_of(given: Any, scenario: Scenario) -> tuple[list[str], str]:
    """Return the names that a hold selects, and what to call it."""
    known = set(scenario.products)
    if isinstance(given, os.PathLike) or hasattr(given, "iloc") or files_among(given):
        names = read_old_plan(given, scenario, repeats=True).names
        label = "the table's orders" if hasattr(given, "iloc") else os.path.basename(given)  # noqa: PTH119
    elif not isinstance(given, str):
        label = some(names := [str(name) for name in given], 3) or "[]"
    elif given in known or known.issuperset(names := [n.strip() for n in given.split(",")]):
        label = some(names := [given] if given in known else names, 3)
    else:
        try:
            return selected(scenario, given) if given.strip() else [], given
        except InputError as error:
            is_word = not any(sign in given for sign in "=<>&")
            cause = f"it is no order and no file, and as a selection: {error}" if is_word else error
            raise InputError(f"{argument('hold', given)}: {cause}", choices=error.choices) from None
    if strangers := [name for name in names if name not in known]:
        cause = f"the order book has no {some(map(quoted, strangers), 3)}"
        raise InputError(f"{argument('hold', label)}: {cause}")
    return list(dict.fromkeys(names)), label
