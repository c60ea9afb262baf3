"""What differs between an old plan and a new one."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simline.scenario.rules.moves import moved
from simline.support.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

KINDS = ("new", "held", "pinned", "moved", "dropped", "deferred")
NEW, HELD, PINNED, MOVED, DROPPED, DEFERRED = KINDS


class Change(NamedTuple):
    """One unit that has changed. Positions count from 1, and what does not exist is `None`."""

    order: str
    change: str  # one of KINDS
    old_position: int | None
    new_position: int | None
    old_launch_at: datetime | None
    new_launch_at: datetime | None


class Changes(NamedTuple):
    """The changed units, in the order of the new plan and then of the old one."""

    rows: tuple[Change, ...]
    others: tuple[str, ...] = ()  # what else is known to differ, such as "other rules"

    @property
    def moved(self) -> int:
        """The fewest other orders that must be taken out and put back to get the new plan."""
        return self.counts[MOVED]

    @property
    def counts(self) -> dict[str, int]:
        """The number of units of each kind of change."""
        found = Counter(row.change for row in self.rows)
        return {kind: found[kind] for kind in KINDS}

    @property
    def summary(self) -> str:
        """The counts in words, such as "12 held, 1 new; 12 other orders moved"."""
        if not self.rows:
            rest = f"the same sequence, but {', and '.join(self.others)}"
            return rest if self.others else "none: this is the old plan"
        unchanged = sum(r.change == HELD and r.old_position == r.new_position for r in self.rows)
        asides = {HELD: f" ({unchanged:,} in the same position)"} if unchanged else {}
        counts = ((kind, n) for kind, n in self.counts.items() if n and kind != MOVED)
        causes = [f"{n:,} {kind}{asides.get(kind, '')}" for kind, n in counts]
        others = counted(self.moved, "other order" if causes else "order")
        return "; ".join(filter(None, [", ".join(causes), f"{others} moved", *self.others]))

    def table(self) -> "DataFrame":
        """Return the rows of changes.csv. Without a calendar it has no columns of times."""
        import pandas as pd

        table = pd.DataFrame(list(self.rows), columns=list(Change._fields))
        table = table.astype({"old_position": "Int64", "new_position": "Int64"})
        if table[["old_launch_at", "new_launch_at"]].notna().to_numpy().any():
            return table
        return table.drop(columns=["old_launch_at", "new_launch_at"])


def changes_between(
    old: Sequence[str],
    new: Sequence[str],
    *,
    causes: Mapping[str, str],
    deferred: Collection[str] = (),
    times: tuple[np.ndarray | None, np.ndarray | None] = (None, None),
    launched: int = 0,
) -> Changes:
    """Return the changes. A row's n-th unit in one plan is its n-th in the other.

    causes: HELD or PINNED for the rows that do not count as moved.
    deferred: the rows in the backlog, whose missing units are not dropped.
    times: the launch times of the old plan and of the new one.
    """
    was = {unit: at for at, unit in enumerate(numbered(old))}
    now = {unit: at for at, unit in enumerate(numbered(new))}
    kinds = dict.fromkeys(now.keys() - was.keys(), NEW)
    for unit, at in was.items():
        name = unit[0]
        if unit not in now:
            kinds[unit] = DROPPED if name not in deferred else causes.get(name, DEFERRED)
        elif name in causes and at >= launched:
            kinds[unit] = causes[name]
    others = [unit for unit in now if unit not in kinds]
    kinds |= {others[at]: MOVED for at in moved(list(was), others)}

    def change(unit: tuple[str, int]) -> Change:
        places = was.get(unit), now.get(unit)
        old_at, new_at = (
            None if clock is None or at is None else clock[at].astype("datetime64[s]").item()
            for clock, at in zip(times, places, strict=True)
        )
        before, after = (None if at is None else at + 1 for at in places)
        return Change(unit[0], kinds[unit], before, after, old_at, new_at)

    return Changes(tuple(change(unit) for unit in now | was if unit in kinds))


def numbered(sequence: Sequence[str]) -> list[tuple[str, int]]:
    """Return each unit as its name and its number among those of that name."""
    seen: Counter[str] = Counter()
    units = []
    for name in sequence:
        seen[name] += 1
        units.append((name, seen[name]))
    return units
