"""Building the phase of the search for a plain problem, for one priority, or for a repair."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import kinds_of
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import Priority, RankedObjective
from simline.sequencing.search.annealer import PhaseCost, RoundSettings
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.phase import CoolingSchedule, Phase
from simline.sequencing.search.proposals import MoveMix
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.hints import hints_for
from simline.sequencing.search.rules.state import ANY, Hints
from simline.sequencing.search.rules.surrogates import LANES, with_surrogates
from simline.sequencing.search.stations.packing import Stations, pack
from simline.sequencing.search.weights import Weights, weigh
from simline.support.ticks import Floats, Ints

_PLACING = families.ranges, families.spread, families.keep_order  # these tie units to positions


def plain_phase(problem: Problem, incumbent: Incumbent[int]) -> Phase:
    """Return the one phase of a day that has only lost work at independent stations."""
    stations, step, unavoidable = pack(problem)
    kind_of = kinds_of(stations.excess)
    by_kinds = stations._replace(excess=stations.excess[_one_of_each(kind_of)])
    return Phase(
        kind_of,
        by_kinds.in_lanes(len(stations.slack), incumbent.settings.lanes),
        _cooling_by_rate(stations.typical_excesses),
        lambda _: PhaseCost(0, max(0, incumbent.bound - unavoidable) // step),
        RoundSettings(PARAMETERS.for_lost_work),
    ).compiled(incumbent.settings.threads)


def phase_of(objective: RankedObjective, incumbent: Incumbent[Score], number: int) -> Phase:
    """Return the phase whose target is this priority. It does not see the later ones."""
    priorities = objective.priorities[: number + 1]
    target, weights = priorities[-1], weigh(priorities, len(objective.open_problem.current))
    steps = weights.steps(target)

    def goal(best: PhaseCost) -> PhaseCost:
        unavoidable = target.loss_weight * target.loss.base if target.loss else 0
        least = (incumbent.bound[number] - unavoidable) // weights.unit if weights.unit else 0
        return PhaseCost(best.earlier, max(0, least))

    builder = _constraints(objective, weights, weights.rules.keys() - target.rules, target.rules)
    is_penalised = target.loss is None and builder.are_of(*_PLACING).any()
    if is_penalised:
        _penalise(builder)
    if target.loss is None:
        is_target = builder.constraints["is_earlier"] == 0
        cooling = _cooling_by_steps(PARAMETERS.rule_temperatures, steps)
        if builder.are_of(families.changes)[is_target].any():
            cooling = _cooling_by_steps(PARAMETERS.batch_temperatures, steps)
        elif is_penalised:
            cooling = _cooling_by_steps(PARAMETERS.penalised_temperatures, steps)
    elif target.loss.model is None:
        cooling = _cooling_by_rate(steps)
    else:
        varies = objective.line_objective.varies
        temperatures = PARAMETERS.mean_temperatures if varies else PARAMETERS.line_temperatures
        cooling = _cooling_by_steps(temperatures, steps.mean(keepdims=True))
    cooling = cooling._replace(penalties_until=PARAMETERS.penalties_until)
    return _phase(objective, incumbent, priorities, weights, builder, steps, cooling, goal)


def repair_phase(objective: RankedObjective, incumbent: Incumbent[Score], firm: int) -> Phase:
    """Return a phase that mends the first `firm` priorities by moves at their violations.

    The later rules are priced as high as those to be mended. Only as penalties rise does a repair
    that harms them pay, so the repairs that do the least harm come first.
    """
    units, priorities = len(objective.open_problem.current), objective.priorities
    alone = [weigh([each._replace(loss=None)], units) for each in priorities if each.rules]
    weights = Weights({rule: w for each in alone for rule, w in each.rules.items()}, 0, None)
    mended = [rule for each in priorities[:firm] for rule in each.rules]
    bounds = zip(incumbent.bound[:firm], alone, strict=False)
    goal = PhaseCost(sum(bound // each.unit for bound, each in bounds if each.unit), 2**62)

    builder = _constraints(objective, weights, mended, mended)
    _penalise(builder)
    steps = np.array([weights.rules[rule] for rule in mended], float)
    cooling = _cooling_by_steps(PARAMETERS.repair_temperatures, steps)._replace(penalties_until=1)
    phase = _phase(objective, incumbent, [], weights, builder, steps, cooling, lambda _: goal)
    if builder.are_of(families.keep_order).any():  # then no unit is moved for nothing anyway
        return phase
    mix = phase.settings.mix._replace(at_violations=100, local=PARAMETERS.local_repairs)
    mix = mix._replace(reach=mix.local_reach, longest_batch=mix.local_reach)
    return replace(phase, settings=phase.settings._replace(mix=mix))


def _constraints(
    objective: RankedObjective, weights: Weights, earlier: Collection[int], focused: Collection[int]
) -> ConstraintBuilder:
    """Return the constraints of the weighted rules, in the order of pricing."""
    applied = [objective.rules[rule] for rule in weights.rules]
    builder = ConstraintBuilder(applied, objective.open_problem.current, for_moves=True)
    each = builder.constraints
    numbers = np.array([*weights.rules], np.int64)[each["rule"]]
    each["weight"] = each["price"] = [weights.rules[rule] for rule in numbers]
    each["is_earlier"], may_gain = np.isin(numbers, [*earlier]), np.isin(numbers, [*focused])
    is_minimised = builder.are_of(families.changes) & (each["free"] + each["is_earlier"] == 0)
    each["is_focused"] = may_gain & ~is_minimised
    each[:] = each[np.lexsort((each["family"], ~may_gain))]
    return builder


def _penalise(builder: ConstraintBuilder) -> None:
    is_focused = builder.constraints["is_focused"]
    builder.constraints["penalty_row"] = np.cumsum(is_focused) * is_focused


def _phase(
    objective: RankedObjective,
    incumbent: Incumbent[Score],
    priorities: list[Priority],
    weights: Weights,
    builder: ConstraintBuilder,
    steps: Floats,
    cooling: CoolingSchedule,
    goal: Callable[[PhaseCost], PhaseCost],
) -> Phase:
    """Return a phase that prices these constraints, and the last loss among the priorities."""
    day, kept = objective.open_problem, len(objective.open_problem.kept)
    loss = next((each.loss for each in reversed(priorities) if each.loss), None)
    rows = np.pad(day.current, (builder.today, 1), "edge")  # any row will do around the day
    real = loss.stations.scaled(weights.loss) if loss else Stations.none(rows.max() + 1)
    real = real._replace(excess=real.excess[rows])
    stations = with_surrogates(builder, kept, real, math.ceil(steps.mean()))
    at_stations = day.scenario.kind_of_row[rows] * (loss is not None)
    kind_of_unit = kinds_of(np.vstack([builder.labels, at_stations]).T)
    kind_of, examples = kind_of_unit[builder.today : -1], _one_of_each(kind_of_unit)

    is_budget = builder.are_of(families.keep_order) & (builder.constraints["free"] > 0)
    builder.constraints["free_price"] = is_budget * PARAMETERS.free_move_price * steps.mean()

    rules = line = None
    if len(builder.constraints):
        rules = builder.state(kind_of_unit, kept, len(stations.slack), hints_for(builder, examples))
    if loss and loss.model:
        line = LineState.of(loss.model(rows[examples]), kind_of, kept, weights.loss)
    lanes = stations._replace(excess=stations.excess[examples]).in_lanes(
        0 if line else len(real.slack), max(incumbent.settings.lanes, LANES if rules else 1)
    )
    settings = RoundSettings(
        _mix(builder, rules.hints if rules else None, line is not None),
        loss_is_earlier=bool(loss) and not priorities[-1].loss,
        step=math.ceil(steps.max()),
        loss_step=int(loss.sizes.max()) * weights.loss if loss else 0,
        penalties=PARAMETERS.penalties,
    )
    phase = Phase(kind_of, lanes, cooling, goal, settings, rules, line)
    if rules and rules.hints.changes >= 0 and builder.are_of(families.blocks).any():
        phase = replace(phase, shortest_segment=PARAMETERS.shortest_batch_segment)
    return phase.compiled(incumbent.settings.threads)


def _one_of_each(kind_of: Ints) -> Ints:
    return np.unique(kind_of, return_index=True)[1]


def _cooling_by_steps(temperatures: tuple[float, float], steps: Floats) -> CoolingSchedule:
    return CoolingSchedule(temperatures[0] * steps.max(), temperatures[1] * steps.min())


def _cooling_by_rate(steps: Floats) -> CoolingSchedule:
    # A few very heavy stations could hold the temperature far too high for all the others.
    median = np.sort(steps)[(len(steps) - 1) // 2]
    return CoolingSchedule(steps.mean(), median, PARAMETERS.capped_from, *PARAMETERS.uphill_rates)


def _mix(builder: ConstraintBuilder, hints: Hints | None, has_model: bool) -> MoveMix:
    """Return the mix of moves that suits the families of constraints."""
    if hints is None:
        return PARAMETERS.for_line_models if has_model else PARAMETERS.for_lost_work
    has_batches, has_blocks = hints.change_price > 0, builder.are_of(families.blocks).any()
    is_placed, is_focused = builder.are_of(*_PLACING).any(), builder.constraints["is_focused"].any()
    if has_model:
        mix = PARAMETERS.for_line_models._replace(at_batches=50 * has_batches)
    elif hints.chain_row >= 0:
        mix = PARAMETERS.for_kept_order
    elif has_batches and is_placed and is_focused:
        mix = PARAMETERS.for_placed_batches
    elif has_batches:  # a long shift would break blocks and ranges
        mix = PARAMETERS.for_batches_in_place if has_blocks or is_placed else PARAMETERS.for_batches
    elif is_placed:
        mix = PARAMETERS.for_placed_units
    else:
        mix = PARAMETERS.for_rules._replace(block_swaps=10 * int(has_blocks))
    if hints.changes >= 0 and builder.constraints[hints.changes]["free"]:  # as with lots
        mix = mix._replace(longest_batch=ANY)
    # Without penalties, the scans alone do better on the rules that they can see.
    each = builder.constraints
    is_unseen = (each["is_focused"] > each["is_estimated"]).any() or each["penalty_row"].any()
    return mix if is_unseen else mix._replace(at_violations=0)
