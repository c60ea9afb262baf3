"""What the line loses (work, or time at a halt), in the forms that the search can price."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.problem import Problem, run_through, weight_step
from simline.scenario import Scenario
from simline.scenario.line import Line
from simline.sequencing.line_objective import CAUTIOUS, STANDARD, UNWEIGHTED, LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.search.line.moving_belt import MovingBelt
from simline.sequencing.search.line.pricing import ModelState
from simline.sequencing.search.line.stopping_belt import StoppingBelt
from simline.sequencing.search.line.utility_pool import UtilityPool
from simline.sequencing.search.line.varying_times import NormalOffsets
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.stations.caution import cautious
from simline.sequencing.search.stations.packing import Stations, pack, typical_excesses
from simline.support.limits import MAX_TICKS
from simline.support.ticks import FINEST, Floats, Ints, to_ticks


class LineLoss(NamedTuple):
    """One loss of the line. In the user's unit it is `base + unit × what the search counts`."""

    of_day: Callable[[Ints], Fraction]  # from the table rows of the whole day
    unit: Fraction
    base: Fraction
    sizes: Floats  # by which one move typically changes it, for each station
    stations: Stations  # by table row: the loss itself or, with a model, a surrogate for it
    model: Callable[[Ints], Any] | None  # makes a `line/` model from each kind's table row
    is_skipping: bool = False  # it is the cost under `skip`, with a surrogate for the scans


def losses_of(open_problem: OpenProblem, objective: LineObjective) -> list[LineLoss]:
    """Return the loss to minimise. A pool that can run out has two: unfinished, then all work."""
    scenario = open_problem.scenario
    if objective == STANDARD and scenario.line.is_plain:
        return [_lost_work(open_problem)]
    if objective == CAUTIOUS:
        return [_cautious_lost_work(open_problem)]
    if objective == UNWEIGHTED:
        return [_unweighted_lost_work(open_problem)]
    if objective.pool == 0:  # nobody comes to help, so it is as under `abandon`
        objective = LineObjective(varies=objective.varies)
    if objective.varies:
        return [_mean_loss(open_problem, objective.policy)]
    if objective.policy == "stop":
        return [_stop_time(open_problem)]
    if objective.pool is None or objective.pool >= _most_calls_at_once(scenario):
        return [_moving_belt_loss(open_problem, objective.policy)]
    return _pool_losses(open_problem, objective.pool)


def lanes_for(open_problem: OpenProblem, objective: LineObjective) -> int:
    """Return a vector width that suits every phase of a solve, so that one annealer serves all."""
    if objective.varies:
        return len(PARAMETERS.cautious_copies) * len(open_problem.scenario.stations)
    needs_model = objective != STANDARD or not open_problem.scenario.line.is_plain
    return len(pack(open_problem.problem).stations.slack) if needs_model else 1


def _lost_work(open_problem: OpenProblem) -> LineLoss:
    """Return the cost of the plain problem, which the stations price alone."""
    stations, step, unavoidable = pack(open_problem.problem)
    base = open_problem.for_day(unavoidable)
    return LineLoss(
        of_day=open_problem.cost_of,
        unit=open_problem.for_day(unavoidable + step) - base,
        base=base,
        sizes=typical_excesses(stations.excess),
        stations=_by_row(open_problem, stations),
        model=None,
    )


def _unweighted_lost_work(open_problem: OpenProblem) -> LineLoss:
    """Return the work that the open units lose. Where that is little, it is near the stop time."""
    problem = _unweighted(open_problem)
    stations, step, unavoidable = pack(problem)
    tick = Fraction(1, open_problem.scenario.line.per_unit)
    kind_of_row = np.zeros(len(open_problem.scenario.products), np.int64)
    kind_of_row[open_problem.open] = open_problem.current_kinds
    return LineLoss(
        of_day=lambda rows: tick * problem.cost(kind_of_row[rows[len(open_problem.kept) :]]),
        unit=tick * step,
        base=tick * unavoidable,
        sizes=typical_excesses(stations.excess),
        stations=_by_row(open_problem, stations),
        model=None,
    )


def _cautious_lost_work(open_problem: OpenProblem) -> LineLoss:
    problem, unit = cautious(open_problem.scenario)
    lost_so_far, start = run_through(problem, open_problem.kept)
    return LineLoss(
        of_day=lambda rows: unit * problem.cost(rows),
        unit=unit,
        base=unit * int(lost_so_far.sum()),
        sizes=typical_excesses(problem.times),
        stations=Stations(slack=problem.window, start=start, excess=problem.times),
        model=None,
    )


def _moving_belt_loss(open_problem: OpenProblem, policy: str) -> LineLoss:
    """Return the cost under `skip`, or under `abandon` with overlaps or teams."""
    scenario = open_problem.scenario
    weight, unit = _weight_and_unit(scenario, policy)
    skips = policy == "skip"

    def model(rows: Ints) -> MovingBelt:
        return MovingBelt.of(scenario.line, scenario.time_ticks[rows], weight, skips)

    loss = _modelled(scenario, model, unit, _sizes(scenario, policy))
    if not skips:
        return loss
    return loss._replace(stations=_surrogate(open_problem, open_problem.problem), is_skipping=True)


def _stop_time(open_problem: OpenProblem) -> LineLoss:
    scenario = open_problem.scenario
    _, unit = _weight_and_unit(scenario, "stop")

    def model(rows: Ints) -> StoppingBelt:
        return StoppingBelt.of(scenario.line, scenario.time_ticks[rows])

    loss = _modelled(scenario, model, unit, _sizes(scenario, "stop"))
    return loss._replace(stations=_surrogate(open_problem, _unweighted(open_problem)))


