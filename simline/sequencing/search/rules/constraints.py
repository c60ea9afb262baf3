"""From the rules as they apply to a day, to the constraints and labels that the search prices."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.search.lanes import as_lanes
from simline.sequencing.search.linking import address_of, reference_to, signature_of
from simline.sequencing.search.moves import AS_IT_IS
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.families import FAMILIES
from simline.sequencing.search.rules.state import (
    ANY,
    BEFORE,
    COLUMNS_A_ROW,
    CONSTRAINT,
    LISTED_VIOLATION,
    NONE,
    UNSEEN,
    Hints,
    RuleState,
    Scope,
    blank_totals,
)
from simline.support.ticks import Ints

_MOST_LISTED = 1024  # violations; a longer list keeps the last ones
_ANY_SCOPE = Scope(AS_IT_IS, BEFORE, whole_pieces=False, flips=False, shifts_middle=False, limit=0)


class ConstraintBuilder:
    """The constraints of some rules. Its *units* are the positions of a `RuleState`.

    With `for_moves`, the constraints also hold while moves reorder the units of one product.
    """

    def __init__(self, rules: Sequence[AppliedRule], current: Ints, for_moves: bool) -> None:
        self.current = current
        self.for_moves = for_moves
        self.today = 1 + max((len(applied.group_before) for applied in rules), default=0)
        self.end = self.today + len(current)
        self._fields: list[dict[str, int]] = []
        self._columns: list[np.ndarray] = []
        self._block_starts: list[Ints] = []
        blank = np.full(self.end + 1, UNSEEN, np.int32)
        self._labels = [blank, blank]
        for number, applied in enumerate(rules):
            if applied.first < applied.end:
                self._number = number
                self._applied = applied
                self._labels += [self.along(applied.group[current], applied.group_before), blank]
                _BUILDERS[applied.rule.rule](self, applied)

        self.labels = np.array(self._labels)  # two rows for each rule, by units
        self.constraints = np.zeros(len(self._fields), CONSTRAINT)
        for constraint, fields in zip(self.constraints, self._fields, strict=True):
            for name, value in fields.items():
                constraint[name] = value

    def state(self, kind_of_unit: Ints, kept: int, lanes: int, hints: Hints) -> RuleState:
        """Return the state of the current sequence, whose counts have yet to be computed."""
        constraints = self.constraints
        units = len(kind_of_unit)
        examples = np.unique(kind_of_unit, return_index=True)[1]
        width = math.ceil(len(self._columns) / COLUMNS_A_ROW) * COLUMNS_A_ROW
        steps = np.zeros((len(examples), width), np.int32)
        for number, column in enumerate(self._columns):
            steps[:, number] = column[examples]
        totals, total_rows = blank_totals(units, width)
        state = RuleState(
            constraints=constraints,
            kinds=kind_of_unit.copy(),
            labels=np.ascontiguousarray(self.labels[:, examples]),
            totals=totals,
            total_rows=total_rows,
            step_rows=as_lanes(steps.reshape(-1, COLUMNS_A_ROW), np.int32, COLUMNS_A_ROW),
            block_starts=np.array(self._block_starts, np.int64).reshape(-1, units),
            scratch=np.zeros(2 * units if constraints["remembers"].any() else 0, np.int64),
            penalties=np.zeros((1 + constraints["penalty_row"].max(initial=0), units), np.float32),
            listed=np.zeros(_MOST_LISTED, LISTED_VIOLATION),
            listed_so_far=np.zeros(1, np.int64),
            lane_rises=np.zeros(lanes, np.int64),
            today=self.today,
            origin=self.today + kept,
            hints=hints,
        )
        constraints["number"] = np.arange(len(constraints))
        signature = signature_of(0, reference_to(state), np.zeros(1, CONSTRAINT)[0], _ANY_SCOPE)
        for family in set(constraints["family"].tolist()):
            address = address_of(FAMILIES[family], signature)
            constraints["count_at"][constraints["family"] == family] = address
        return state

    def are_of(self, *chosen: Any) -> np.ndarray:
        """Return which constraints belong to one of these families."""
        return np.isin(self.constraints["family"], [FAMILIES.index(each) for each in chosen])

    @property
    def cover_the_day(self) -> np.ndarray:
        """Which constraints see all of today's positions."""
        return (self.constraints["first"] <= self.today) & (self.constraints["end"] >= self.end)

    def add(self, family: Any, *columns: np.ndarray, **fields: int) -> None:
        """Add a constraint for the rule being built, with running totals of these columns."""
        applied = self._applied
        defaults = {
            "rule": self._number,
            "family": FAMILIES.index(family),
            "row": len(self._labels) - 2,
            "group": NONE,
            "column": len(self._columns),
            "table": NONE,
            "first": self.today + applied.first - len(applied.group_before),
            "end": self.today + applied.end,
            "most": ANY,
            "exact_from": ANY,
        }
        self._fields.append(defaults | fields)
        self._columns += columns

    def add_blocks(self, boundaries: Ints) -> int:
        """Tabulate where the block at each position starts and ends, and return the first row."""
        passed = np.searchsorted(boundaries, np.arange(self.end + 1, dtype=np.int64), "right")
        starts = boundaries.take(passed - 1, mode="clip")
        ends = boundaries.take(passed, mode="clip")
        self._block_starts += [starts, ends]
        return len(self._block_starts) - 2

    def along(self, today: Ints, before: Ints | Sequence[int] = ()) -> np.ndarray:
        """Return a row of labels, from those of today's units and of the day before."""
        row = np.full(self.end + 1, UNSEEN, np.int32)
        row[self.today - len(before) : self.end] = np.concatenate([before, today])
        return row

    @property
    def groups(self) -> np.ndarray:
        """The first row of labels of the rule being built."""
        return self._labels[-2]

    def set_labels(self, first: np.ndarray, second: np.ndarray) -> None:
        """Replace both rows of labels of the rule being built."""
        self._labels[-2:] = first, second


