"""Columns that were read as stations, but do not behave like them."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from simline.files.notices import Doubt, listed
from simline.files.options import Options
from simline.files.plan.periods import periods
from simline.files.vocabulary import looks_like_station, mentions_demand
from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.ticks import Floats

_FAR = 4  # times the cycle time, or that share of it
_VERY_FAR = 10  # for a station that has a window of its own
_DIGITS = re.compile(r"\d+")


def is_far_below_cycle(scenario: Scenario) -> bool:
    return bool(3 * scenario.times.max() < scenario.cycle_time)


def false_stations(scenario: Scenario, work: Work, options: Options) -> Iterator[str]:
    """One doubt for each column that does not behave like a station."""
    names, times, cycle = scenario.stations, scenario.times, scenario.cycle_time * scenario.teams
    longest, shortest = times.max(axis=0), np.where(times > 0, times, np.inf).min(axis=0)
    free = np.array([name not in work.windowed for name in names])
    far = np.where(free, _FAR, _VERY_FAR)
    is_line_far = is_far_below_cycle(scenario)
    tests = {
        "they are headed like days or shifts": np.isin(
            range(len(names)), periods(dict(enumerate(names)))
        )
        & free,
        "one may be the demand": free
        & [scenario.is_order_list and mentions_demand(name) for name in names],
        "they hold only 0 and 1": free
        & np.isin(times, (0, 1)).all(axis=0)
        & (longest == 1)
        & (cycle > 1.5),
        "their values are far from the cycle time": (longest > 0)
        & (((longest * far < cycle) & (not is_line_far)) | (shortest > far * cycle)),
        "they are the sums of their neighbours": free & _are_sums(scenario.time_ticks),
        "they follow from the other columns": free & _are_figures(times, scenario.cycle_time),
        "they are not named like the others": free & _are_strangers(names),
        "they could count units": free & _lead_with_counts(times, cycle),
    }
    doubted = np.zeros(len(names), bool)
    for cause, holds in tests.items():
        if (new := holds & ~doubted).any():
            found = listed(np.array(names, dtype=object)[new])
            demand = (
                ", or --demand if it is that" if scenario.is_order_list or options.demand else ""
            )
            remedy = (
                f"Give --exclude for one that is none{demand}"
                if (new & free).any()
                else "Check their units"
            )
            yield Doubt(f"Read as stations, though {cause}: {found}. {remedy}.")
        doubted |= holds
    if (never_fits := (times > scenario.window).all(axis=0) & ~doubted).any():
        yield f"No time fits the window at {listed(np.array(names, dtype=object)[never_fits])}."


def _are_sums(ticks: np.ndarray) -> np.ndarray:
    """Whether each column is the sum of two or more that stand right before it, or right after."""
    sample = np.unique(ticks[:200], axis=0)
    found = np.zeros(ticks.shape[1], bool)
    if len(sample) < 2:
        return found
    for step in (1, -1):
        columns = sample[:, ::step]
        before = np.cumsum(columns, axis=1) - columns
        last_with = {sums.tobytes(): at for at, sums in enumerate(before.T)}
        starts = np.array(
            [last_with.get(sums.tobytes(), len(found)) for sums in (before - columns).T]
        )
        found |= (starts < np.arange(len(found)) - 1)[::step]
    return found


def _are_figures(times: Floats, cycle_time: float) -> np.ndarray:
    """Whether the first or last column is the cycle time, or the others' mean or maximum."""
    found, sample = np.zeros(times.shape[1], bool), np.unique(times[:200], axis=0)
    for column in (0, -1) if min(sample.shape) > 1 else ():
        others = np.delete(sample, column, axis=1)
        figures = (
            [cycle_time, others.mean(axis=1), others.max(axis=1)]
            if others.shape[1] > 1
            else [cycle_time]
        )
        found[column] = any(np.allclose(sample[:, column], figure, rtol=2e-3) for figure in figures)
    return found


def _lead_with_counts(times: Floats, cycle: Floats) -> np.ndarray:
    """Small whole numbers, in front of stations that are well loaded."""
    load = times.max(axis=0) / cycle
    are_small = (load <= 0.5) & (load > 0) & (times[:200] % 1 == 0).all(axis=0)
    leading = np.logical_and.accumulate(are_small)
    return leading & (load[~leading].min(initial=1) > 0.75) & ~leading.all()


def _are_strangers(names: tuple[str, ...]) -> np.ndarray:
    """Those without a number, at either end of a series such as S10, S20, S30."""
    numbered = np.array([bool(_DIGITS.search(name)) for name in names])
    stems = Counter(_DIGITS.sub("9", name) for name in names if _DIGITS.search(name))
    if max(stems.values(), default=0) < 2:
        return np.zeros(len(names), bool)
    leading, trailing = np.cumsum(numbered) == 0, np.cumsum(numbered[::-1])[::-1] == 0
    return leading | (trailing & (trailing.sum() < sum(map(looks_like_station, names))))
