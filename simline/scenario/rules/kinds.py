"""The kinds of rule: which columns of the table each reads, and how it is put in words."""

from typing import NamedTuple

LOST_WORK = "lost work"
END = "end"  # under `at`: the place past the last station
QUOTAS = ("at most", "at least", "exactly")

COLUMNS = (
    "rule",
    "units",
    "count",
    "in",
    "from",
    "to",
    "at",
    "other",
    "priority",
    "weight",
    "name",
)
ALWAYS_READ = ("rule", "priority", "weight", "name")

_RANGE = ("from", "to", "at")


class Kind(NamedTuple):
    """One kind of rule."""

    wording: str
    needs: tuple[str, ...]  # the columns that must be filled
    may_have: tuple[str, ...]
    looks_back: bool = False  # whether the day before bears on it


_QUOTA = ("count",), ("units", "in", *_RANGE)
_COUNT = ("count",), ("units", *_RANGE)
_OTHER = ("other",), ("units", *_RANGE)
_FREE_COUNT = (), ("units", "count", *_RANGE)

KINDS = {
    "at most": Kind("{units}: at most {count} {window}", *_QUOTA),
    "at least": Kind("{units}: at least {count} {window}", *_QUOTA),
    "exactly": Kind("{units}: exactly {count} {window}", *_QUOTA),
    "longest run": Kind("{units}: runs of at most {count}", *_COUNT, looks_back=True),
    "shortest run": Kind("{units}: runs of at least {count}", *_COUNT, looks_back=True),
    "gap": Kind("{units}: gaps of at least {count}", *_COUNT, looks_back=True),
    "changes": Kind("{units} changes {beyond}", ("units",), ("count", *_RANGE), looks_back=True),
    "never after": Kind("{units} never after {other}", *_OTHER, looks_back=True),
    "all before": Kind("{units} all before {other}", *_OTHER),
    "within": Kind("{units}:", (), ("units", *_RANGE)),
    "stay": Kind("{units}: moved by at most {count}", *_COUNT),
    "keep order": Kind("{units}: in the current order{except_for}", *_FREE_COUNT),
    "spread": Kind("{units}: spread evenly {leeway}", *_FREE_COUNT),
    LOST_WORK: Kind(LOST_WORK, (), ()),
}
