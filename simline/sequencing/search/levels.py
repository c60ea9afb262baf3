"""From a problem, or from each level of a goal, to a phase of the search."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import kinds_of
from simline.sequencing.aim import Aim
from simline.sequencing.attempt import Attempt
from simline.sequencing.goal import Level, Pursuit
from simline.sequencing.search.buffers.packing import Buffers, pack
from simline.sequencing.search.losses import Loss
from simline.sequencing.search.phase import Climate, Phase
from simline.sequencing.search.proposals import Mix
from simline.sequencing.search.replay.pricing import Replay
from simline.sequencing.search.rules import guides
from simline.sequencing.search.rules.entries import Rulebook
from simline.sequencing.search.rules.ledger import BLOCKS
from simline.support.ticks import Floats, Ints

_FIRST_RATE, _LAST_RATE = 5e-4, 3e-7  # of uphill moves, over a stage
_LEVELLED = 0.4  # from this far into a stage, it is no hotter than the median station's usual push
_FINEST_WEIGHT = 64  # parts of a level's least weight
_STEEPEST = 3  # levels further back than this are held no more firmly
_WALL = 100  # so many usual steps of a level are worth the least step of the one before
_OF_A_VIOLATION = (0.15, 0.05)  # the first and the last temperature
_OF_A_REPLAY, _OF_A_MEAN = (0.12, 0.01), (0.03, 0.006)  # the same, in usual steps
_LEEWAY = 1.0

_WITH_RULES = Mix(35, 35, 10)
_WITH_PAINT = Mix(12, 45, 25, 15, at_batches=85, longest_block=8)
_TO_REPLAY = Mix(22, 38, 22, reach=40)


class Weights(NamedTuple):
    """Whole numbers that put one level, and those before it, on one scale."""

    rules: dict[int, int]
    loss: int
    unit: Fraction | None  # what 1 is at the level itself; `None` if its weights were rounded


def plain_phase(problem: Problem, attempt: Attempt) -> Phase:
    buffers, step, unavoidable = pack(problem)
    kind_of = kinds_of(buffers.push)
    lanes = _of_kinds(buffers, kind_of).in_lanes(len(buffers.room), attempt.settings.lanes)

    def floor() -> int:
        return max(0, attempt.bound - unavoidable) // step

    return Phase(kind_of, lanes, _thermostat(buffers.typical_pushes), floor, Mix())


def phase_of(pursuit: Pursuit, number: int) -> Phase:
    """The phase that seeks this level of the goal."""
    goal, kept = pursuit.goal, len(pursuit.goal.remainder.kept)
    levels, current = goal.levels[: number + 1], goal.remainder.current
    level, loss = levels[-1], next((each.loss for each in levels[::-1] if each.loss), None)
    weights = _weigh(levels, dearest=2**58 // (len(current) + 1) ** 2)

    book = Rulebook([goal.rules[rule] for rule in weights.rules], current)
    entries = book.entries
    entries["weight"] = entries["price"] = np.array([*weights.rules.values()])[entries["rule"]]
    entries["is_earlier"] = np.isin([*weights.rules], [*level.rules], invert=True)[entries["rule"]]
    entries = guides.paint_first(book, entries)

    rows = np.pad(current, (book.today, 1), "edge")  # any row will do for the units around the day
    stations = loss.buffers.scaled(weights.loss) if loss else Buffers.none(rows.max() + 1)
    sizes = _sizes(level, weights)
    by_units = stations._replace(push=stations.push[rows])
    buffers = guides.guided(book, entries, kept, by_units, math.ceil(sizes.mean()))
    at_stations = goal.remainder.scenario.kind_of_row[rows] * (loss is not None)
    kind_of_unit = kinds_of(np.vstack([book.marks, at_stations]).T)
    kind_of = kind_of_unit[book.today : -1]

    ledger = replay = None
    if len(book.entries):
        ledger = book.ledger(entries, kind_of_unit, kept, len(buffers.room))
    if loss and loss.line:
        line = loss.line(rows[np.unique(kind_of_unit, return_index=True)[1]])
        replay = Replay.of(line, kind_of, kept, weights.loss, int(loss.sizes.max()) * weights.loss)

    def floor() -> int:
        least = pursuit.bound[number] - (level.loss_weight * level.loss.base if level.loss else 0)
        return max(0, least // weights.unit) if weights.unit else 0

    counted = 0 if replay else len(stations.room)
    lanes = max(pursuit.settings.lanes, guides.LANES if ledger else 1)
    return Phase(
        kind_of,
        _of_kinds(buffers, kind_of_unit).in_lanes(counted, lanes),
        _climate(level, sizes, goal.aim),
        floor,
        _mix(entries, replay is not None),
        ledger,
        replay,
        loss_is_earlier=level.loss is None,
        leeway=_LEEWAY * float(sizes.max()),
    )


def _of_kinds(buffers: Buffers, kind_of: Ints) -> Buffers:
    return buffers._replace(push=buffers.push[np.unique(kind_of, return_index=True)[1]])


def _weigh(levels: Sequence[Level], dearest: int) -> Weights:
    """The least step at each earlier level costs more than a move is likely to gain at the next."""
    rules: dict[int, int] = {}
    loss, least, unit = 0, 1, None
    for back, level in enumerate(reversed(levels)):
        terms = [
            *level.rules.values(),
            *([level.loss_weight * level.loss.unit] if level.loss else []),
        ]
        ratios = [term / min(terms) for term in terms]
        if back == 0:
            parts = math.lcm(*(ratio.denominator for ratio in ratios))
            least = min(parts, _FINEST_WEIGHT)
            unit = min(terms) / parts if parts == least and max(ratios) * least <= dearest else None
        whole = [min(dearest, round(ratio * least)) for ratio in ratios]
        rules |= dict(zip(level.rules, whole, strict=False))
        if level.loss and not loss:
            loss = whole[-1]
        if back < _STEEPEST:
            usual = _sizes(level, Weights(rules, whole[-1], None))
            least = math.ceil(_WALL * usual.max())
    return Weights(rules, loss, unit)


def _sizes(level: Level, weights: Weights) -> Floats:
    """By how much one move typically changes a level."""
    loss: Loss | None = level.loss
    of_rules = [weights.rules[rule] for rule in level.rules]
    return np.concatenate([of_rules, loss.sizes * weights.loss if loss else []])


def _climate(level: Level, sizes: Floats, aim: Aim) -> Climate:
    """Violations and replayed losses come in steps of a known size, so they cool by the clock."""
    if level.loss is None:
        return Climate(_OF_A_VIOLATION[0] * sizes.max(), _OF_A_VIOLATION[1] * sizes.min())
    if level.loss.line is None:
        return _thermostat(sizes)
    hottest, coolest = _OF_A_MEAN if aim.varies else _OF_A_REPLAY
    return Climate(hottest * sizes.mean(), coolest * sizes.mean())


def _thermostat(sizes: Floats) -> Climate:
    # A few very heavy stations could hold the thermostat far too high for all the others.
    usual = np.sort(sizes)[(len(sizes) - 1) // 2]
    return Climate(sizes.mean(), usual, _LEVELLED, _FIRST_RATE, _LAST_RATE)


def _mix(entries: np.ndarray, replays: bool) -> Mix:
    if replays:
        return _TO_REPLAY._replace(at_batches=50 * bool(entries["price"][0]))
    if entries["price"][0]:
        return _WITH_PAINT
    if len(entries) == 1:  # the blank one
        return Mix()
    return _WITH_RULES._replace(trades=10 * bool((entries["family"] == BLOCKS).any()))
