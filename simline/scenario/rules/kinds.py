"""The kinds of rule: which columns of the table each reads, and how it is put in words."""

from typing import NamedTuple

LOST_WORK = "lost work"

COLUMNS = ("rule", "units", "count", "in", "from", "to", "other", "priority", "weight", "name")
ALWAYS_READ = ("rule", "priority", "weight", "name")

_RANGE = ("from", "to")


class Kind(NamedTuple):
    wording: str
    needs: tuple[str, ...]
    may_have: tuple[str, ...]


_WINDOW = ("count",), ("units", "in", *_RANGE)

KINDS = {
    "at most": Kind("{units}: at most {count} {window}", *_WINDOW),
    "at least": Kind("{units}: at least {count} {window}", *_WINDOW),
    "exactly": Kind("{units}: exactly {count} {window}", *_WINDOW),
    "longest run": Kind("{units}: runs of at most {count}", ("count",), ("units", *_RANGE)),
    "shortest run": Kind("{units}: runs of at least {count}", ("count",), ("units", *_RANGE)),
    "changes": Kind("{units} changes {beyond}", ("units",), ("count", *_RANGE)),
    "never after": Kind("{units} never after {other}", ("other",), ("units", *_RANGE)),
    "all before": Kind("{units} all before {other}", ("other",), ("units", *_RANGE)),
    "within": Kind("{units}:", (), ("units", *_RANGE)),
    "stay": Kind("{units}: moved by at most {count}", ("count",), ("units", *_RANGE)),
    "spread": Kind("{units}: spread evenly {leeway}", (), ("units", "count", *_RANGE)),
    LOST_WORK: Kind(LOST_WORK, (), ()),
}
