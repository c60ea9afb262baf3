"""What a reader has to say about a file, beside what it read."""

import warnings
from collections.abc import Iterable

from simline.errors import SimlineWarning
from simline.support.wording import some


class Doubt(str):
    """A notice of something that the user may have meant otherwise."""


def doubt_of(remark: str, names: Iterable[str], advice: str = "", most: int = 6) -> list[str]:
    """One doubt that lists the names, or none if there are none."""
    texts = list(names)
    return [Doubt(f"{remark}: {listed(texts, most)}. {advice}".strip())] if texts else []


def warn_of_doubts(notices: Iterable[str]) -> None:
    for notice in notices:
        if isinstance(notice, Doubt):
            warnings.warn(notice, SimlineWarning, stacklevel=3)


def quoted(text: str, most: int = 60) -> str:
    """A cell's text as a message shows it."""
    return repr(text if len(text) <= most else f"{text[:most]}...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    return some(map(quoted, texts), most)
