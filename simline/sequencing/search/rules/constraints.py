"""From the rules as they apply to a day, to the constraints and labels that the search prices."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.search.lanes import as_lanes
from simline.sequencing.search.linking import address_of, reference_to, signature_of
from simline.sequencing.search.moves import View
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.families import FAMILIES
from simline.sequencing.search.rules.state import (
    ANY,
    COLUMNS_A_ROW,
    CONSTRAINT,
    UNSEEN,
    Hints,
    RuleState,
    Scope,
    blank_totals,
)
from simline.support.ticks import Ints

_MOST_LISTED = 1024
_ANY_SCOPE = Scope(View(0, 0, 0, 0, 0, 0, 0, 1), 0, False, False, False, 0)


class ConstraintBuilder:
    """The constraints of some rules. Its *units* are the positions of a `RuleState`.

    With `for_moves`, the constraints also hold while moves reorder the units of one product.
    """

    def __init__(self, rules: Sequence[AppliedRule], current: Ints, for_moves: bool) -> None:
        self.today = 1 + max((len(applied.group_before) for applied in rules), default=0)
        self.end = self.today + len(current)
        self.current, self.for_moves = current, for_moves
        self._fields: list[dict[str, int]] = []
        self._columns: list[np.ndarray] = []
        self._block_starts: list[Ints] = []
        self._labels = [np.full(self.end + 1, UNSEEN, np.int32)] * 2
        for self._number, self._applied in enumerate(rules):
            if self._applied.first < self._applied.end:
                groups = self.along(self._applied.group[current], self._applied.group_before)
                self._labels += [groups, self._labels[0]]
                _BUILDERS[self._applied.rule.rule](self, self._applied)

        self.labels = np.array(self._labels)  # two rows for each rule, by units
        self.constraints = np.zeros(len(self._fields), CONSTRAINT)
        for constraint, fields in zip(self.constraints, self._fields, strict=True):
            for name, value in fields.items():
                constraint[name] = value

    def state(self, kind_of_unit: Ints, kept: int, lanes: int, hints: Hints) -> RuleState:
        """Return the state of the current sequence, whose counts have yet to be computed."""
        one_of_each = np.unique(kind_of_unit, return_index=True)[1]
        width = -(-len(self._columns) // COLUMNS_A_ROW) * COLUMNS_A_ROW
        steps = np.zeros((len(one_of_each), width), np.int32)
        for number, column in enumerate(self._columns):
            steps[:, number] = column[one_of_each]
        state = RuleState(
            self.constraints,
            kind_of_unit.copy(),
            np.ascontiguousarray(self.labels[:, one_of_each]),
            *blank_totals(len(kind_of_unit), width),
            as_lanes(steps.reshape(-1, COLUMNS_A_ROW), np.int32, COLUMNS_A_ROW),
            np.array(self._block_starts, np.int64).reshape(-1, self.end + 1),
            np.zeros(2 * len(kind_of_unit) * self.constraints["remembers"].any(), np.int64),
            np.zeros(
                (1 + self.constraints["penalty_row"].max(initial=0), self.end + 1), np.float32
            ),
            np.zeros((_MOST_LISTED, 4), np.int64),
            np.zeros(lanes, np.int64),
            self.today,
            self.today + kept,
            hints,
        )
        self.constraints["number"] = np.arange(len(self.constraints))
        signature = signature_of(0, reference_to(state), np.zeros(1, CONSTRAINT)[0], _ANY_SCOPE)
        for family in set(self.constraints["family"].tolist()):
            address = address_of(FAMILIES[family], signature)
            self.constraints["count_at"][self.constraints["family"] == family] = address
        return state

    def are_of(self, *chosen: Any) -> np.ndarray:
        """Return which constraints belong to one of these families."""
        return np.isin(self.constraints["family"], [FAMILIES.index(each) for each in chosen])

    @property
    def cover_the_day(self) -> np.ndarray:
        return (self.constraints["first"] <= self.today) & (self.constraints["end"] >= self.end)

    def add(self, family: Any, *columns: np.ndarray, **fields: int) -> None:
        """Add a constraint for the rule being built, with running totals of these columns."""
        applied = self._applied
        defaults = {
            "rule": self._number,
            "family": FAMILIES.index(family),
            "row": len(self._labels) - 2,
            "group": -1,
            "column": len(self._columns),
            "table": -1,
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
        self._block_starts += [boundaries.take(passed + side, mode="clip") for side in (-1, 0)]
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
        self._labels[-2:] = first, second


def _quota(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rule, today = applied.rule, builder.today
    limits = {"least": rule.count * (rule.rule != "at most"), "most": rule.count}
    if rule.rule == "at least":
        del limits["most"]
    if applied.span:
        end = today + applied.end + (applied.span - 1) * applied.to_tomorrow
        for group in range(applied.groups):
            builder.add(families.windows, group=group, end=end, span=applied.span, **limits)
    elif len(applied.blocks) > 1:
        boundaries = today + np.array(applied.blocks, np.int64)
        limits |= {
            "table": builder.add_blocks(boundaries),
            "first": boundaries[0],
            "end": boundaries[-1],
        }
        for group in range(applied.groups):
            builder.add(families.blocks, builder.groups == group, group=group, **limits)


def _never_after(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.set_labels(builder.groups, _others(builder, applied))
    builder.add(families.pairs)


def _all_before(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    groups, others = builder.groups, _others(builder, applied)
    builder.set_labels(groups, others)
    for group in range(applied.groups):
        builder.add(families.order, groups == group, (others == 0) & (groups != group))


def _within(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rows, held = builder.current, applied.group[builder.current] >= 0
    _add_ranges(builder, applied.earliest[rows] * held, np.where(held, applied.latest[rows], ANY))


def _stay(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rows, held, leeway = builder.current, _held(builder, applied), applied.rule.count
    now = np.arange(len(rows), dtype=np.int64)
    earliest, latest = (now - leeway) * held, np.where(held, now + leeway, ANY)
    if builder.for_moves:
        # A product's units are matched in order, so its free ones must not pass its held ones.
        first, last = (np.full(rows.max() + 1, side, np.int64) for side in (ANY, -ANY))
        np.minimum.at(first, rows[held], now[held])
        np.maximum.at(last, rows[held], now[held])
        earliest = np.where(now < first[rows], 0, np.minimum(now, last[rows]) - leeway)
        latest = np.where(now > last[rows], ANY, np.maximum(now, first[rows]) + leeway)
    _add_ranges(builder, earliest, latest)


def _keep_order(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    old = np.where(_held(builder, applied), np.arange(len(builder.current)), -1)
    builder.set_labels(builder.along(old), builder.along(old * 0))
    whole_day = {"first": builder.today, "end": builder.end}
    builder.add(families.keep_order, free=applied.rule.count, remembers=True, **whole_day)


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
    """Return labels that are 0 for the units of `other`."""
    return builder.along(applied.other[builder.current] - 1, applied.other_before - 1)


def _held(builder: ConstraintBuilder, applied: AppliedRule) -> np.ndarray:
    """Return which units of the current sequence are selected and lie in the rule's range."""
    now = np.arange(len(builder.current))
    return (applied.group[builder.current] >= 0) & (applied.first <= now) & (now < applied.end)


def _add_ranges(builder: ConstraintBuilder, earliest: Ints, latest: Ints) -> None:
    # Limits beyond the day are clipped, so that they tell no units apart.
    limits = np.maximum(earliest, 0), np.minimum(latest, len(latest) - 1)
    builder.set_labels(*(builder.along(limit + builder.today) for limit in limits))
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
