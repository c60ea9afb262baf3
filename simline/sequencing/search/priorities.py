"""From a problem, or from each level of a goal, to a phase of the search."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import kinds_of
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import Priority, RankedObjective
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.losses import Loss
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.phase import CoolingSchedule, Phase
from simline.sequencing.search.proposals import MoveMix
from simline.sequencing.search.rules import surrogates
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import BLOCKS
from simline.sequencing.search.stations.packing import Stations, pack
from simline.support.ticks import Floats, Ints


class Weights(NamedTuple):
    """Whole numbers that put one level, and those before it, on one scale."""

    rules: dict[int, int]
    loss: int
    unit: Fraction | None  # what 1 is at the level itself; `None` if its weights were rounded


def plain_phase(problem: Problem, incumbent: Incumbent[int]) -> Phase:
    stations, step, unavoidable = pack(problem)
    kind_of = kinds_of(stations.excess)
    lanes = _of_kinds(stations, kind_of).in_lanes(len(stations.slack), incumbent.settings.lanes)

    def floor() -> int:
        return max(0, incumbent.bound - unavoidable) // step

    return Phase(
        kind_of, lanes, _thermostat(stations.typical_excesses), floor, PARAMETERS.for_lost_work
    )


def phase_of(objective: RankedObjective, incumbent: Incumbent[Score], number: int) -> Phase:
    """The phase that seeks this level of the objective."""
    kept = len(objective.open_problem.kept)
    priorities, current = objective.priorities[: number + 1], objective.open_problem.current
    priority, loss = (
        priorities[-1],
        next((each.loss for each in priorities[::-1] if each.loss), None),
    )
    weights = _weigh(priorities, heaviest=2**58 // (len(current) + 1) ** 2)

    builder = ConstraintBuilder([objective.rules[rule] for rule in weights.rules], current)
    constraints = builder.constraints
    constraints["weight"] = constraints["price"] = np.array([*weights.rules.values()])[
        constraints["rule"]
    ]
    constraints["is_earlier"] = np.isin([*weights.rules], [*priority.rules], invert=True)[
        constraints["rule"]
    ]
    constraints = surrogates.paint_first(builder, constraints)

    rows = np.pad(
        current, (builder.today, 1), "edge"
    )  # any row will do for the units around the day
    real = loss.stations.scaled(weights.loss) if loss else Stations.none(rows.max() + 1)
    sizes = _sizes(priority, weights)
    by_units = real._replace(excess=real.excess[rows])
    stations = surrogates.with_surrogates(
        builder, constraints, kept, by_units, math.ceil(sizes.mean())
    )
    at_stations = objective.open_problem.scenario.kind_of_row[rows] * (loss is not None)
    kind_of_unit = kinds_of(np.vstack([builder.labels, at_stations]).T)
    kind_of = kind_of_unit[builder.today : -1]

    rules = line = None
    if len(builder.constraints):
        rules = builder.state(constraints, kind_of_unit, kept, len(stations.slack))
    if loss and loss.model:
        model = loss.model(rows[np.unique(kind_of_unit, return_index=True)[1]])
        line = LineState.of(
            model, kind_of, kept, weights.loss, int(loss.sizes.max()) * weights.loss
        )

    def floor() -> int:
        least = incumbent.bound[number] - (
            priority.loss_weight * priority.loss.base if priority.loss else 0
        )
        return max(0, least // weights.unit) if weights.unit else 0

    priced = 0 if line else len(real.slack)
    lanes = max(incumbent.settings.lanes, surrogates.LANES if rules else 1)
    return Phase(
        kind_of,
        _of_kinds(stations, kind_of_unit).in_lanes(priced, lanes),
        _cooling(priority, sizes, objective.line_objective.varies),
        floor,
        _mix(constraints, line is not None),
        rules,
        line,
        loss_is_earlier=priority.loss is None,
        leeway=float(sizes.max()),
    )


def _of_kinds(stations: Stations, kind_of: Ints) -> Stations:
    return stations._replace(excess=stations.excess[np.unique(kind_of, return_index=True)[1]])


def _weigh(priorities: Sequence[Priority], heaviest: int) -> Weights:
    """The least step at each earlier level costs more than a move is likely to gain at the next."""
    rules: dict[int, int] = {}
    loss, least, unit = 0, 1, None
    for back, priority in enumerate(reversed(priorities)):
        terms = [
            *priority.rules.values(),
            *([priority.loss_weight * priority.loss.unit] if priority.loss else []),
        ]
        ratios = [term / min(terms) for term in terms]
        if back == 0:
            parts = math.lcm(*(ratio.denominator for ratio in ratios))
            least = min(parts, PARAMETERS.finest_weight)
            unit = (
                min(terms) / parts if parts == least and max(ratios) * least <= heaviest else None
            )
        whole = [min(heaviest, round(ratio * least)) for ratio in ratios]
        rules |= dict(zip(priority.rules, whole, strict=False))
        if priority.loss and not loss:
            loss = whole[-1]
        if back < PARAMETERS.scaled_priorities:
            usual = _sizes(priority, Weights(rules, whole[-1], None))
            least = math.ceil(PARAMETERS.priority_ratio * usual.max())
    return Weights(rules, loss, unit)


def _sizes(priority: Priority, weights: Weights) -> Floats:
    """By how much one move typically changes a level."""
    loss: Loss | None = priority.loss
    of_rules = [weights.rules[rule] for rule in priority.rules]
    return np.concatenate([of_rules, loss.sizes * weights.loss if loss else []])


def _cooling(priority: Priority, sizes: Floats, varies: bool) -> CoolingSchedule:
    """Violations and replayed losses come in steps of a known size, so they cool by the clock."""
    if priority.loss is None:
        hottest, coolest = PARAMETERS.rule_temperatures
        return CoolingSchedule(hottest * sizes.max(), coolest * sizes.min())
    if priority.loss.model is None:
        return _thermostat(sizes)
    hottest, coolest = PARAMETERS.mean_temperatures if varies else PARAMETERS.line_temperatures
    return CoolingSchedule(hottest * sizes.mean(), coolest * sizes.mean())


def _thermostat(sizes: Floats) -> CoolingSchedule:
    # A few very heavy stations could hold the thermostat far too high for all the others.
    usual = np.sort(sizes)[(len(sizes) - 1) // 2]
    return CoolingSchedule(sizes.mean(), usual, PARAMETERS.capped_from, *PARAMETERS.uphill_rates)


def _mix(constraints: np.ndarray, has_model: bool) -> MoveMix:
    if has_model:
        return PARAMETERS.for_line_models._replace(at_batches=50 * bool(constraints["price"][0]))
    if constraints["price"][0]:
        return PARAMETERS.for_batches
    if len(constraints) == 1:  # the blank one
        return PARAMETERS.for_lost_work
    return PARAMETERS.for_rules._replace(
        block_swaps=10 * bool((constraints["family"] == BLOCKS).any())
    )
