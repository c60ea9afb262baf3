"""The search box: the orders that a selection, or a part of a name or a value, finds."""

from simline.board.situation import Situation, orders_selected
from simline.board.views import words
from simline.board.views.words import Data
from simline.errors import InputError
from simline.scenario import Scenario
from simline.support.wording import counted, some

_SIGNS = frozenset("=<>≤≥&|")


def found(situation: Situation, text: str) -> Data:
    """Return the names that were found, and a note on those that the list cannot show."""
    try:
        # The plan has launched orders that the book lacks, and the book has the backlog.
        names = {*_matching(situation.book, text), *_matching(situation.scenario, text, False)}
    except InputError as error:
        note = f"This search is not understood: {words.for_the_page(error)}"
        return {"names": [], "note": note, "bad": True}
    backlog = [
        f"{row.order} ({row.reason})" for row in situation.replanning.backlog if row.order in names
    ]
    dropped = [name for name in situation.dropped if text.casefold() in name.casefold()]
    notes = [
        f"{counted(len(orders), 'order')} {where}: {some(orders, 3)}."
        for orders, where in ((backlog, "in the backlog"), (dropped, "dropped"))
        if orders
    ]
    return {"names": sorted(names), "note": " ".join(notes), "bad": False}


def _matching(scenario: Scenario, text: str, must_understand: bool = True) -> list[str]:
    """Return what a text selects. Plain words that name no column may stand anywhere in a row."""
    try:
        return orders_selected(scenario, text)
    except InputError:
        if not _SIGNS.isdisjoint(text) and must_understand:
            raise
    wanted = text.casefold().split()
    rows = zip(scenario.products, *scenario.details.values(), strict=True)
    return [row[0] for row in rows if all(map("\n".join(row).casefold().__contains__, wanted))]
