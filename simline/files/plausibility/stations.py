"""Columns that were read as stations, but do not behave like them."""

from itertools import compress

import numpy as np

from simline.errors import Choice
from simline.files.options import Options
from simline.files.orders.periods import periods
from simline.files.table.shapes import outside_series
from simline.files.table.totals import columns_of_statistics, columns_of_sums
from simline.files.vocabulary import looks_like_station, mentions_demand
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.notices import notify, warn
from simline.support.ticks import Floats
from simline.support.wording import listed

_FAR = 4  # times the cycle time, or that share of it
_VERY_FAR = 10  # for a station that has a window of its own


def far_from_cycle(scenario: Scenario) -> str:
    """Return 'below' or 'above' if every time is far from the cycle time, or else ''."""
    times = scenario.times[scenario.times > 0]
    if 3 * scenario.times.max() < scenario.cycle_time:
        return "below"
    return "above" if times.min() > _FAR * scenario.cycle_time * scenario.teams.max() else ""


def check_stations(scenario: Scenario, work: Work, options: Options) -> None:
    """Warn once of each column that does not behave like a station."""
    names, times, cycle = scenario.stations, scenario.times, scenario.cycle_time * scenario.teams
    longest, shortest = times.max(axis=0), np.where(times > 0, times, np.inf).min(axis=0)
    free = np.array([work.tasks is None and name not in work.windowed for name in names])
    far = np.where(free, _FAR, _VERY_FAR)
    is_far = (longest > 0) & ((longest * far < cycle) | (shortest > far * cycle))
    are_days = np.isin(range(len(names)), periods(dict(enumerate(names))))
    are_counts = [scenario.is_order_list and mentions_demand(name) for name in names]
    are_marks = np.isin(times, (0, 1)).all(axis=0) & (longest == 1) & (cycle > 1.5)
    are_shares = np.isclose(times.sum(axis=0), 100) & (scenario.is_order_list and len(times) > 1)
    are_shares[1:] = False  # further along the line it is chance
    tests = {
        "they are headed like days or shifts": free & are_days,
        "one may be the demand": free & are_counts,
        "they are headed as percentages": free & ["%" in name for name in names],
        "they add up to 100, as shares do": free & are_shares & (not looks_like_station(names[0])),
        "they hold only 0 and 1": free & are_marks,
        "their values are far from the cycle time": is_far & (not far_from_cycle(scenario)),
        "they are the sums of their neighbours": free & columns_of_sums(scenario.time_ticks),
        "they follow from the other columns": free
        & columns_of_statistics(times, scenario.cycle_time),
        "they are not named like the others": free & outside_series(names),
        "they could count units": free & _lead_with_counts(times, longest / cycle),
    }
    demand = ", or --demand if it is that" if scenario.is_order_list or options.demand else ""
    doubted = np.array([name in work.vouched for name in names])
    for cause, holds in tests.items():
        new = holds & ~doubted
        remedy = f"Give --exclude for one that is none{demand}."
        remedy = remedy if (new & free).any() else "Check their units."
        if new.any():
            warn(
                f"Read as stations, though {cause}: {listed(compress(names, new))}. {remedy}",
                choices=[
                    Choice(f"{name!r} is no station", {"role": {name: "ignore"}})
                    for name in list(compress(names, new & free & (not work.times.grid.flipped)))[
                        :6
                    ]
                ],
            )
        doubted |= holds
    if (never_fits := (times > scenario.window).all(axis=0) & ~doubted).any():
        notify(f"No time fits the window at {listed(compress(names, never_fits))}.")


def _lead_with_counts(times: Floats, load: np.ndarray) -> np.ndarray:
    """Mark the first columns if they hold small whole numbers, unlike the others."""
    are_small = (load <= 0.5) & (load > 0) & (times[:200] % 1 == 0).all(axis=0)
    leading = np.logical_and.accumulate(are_small)
    return leading & (load[~leading].min(initial=1) > 0.75) & ~leading.all()
