"""How a message names an argument, so that each front can spell it for its own reader.

The library writes an argument as Python does, between backticks: `until=`, `dates='dmy'` or
`force=True`. The terminal shows these as --until, --dates dmy and --force, and the board shows the
label of its field.
"""

import re
from ast import literal_eval
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Spelling = Callable[[str, Any], str]  # (name, value or `None`) -> the words for one reader

_ARGUMENT = re.compile(r"`([a-z][a-z_]*)=([^`]*)`")
_SAFE_IN_A_SHELL = re.compile(r"[\w.,:=/+-]+")


def argument(name: str, value: Any = None) -> str:
    """Return an argument as a message names it. The value must be plain data."""
    written = "" if value is None else repr(value).replace("`", r"\x60")
    return f"`{name}={written}`"


def as_flag(name: str, value: Any = None) -> str:
    """Return an argument as it is typed in a terminal."""
    flag = "--" + name.replace("_", "-")
    if value is None or value is True:
        return flag
    if value is False:
        return f"--no-{flag[2:]}"
    pairs = value.items() if isinstance(value, Mapping) else ()
    words = [f"{key}={each}" for key, each in pairs] or [str(value)]
    return " ".join(f"{flag} {w if _SAFE_IN_A_SHELL.fullmatch(w) else _quoted(w)}" for w in words)


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=argument)


@contextmanager
def spelling(front: Spelling) -> Iterator[None]:
    """Let `spelled` write for this front within the block, also in the files that it writes."""
    token = _spelling.set(front)
    try:
        yield
    finally:
        _spelling.reset(token)


def spelled(message: object, front: Spelling | None = None) -> str:
    """Return a message with its arguments as a front spells them, by default the one that runs."""
    spell = front or _spelling.get()

    def respell(found: re.Match[str]) -> str:
        try:
            return spell(found[1], literal_eval(found[2]) if found[2] else None)
        except (ValueError, SyntaxError):  # the user's own text, which only looks like an argument
            return found[0]

    return _ARGUMENT.sub(respell, str(message))


def _quoted(word: str) -> str:
    """Return a word in quotation marks. Double ones work in every shell, that of Windows too."""
    return f"'{word}'" if '"' in word else f'"{word}"'
