"""What the line loses (work, or time at a halt), in the forms that the search can price."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.problem import Problem, run_through, weight_step
from simline.scenario import Scenario
from simline.scenario.line import Line
from simline.sequencing.line_objective import CAUTIOUS, STANDARD, LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.search.line.moving_belt import MovingBelt
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.line.stopping_belt import StoppingBelt
from simline.sequencing.search.line.utility_pool import UtilityPool
from simline.sequencing.search.line.varying_times import VaryingTimes
from simline.sequencing.search.stations.caution import COPIES, cautious
from simline.sequencing.search.stations.packing import Stations, pack
from simline.support.limits import MAX_TICKS
from simline.support.ticks import FINEST, Floats, Ints, to_ticks


class Loss(NamedTuple):
    """One loss of the line. In the user's unit it is `base + unit × what the search counts`."""

    of_day: Callable[[Ints], Fraction]  # from the table rows of the whole day
    unit: Fraction
    base: Fraction
    sizes: Floats  # by which one move typically changes it, for each station
    stations: Stations  # by table row: the loss itself or, with a model, a surrogate for it
    model: Callable[[Ints], Any] | None  # makes a `line/` model from each kind's table row


def losses_of(open_problem: OpenProblem, objective: LineObjective) -> list[Loss]:
    """Return the loss to minimise. A pool that can run out has two: unfinished, then all work."""
    scenario = open_problem.scenario
    if objective == STANDARD and scenario.line.is_plain:
        return [_lost_work(open_problem)]
    if objective == CAUTIOUS:
        return [_cautious_lost_work(open_problem)]
    if objective.pool == 0:
        objective = LineObjective(varies=objective.varies)
    line, times, step = scenario.line, scenario.time_ticks, weight_step(scenario)
    weight, unit = to_ticks(scenario.weight) // step, Fraction(step, FINEST * line.per_unit)
    if objective.policy == "stop":
        weight, unit = np.ones_like(weight), Fraction(1, line.per_unit)
    skips = objective.policy == "skip"
    late = np.maximum(0, times + line.walk - line.teams * line.cycle)
    sizes = Stations.none(0)._replace(excess=(times if skips else late) * weight).typical_excesses
    sizes *= 2 if line.overlap.any() and not skips else 1  # a delay is passed on downstream
    loss = partial(_line_loss, scenario)

    if objective.varies:
        roomy = _with_halts(scenario, open_problem.current) if objective.policy == "stop" else line
        means, cv = times * scenario.variation.pace, scenario.variation.cv
        whole = VaryingTimes.of(roomy, means, weight, cv, skips)
        sizes = np.maximum(sizes, (cv * means.mean(axis=0)) @ weight / len(weight))
        return [loss(whole.of_kinds, unit * Fraction(whole.cost_unit), sizes / whole.cost_unit)]
    if objective.policy == "stop":
        halting = loss(lambda rows: StoppingBelt.of(line, times[rows]), unit, sizes)
        return [halting._replace(stations=_halts_surrogate(open_problem))]
    if objective.pool is None or objective.pool >= _most_calls_at_once(line, times):
        return [loss(lambda rows: MovingBelt.of(line, times[rows], weight, skips), unit, sizes)]

    def pooled(*prices: int) -> Callable[[Ints], UtilityPool]:
        return lambda rows: UtilityPool.of(line, times[rows], weight, objective.pool or 0, *prices)

    all_work = 1 + int(scenario.demand @ times @ weight)
    outweighs = max(1, min(all_work, MAX_TICKS // 4 // all_work))
    excesses = Stations.none(0)._replace(excess=late * weight).typical_excesses
    return [loss(pooled(1, 0), unit, excesses), loss(pooled(outweighs, 1), unit, sizes)]


def lanes_for(open_problem: OpenProblem, objective: LineObjective) -> int:
    """Return a vector width that suits every phase of a solve, so that one annealer serves all."""
    if objective.varies:
        return len(COPIES) * len(open_problem.scenario.stations)
    needs_model = objective != STANDARD or not open_problem.scenario.line.is_plain
    return len(pack(open_problem.problem).stations.slack) if needs_model else 1


def _lost_work(open_problem: OpenProblem) -> Loss:
    stations, step, unavoidable = pack(open_problem.problem)
    base = open_problem.for_day(unavoidable)
    unit = open_problem.for_day(unavoidable + step) - base
    by_row = _by_row(open_problem, stations)
    return Loss(open_problem.cost_of, unit, base, stations.typical_excesses, by_row, None)


def _cautious_lost_work(open_problem: OpenProblem) -> Loss:
    problem, unit = cautious(open_problem.scenario)
    lost, start = run_through(problem, open_problem.kept)
    stations = Stations(problem.window, start, problem.times)

    def of_day(rows: Ints) -> Fraction:
        return unit * problem.cost(rows)

    return Loss(of_day, unit, unit * int(lost.sum()), stations.typical_excesses, stations, None)


def _line_loss(
    scenario: Scenario, model: Callable[[Ints], Any], unit: Fraction, sizes: Floats
) -> Loss:
    every_row = np.arange(len(scenario.products))
    line = LineState.of(model(every_row), scenario.current_rows, 0, 1)

    def of_day(rows: Ints) -> Fraction:
        return unit * line._replace(kinds=rows.copy()).recompute()

    return Loss(of_day, unit, Fraction(0), sizes, Stations.none(len(every_row)), model)


def _by_row(open_problem: OpenProblem, stations: Stations) -> Stations:
    kind_of_row = open_problem.scenario.kind_of_row
    excess = np.zeros((len(kind_of_row), len(stations.slack)), np.int64)
    excess[kind_of_row[open_problem.open]] = stations.excess[open_problem.current_kinds]
    return stations._replace(excess=excess[kind_of_row])


def _halts_surrogate(open_problem: OpenProblem) -> Stations:
    """Return stations that screen moves: one that loses much more work will hardly halt less."""
    is_alone = open_problem.scenario.teams == 1
    problem: Problem = open_problem.problem._replace(weight=is_alone.astype(np.int64))
    stations, step, _ = pack(problem)
    return _by_row(open_problem, stations.scaled(step))


def _with_halts(scenario: Scenario, rows: Ints) -> Line:
    """Return the line as it seems to an operator if halts are spread evenly over the day."""
    stood = LineObjective("stop").rough_mean(scenario, rows)
    slower = 1 + stood / (scenario.units * scenario.cycle_time)
    lengths = ("cycle", "window", "overlap")
    return scenario.line._replace(
        **{name: getattr(scenario.line, name) * slower for name in lengths}
    )


def _most_calls_at_once(line: Line, times: Ints) -> int:
    return int(((line.window + times.max(axis=0) + line.travel) // line.cycle + 1).sum())
