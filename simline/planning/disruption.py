"""The step before a replan's search: the old plan and what has changed, as one scenario."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.rules import compliance_of
from simline.errors import InputError
from simline.files.options import ARGUMENTS, refuse_unknown
from simline.files.sequences.old_plan import OldPlan, PlanOrigin, first_launch, read_old_plan
from simline.files.source import Origin, Source, files_among, read_source
from simline.planning import clock
from simline.planning import holds as holding
from simline.planning.backlog import (
    Deferred,
    defer,
    kept_out_by_rules,
    late_in_backlog,
    within_demand,
    without_units,
)
from simline.planning.changes import HELD, PINNED, Changes, changes_between
from simline.planning.holds import AppliedHold, Hold
from simline.planning.line_state import line_state, state_in_words
from simline.planning.order_book import changed, demand_of, with_demand, with_rows_of_plan
from simline.scenario import Scenario
from simline.scenario.rules.rule import AFTER_HARD, FIXED, Rule
from simline.scenario.sequence import rows_of
from simline.support.limits import whole_number
from simline.support.notices import collecting, notify
from simline.support.signatures import defaults_of
from simline.support.wording import some

KEEP_ORDER = "keep order"


class _Unsaid(int):
    """The default of `moves`: 0, but it leaves the count of a table's own `keep order` alone."""


UNSAID = _Unsaid()


class Replanning(NamedTuple):
    """A replan that is ready for the search."""

    # Its scenario has the holds, the pins and `keep order` as rules. It has the launched orders
    # that left the book, and lacks the backlog.
    source: Source
    old: list[str]
    start: list[str]  # the old order as far as it still exists, and then the new orders
    kept: int  # the units at the front that cannot move: the launched, and then the frozen
    launched: int
    held: tuple[str, ...]
    pinned: tuple[str, ...]
    backlog: tuple[Deferred, ...]
    old_times: np.ndarray | None  # when the old plan launched each of its units
    late: Mapping[Rule, int]  # for each rule with a `to`, the deferred orders that will miss it
    remarks: tuple[str, ...] = ()  # those of the source's notices that belong beside the answer
    holds: tuple[AppliedHold, ...] = ()  # one for each that was given
    lapsed_pins: Mapping[str, str] = {}  # why each pin that was left out cannot hold

    def launch_times(self) -> np.ndarray | None:
        """Return the time of each position, if there is a calendar."""
        scenario = self.source.scenario
        return scenario.calendar.timetable(scenario.units).clock if scenario.calendar else None


