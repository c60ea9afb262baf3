"""Names the cell of a table to which an error is due."""

from collections.abc import Iterator
from contextlib import contextmanager

from simline.errors import InputError, Place


@contextmanager
def blaming(place: Place) -> Iterator[None]:
    """Put a place before any `InputError` that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError.at(place, str(error), error.choices).about(error.detail) from None