def _pool_losses(open_problem: OpenProblem, pool: int) -> list[LineLoss]:
    """Return the unfinished work under `skip`, and then all work that the teams do not do."""
    scenario = open_problem.scenario
    weight, unit = _weight_and_unit(scenario, "skip")
    times = scenario.time_ticks

    def model(unfinished: int, helped: int) -> Callable[[Ints], UtilityPool]:
        return lambda rows: UtilityPool.of(
            scenario.line, times[rows], weight, pool, unfinished, helped
        )

    # In the second loss, unfinished work outweighs all helped work, unless that would overflow.
    all_work = 1 + int(scenario.demand @ times @ weight)
    outweighs = max(1, min(all_work, MAX_TICKS // 4 // all_work))
    excesses = typical_excesses(_excess(scenario) * weight)
    return [
        _modelled(scenario, model(unfinished=1, helped=0), unit, excesses),
        _modelled(scenario, model(unfinished=outweighs, helped=1), unit, _sizes(scenario, "skip")),
    ]


def _mean_loss(open_problem: OpenProblem, policy: str) -> LineLoss:
    """Return the estimate of the mean over days with varying times."""
    scenario = open_problem.scenario
    weight, unit = _weight_and_unit(scenario, policy)
    means = scenario.time_ticks * scenario.variation.pace
    cv = scenario.variation.cv
    line = _with_halts(scenario, open_problem.current) if policy == "stop" else scenario.line
    estimate = NormalOffsets.of(line, means, weight, cv, skips=policy == "skip")
    usual_spread = (cv * means.mean(axis=0)) @ weight / len(weight)
    sizes = np.maximum(_sizes(scenario, policy), usual_spread) / estimate.cost_unit
    return _modelled(scenario, estimate.of_kinds, unit * Fraction(estimate.cost_unit), sizes)


def _modelled(
    scenario: Scenario, model: Callable[[Ints], Any], unit: Fraction, sizes: Floats
) -> LineLoss:
    """Return a loss that a model of the line prices, with no surrogate."""
    every_row = np.arange(len(scenario.products))
    line = ModelState.of(model(every_row), scenario.current_rows, kept=0, weight=1)
    return LineLoss(
        of_day=lambda rows: unit * line._replace(kinds=rows.copy()).recompute(),
        unit=unit,
        base=Fraction(0),
        sizes=sizes,
        stations=Stations.none(len(every_row)),
        model=model,
    )


def _weight_and_unit(scenario: Scenario, policy: str) -> tuple[Ints, Fraction]:
    """Return the stations' weights as whole numbers, and what one weighted tick is worth."""
    per_unit = scenario.line.per_unit
    if policy == "stop":  # a halt is as long whichever station causes it
        return np.ones(len(scenario.stations), np.int64), Fraction(1, per_unit)
    step = weight_step(scenario)
    return to_ticks(scenario.weight) // step, Fraction(step, FINEST * per_unit)


def _excess(scenario: Scenario) -> Ints:
    """Return by how much each job and its walk take longer than the time between a team's jobs."""
    line = scenario.line
    return scenario.time_ticks + line.walk - line.teams * line.cycle


def _sizes(scenario: Scenario, policy: str) -> Floats:
    """Return by how much one move typically changes each station's loss."""
    weight, _ = _weight_and_unit(scenario, policy)
    if policy == "skip":  # a whole job is handed over
        return typical_excesses(scenario.time_ticks * weight)
    sizes = typical_excesses(_excess(scenario) * weight)
    return 2 * sizes if scenario.line.overlap.any() else sizes  # a delay is passed on downstream


def _surrogate(open_problem: OpenProblem, problem: Problem) -> Stations:
    """Return stations for the scans: a move that loses much more work will hardly cost less."""
    stations, step, _ = pack(problem)
    return _by_row(open_problem, stations.scaled(step))


def _by_row(open_problem: OpenProblem, stations: Stations) -> Stations:
    """Return the open problem's stations with an excess for each row of the table."""
    kind_of_row = open_problem.scenario.kind_of_row
    excess = np.zeros((len(kind_of_row), len(stations.slack)), np.int64)
    excess[kind_of_row[open_problem.open]] = stations.excess[open_problem.current_kinds]
    return stations._replace(excess=excess[kind_of_row])


def _unweighted(open_problem: OpenProblem) -> Problem:
    """Return the plain problem with the weight 1 at each of its stations."""
    has_one_team = open_problem.scenario.teams == 1
    return open_problem.problem._replace(weight=has_one_team.astype(np.int64))


def _with_halts(scenario: Scenario, rows: Ints) -> Line:
    """Return the line as it seems to an operator if halts are spread evenly over the day."""
    stood = LineObjective("stop").rough_mean(scenario, rows)
    slower = 1 + stood / (scenario.units * scenario.cycle_time)
    lengths = ("cycle", "window", "overlap")
    stretched = {name: getattr(scenario.line, name) * slower for name in lengths}
    return scenario.line._replace(**stretched)


def _most_calls_at_once(scenario: Scenario) -> int:
    """Return a number of utility workers that is never too few."""
    line = scenario.line
    longest_call = line.window + scenario.time_ticks.max(axis=0) + line.travel
    return int((longest_call // line.cycle + 1).sum())
