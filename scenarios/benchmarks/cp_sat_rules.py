"""A peer: the plant's rules on OR-Tools' CP-SAT. Needs the extra `bench`. It ignores lost work.

The model is the usual one of car sequencing: a class of units per position, and from these a flag
per position for each selection. `solve` takes the priorities in turn. Each has only the classes
that its own and the earlier rules tell apart, and a complete hint from the best sequence so far.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from simline import Scenario
from simline.scenario.kinds import hand_back, kinds_of
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import HARD
from simline.support.cores import usable_cores
from simline.support.ticks import Ints, coarsest_grid

# A model is written once, and run twice: on numbers for the hint, and then on variables.
Flags = Callable[[np.ndarray], list[Any]]  # from a choice of table rows to a flag per position
Excess = Callable[..., Any]  # the greatest of some terms, or 0


def solve(scenario: Scenario, seconds: float) -> list[str] | None:
    """Return its best sequence, if it found one. Building the models is not counted as time.

    The hard rules come first, and may take all the time. Any other priority but the last gets half
    of what is left.
    """
    rules = [applied for applied in scenario.applied_rules if applied.rule.weight]
    priorities = sorted({applied.rule.priority for applied in rules})
    rows, answered, failed = scenario.current_rows, False, False
    for priority in priorities:
        model = _Priority(scenario, [a for a in rules if a.rule.priority <= priority], rows)
        if not model.violations:
            continue
        share = 1 if priority in (HARD, priorities[-1]) else 0.5
        found, spent = model.improved(seconds * share)
        rows = rows if found is None else found
        answered, failed = answered or found is not None, found is None
        if (seconds := seconds - spent) <= 0:
            break
    return None if failed and not answered else scenario.names_of(rows)


def satisfy(scenario: Scenario, seconds: float) -> tuple[list[str] | None, float]:
    """Return a sequence with no violation at all, if it finds one, and the seconds that it took.

    Every rule is a constraint, and a unit has variables only at the positions that it may take.
    """
    rows, now = scenario.current_rows, np.arange(scenario.units)
    earliest, latest, rules = now * 0, now * 0 + len(now) - 1, []
    for applied in scenario.applied_rules:
        if applied.rule.rule == "within":
            limits = applied.earliest[rows], applied.latest[rows]
        elif applied.rule.rule == "stay":
            limits = now - applied.rule.count, now + applied.rule.count
        else:
            rules.append(applied)
            continue
        held = applied.group[rows] >= 0
        earliest[held] = np.maximum(earliest, limits[0])[held]
        latest[held] = np.minimum(latest, limits[1])[held]
    traits = [column[rows] for applied in rules for column in (applied.group, applied.other)]
    class_of = kinds_of(np.column_stack([*traits, earliest, latest]))
    examples = np.unique(class_of, return_index=True)[1].tolist()

    model = cp_model.CpModel()
    placed: list[dict[int, Any]] = [{} for _ in now]  # by positions, then by example units
    for unit, demand in zip(examples, np.bincount(class_of).tolist(), strict=True):
        allowed = placed[earliest[unit] : latest[unit] + 1]
        for position in allowed:
            position[unit] = model.new_bool_var("")
        model.add(sum(position[unit] for position in allowed) == demand)
    for position in placed:
        model.add_exactly_one(position.values())

    def flags(chosen: np.ndarray) -> list[Any]:
        made, is_chosen = [model.new_bool_var("") for _ in now], chosen[rows].tolist()
        for flag, position in zip(made, placed, strict=True):
            model.add(flag == sum(each for unit, each in position.items() if is_chosen[unit]))
        return made

    def excess(*terms: Any) -> cp_model.IntVar:
        variable = model.new_int_var(0, len(now), "")
        for term in terms:
            model.add(variable >= term)
        return variable

    for total in _totals(rules, scenario.demand, _remembered(flags), excess).values():
        model.add(total == 0)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, usable_cores()
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, solver.wall_time
    units = [next(unit for unit, each in at.items() if solver.value(each)) for at in placed]
    return scenario.names_of(rows[hand_back(class_of[units], now, class_of)]), solver.wall_time


def _remembered(flags: Flags) -> Flags:
    """Return the same flags whenever the same rows are chosen."""
    known: dict[bytes, list[Any]] = {}

    def once(chosen: np.ndarray) -> list[Any]:
        if chosen.tobytes() not in known:
            known[chosen.tobytes()] = flags(chosen)
        return known[chosen.tobytes()]

    return once


class _Priority:
    """The last priority among these rules is sought, and the earlier ones may get no worse."""

    def __init__(self, scenario: Scenario, rules: Sequence[AppliedRule], rows: Ints) -> None:
        self._rules, self._rows, self._demand = rules, rows, scenario.demand
        traits = [applied.group for applied in rules] + [a.other for a in rules if a.rule.other]
        self._class_of = kinds_of(np.column_stack(traits))
        self._values: list[int] = []

        def noted(*terms: Any) -> int:
            self._values.append(int(max(0, *terms)))
            return self._values[-1]

        self._reached = _totals(
            rules, self._demand, lambda chosen: chosen[rows].astype(int).tolist(), noted
        )
        self._sought = max(self._reached)
        self.violations = self._reached[self._sought]

    def improved(self, seconds: float) -> tuple[Ints | None, float]:
        model = cp_model.CpModel()
        placed, flags = self._assignment(model)
        values = iter(self._values)

        def excess(*terms: Any) -> cp_model.IntVar:
            variable = model.new_int_var(0, len(self._rows), "")
            model.add_hint(variable, next(values))
            for term in terms:
                model.add(variable >= term)
            return variable

        for priority, total in _totals(self._rules, self._demand, flags, excess).items():
            if priority == self._sought:
                model.minimize(total)
            else:
                model.add(total <= self._reached[priority])

        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = usable_cores()
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, solver.wall_time
        classes = np.array([[*map(solver.value, position)].index(1) for position in placed])
        return hand_back(classes, self._rows, self._class_of), solver.wall_time

    def _assignment(self, model: cp_model.CpModel) -> tuple[list[list[Any]], Flags]:
        example = np.unique(self._class_of, return_index=True)[1]  # a table row of each class
        now = self._class_of[self._rows]
        placed = [[model.new_bool_var("") for _ in example] for _ in now]
        for position, hinted in zip(placed, now.tolist(), strict=True):
            model.add_exactly_one(position)
            for at, variable in enumerate(position):
                model.add_hint(variable, at == hinted)
        for at, demand in enumerate(np.bincount(now, minlength=len(example)).tolist()):
            model.add(sum(position[at] for position in placed) == demand)

        def flags(chosen: np.ndarray) -> list[Any]:
            classes = np.flatnonzero(chosen[example]).tolist()
            made = [model.new_bool_var("") for _ in placed]
            for flag, position, row in zip(made, placed, self._rows.tolist(), strict=True):
                model.add(flag == sum(position[at] for at in classes))
                model.add_hint(flag, bool(chosen[row]))
            model.add(sum(made) == int(chosen[self._rows].sum()))
            return made

        return placed, _remembered(flags)


def _totals(
    rules: Sequence[AppliedRule], demand: Ints, flags: Flags, excess: Excess
) -> dict[int, Any]:
    scale = coarsest_grid([applied.rule.weight for applied in rules])
    totals = dict.fromkeys((applied.rule.priority for applied in rules), 0)
    for applied in rules:
        weight = round(applied.rule.weight * scale)
        totals[applied.rule.priority] += weight * sum(_violations(applied, demand, flags, excess))
    return totals


def _violations(applied: AppliedRule, demand: Ints, flags: Flags, excess: Excess) -> Iterator[Any]:
    def seen(group: int) -> list[Any]:
        before = (applied.group_before == group).astype(int).tolist()
        return before + flags(applied.group == group)[applied.first : applied.end]

    rule, groups = applied.rule, range(applied.groups)
    if rule.rule in ("at most", "at least", "exactly"):
        signs = {"at most": [1], "at least": [-1], "exactly": [1, -1]}[rule.rule]
        for units in map(seen, groups):
            blocks = [units[a:b] for a, b in pairwise(np.subtract(applied.blocks, applied.first))]
            span = applied.span
            for window in _windows(units, span, applied.to_tomorrow) if span else blocks:
                yield excess(*(sign * (sum(window) - rule.count) for sign in signs))
    elif rule.rule == "longest run":
        for units in map(seen, groups):
            for window in _windows(units, rule.count + 1):
                yield excess(sum(window) - rule.count)
    elif rule.rule == "shortest run":  # a run that starts must go on; exact only at 0
        for units in map(seen, groups):
            padded = [0, *units] + [0] * rule.count
            for at in range(1, len(units) + 1):
                starts = padded[at] - padded[at - 1]
                yield excess(*(starts - later for later in padded[at + 1 : at + rule.count]))
    elif rule.rule == "never after":
        others = flags(applied.other)[applied.first : applied.end]
        units = flags(applied.group >= 0)[applied.first : applied.end]
        yield from (excess(a + b - 1) for a, b in zip(others, units[1:], strict=False))
    elif rule.rule == "spread":
        for group in groups:
            units = flags(applied.group == group)
            share, so_far = int(demand[applied.group == group].sum()) / Fraction(len(units)), 0
            for position, unit in enumerate(units[: applied.end], 1):
                total, due = excess(so_far + unit), share * position
                yield excess(total - so_far - unit)  # so that it is the running total exactly
                if position > applied.first:
                    yield excess(floor(due) - rule.count - total, total - ceil(due) - rule.count)
                so_far = total
    elif rule.rule == "changes":
        values = [*groups, *[-1] * bool((applied.group < 0).any())]
        steps = zip(*(pairwise(seen(value)) for value in values), strict=True)
        changes = [excess(*(now - was for was, now in step)) for step in steps]
        yield excess(sum(changes) - rule.count) if rule.count else sum(changes)
    elif rule.rule == "all before":
        for group in groups:
            blockers = flags(applied.other & (applied.group != group))[applied.first : applied.end]
            passed = 0
            for unit, blocker in zip(seen(group), blockers, strict=True):
                yield excess(unit + passed - 1)
                passed = excess(passed, blocker)
    else:
        raise NotImplementedError(f"the peer has no model of {rule.rule!r}")


def _windows(units: list[Any], span: int, cut_short: bool = False) -> list[list[Any]]:
    starts = range(len(units) - (0 if cut_short else span - 1))
    return [units[start : start + span] for start in starts]
