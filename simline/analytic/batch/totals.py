"""What the batch evaluator adds up for each day: operations, halts, buffers and moved units."""

from typing import NamedTuple

import numpy as np

from simline.analytic.belts import BY_STOPPAGE, CAUSES, HaltTable
from simline.analytic.layout import Layout
from simline.scenario.day import Day
from simline.schedule.periods import PeriodSpans
from simline.support.compiling import helper, kernel
from simline.support.ticks import Floats, Ints


class Tally(NamedTuple):
    """What each day adds up to. Times are in ticks."""

    lost_work: Ints  # days by stations
    idle_time: Ints  # days by stations
    overloads: Ints  # days by stations
    blocked_time: Ints  # days by stations
    helped_work: Ints  # days by stations: the part of the lost work that utility workers took over
    stop_time: Ints  # per day
    unfinished_units: Ints  # per day

    @classmethod
    def blank(cls, days: int, stations: int) -> "Tally":
        return cls(*np.zeros((5, days, stations), np.int64), *np.zeros((2, days), np.int64))


class HaltGroups(NamedTuple):
    """The groups in which a line's halts are added up: one for each cause at each station."""

    numbers: dict[tuple[str, int], int]  # by cause and station, in the order of `CAUSES` first
    of_stoppage: Ints  # the group of each known stoppage
    buffers: int


def halt_groups(day: Day, may_halt: bool) -> HaltGroups:
    stations = range(len(day.scenario.stations) if may_halt else 0)
    numbers = {key: n for n, key in enumerate((cause, k) for cause in CAUSES for k in stations)}
    own = [numbers.setdefault((each.cause, each.station), len(numbers)) for each in day.stoppages]
    return HaltGroups(numbers, np.array(own, np.int64), int(np.count_nonzero(day.scenario.buffer)))


class HaltTally(NamedTuple):
    """What each day's halts and buffers add up to. Times are in ticks."""

    halts: Ints  # days by groups
    standing_time: Ints  # days by groups
    mean_content: Floats  # days by buffers
    max_content: Ints  # days by buffers
    launches: Ints  # days by units: when each enters the line; without units unless it is needed

    @classmethod
    def blank(cls, days: int, groups: HaltGroups, launches: int) -> "HaltTally":
        halts, time = np.zeros((2, days, len(groups.numbers)), np.int64)
        mean_content = np.zeros((days, groups.buffers))
        max_content = np.zeros((days, groups.buffers), np.int64)
        return cls(halts, time, mean_content, max_content, np.zeros((days, launches), np.int64))


@helper
def add_up_halts(
    layout: Layout, group_of_stoppage: Ints, halts: HaltTable, tally: HaltTally, day: int
) -> None:
    for section in range(len(halts.last_row)):
        for row in range(layout.first_row[section] + 1, halts.last_row[section] + 1):
            cause = halts.cause[row]
            if cause < BY_STOPPAGE:
                group = cause * len(layout.section) + halts.station[row]
            else:
                group = group_of_stoppage[cause - BY_STOPPAGE]
            tally.halts[day, group] += 1
            tally.standing_time[day, group] += halts.delay[row] - halts.delay[row - 1]

    for buffer in range(len(halts.into_buffer)):
        arrived, left = halts.into_buffer[buffer], halts.out_of_buffer[buffer]
        waited, gone, most = 0.0, 0, 0
        for unit in range(len(arrived)):
            waited += left[unit] - arrived[unit]
            while gone <= unit and left[gone] <= arrived[unit]:
                gone += 1
            most = max(most, unit + 1 - gone)
        tally.mean_content[day, buffer] = waited / max(1, left[-1] - arrived[0])
        tally.max_content[day, buffer] = most


def units_by_period(spans: PeriodSpans, launches: Ints, cycle: int) -> Ints:
    """Return the units launched in each period, by day. Without `launches`, no belt ever halts."""
    if not launches.shape[1]:
        return np.tile(spans.planned, (len(launches), 1))
    counts = np.tile(spans.recorded, (len(launches), 1))
    _count_launches(launches, spans.edges, int(spans.recorded.sum()), cycle, counts)
    return counts


@kernel
def _count_launches(launches: Ints, edges: Ints, past: int, cycle: int, counts: Ints) -> None:
    days, units = launches.shape
    for day in range(days):
        delay = launches[day, past - 1] - (past - 1) * cycle if past else 0
        unit = past
        for period in range(len(edges)):
            while unit < units and launches[day, unit] - delay < edges[period, 1]:
                counts[day, period] += launches[day, unit] - delay >= edges[period, 0]
                unit += 1


def unmoved_units(order: Ints) -> Ints:
    """Return, for each day's planned positions, how many units kept their order."""
    counts = np.zeros(len(order), np.int64)
    _longest_increasing(order, counts)
    return counts


@kernel
def _longest_increasing(order: Ints, lengths: Ints) -> None:
    least_ends = np.empty(order.shape[1], np.int64)  # of an increasing run of each length
    for day in range(len(order)):
        for position in order[day]:
            length = lengths[day]
            while length and least_ends[length - 1] > position:  # no more steps than its delay
                length -= 1
            least_ends[length] = position
            lengths[day] = max(lengths[day], length + 1)
