"""Headings as the user refers to them."""

from collections.abc import Mapping
from typing import Any

from simline.files.grids.cells import tidy


def plain_heading(text: str) -> str:
    """A heading on one line, however its cell wraps it."""
    return " ".join(text.split())


def matching(wanted: str, headings: list[str]) -> list[int]:
    """The headings that a user's word means: equal ones, or else equal but for case."""
    wanted, plain = plain_heading(tidy(wanted)), [plain_heading(text) for text in headings]
    return [at for at, text in enumerate(plain) if text == wanted] or [
        at for at, text in enumerate(plain) if text.casefold() == wanted.casefold()
    ]


def by_heading(given: Mapping[Any, Any] | None, headings: list[str]) -> dict[str, Any]:
    """The user's values under the headings' own spelling."""
    return {
        next((headings[at] for at in matching(str(name), headings)), str(name)): value
        for name, value in ({} if given is None else given).items()
    }
