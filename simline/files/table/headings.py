"""Finding the columns and rows that the user names in an option."""

from collections.abc import Collection, Mapping
from typing import Any

from simline.errors import InputError
from simline.files.grids.cells import tidy
from simline.files.grids.grid import Grid
from simline.support.notices import notify
from simline.support.wording import listed, unknown

_LABELS = 3  # the columns in which a row's name is looked for


def plain_heading(text: str) -> str:
    """Return a heading on one line, however its cell wraps it."""
    return " ".join(text.split())


def matching(wanted: str, headings: list[str]) -> list[int]:
    """Return the places of the headings that equal `wanted`, exactly or else but for case."""
    wanted, plain = plain_heading(tidy(wanted)), [plain_heading(text) for text in headings]
    return [at for at, text in enumerate(plain) if text == wanted] or [
        at for at, text in enumerate(plain) if text.casefold() == wanted.casefold()
    ]


def by_heading(given: Mapping[Any, Any] | None, headings: list[str]) -> dict[str, Any]:
    """Return the user's values with their keys spelled as the headings are."""
    return {
        next((headings[at] for at in matching(str(name), headings)), str(name)): value
        for name, value in ({} if given is None else given).items()
    }


def excluded(table: Grid, names: Collection[str], book: Grid | None) -> tuple[set[int], set[int]]:
    """Return the columns that `names` leave out, and the rows for names that head none."""
    if not names:
        return set(), set()
    headings = table.headings
    labels = [table.texts(slice(None), at) for at in range(table.width)[:_LABELS]]
    elsewhere = [] if book is None else book.headings + book.texts(slice(None), 0)

    def rows_of(name: str) -> list[int]:
        return next(filter(None, (matching(name, texts) for texts in labels)), [])

    def is_known(name: str) -> bool:
        return bool(matching(name, headings) or rows_of(name) or matching(name, elsewhere))

    columns, rows = set[int](), set[int]()
    for given in names:
        for name in [given] if is_known(given) else given.split(","):
            if not is_known(name):
                known = filter(None, headings + labels[0][1:] * table.flipped)
                cause = f"cannot exclude {unknown('column', name, known)}"
                raise InputError.at(table.origin, cause)
            columns.update(found := matching(name, headings))
            rows.update(() if found else rows_of(name))
    notify(f"Left aside as asked: {listed(names, 12)}.")
    return columns, rows