def prepare(
    source: Origin,
    plan: PlanOrigin,
    *,
    now: Any = None,
    launched: int | None = None,
    freeze: Any = None,
    holds: Sequence[Hold] = (),
    pins: Mapping[str, Any] | None = None,
    moves: int | None = UNSAID,
    unplaced: Iterable[str] = (),
    pins_may_lapse: bool = False,
    seed: int = 0,
    **reading: Any,
) -> Replanning:
    """Return a replan as it stands before the search. With `moves=None`, any order may move.

    unplaced: orders of the old plan that are as free to move as new ones.
    pins_may_lapse: leave out a pin that cannot hold, instead of refusing it.
    """
    refuse_unknown(reading, defaults_of(prepare) | ARGUMENTS)
    dates = reading.get("dates")
    given, old = read_day_and_plan(source, plan, seed=seed, **reading)
    with collecting() as notices:
        state = line_state(given.scenario, old, now, launched, dates)
        on_line = old.names[: state.launched]
        scenario = _with_launched(given._replace(scenario=state.scenario), old, state.launched)
        state = state._replace(scenario=scenario)
        applied = [holding.applied_hold(hold, state, on_line, dates) for hold in holds]

        in_book = within_demand(old.names, scenario)
        if not in_book:
            raise InputError(
                f"the old plan ({some(old.names, 3)}) has no order in common with the order book "
                f"({some(scenario.products, 3)}); if all its units are launched, give `now=`"
            )
        new = without_units(scenario.current_sequence, in_book)
        scenario, backlog = _set_aside(scenario, applied, on_line)
        waits = {name: at for name, (at, _) in holding.earliest_positions(applied).items()}
        late = late_in_backlog(state.scenario, backlog, waits)
        state = state._replace(scenario=scenario)
        end = min(len(old.names), state.launched + clock.frozen_units(scenario, freeze))
        places = _kept_places(old.names[:end], state.launched, scenario, applied)
        kept = [old.names[at] for at in places]
        notify(state_in_words(state, len(kept) - state.launched))

        reasons = {name: reason for name, reason, _ in backlog}
        pinned, lapsed_pins = holding.pin_rules(
            pins or {}, state, old.names, kept, applied, reasons, dates, may_lapse=pins_may_lapse
        )
        rest = within_demand([*kept, *without_units(in_book, kept), *new], scenario)[len(kept) :]
        start, fixed, frozen = _frozen_start(scenario, kept, places, rest, state.launched)

        pinned_names = tuple(rule.orders[0] for rule in pinned)
        free = {*pinned_names, *_must_wait(start, applied, len(pinned)), *set(new) - set(in_book)}
        free |= set(unplaced).intersection(rest)
        rules = [*holding.hold_rules(applied, scenario), *pinned, *frozen]
        rules = _all_rules(scenario, rules, moves, sorted(free))
        if rules != list(scenario.rules):  # a month's scenario takes a while to build again
            scenario = changed(scenario, rules=rules)

    if not isinstance(source, Source):
        notify(*given.notices, *notices)
    files = given.files + files_among(*(hold.orders for hold in holds))
    return Replanning(
        given._replace(scenario=scenario, notices=(*given.notices, *notices), files=files),
        old=old.names,
        start=start,
        kept=fixed,
        launched=state.launched,
        held=tuple(holding.earliest_positions(applied)),
        pinned=pinned_names,
        backlog=backlog,
        old_times=None if state.old_times is None else state.old_times.clock,
        late=late,
        remarks=tuple(notices),
        holds=tuple(applied),
        lapsed_pins=lapsed_pins,
    )


def changes(replanning: Replanning, sequence: Sequence[str]) -> Changes:
    """Return what differs between the old plan and a sequence of the replan's scenario."""
    return changes_between(
        replanning.old,
        sequence,
        causes=dict.fromkeys(replanning.pinned, PINNED) | dict.fromkeys(replanning.held, HELD),
        deferred={row.order for row in replanning.backlog},
        times=(replanning.old_times, replanning.launch_times()),
        launched=replanning.launched,
    )


def read_day(source: Origin, plan: PlanOrigin, **reading: Any) -> Source:
    """Return the day of a plan. Shifts that come without a `begin` take the plan's own."""
    is_read = isinstance(source, Source | Scenario) and "shifts" not in reading
    begin = None if is_read or reading.get("begin") else first_launch(plan, reading.get("dates"))
    return read_source(source, fallback_begin=begin, **reading)


def read_day_and_plan(source: Origin, plan: PlanOrigin, **reading: Any) -> tuple[Source, OldPlan]:
    """Return the day and a plan for it. What the plan's reader has to say joins the notices."""
    dates = reading.get("dates")
    if isinstance(source, Source | Scenario):
        reading.pop("dates", None)
    given = read_day(source, plan, **reading)
    with collecting() as notices:
        old = read_old_plan(plan, given.scenario, dates)
    files = given.files + files_among(plan)
    return given._replace(notices=(*given.notices, *notices), files=files), old


def _with_launched(source: Source, old: OldPlan, launched: int) -> Scenario:
    """Return the scenario with all launched units, whether or not the book still asks for them."""
    scenario = with_rows_of_plan(source, old, launched)
    demand, on_line = demand_of(scenario), Counter(old.names[:launched])
    return with_demand(scenario, {name: max(demand[name], n) for name, n in on_line.items()})


