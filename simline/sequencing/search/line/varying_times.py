"""An estimate of the mean cost where times vary, under `abandon` or `skip`.

Each offset is taken to be normal, and its mean and variance are carried along. A state holds the
means for the next units, then the variances. Times are counted in their usual spread, so that one
tolerance suits all lines.
"""

import math
from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.lanes import (
    Lanes,
    greater,
    if_positive,
    lesser,
    load,
    positive,
    root,
    same,
    total,
    upstream,
)
from simline.sequencing.search.line.rows import (
    ModelStart,
    first_offsets,
    in_rows,
    pitches,
    take_turns,
    turns,
)
from simline.sequencing.search.moves import MoveView, source
from simline.sequencing.search.parameters import BLOCKING_PASSES, REJOIN_TOLERANCE
from simline.support.compiling import helper
from simline.support.ticks import Floats, Ints

_WIDTH = 8  # stations in a row of lanes
# The tables in `stations`. A job that is finished by `clear` leaves no offset.
_WINDOW, _CLEAR, _ROUND, _PITCH, _WEIGHT = range(5)
_LEAST_VARIANCE = 1e-6  # so that no division is by 0
_DEAREST_STEP = 2**29  # what one lane of 32 bits is allowed to sum up to
_FINEST_COST = 2**12  # parts of a usual spread at a usual weight
_TAIL = 4.5  # standard deviations, beyond which a normal is taken to have no mass


def _fit_tail(at: Floats, values: list[float]) -> tuple[float, ...]:
    """Return a polynomial of powers 4 to 8 in the distance from the tail's end."""
    powers = (1 - at[:, np.newaxis] / _TAIL) ** np.arange(4, 9)
    return tuple(np.linalg.lstsq(powers, values, rcond=None)[0].tolist())


_AT = np.linspace(0, _TAIL, 200)
_CHANCES = [math.erfc(z / math.sqrt(2)) / 2 for z in _AT]
_CHANCE = _fit_tail(_AT, _CHANCES)
_EXCESS = _fit_tail(_AT, list(np.exp(-(_AT**2) / 2) / math.sqrt(2 * math.pi) - _AT * _CHANCES))


class NormalOffsets(NamedTuple):
    """The line's data, in rows of lanes."""

    times: np.ndarray  # by kinds
    variances: np.ndarray  # by kinds
    stations: np.ndarray
    turns: np.ndarray
    first: np.ndarray  # the state before the first unit
    rows: int  # that hold one value per station
    skips: bool
    overlaps: bool
    cost_unit: float  # in weighted ticks

    @classmethod
    def of(
        cls, line: Line, times: Floats, weight: Ints, cv: Floats, skips: bool
    ) -> "NormalOffsets":
        spreads = times * cv
        usual = max(spreads[spreads > 0].mean() if spreads.any() else 0, line.cycle / 1000)
        dearest = float(weight @ (times + 3 * spreads).max(axis=0))
        cost_unit = max(usual * weight.mean() / _FINEST_COST, dearest / _DEAREST_STEP) or 1.0
        rounds = line.teams * line.cycle
        lengths = [line.window, np.minimum(rounds - line.walk, line.window), rounds, pitches(line)]
        first = first_offsets(line) / usual
        stations = np.vstack([np.array(lengths) / usual, weight * usual / cost_unit])
        means = in_rows(times / usual, np.float32, _WIDTH)
        variances = in_rows((spreads / usual) ** 2, np.float32, _WIDTH)
        variances["lanes"] += _LEAST_VARIANCE  # in the spare lanes too
        return cls(
            times=means,
            variances=variances,
            stations=in_rows(stations, np.float32, _WIDTH),
            turns=in_rows(turns(line), np.float32, _WIDTH),
            first=in_rows(np.vstack([first, np.zeros_like(first)]), np.float32, _WIDTH),
            rows=len(means) // len(times),
            skips=skips,
            overlaps=bool(line.overlap.any()),
            cost_unit=cost_unit,
        )

    def of_kinds(self, kinds: Ints) -> "NormalOffsets":
        """Return the same line for some of its kinds of units."""
        rows = (kinds[:, np.newaxis] * self.rows + np.arange(self.rows)).ravel()
        return self._replace(times=self.times[rows], variances=self.variances[rows])

    def model_start(self) -> ModelStart:
        effort = self.rows * (10 if self.overlaps else 2)
        return ModelStart(self.first, lag=0, settled=0, effort=effort)


class Normal(NamedTuple):
    """A normal distribution at each station."""

    mean: Lanes
    variance: Lanes


