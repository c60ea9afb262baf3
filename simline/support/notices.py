"""Notices: what simline has to tell the user beside its answer.

Code that has something to say calls `notify` or `warn`. Code that shows it wraps the call in
`collecting()`. A warning that nobody collects becomes a `SimlineWarning`, and a note is dropped.
"""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from simline.errors import Choice, Place, SimlineWarning
from simline.support.wording import listed

Kind = Literal["note", "warning"]

_INSIDE = ("simline", "functools")  # a cached property is called through functools
_collected: ContextVar["list[Notice] | None"] = ContextVar("notices", default=None)


class Notice(str):
    """A sentence for the user. It is a string, with these attributes for programs.

    kind: "note" says what was done; "warning" says that something else may have been meant.
    place: the file, sheet and cell that it is about, if any.
    choices: the answers, if it is a question about how to read a table.
    topic: a fixed name by which code can find this notice, if any code needs to.
    """

    kind: Kind = "note"
    place: Place | None = None
    choices: tuple[Choice, ...] = ()
    topic: str = ""

    def __new__(
        cls,
        text: str,
        kind: Kind = "note",
        *,
        place: Place | None = None,
        choices: Iterable[Choice] = (),
        topic: str = "",
    ) -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind, notice.place, notice.choices, notice.topic = kind, place, (*choices,), topic
        return notice


@contextmanager
def collecting() -> Iterator[list[Notice]]:
    """Gather this thread's notices in a list, each once, in place of an outer collector."""
    notices: list[Notice] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)


def notify(*notices: str) -> None:
    """Hand notices to the collector. A plain string is a note."""
    collected = _collected.get()
    for text in notices:
        notice = text if isinstance(text, Notice) else Notice(text)
        if collected is None:
            if notice.kind == "warning":
                warnings.warn(notice, SimlineWarning, stacklevel=_depth_of_caller())
        elif notice not in collected:
            collected.append(notice)


def warn(
    text: str, *, place: Place | None = None, choices: Iterable[Choice] = (), topic: str = ""
) -> None:
    """Notify the user of something that they may have meant otherwise."""
    notify(Notice(text, "warning", place=place, choices=choices, topic=topic))


def warn_about(remark: str, names: Iterable[str], advice: str = "", most: int = 6) -> None:
    """Warn with a remark, a list of the names that it is about, and advice, if there are names."""
    if texts := list(names):
        warn(f"{remark}: {listed(texts, most)}. {advice}".strip())


def _depth_of_caller() -> int:
    """Return the `stacklevel` of the user's own line, the first outside this package."""
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _INSIDE:
        frame, depth = frame.f_back, depth + 1
    return depth