def _kept_places(
    front: list[str], launched: int, scenario: Scenario, holds: Iterable[AppliedHold]
) -> list[int]:
    """Return the positions of the launched units, and of the frozen ones that can stay."""
    left, earliest = Counter(demand_of(scenario)), holding.earliest_positions(holds)
    places: list[int] = []
    for at, name in enumerate(front):
        left[name] -= 1
        if at < launched or (left[name] >= 0 and earliest.get(name, (0,))[0] <= len(places)):
            places.append(at)
    return places


def _set_aside(
    scenario: Scenario, holds: Sequence[AppliedHold], launched: list[str]
) -> tuple[Scenario, tuple[Deferred, ...]]:
    """Return the scenario without its backlog, and that. A shorter plan can keep out still more."""
    backlog: tuple[Deferred, ...] = ()
    while True:
        reasons = kept_out_by_rules(scenario, launched)
        reasons |= holding.kept_out_by_holds(scenario, holds, launched)
        scenario, more = defer(scenario, reasons, launched)
        if not more:
            return scenario, backlog
        backlog += more


def _frozen_start(
    scenario: Scenario, kept: list[str], places: list[int], rest: list[str], launched: int
) -> tuple[list[str], int, list[Rule]]:
    """Return the starting sequence, its number of fixed units, and any rule for the frozen ones.

    Frozen units close up behind one that is taken out. If that breaks a hard rule, they keep their
    positions instead, and the search fills the gaps.
    """
    start = kept + rest
    gaps = sorted(set(range(max(places, default=0))).difference(places))
    if not gaps or len(gaps) > len(rest) or not scenario.is_order_list:
        return start, len(kept), []
    rows = rows_of(scenario, start)
    if _hard_violations(scenario, rows, len(kept)) <= _hard_violations(scenario, rows, launched):
        return start, len(kept), []
    notify("The frozen units keep their positions, since closing up would break a hard rule.")
    start = kept + rest[len(gaps) :]
    for at, name in zip(gaps, rest, strict=False):
        start.insert(at, name)
    in_place = tuple(kept[gaps[0] :])
    return start, gaps[0], [Rule("stay", priority=FIXED, name="frozen units", orders=in_place)]


def _hard_violations(scenario: Scenario, rows: np.ndarray, units: int) -> int:
    """Return the violations of hard rules that lie wholly among the first units."""
    compliance = compliance_of(scenario, rows, rows, units)
    counts = zip(compliance.now, compliance.launched, strict=True)
    return sum(among for count, among in counts if count.rule.is_hard)


def _must_wait(start: list[str], holds: Iterable[AppliedHold], pins: int) -> set[str]:
    """Return the held orders that may have to move. Those that come late enough keep their order.

    An order also comes forward by a place for each one ahead of it that is sent back.
    """
    earliest = holding.earliest_positions(holds)
    waiting: set[str] = set()
    for at, name in enumerate(start):
        if name in earliest and at - len(waiting) - pins < earliest[name][0]:
            waiting.add(name)
    return waiting


def _all_rules(
    scenario: Scenario, fixed: list[Rule], moves: int | None, free: list[str]
) -> list[Rule]:
    """Return the table's rules, the replan's own, and a `keep order` for all orders.

    The table's own serves as that, unless it is only for some orders or positions.
    """
    count = None if moves is None or moves is UNSAID else whole_number(moves, "`moves=`")
    rules = [*scenario.rules, *fixed]
    if moves is not None and not any(map(_keeps_all_in_order, rules)):
        rules.append(Rule(KEEP_ORDER, priority=AFTER_HARD, name="keep the old order"))
    for at, rule in enumerate(rules):
        if count is not None and _keeps_all_in_order(rule):
            rule = replace(rule, count=count)
        if rule.rule == KEEP_ORDER:
            rules[at] = replace(rule, exempt=(*rule.exempt, *free))
    return rules


def _keeps_all_in_order(rule: Rule) -> bool:
    is_partial = rule.units or rule.orders or rule.first is not None or rule.last is not None
    return rule.rule == KEEP_ORDER and rule.weight > 0 and not is_partial
