"""The colours of the plots, the report and the board, and what each stands for."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.colors import CSS4_COLORS

from simline.scenario.stoppages import BREAKDOWN, BUFFER_EMPTY, BUFFER_FULL, OVERLOAD, STOPPAGE
from simline.schedule import Schedule
from simline.support.ticks import Ints

# From the colour-blind-safe sets of Okabe and Ito, and of Paul Tol. Red is kept for overloads.
COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#56B4E9",
    "#CC79A7",
    "#332288",
    "#DDCC77",
    "#882255",
    "#FFAABB",
)
BLUE, ORANGE, GREEN, SKY = COLOURS[:4]
BROWN = "#9C5A00"  # a dark orange, as `BLUE` is a dark `SKY`
RED = "#CC3311"
HELPED = "#EE9A86"  # an overload that a pool's worker takes over
INK = "#1F2933"
MUTED = "#5F6B7A"
PALE = "#9AA5B1"
GRID = "#DDE2E8"
PAPER = "#F3F5F8"

_MORE_COLOURS = ("#44AA99", "#999933", "#AA4499", "#663300", "#BBCC33", "#222222")
_CAUSES = {
    OVERLOAD: RED,
    BREAKDOWN: "#332288",
    STOPPAGE: "#CC79A7",
    BUFFER_FULL: ORANGE,
    BUFFER_EMPTY: SKY,
}
_USERS_CAUSES = (GREEN, "#882255", "#999933", "#663300", BLUE)
# Red paint must differ from the red that marks a violation.
_PAINTS = CSS4_COLORS | {"red": "#9E1B32", "blue": "#1F5FA8", "green": "#2E7D4F"}


class Colouring(NamedTuple):
    """Groups of operations, each with a label and a colour."""

    labels: list[str]
    colours: list[str]
    group: Ints  # per operation, which label and colour
    by_product: bool


def colouring(schedule: Schedule) -> Colouring:
    """Return the day's colours: by product, else by kind, else by the length of each job.

    All plots and the replay use this colouring, so they agree.
    """
    scenario, day = schedule.scenario, schedule.day
    built = np.flatnonzero(scenario.demand)

    def by_unit(labels: list[str], group: Ints, by_product: bool) -> Colouring:
        spread = np.broadcast_to(group[:, np.newaxis], day.work.shape)
        return Colouring(labels, list(COLOURS[: len(labels)]), spread, by_product)

    if len(built) <= len(COLOURS):
        return by_unit(scenario.names_of(built), np.searchsorted(built, day.rows), True)

    kinds, first, alike = np.unique(
        scenario.kind_of_row[built], return_index=True, return_counts=True
    )
    if len(kinds) <= len(COLOURS):
        names = scenario.names_of(built[first])
        labels = [f"like {n}" if count > 1 else n for n, count in zip(names, alike, strict=True)]
        return by_unit(labels, np.searchsorted(kinds, scenario.kind_of_row[day.rows]), False)

    # Dozens of colours cannot be told apart, and it is a run of long jobs that causes overloads.
    line = day.line
    long = day.work + line.walk > line.teams * line.cycle
    fits = "job fits a cycle" if (line.teams == 1).all() else "job fits its turn"
    return Colouring([fits, "longer job"], [SKY, ORANGE], long.view(np.int8), False)


def value_colours(columns: Iterable[Sequence[str]]) -> dict[str, str]:
    """Return a colour for each value of these columns.

    A column that holds only names of colours, such as the paint, is shown in those colours.
    """
    colour_of: dict[str, str] = {}
    palette = cycle(COLOURS + _MORE_COLOURS)
    for values in columns:
        are_paints = all(value.casefold() in _PAINTS for value in values)
        for value in sorted(set(values) - colour_of.keys(), key=lambda v: (len(v), v)):
            colour_of[value] = str(_PAINTS[value.casefold()]) if are_paints else next(palette)
    return colour_of


def halt_colours(schedule: Schedule) -> dict[str, str]:
    """Return a colour for each cause of the day's halts, with the user's own causes last."""
    causes = dict.fromkeys(schedule.belt_halts.cause.tolist())
    users = [cause for cause in causes if cause not in _CAUSES]
    usual = {cause: colour for cause, colour in _CAUSES.items() if cause in causes}
    return usual | dict(zip(users, cycle(_USERS_CAUSES)))
