"""What colour means: the product, or the kind, or on a line with too many of both, the load."""

from typing import NamedTuple

import numpy as np

from simline.plots.style import COLOURS, ORANGE, SKY
from simline.schedule import Schedule
from simline.support.ticks import Ints


class Colouring(NamedTuple):
    labels: list[str]
    colours: tuple[str, ...]
    group: Ints  # per operation, which label and colour
    by_product: bool


def colouring(schedule: Schedule) -> Colouring:
    """One colouring for the whole day, so that all plots and the replay agree."""
    scenario, day = schedule.scenario, schedule.day
    built = np.flatnonzero(scenario.demand)

    def by_unit(labels: list[str], group: Ints, by_product: bool) -> Colouring:
        spread = np.broadcast_to(group[:, np.newaxis], day.work.shape)
        return Colouring(labels, COLOURS[: len(labels)], spread, by_product)

    if len(built) <= len(COLOURS):
        return by_unit(scenario.names_of(built), np.searchsorted(built, day.rows), True)

    kinds, first, alike = np.unique(
        scenario.kind_of_row[built], return_index=True, return_counts=True
    )
    if len(kinds) <= len(COLOURS):
        names = scenario.names_of(built[first])
        labels = [f"like {n}" if count > 1 else n for n, count in zip(names, alike, strict=True)]
        return by_unit(labels, np.searchsorted(kinds, scenario.kind_of_row[day.rows]), False)

    # No eye tells dozens of colours apart. What explains an overload is the run of long jobs.
    line = day.line
    long = day.work + line.walk > line.teams * line.cycle
    fits = "job fits a cycle" if (line.teams == 1).all() else "job fits its turn"
    return Colouring([fits, "longer job"], (SKY, ORANGE), long.view(np.int8), False)
