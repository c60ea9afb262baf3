"""From the rules as they apply today to the entries of a ledger."""

from collections.abc import Callable, Sequence

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.search.lanes import as_lanes, row_type
from simline.sequencing.search.rules import state as families
from simline.sequencing.search.rules.state import (
    CONSTRAINT,
    TRACKS_A_ROW,
    UNSEEN,
    RuleState,
)
from simline.support.ticks import Ints

ANY = 2**30  # more than any count or position


class ConstraintBuilder:
    """Rules for one day. Its *units* are the positions of a ledger in the current sequence."""

    def __init__(self, applied_rules: Sequence[AppliedRule], current: Ints) -> None:
        self.today = 1 + max((len(applied.group_before) for applied in applied_rules), default=0)
        self.end = self.today + len(current)
        self.current = current
        self._fields: list[dict[str, int]] = []
        self._tracks: list[np.ndarray] = []
        self._labels = [np.full(self.end + 1, UNSEEN, np.int32)] * 2
        for self._number, self._applied in enumerate(applied_rules):
            if self._applied.first < self._applied.end:
                self.label(self._applied.group, self._applied.group_before)
                _WRITERS[self._applied.rule.rule](self, self._applied)

        self.labels = np.array(self._labels)  # two rows for each rule, by units
        self.constraints = np.zeros(len(self._fields), CONSTRAINT)
        for constraint, fields in zip(self.constraints, self._fields, strict=True):
            for name, value in fields.items():
                constraint[name] = value

    def state(
        self, constraints: np.ndarray, kind_of_unit: Ints, kept: int, lanes: int
    ) -> RuleState:
        """With these of its entries, and the current sequence. It has yet to be surveyed."""
        one_of_each = np.unique(kind_of_unit, return_index=True)[1]
        width = -(-len(self._tracks) // TRACKS_A_ROW) * TRACKS_A_ROW
        steps = np.zeros((len(one_of_each), width), np.int32)
        for number, track in enumerate(self._tracks):
            steps[:, number] = track[one_of_each]
        counts = np.zeros((len(kind_of_unit), width), np.int32)
        return RuleState(
            constraints,
            kind_of_unit.copy(),
            np.ascontiguousarray(self.labels[:, one_of_each]),
            counts,
            _in_rows(counts),
            as_lanes(steps.reshape(-1, TRACKS_A_ROW), np.int32, TRACKS_A_ROW),
            np.zeros(lanes, np.int64),
            self.today,
            self.today + kept,
        )

    def label(self, of_rows: Ints, before: Ints) -> None:
        """Give the rule in hand its two rows of marks: these, and blanks."""
        self._labels += [self.along(of_rows[self.current], before), self._labels[0]]

    def along(self, today: Ints, before: Ints) -> np.ndarray:
        row = np.full(self.end + 1, UNSEEN, np.int32)
        row[self.today - len(before) : self.end] = np.concatenate([before, today])
        return row

    def add(self, family: int, *tracks: np.ndarray, **fields: int) -> None:
        """An entry for the rule in hand."""
        applied = self._applied
        self._fields.append(
            {
                "rule": self._number,
                "family": family,
                "row": len(self._labels) - 2,
                "track": len(self._tracks),
                "first": self.today + applied.first - len(applied.group_before),
                "end": self.today + applied.end,
                "most": ANY,
                "sure_from": ANY,
            }
            | fields
        )
        self._tracks += tracks

    @property
    def groups(self) -> np.ndarray:
        """The first row of marks of the rule in hand."""
        return self._labels[-2]

    def set_labels(self, first: np.ndarray, second: np.ndarray) -> None:
        self._labels[-2:] = first, second


def copy_of(rules: RuleState, parts: int) -> RuleState:
    """For one of so many threads, which share what the rules still allow for free."""
    constraints, counts = rules.constraints.copy(), rules.counts.copy()
    constraints["free"] -= (
        np.maximum(0, constraints["free"] - constraints["tally"]) * (parts - 1) // parts
    )
    return rules._replace(
        constraints=constraints,
        kinds=rules.kinds.copy(),
        counts=counts,
        count_rows=_in_rows(counts),
        lane_rises=rules.lane_rises.copy(),
    )


def _in_rows(counts: np.ndarray) -> np.ndarray:
    return counts.reshape(-1).view(row_type(np.int32, TRACKS_A_ROW))


def _quota(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rule = applied.rule
    least = 0 if rule.rule == "at most" else rule.count
    most = ANY if rule.rule == "at least" else rule.count
    span = rule.span or applied.end - applied.first
    for group in range(applied.groups):
        if rule.span is None or rule.each:
            builder.add(families.BLOCKS, builder.groups == group, span=span, least=least, most=most)
        else:
            end = builder.today + applied.end + (span - 1) * applied.to_tomorrow
            builder.add(families.WINDOWS, group=group, end=end, span=span, least=least, most=most)


def _longest_run(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.add(families.RUNS, most=applied.rule.count)


def _shortest_run(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.add(families.RUNS, least=applied.rule.count)


def _changes(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.add(families.CHANGES, free=applied.rule.count)


def _never_after(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    builder.set_labels(builder.groups, _others(builder, applied))
    builder.add(families.PAIRS)


def _all_before(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    others = _others(builder, applied)
    builder.set_labels(builder.groups, others)
    for group in range(applied.groups):
        builder.add(
            families.ORDER, builder.groups == group, (others == 0) & (builder.groups != group)
        )


def _within(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    rows = builder.current
    _places(builder, applied.group[rows] >= 0, applied.earliest[rows], applied.latest[rows])


def _stay(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    now = np.arange(len(builder.current))
    held = (applied.group[builder.current] >= 0) & (applied.first <= now) & (now < applied.end)
    _places(builder, held, now - applied.rule.count, now + applied.rule.count)


def _spread(builder: ConstraintBuilder, applied: AppliedRule) -> None:
    for group in range(applied.groups):
        track = builder.groups == group
        builder.add(families.SPREAD, track, span=int(track.sum()), most=applied.rule.count)


def _others(builder: ConstraintBuilder, applied: AppliedRule) -> np.ndarray:
    """0 for a unit of `other`."""
    return builder.along(applied.other[builder.current] - 1, applied.other_before - 1)


def _places(builder: ConstraintBuilder, held: np.ndarray, earliest: Ints, latest: Ints) -> None:
    """Limits beyond the day are none, and so tell no units apart."""
    last = len(held) - 1
    earliest = np.where(held, np.maximum(earliest, 0), 0) + builder.today
    latest = np.where(held, np.minimum(latest, last), last) + builder.today
    builder.set_labels(builder.along(earliest, earliest[:0]), builder.along(latest, latest[:0]))
    builder.add(families.PLACES, first=builder.today, end=builder.end)


_WRITERS: dict[str, Callable[[ConstraintBuilder, AppliedRule], None]] = {
    "at most": _quota,
    "at least": _quota,
    "exactly": _quota,
    "longest run": _longest_run,
    "shortest run": _shortest_run,
    "changes": _changes,
    "never after": _never_after,
    "all before": _all_before,
    "within": _within,
    "stay": _stay,
    "spread": _spread,
}
