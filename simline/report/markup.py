"""HTML built so that text is escaped unless it is known to be markup."""

from collections.abc import Iterable
from html import escape


class Markup(str):
    """HTML that is safe to put into the page as it is."""


def join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(part) for part in parts))


def tag(name: str, *content: str, **attributes: str) -> Markup:
    """`tag("p", "text", class_="note", data_key="cost")`. Empty attributes are left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    closing = "" if name == "img" else f"{join(content)}</{name}>"
    return Markup(f"<{name}{written}>{closing}")


def note(text: str) -> Markup:
    """Small print, or nothing if there is no text."""
    return tag("p", text, class_="note") if text else Markup()
