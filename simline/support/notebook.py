"""The small HTML summaries that scenarios, plans and schedules show in a notebook."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from simline.support.wording import number

_MOST_ROWS = 25


def card(title: str, columns: Mapping[str, Iterable[Any]]) -> str:
    """Return HTML with a title over the first rows of a table."""
    rows = list(zip(*columns.values(), strict=True))
    body = _row("th", columns) + "".join(_row("td", row) for row in rows[:_MOST_ROWS])
    more = f"<p>… and {len(rows) - _MOST_ROWS:,} more</p>" if len(rows) > _MOST_ROWS else ""
    # The classes keep MathJax from reading users' dollar signs as formulas.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{escape(title)}</strong></p><table>{body}</table>{more}</div>"
    )


def _row(tag: str, cells: Iterable[Any]) -> str:
    texts = (cell if isinstance(cell, str) else number(cell, 3) for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"
