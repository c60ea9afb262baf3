"""What a reader has to say about a file, beside what it read."""

from collections.abc import Iterable

from simline.support.notices import Notice, notify
from simline.support.wording import some


def Doubt(text: str) -> Notice:
    return Notice(text, "warning")


def doubt_of(remark: str, names: Iterable[str], advice: str = "", most: int = 6) -> list[str]:
    """One doubt that lists the names, or none if there are none."""
    texts = list(names)
    return [Doubt(f"{remark}: {listed(texts, most)}. {advice}".strip())] if texts else []


def warn_of_doubts(notices: Iterable[str]) -> None:
    notify(*notices)


def quoted(text: str, most: int = 60) -> str:
    """A cell's text as a message shows it."""
    return repr(text if len(text) <= most else f"{text[:most]}...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    return some(map(quoted, texts), most)