def _quota(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rule = applied.rule
    least = 0 if rule.rule == "at most" else rule.count
    most = ANY if rule.rule == "at least" else rule.count
    if applied.span:
        end = builder.today + applied.end
        if applied.to_tomorrow:
            end += applied.span - 1
        for group in range(applied.groups):
            builder.add(
                families.windows, group=group, end=end, span=applied.span, least=least, most=most
            )
    elif len(applied.blocks) > 1:
        boundaries = builder.today + np.array(applied.blocks, np.int64)
        table = builder.add_blocks(boundaries)
        for group in range(applied.groups):
            builder.add(
                families.blocks,
                builder.groups == group,
                group=group,
                table=table,
                first=boundaries[0],
                end=boundaries[-1],
                least=least,
                most=most,
            )


def _never_after(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.set_labels(builder.groups, _others(builder, applied))
    builder.add(families.pairs)


def _all_before(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    groups = builder.groups
    others = _others(builder, applied)
    builder.set_labels(groups, others)
    for group in range(applied.groups):
        builder.add(families.order, groups == group, (others == 0) & (groups != group))


def _within(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rows = builder.current
    is_selected = applied.group[rows] >= 0
    earliest = np.where(is_selected, applied.earliest[rows], 0)
    latest = np.where(is_selected, applied.latest[rows], ANY)
    _add_ranges(builder, earliest, latest)


def _stay(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rows = builder.current
    is_held = _held(builder, applied)
    leeway = applied.rule.count
    now = np.arange(len(rows), dtype=np.int64)
    if builder.for_moves:
        # A product's units are matched in order, so its free ones must not pass its held ones.
        first_held = np.full(rows.max() + 1, ANY, np.int64)
        last_held = np.full(rows.max() + 1, -ANY, np.int64)
        np.minimum.at(first_held, rows[is_held], now[is_held])
        np.maximum.at(last_held, rows[is_held], now[is_held])
        earliest = np.where(now < first_held[rows], 0, np.minimum(now, last_held[rows]) - leeway)
        latest = np.where(now > last_held[rows], ANY, np.maximum(now, first_held[rows]) + leeway)
    else:
        earliest = np.where(is_held, now - leeway, 0)
        latest = np.where(is_held, now + leeway, ANY)
    _add_ranges(builder, earliest, latest)


def _keep_order(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    old_positions = np.where(_held(builder, applied), np.arange(len(builder.current)), -1)
    builder.set_labels(builder.along(old_positions), builder.along(np.zeros_like(old_positions)))
    builder.add(
        families.keep_order,
        first=builder.today,
        end=builder.end,
        free=applied.rule.count,
        remembers=True,
    )


def _spread(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    for group in range(applied.groups):
        column = builder.groups == group
        builder.add(
            families.spread, column, group=group, span=column.sum(), most=applied.rule.count
        )


def _counted(family: Any, field: str) -> Callable[[ConstraintBuilder, AppliedRule], None]:
    """Return the builder of a rule that is one constraint, with the rule's count in this field."""
    return lambda builder, applied: builder.add(family, **{field: applied.rule.count})


def _others(builder: ConstraintBuilder, applied: AppliedRule) -> np.ndarray:
    """Return labels that are 0 for the units of `other`, and -1 for the rest."""
    today = np.where(applied.other[builder.current], 0, -1)
    return builder.along(today, np.where(applied.other_before, 0, -1))


def _held(builder: ConstraintBuilder, applied: AppliedRule) -> np.ndarray:
    """Return which units of the current sequence are selected and lie in the rule's range."""
    now = np.arange(len(builder.current))
    return (applied.group[builder.current] >= 0) & (applied.first <= now) & (now < applied.end)


def _add_ranges(builder: ConstraintBuilder, earliest: Ints, latest: Ints) -> None:
    # Limits beyond the day are clipped, so that they tell no units apart.
    earliest = builder.today + np.maximum(earliest, 0)
    latest = builder.today + np.minimum(latest, len(latest) - 1)
    builder.set_labels(builder.along(earliest), builder.along(latest))
    builder.add(families.ranges, first=builder.today, end=builder.end)


_BUILDERS: dict[str, Callable[[ConstraintBuilder, AppliedRule], None]] = {
    "at most": _quota,
    "at least": _quota,
    "exactly": _quota,
    "longest run": _counted(families.runs, "most"),
    "shortest run": _counted(families.runs, "least"),
    "gap": _counted(families.gaps, "least"),
    "changes": _counted(families.changes, "free"),
    "never after": _never_after,
    "all before": _all_before,
    "within": _within,
    "stay": _stay,
    "keep order": _keep_order,
    "spread": _spread,
}
