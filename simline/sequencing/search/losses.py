"""What the line pays, in the forms that the search can price."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.problem import Problem, run_through, weight_step
from simline.scenario import Scenario
from simline.scenario.line import Line
from simline.sequencing.aim import CAUTIOUS, STANDARD, Aim
from simline.sequencing.remainder import Remainder
from simline.sequencing.search.buffers.caution import cautious
from simline.sequencing.search.buffers.packing import Buffers, pack
from simline.sequencing.search.replay.halting import Halting
from simline.sequencing.search.replay.pooled import Pooled
from simline.sequencing.search.replay.pricing import Replay, survey
from simline.sequencing.search.replay.smooth import Smooth
from simline.sequencing.search.replay.steady import Steady
from simline.support.limits import MAX_TICKS
from simline.support.ticks import FINEST, Floats, Ints, to_ticks


class Loss(NamedTuple):
    """In the user's terms it is `base + unit × what the search counts`."""

    of_day: Callable[[Ints], Fraction]  # from the table rows of the whole day
    unit: Fraction
    base: Fraction
    sizes: Floats  # by which one move typically changes it, for each station
    buffers: Buffers  # with a push for each table row: the loss itself or, with a line, a guide
    line: Callable[[Ints], Any] | None  # for a replay, from the table row of each kind


def losses_of(remainder: Remainder, aim: Aim) -> list[Loss]:
    """One loss, or with a pool that can run out two: the unfinished work, then all that is paid."""
    scenario = remainder.scenario
    if aim == STANDARD and scenario.line.is_plain:
        return [_spills(remainder)]
    if aim == CAUTIOUS:
        return [_cautious_spills(remainder)]
    if aim.pool == 0:
        aim = Aim(varies=aim.varies)
    line, times, step = scenario.line, scenario.time_ticks, weight_step(scenario)
    weight, unit = to_ticks(scenario.weight) // step, Fraction(step, FINEST * line.per_unit)
    if aim.policy == "stop":
        weight, unit = np.ones_like(weight), Fraction(1, line.per_unit)
    skips = aim.policy == "skip"
    late = np.maximum(0, times + line.walk - line.teams * line.cycle)
    sizes = Buffers.none(0)._replace(push=(times if skips else late) * weight).typical_pushes
    sizes *= 2 if line.overlap.any() and not skips else 1  # a delay is passed on downstream
    loss = partial(_replayed, scenario)

    if aim.varies:
        roomy = _with_halts(scenario, remainder.current) if aim.policy == "stop" else line
        whole = Smooth.of(roomy, times, weight, scenario.cv, skips)
        sizes = np.maximum(sizes, (scenario.cv * times.mean(axis=0)) @ weight / len(weight))
        return [loss(whole.of_kinds, unit * Fraction(whole.cost_unit), sizes / whole.cost_unit)]
    if aim.policy == "stop":
        halting = loss(lambda rows: Halting.of(line, times[rows]), unit, sizes)
        return [halting._replace(buffers=_halts_guide(remainder))]
    if aim.pool is None or aim.pool >= _most_calls_at_once(line, times):
        return [loss(lambda rows: Steady.of(line, times[rows], weight, skips), unit, sizes)]

    def pooled(*prices: int) -> Callable[[Ints], Pooled]:
        return lambda rows: Pooled.of(line, times[rows], weight, aim.pool or 0, *prices)

    all_work = 1 + int(scenario.demand @ times @ weight)
    outweighs = max(1, min(all_work, MAX_TICKS // 4 // all_work))
    pushes = Buffers.none(0)._replace(push=late * weight).typical_pushes
    return [loss(pooled(1, 0), unit, pushes), loss(pooled(outweighs, 1), unit, sizes)]


def _spills(remainder: Remainder) -> Loss:
    buffers, step, unavoidable = pack(remainder.problem)
    base = remainder.for_day(unavoidable)
    unit = remainder.for_day(unavoidable + step) - base
    by_row = _by_row(remainder, buffers)
    return Loss(remainder.cost_of, unit, base, buffers.typical_pushes, by_row, None)


def _cautious_spills(remainder: Remainder) -> Loss:
    problem, unit = cautious(remainder.scenario)
    lost, start = run_through(problem, remainder.kept)
    buffers = Buffers(problem.window, start, problem.times)

    def of_day(rows: Ints) -> Fraction:
        return unit * problem.cost(rows)

    return Loss(of_day, unit, unit * int(lost.sum()), buffers.typical_pushes, buffers, None)


def _replayed(
    scenario: Scenario, line: Callable[[Ints], Any], unit: Fraction, sizes: Floats
) -> Loss:
    every_row = np.arange(len(scenario.products))
    replay = Replay.of(line(every_row), scenario.current_rows, 0, 1, 0)

    def of_day(rows: Ints) -> Fraction:
        return unit * survey(replay._replace(kinds=rows.copy()))

    return Loss(of_day, unit, Fraction(0), sizes, Buffers.none(len(every_row)), line)


def _by_row(remainder: Remainder, buffers: Buffers) -> Buffers:
    kind_of_row = remainder.scenario.kind_of_row
    push = np.zeros((len(kind_of_row), len(buffers.room)), np.int64)
    push[kind_of_row[remainder.open]] = buffers.push[remainder.current_kinds]
    return buffers._replace(push=push[kind_of_row])


def _halts_guide(remainder: Remainder) -> Buffers:
    """A move that makes operators lose much more work will hardly halt the belt less."""
    is_alone = remainder.scenario.teams == 1
    problem: Problem = remainder.problem._replace(weight=is_alone.astype(np.int64))
    buffers, step, _ = pack(problem)
    return _by_row(remainder, buffers.scaled(step))


def _with_halts(scenario: Scenario, rows: Ints) -> Line:
    """The line as it seems to an operator, if the halts are spread evenly over the day."""
    stood = Aim("stop").rough_mean(scenario, rows)
    slower = 1 + stood / (scenario.units * scenario.cycle_time)
    lengths = ("cycle", "window", "overlap")
    return scenario.line._replace(
        **{name: getattr(scenario.line, name) * slower for name in lengths}
    )


def _most_calls_at_once(line: Line, times: Ints) -> int:
    return int(((line.window + times.max(axis=0) + line.travel) // line.cycle + 1).sum())
