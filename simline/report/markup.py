"""HTML built so that text is escaped unless it is known to be markup."""

import re
from collections.abc import Iterable, Iterator
from html import escape, unescape

from simline.support.arguments import spelled


class Markup(str):
    """HTML that is safe to put into the page as it is."""


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(part) for part in parts))


def tag(name: str, *content: str, **attributes: str) -> Markup:
    """Return an element: `tag("p", "text", class_="note", data_key="cost")`.

    Empty attributes are left out.
    """
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    closing = "" if name in ("img", "input") else f"{join(content)}</{name}>"
    return Markup(f"<{name}{written}>{closing}")


def in_unit(unit: str) -> str:
    """Return the end of a heading, such as " (s)"."""
    return f" ({unit})" if unit else ""


def note(text: str) -> Markup:
    """Return a paragraph of small print, or nothing if there is no text."""
    return tag("p", text, class_="note") if text else Markup()


def sentences(texts: Iterable[str], name: str) -> Markup:
    """Return a box with a paragraph per text, or nothing if there are none."""
    paragraphs = [tag("p", *_with_code(spelled(text))) for text in texts]
    return tag("div", *paragraphs, id=name) if paragraphs else Markup()


def table(headings: Iterable[str], rows: Iterable[Iterable[str]], kind: str = "") -> Markup:
    """Return a table in a box that scrolls. `kind` is the box's CSS class."""
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_=f"scrolls {kind}".strip(), tabindex="0")


def text_of(content: str) -> str:
    """Return what a reader sees of text or markup."""
    return unescape(re.sub("<[^>]*>", "", content)) if isinstance(content, Markup) else content


def _with_code(text: str) -> Iterator[str]:
    """Split a notice at its commands, which stand between backticks as in the terminal."""
    for place, piece in enumerate(re.split(r"`([^`]+)`", text)):
        yield tag("code", piece) if place % 2 else piece