@helper
def step(
    line: NormalOffsets,
    states: np.ndarray,
    old: int,
    new: int,
    kinds: Ints,
    view: MoveView,
    unit: int,
) -> int:
    """Take one unit through all stations, from state `old` to `new`. Return its mean cost."""
    rows = line.rows
    size = len(line.turns)
    old *= 2 * size
    new *= 2 * size
    kind = kinds[np.uint64(source(view, unit))]
    cost = load(line.times, 0) * 0
    ended = Normal(cost, cost)
    for row in range(rows):
        time = Normal(load(line.times, kind * rows + row), load(line.variances, kind * rows + row))
        window = load(line.stations, _WINDOW * rows + row)
        offset = own = Normal(load(states, old + row), load(states, old + size + row))
        if line.overlaps:
            pitch = load(line.stations, _PITCH * rows + row)
            finish = own
            for _ in range(BLOCKING_PASSES):
                finish = _finish(line, offset, time, window)
                mean = upstream(ended.mean, finish.mean) - pitch
                offset = _later(own, Normal(mean, upstream(ended.variance, finish.variance)))
            ended = finish

        clear = load(line.stations, _CLEAR * rows + row)
        round_ = load(line.stations, _ROUND * rows + row)
        lost, ready = _operate(line, offset, time, window, clear, round_)
        cost = cost + lost * load(line.stations, _WEIGHT * rows + row)
        take_turns(states, old, new, line.turns, row, rows, ready.mean)
        take_turns(states, old + size, new + size, line.turns, row, rows, ready.variance)
    return total(cost)


@helper
def _operate(
    line: NormalOffsets, offset: Normal, time: Normal, window: Lanes, clear: Lanes, round_: Lanes
) -> tuple[Lanes, Normal]:
    """Return the mean lost work, and the team's next offset."""
    reach = offset.mean + time.mean
    variance = offset.variance + time.variance
    spread = root(variance)
    per_spread = spread / variance
    room = window - clear
    z_over = (reach - window) * per_spread
    z_late = (reach - clear) * per_spread
    chance, over = _chance_and_excess(z_over)
    late_chance, late = _chance_and_excess(z_late)
    lost = spread * over
    mean = spread * late - lost
    square = variance * (z_late * late + late_chance - z_over * over - chance) - room * lost * 2
    if line.skips:
        lost = time.mean * chance + time.variance * per_spread * (over - z_over * chance)
        stays = positive(offset.mean - round_)
        mean = mean + (stays - room) * chance
        square = square + (stays * stays - room * room) * chance
    mean = lesser(positive(mean), window)
    return lost, Normal(mean, lesser(positive(square - mean * mean), variance))


@helper
def _finish(line: NormalOffsets, offset: Normal, time: Normal, window: Lanes) -> Normal:
    """Return where the operator lets go. A job that is handed over blocks nobody."""
    return _operate(line, offset, time, window, window * 0, window * 0)[1]


@helper
def _later(one: Normal, other: Normal) -> Normal:
    """Return the greater of two normals, by Clark's moments."""
    variance = one.variance + other.variance + _LEAST_VARIANCE
    spread = root(variance)
    z = (other.mean - one.mean) / spread
    chance, excess = _chance_and_excess(z)
    mixed = one.variance + (other.variance - one.variance) * chance
    return Normal(one.mean + spread * excess, positive(mixed + variance * excess * (z - excess)))


@helper
def _chance_and_excess(z: Lanes) -> tuple[Lanes, Lanes]:
    """Return the chance that a normal (z, 1) exceeds 0, and its mean excess over 0."""
    t = positive(greater(z, z * -1) * (-1 / _TAIL) + 1)
    fourth = (t * t) * (t * t)
    chance = _polynomial(t, _CHANCE) * fourth
    return if_positive(z, chance * -1 + 1, chance), _polynomial(t, _EXCESS) * fourth + positive(z)


@helper
def _polynomial(t: Lanes, c: tuple[float, ...]) -> Lanes:
    return (t * t * c[4] + (t * c[3] + c[2])) * (t * t) + (t * c[1] + c[0])


@helper
def rejoins(line: NormalOffsets, states: np.ndarray, one: int, other: int) -> bool:
    """Return whether two states are nearly equal."""
    size = 2 * len(line.turns)
    apart = zero = load(states, 0) * 0
    for row in range(size):
        ours = load(states, one * size + row)
        theirs = load(states, other * size + row)
        apart = greater(apart, greater(ours - theirs, theirs - ours))
    return same(positive(apart - REJOIN_TOLERANCE), zero)
