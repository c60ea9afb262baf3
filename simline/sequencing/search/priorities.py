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
from simline.sequencing.search.line.pricing import ModelState
from simline.sequencing.search.parameters import PARAMETERS, MoveMix, Temperatures
from simline.sequencing.search.phase import CoolingSchedule, Phase
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.hints import hints_for
from simline.sequencing.search.rules.state import ANY, NONE, Hints
from simline.sequencing.search.rules.surrogates import LANES, with_surrogates
from simline.sequencing.search.stations.packing import Stations, pack, typical_excesses
from simline.sequencing.search.weights import PriorityWeights, weigh
from simline.support.ticks import Floats, Ints

# The families that tie units to positions
_PLACING = families.ranges, families.blocks, families.spread, families.keep_order
_ANY_COST = 2**62


def plain_phase(problem: Problem, incumbent: Incumbent[int]) -> Phase:
    """Return the one phase of a day that has only lost work at independent stations."""
    stations, step, unavoidable = pack(problem)
    kind_of = kinds_of(stations.excess)
    by_kinds = stations._replace(excess=stations.excess[_one_of_each(kind_of)])
    phase = Phase(
        kind_of=kind_of,
        lanes=by_kinds.in_lanes(len(stations.slack), incumbent.settings.lanes),
        cooling=_cooling_by_rate(typical_excesses(stations.excess)),
        goal=lambda _: PhaseCost(0, max(0, incumbent.bound - unavoidable) // step),
        settings=RoundSettings(PARAMETERS.for_lost_work),
        shortest_segment=PARAMETERS.shortest_segment,
    )
    return phase.compiled(incumbent.settings.threads)


def phase_of(objective: RankedObjective, incumbent: Incumbent[Score], number: int) -> Phase:
    """Return the phase whose target is this priority. It does not see the later ones."""
    priorities = objective.priorities[: number + 1]
    target = priorities[-1]
    weights = weigh(priorities, len(objective.open_problem.current))
    steps = weights.steps(target)

    def goal(best: PhaseCost) -> PhaseCost:
        unavoidable = target.loss_weight * target.loss.base if target.loss else 0
        least = (incumbent.bound[number] - unavoidable) // weights.unit if weights.unit else 0
        return PhaseCost(best.earlier, max(0, least))

    earlier = weights.rules.keys() - target.rules
    builder = _constraints(objective, weights, earlier, focused=target.rules)
    if target.loss is None:
        if builder.are_of(*_PLACING).any():
            _penalise(builder)
        cooling = _cooling_by_steps(_rule_temperatures(builder), steps)
    elif target.loss.model is None:
        cooling = _cooling_by_rate(steps)
    else:
        temperatures = PARAMETERS.line_temperatures
        if objective.line_objective.varies:
            temperatures = PARAMETERS.mean_temperatures
        elif target.loss.is_skipping:
            temperatures = PARAMETERS.skip_temperatures
        if incumbent.settings.polishes:
            temperatures = temperatures._replace(first=temperatures.last)
        cooling = _cooling_by_steps(temperatures, steps.mean(keepdims=True))
    phase = _phase(objective, incumbent, priorities, weights, builder, steps, cooling, goal)
    return replace(phase, penalties_until=PARAMETERS.penalties_until)


def repair_phase(objective: RankedObjective, incumbent: Incumbent[Score], firm: int) -> Phase:
    """Return a phase that mends the first `firm` priorities by moves at their violations.

    The later rules are priced as high as those to be mended. Only as penalties rise does a repair
    that harms them pay, so the repairs that do the least harm come first.
    """
    units = len(objective.open_problem.current)
    priorities = objective.priorities
    each_alone = [weigh([each._replace(loss=None)], units) for each in priorities if each.rules]
    by_rule = {rule: weight for each in each_alone for rule, weight in each.rules.items()}
    weights = PriorityWeights(by_rule, loss=0, unit=None)
    mended = [rule for each in priorities[:firm] for rule in each.rules]
    bounds = zip(incumbent.bound[:firm], each_alone, strict=False)
    least = sum(bound // each.unit for bound, each in bounds if each.unit)
    goal = PhaseCost(earlier=least, target=_ANY_COST)

    builder = _constraints(objective, weights, earlier=mended, focused=mended)
    _penalise(builder)
    steps = np.array([by_rule[rule] for rule in mended], float)
    cooling = CoolingSchedule(hottest=0, coolest=0)  # only penalties lead uphill
    phase = _phase(objective, incumbent, [], weights, builder, steps, cooling, lambda _: goal)
    mix = phase.settings.mix
    if not builder.are_of(families.keep_order).any():  # which moves no unit for nothing anyway
        mix = mix._replace(
            at_violations=100,
            local=PARAMETERS.local_repairs,
            reach=mix.local_reach,
            longest_batch=mix.local_reach,
        )
    return replace(phase, settings=phase.settings._replace(mix=mix), penalties_until=1)


def _constraints(
    objective: RankedObjective,
    weights: PriorityWeights,
    earlier: Collection[int],
    focused: Collection[int],
) -> ConstraintBuilder:
    """Return the constraints of the weighted rules, in the order of pricing.

    The rules that are `focused` come first, since a move is likeliest to save something there.
    """
    applied = [objective.rules[rule] for rule in weights.rules]
    builder = ConstraintBuilder(applied, objective.open_problem.current, for_moves=True)
    constraints = builder.constraints
    rules = np.array([*weights.rules], np.int64)[constraints["rule"]]
    constraints["weight"] = [weights.rules[rule] for rule in rules]
    constraints["is_earlier"] = np.isin(rules, [*earlier])
    may_save = np.isin(rules, [*focused])
    constraints["is_focused"] = may_save & ~_are_minimised_changes(builder)
    constraints[:] = constraints[np.lexsort((constraints["family"], ~may_save))]
    return builder


def _are_minimised_changes(builder: ConstraintBuilder) -> np.ndarray:
    """Return which constraints ask for the fewest changes. Those are not all to be mended."""
    constraints = builder.constraints
    is_target = ~constraints["is_earlier"]
    return builder.are_of(families.changes) & is_target & (constraints["free"] == 0)


def _penalise(builder: ConstraintBuilder) -> None:
    """Give each focused constraint a row of penalties."""
    is_focused = builder.constraints["is_focused"]
    builder.constraints["penalty_row"][is_focused] = 1 + np.arange(np.count_nonzero(is_focused))


def _phase(
    objective: RankedObjective,
    incumbent: Incumbent[Score],
    priorities: list[Priority],
    weights: PriorityWeights,
    builder: ConstraintBuilder,
    steps: Floats,
    cooling: CoolingSchedule,
    goal: Callable[[PhaseCost], PhaseCost],
) -> Phase:
    """Return a phase that prices these constraints, and the last loss among the priorities."""
    day = objective.open_problem
    kept = len(day.kept)
    loss = next((each.loss for each in reversed(priorities) if each.loss), None)
    rows = np.pad(day.current, (builder.today, 1), "edge")  # any row will do around the day

    real = loss.stations.scaled(weights.loss) if loss else Stations.none(rows.max() + 1)
    real = real._replace(excess=real.excess[rows])
    stations = with_surrogates(builder, kept, real, math.ceil(steps.mean()))

    work = day.scenario.kind_of_row[rows] if loss else np.zeros_like(rows)
    kind_of_unit = kinds_of(np.vstack([builder.labels, work]).T)
    kind_of = kind_of_unit[builder.today : -1]
    examples = _one_of_each(kind_of_unit)

    rules = line = None
    mix = PARAMETERS.for_lost_work
    fewest_lanes = incumbent.settings.lanes
    if loss and loss.model:
        line = ModelState.of(loss.model(rows[examples]), kind_of, kept, weights.loss)
        mix = PARAMETERS.for_skipping if loss.is_skipping else PARAMETERS.for_line_models
    if len(builder.constraints):
        has_free_moves = builder.are_of(families.keep_order) & (builder.constraints["free"] > 0)
        builder.constraints["free_price"][has_free_moves] = (
            PARAMETERS.free_move_price * steps.mean()
        )
        hints = hints_for(builder, examples)
        rules = builder.state(kind_of_unit, kept, len(stations.slack), hints)
        mix = _mix_with_rules(builder, hints, has_model=line is not None)
        fewest_lanes = max(fewest_lanes, LANES)

    # Beside a model, even the line's own stations are only surrogates.
    real_lanes = 0 if line else len(real.slack)
    by_kinds = stations._replace(excess=stations.excess[examples])
    settings = RoundSettings(
        mix,
        loss_is_earlier=loss is not None and priorities[-1].loss is None,
        step=math.ceil(steps.max()),
        loss_step=int(loss.sizes.max()) * weights.loss if loss else 0,
    )
    phase = Phase(
        kind_of=kind_of,
        lanes=by_kinds.in_lanes(real_lanes, fewest_lanes),
        cooling=cooling,
        goal=goal,
        settings=settings,
        shortest_segment=_shortest_segment(builder),
        rules=rules,
        line=line,
    )
    return phase.compiled(incumbent.settings.threads)


def _one_of_each(kind_of: Ints) -> Ints:
    """Return the first unit of each kind."""
    return np.unique(kind_of, return_index=True)[1]


def _shortest_segment(builder: ConstraintBuilder) -> int:
    """Return the fewest units of a segment, which is more where a unit has few to trade with."""
    if builder.are_of(families.blocks, families.spread).any():
        return PARAMETERS.shortest_rigid_segment
    return PARAMETERS.shortest_segment


def _rule_temperatures(builder: ConstraintBuilder) -> Temperatures:
    """Return the temperatures for a target of rules alone."""
    if (builder.are_of(families.changes) & ~builder.constraints["is_earlier"]).any():
        return PARAMETERS.batch_temperatures
    if builder.are_of(*_PLACING).any():
        return PARAMETERS.penalised_temperatures
    return PARAMETERS.rule_temperatures


def _cooling_by_steps(temperatures: Temperatures, steps: Floats) -> CoolingSchedule:
    return CoolingSchedule(temperatures.first * steps.max(), temperatures.last * steps.min())


def _cooling_by_rate(steps: Floats) -> CoolingSchedule:
    # A few very heavy stations could hold the temperature far too high for all the others.
    return CoolingSchedule(
        hottest=steps.mean(),
        coolest=np.sort(steps)[(len(steps) - 1) // 2],
        cooled_at=PARAMETERS.capped_from,
        first_rate=PARAMETERS.first_uphill_rate,
        last_rate=PARAMETERS.last_uphill_rate,
    )


def _mix_with_rules(builder: ConstraintBuilder, hints: Hints, has_model: bool) -> MoveMix:
    """Return the mix of moves that suits the families of constraints."""
    constraints = builder.constraints
    has_batches = hints.change_price > 0
    is_placed = builder.are_of(*_PLACING).any()
    if has_model:
        at_batches = PARAMETERS.line_model_batches if has_batches else 0
        mix = PARAMETERS.for_line_models._replace(at_batches=at_batches)
    elif hints.chain_row != NONE:
        mix = PARAMETERS.for_kept_order
    elif has_batches and is_placed:
        is_mending = constraints["is_focused"].any()
        mix = PARAMETERS.for_placed_batches if is_mending else PARAMETERS.for_batches_in_place
    elif has_batches:
        mix = PARAMETERS.for_batches
    elif is_placed:
        mix = PARAMETERS.for_placed_units
    else:
        mix = PARAMETERS.for_rules
    if hints.changes != NONE and constraints[hints.changes]["free"]:  # as with lots
        mix = mix._replace(longest_batch=ANY)
    # Without penalties, the scans alone do better on the rules that they can see.
    is_unseen = constraints["is_focused"] & ~constraints["is_estimated"]
    needs_focus = is_unseen.any() or constraints["penalty_row"].any()
    return mix if needs_focus else mix._replace(at_violations=0)
