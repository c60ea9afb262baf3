"""The record of one conflict."""

from typing import NamedTuple


def size_in_words(rules: int, smallest: bool, by_counting: bool) -> str:
    """Return the sentence on whether fewer rules clash. One rule or a pair needs none."""
    if rules <= 2:
        return ""
    if not smallest:
        return " None of these rules can be left out, but another, smaller set may clash too."
    return " Counting shows no smaller set." if by_counting else " Any fewer rules can be kept."


class Conflict(NamedTuple):
    """Hard rules that cannot be kept together, none of which can be left out of the set."""

    rules: tuple[str, ...]  # their titles
    text: str  # whole sentences, which say whether it is proven
    remedies: tuple[str, ...]  # alternatives, such as "allow 1 in 2"
    proven: bool  # if not, a search merely found no sequence that keeps them
    smallest: bool = False  # fewer rules do not clash, by the same means: counting, or searching

    def __str__(self) -> str:
        if not self.remedies:
            return self.text
        *others, last = self.remedies
        advice = ", ".join([*others, f"or {last}"]) if others else last
        return f"{self.text} {advice[0].upper()}{advice[1:]}."
