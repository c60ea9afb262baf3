"""The record of one conflict."""

from typing import NamedTuple


class Conflict(NamedTuple):
    """Hard rules that cannot be kept together, none of which can be left out of the set."""

    rules: tuple[str, ...]  # their titles
    text: str  # whole sentences, which say whether it is proven
    remedies: tuple[str, ...]  # alternatives, such as "allow 1 in 2"
    proven: bool  # if not, a search merely found no sequence that keeps them

    def __str__(self) -> str:
        if not self.remedies:
            return self.text
        *others, last = self.remedies
        advice = ", ".join([*others, f"or {last}"]) if others else last
        return f"{self.text} {advice[0].upper()}{advice[1:]}."
