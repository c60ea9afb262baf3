"""From the rules as they apply today to the entries of a ledger."""

from collections.abc import Callable, Sequence

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.search.lanes import as_lanes, row_type
from simline.sequencing.search.rules import ledger as families
from simline.sequencing.search.rules.ledger import ENTRY, NOBODY, TRACKS_A_ROW, Ledger
from simline.support.ticks import Ints

ANY = 2**30  # more than any count or position


class Rulebook:
    """Rules for one day. Its *units* are the positions of a ledger in the current sequence."""

    def __init__(self, rules: Sequence[AppliedRule], current: Ints) -> None:
        self.today = 1 + max((len(applied.group_before) for applied in rules), default=0)
        self.end = self.today + len(current)
        self.current = current
        self._fields: list[dict[str, int]] = []
        self._tracks: list[np.ndarray] = []
        self._marks = [np.full(self.end + 1, NOBODY, np.int32)] * 2
        for self._number, self._applied in enumerate(rules):
            if self._applied.first < self._applied.end:
                self.mark(self._applied.group, self._applied.group_before)
                _WRITERS[self._applied.rule.rule](self, self._applied)

        self.marks = np.array(self._marks)  # two rows for each rule, by units
        self.entries = np.zeros(len(self._fields), ENTRY)
        for entry, fields in zip(self.entries, self._fields, strict=True):
            for name, value in fields.items():
                entry[name] = value

    def ledger(self, entries: np.ndarray, kind_of_unit: Ints, kept: int, lanes: int) -> Ledger:
        """With these of its entries, and the current sequence. It has yet to be surveyed."""
        one_of_each = np.unique(kind_of_unit, return_index=True)[1]
        width = -(-len(self._tracks) // TRACKS_A_ROW) * TRACKS_A_ROW
        steps = np.zeros((len(one_of_each), width), np.int32)
        for number, track in enumerate(self._tracks):
            steps[:, number] = track[one_of_each]
        counts = np.zeros((len(kind_of_unit), width), np.int32)
        return Ledger(
            entries,
            kind_of_unit.copy(),
            np.ascontiguousarray(self.marks[:, one_of_each]),
            counts,
            _in_rows(counts),
            as_lanes(steps.reshape(-1, TRACKS_A_ROW), np.int32, TRACKS_A_ROW),
            np.zeros(lanes, np.int64),
            self.today,
            self.today + kept,
        )

    def mark(self, of_rows: Ints, before: Ints) -> None:
        """Give the rule in hand its two rows of marks: these, and blanks."""
        self._marks += [self.along(of_rows[self.current], before), self._marks[0]]

    def along(self, today: Ints, before: Ints) -> np.ndarray:
        row = np.full(self.end + 1, NOBODY, np.int32)
        row[self.today - len(before) : self.end] = np.concatenate([before, today])
        return row

    def enter(self, family: int, *tracks: np.ndarray, **fields: int) -> None:
        """An entry for the rule in hand."""
        applied = self._applied
        self._fields.append(
            {
                "rule": self._number,
                "family": family,
                "row": len(self._marks) - 2,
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
        return self._marks[-2]

    def set_marks(self, first: np.ndarray, second: np.ndarray) -> None:
        self._marks[-2:] = first, second


def copy_of(ledger: Ledger, parts: int) -> Ledger:
    """For one of so many threads, which share what the rules still allow for free."""
    entries, counts = ledger.entries.copy(), ledger.counts.copy()
    entries["free"] -= np.maximum(0, entries["free"] - entries["tally"]) * (parts - 1) // parts
    return ledger._replace(
        entries=entries,
        kinds=ledger.kinds.copy(),
        counts=counts,
        count_rows=_in_rows(counts),
        lane_rises=ledger.lane_rises.copy(),
    )


def _in_rows(counts: np.ndarray) -> np.ndarray:
    return counts.reshape(-1).view(row_type(np.int32, TRACKS_A_ROW))


def _quota(book: Rulebook, applied: AppliedRule) -> None:
    rule = applied.rule
    least = 0 if rule.rule == "at most" else rule.count
    most = ANY if rule.rule == "at least" else rule.count
    span = rule.span or applied.end - applied.first
    for group in range(applied.groups):
        if rule.span is None or rule.each:
            book.enter(families.BLOCKS, book.groups == group, span=span, least=least, most=most)
        else:
            end = book.today + applied.end + (span - 1) * applied.to_tomorrow
            book.enter(families.WINDOWS, group=group, end=end, span=span, least=least, most=most)


def _longest_run(book: Rulebook, applied: AppliedRule) -> None:
    book.enter(families.RUNS, most=applied.rule.count)


def _shortest_run(book: Rulebook, applied: AppliedRule) -> None:
    book.enter(families.RUNS, least=applied.rule.count)


def _changes(book: Rulebook, applied: AppliedRule) -> None:
    book.enter(families.CHANGES, free=applied.rule.count)


def _never_after(book: Rulebook, applied: AppliedRule) -> None:
    book.set_marks(book.groups, _others(book, applied))
    book.enter(families.PAIRS)


def _all_before(book: Rulebook, applied: AppliedRule) -> None:
    others = _others(book, applied)
    book.set_marks(book.groups, others)
    for group in range(applied.groups):
        book.enter(families.ORDER, book.groups == group, (others == 0) & (book.groups != group))


def _within(book: Rulebook, applied: AppliedRule) -> None:
    rows = book.current
    _places(book, applied.group[rows] >= 0, applied.earliest[rows], applied.latest[rows])


def _stay(book: Rulebook, applied: AppliedRule) -> None:
    now = np.arange(len(book.current))
    held = (applied.group[book.current] >= 0) & (applied.first <= now) & (now < applied.end)
    _places(book, held, now - applied.rule.count, now + applied.rule.count)


def _spread(book: Rulebook, applied: AppliedRule) -> None:
    for group in range(applied.groups):
        track = book.groups == group
        book.enter(families.SPREAD, track, span=int(track.sum()), most=applied.rule.count)


def _others(book: Rulebook, applied: AppliedRule) -> np.ndarray:
    """0 for a unit of `other`."""
    return book.along(applied.other[book.current] - 1, applied.other_before - 1)


def _places(book: Rulebook, held: np.ndarray, earliest: Ints, latest: Ints) -> None:
    """Limits beyond the day are none, and so tell no units apart."""
    last = len(held) - 1
    earliest = np.where(held, np.maximum(earliest, 0), 0) + book.today
    latest = np.where(held, np.minimum(latest, last), last) + book.today
    book.set_marks(book.along(earliest, earliest[:0]), book.along(latest, latest[:0]))
    book.enter(families.PLACES, first=book.today, end=book.end)


_WRITERS: dict[str, Callable[[Rulebook, AppliedRule], None]] = {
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
