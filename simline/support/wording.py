"""Numbers and lists as every message, summary and plot writes them."""

from collections.abc import Iterable
from difflib import get_close_matches


def number(value: float, decimals: int = 6) -> str:
    """Return 3861.0 as 3,861 and 0.250 as 0.25."""
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def figure(value: float) -> str:
    """Return a number with no more digits than a reader wants, and never a false zero."""
    return number(value, 3 if abs(value) >= 0.1 else 6)


def roughly(value: float) -> str:
    """Return a mean with about four digits, since the rest is chance: 3,580, 61.62 or 0.125."""
    digits = len(str(int(abs(value))))
    return figure(value) if abs(value) < 1 else number(value, max(0, 4 - digits))


def percent(share: float) -> str:
    """Return a share as 54.3%. A half is rounded up, as people do."""
    return f"{share + 1e-12:.1%}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun: 1 unit, 1,260 units."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def some(items: Iterable[str], most: int = 6) -> str:
    """Return the first few items, and how many more there are."""
    listed = list(items)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def quoted(text: str, most: int = 60) -> str:
    """Return a cell's text as a message shows it: in quotation marks, and cut short."""
    return repr(text if len(text) <= most else f"{text[:most]}...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    """Return the first few texts in quotation marks, and how many more there are."""
    return some(map(quoted, texts), most)


def unknown(what: str, name: object, known: Iterable[str], most: int = 20) -> str:
    """Return the message for a name that is not among the known ones."""
    choices = list(known)
    close = get_close_matches(str(name), choices, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return f"unknown {what} {name!r}{hint}; choose from {some(choices, most)}"
