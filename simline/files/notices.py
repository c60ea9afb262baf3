"""Names that other readers still import."""

from simline.support.notices import Notice, notify
from simline.support.wording import listed, quoted

__all__ = ["Doubt", "listed", "quoted", "warn_of_doubts"]


class Doubt(Notice):
    def __new__(cls, text: str) -> Notice:  # type: ignore[misc]
        return Notice(text, "warning")


def warn_of_doubts(notices: object) -> None:
    notify(*notices)  # type: ignore[misc]
