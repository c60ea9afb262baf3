"""The records of a conflict and of its remedies."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from simline.scenario.rules.rule import Rule


def size_in_words(rules: int, smallest: bool, by_counting: bool) -> str:
    """Return the sentence on whether fewer rules clash. One rule or a pair needs none."""
    if rules <= 2:
        return ""
    if not smallest:
        return " None of these rules can be left out, but another, smaller set may clash too."
    return " Counting shows no smaller set." if by_counting else " Any fewer rules can be kept."


class RemedyChange(NamedTuple):
    """What a remedy does to a scenario: it defers some units, or it replaces one rule."""

    defer: tuple[tuple[str, int], ...] = ()  # rows of the order book, each with so many units
    rule: "Rule | None" = None  # one of `scenario.rules`
    # What takes its place. A range that a column gives is widened only for the orders that need
    # it: the first rule then exempts those, and a second one names them.
    becomes: "tuple[Rule, ...]" = ()


class Remedy(str):
    """Advice on a conflict, such as "allow 1 in 2". It is a string, with these attributes.

    change: the same as data, which `changing.changed_day` carries out.
    is_enough: whether a sequence was found that then keeps the conflict's rules. If not, the
        text says "at least".
    """

    change: RemedyChange = RemedyChange()
    is_enough: bool = False

    def __new__(cls, text: str, change: RemedyChange = change, is_enough: bool = False) -> "Remedy":
        remedy = super().__new__(cls, text)
        remedy.change, remedy.is_enough = change, is_enough
        return remedy


class Conflict(NamedTuple):
    """Hard rules that cannot be kept together, none of which can be left out of the set."""

    rules: tuple[str, ...]  # their titles
    text: str  # whole sentences, which say whether it is proven
    remedies: tuple[str, ...]  # alternatives; each is a `Remedy`, except in older pickles
    proven: bool  # if not, a search merely found no sequence that keeps them
    smallest: bool = False  # fewer rules do not clash, by the same means: counting, or searching

    def to_dict(self) -> dict[str, Any]:
        """Return plain data. `defer` lists all the orders that a remedy would defer."""
        changes = [each.change for each in self.remedies if isinstance(each, Remedy)]
        return self._asdict() | {
            "rules": list(self.rules),
            "remedies": list(map(str, self.remedies)),
            "defer": [
                {"order": order, "units": units} for each in changes for order, units in each.defer
            ],
        }

    def __str__(self) -> str:
        if not self.remedies:
            return self.text
        *others, last = self.remedies
        advice = ", ".join([*others, f"or {last}"]) if others else last
        return f"{self.text} {advice[0].upper()}{advice[1:]}."
