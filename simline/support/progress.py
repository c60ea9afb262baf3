"""How a long job tells of its steps."""

from collections.abc import Callable

Progress = Callable[[str, float, float], None]  # (doing, done, total)


def silently(doing: str, done: float, total: float) -> None:
    """Ignore a report of progress."""
