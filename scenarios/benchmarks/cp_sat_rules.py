"""A peer: the plant's rules on OR-Tools' CP-SAT. Needs the extra `bench`. It ignores lost work.

The model is the usual one of car sequencing: a class of units per position, and from these a flag
per position for each selection. The levels are solved in turn. Each has only the classes that its
own and the earlier rules tell apart, and a complete hint from the best sequence so far.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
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
    """Its best sequence, if it found one. Building the models does not count against the limit.

    Broken hard rules are the first level, and may take all the time. Any other level but the last
    gets half of what is left.
    """
    rules = [applied for applied in scenario.applied_rules if applied.rule.weight]
    priorities = sorted({applied.rule.priority for applied in rules})
    rows, answered, failed = scenario.current_rows, False, False
    for priority in priorities:
        level = _Level(scenario, [a for a in rules if a.rule.priority <= priority], rows)
        if not level.violations:
            continue
        share = 1 if priority in (HARD, priorities[-1]) else 0.5
        found, spent = level.improved(seconds * share)
        rows = rows if found is None else found
        answered, failed = answered or found is not None, found is None
        if (seconds := seconds - spent) <= 0:
            break
    return None if failed and not answered else scenario.names_of(rows)


class _Level:
    """The last priority among these rules is sought, and the earlier ones may get no worse."""

    def __init__(self, scenario: Scenario, rules: Sequence[AppliedRule], rows: Ints) -> None:
        self._rules, self._rows = rules, rows
        traits = [applied.group for applied in rules] + [a.other for a in rules if a.rule.other]
        self._class_of = kinds_of(np.column_stack(traits))
        self._values: list[int] = []

        def noted(*terms: Any) -> int:
            self._values.append(int(max(0, *terms)))
            return self._values[-1]

        self._reached = _totals(rules, lambda chosen: chosen[rows].astype(int).tolist(), noted)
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

        for priority, total in _totals(self._rules, flags, excess).items():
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
        known: dict[bytes, list[Any]] = {}

        def flags(chosen: np.ndarray) -> list[Any]:
            if chosen.tobytes() not in known:
                classes = np.flatnonzero(chosen[example]).tolist()
                known[chosen.tobytes()] = made = [model.new_bool_var("") for _ in placed]
                for flag, position, row in zip(made, placed, self._rows.tolist(), strict=True):
                    model.add(flag == sum(position[at] for at in classes))
                    model.add_hint(flag, bool(chosen[row]))
                model.add(sum(made) == int(chosen[self._rows].sum()))
            return known[chosen.tobytes()]

        return placed, flags


def _totals(rules: Sequence[AppliedRule], flags: Flags, excess: Excess) -> dict[int, Any]:
    scale = coarsest_grid([applied.rule.weight for applied in rules])
    totals = dict.fromkeys((applied.rule.priority for applied in rules), 0)
    for applied in rules:
        weight = round(applied.rule.weight * scale)
        totals[applied.rule.priority] += weight * sum(_violations(applied, flags, excess))
    return totals


def _violations(applied: AppliedRule, flags: Flags, excess: Excess) -> Iterator[Any]:
    def seen(group: int) -> list[Any]:
        before = (applied.group_before == group).astype(int).tolist()
        return before + flags(applied.group == group)[applied.first : applied.end]

    rule, groups = applied.rule, range(applied.groups)
    if rule.rule in ("at most", "at least", "exactly"):
        signs = {"at most": [1], "at least": [-1], "exactly": [1, -1]}[rule.rule]
        for units in map(seen, groups):
            for window in _windows(units, rule.span, rule.each, applied.to_tomorrow):
                yield excess(*(sign * (sum(window) - rule.count) for sign in signs))
    elif rule.rule == "longest run":
        for units in map(seen, groups):
            for window in _windows(units, rule.count + 1):
                yield excess(sum(window) - rule.count)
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


def _windows(
    units: list[Any], span: int | None, each: bool = False, cut_short: bool = False
) -> list[list[Any]]:
    span = span or len(units) or 1
    starts = range(0, len(units) - (0 if cut_short else span - 1), span if each else 1)
    return [units[start : start + span] for start in starts]
