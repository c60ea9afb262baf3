"""Building the phase of the search for a plain problem, for one priority, or for a repair."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import kinds_of
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.annealer import PhaseCost
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.losses import Loss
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

_PLACING = families.ranges, families.spread, families.keep_order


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
        PARAMETERS.for_lost_work,
    )


def phase_of(objective: RankedObjective, incumbent: Incumbent[Score], number: int) -> Phase:
    """Return the phase whose target is this priority. It does not see the later ones."""
    priorities = objective.priorities[: number + 1]
    target, losses = priorities[-1], [each.loss for each in priorities if each.loss]
    weights = weigh(priorities, len(objective.open_problem.current))
    steps = weights.steps(target)

    def goal(best: PhaseCost) -> PhaseCost:
        unavoidable = target.loss_weight * target.loss.base if target.loss else 0
        least = (incumbent.bound[number] - unavoidable) // weights.unit if weights.unit else 0
        return PhaseCost(best.earlier, max(0, least))

    earlier, loss = weights.rules.keys() - target.rules, losses[-1] if losses else None
    phase = _phase(objective, incumbent, weights, earlier, target.rules, loss, steps, goal)
    if target.loss is None:
        return replace(phase, loss_is_earlier=True)
    if target.loss.model is None:
        return replace(phase, cooling=_cooling_by_rate(steps))
    varies = objective.line_objective.varies
    hottest, coolest = PARAMETERS.mean_temperatures if varies else PARAMETERS.line_temperatures
    return replace(phase, cooling=CoolingSchedule(hottest * steps.mean(), coolest * steps.mean()))


def repair_phase(objective: RankedObjective, incumbent: Incumbent[Score], firm: int) -> Phase:
    """Return a phase that mends the first `firm` priorities, by moves at their violations alone.

    The later rules are priced too, at first as high as those to be mended and then ever lower, so
    the repairs that do them the least harm come first.
    """
    units, scale = len(objective.open_problem.current), PARAMETERS.repair_ratio
    ranked = [each._replace(loss=None) for each in objective.priorities]
    alone = [weigh([each], units) if each.rules else Weights({}, 0, None) for each in ranked]
    mended = {rule: scale * weight for each in alone[:firm] for rule, weight in each.rules.items()}
    later = {
        rule: PARAMETERS.later * weight
        for each in alone[firm:]
        for rule, weight in each.rules.items()
    }
    bounds = zip(incumbent.bound[:firm], alone, strict=False)
    goal = PhaseCost(scale * sum(bound // each.unit for bound, each in bounds if each.unit), 2**62)

    weights, steps = Weights(mended | later, 0, None), np.array([*mended.values()], float)
    phase = _phase(objective, incumbent, weights, mended, mended, None, steps, lambda _: goal)
    if phase.rules and phase.rules.hints.chain_row >= 0:  # then no unit is moved for nothing
        return replace(phase, mix=PARAMETERS.for_kept_order)
    return replace(phase, mix=phase.mix._replace(at_violations=100))


def _phase(
    objective: RankedObjective,
    incumbent: Incumbent[Score],
    weights: Weights,
    earlier: Collection[int],
    focused: Collection[int],
    loss: Loss | None,
    steps: Floats,
    goal: Callable[[PhaseCost], PhaseCost],
) -> Phase:
    """Return a phase with the weighted rules and the loss, cooled as suits violations."""
    day, numbers = objective.open_problem, np.array([*weights.rules], np.int64)
    builder = ConstraintBuilder([objective.rules[rule] for rule in numbers], day.current, True)
    each = builder.constraints
    each["weight"] = each["price"] = [weights.rules[rule] for rule in numbers[each["rule"]]]
    each["is_earlier"] = np.isin(numbers[each["rule"]], [*earlier])
    is_focused = np.isin(numbers[each["rule"]], [*focused])
    is_focused &= ~builder.are_of(families.changes) | (each["free"] + each["is_earlier"] > 0)
    each["is_focused"] = is_focused
    each[:] = each[np.lexsort((each["family"], ~is_focused))]  # those that may gain come first
    is_placed = builder.are_of(*_PLACING).any()
    penalised = bool(is_focused.any() and (PARAMETERS.always or is_placed or focused is earlier))
    each["penalty_row"] = np.cumsum(each["is_focused"]) * each["is_focused"] * penalised

    rows = np.pad(day.current, (builder.today, 1), "edge")  # any row will do around the day
    real = loss.stations.scaled(weights.loss) if loss else Stations.none(rows.max() + 1)
    real = real._replace(excess=real.excess[rows])
    stations = with_surrogates(builder, len(day.kept), real, math.ceil(steps.mean()))
    at_stations = day.scenario.kind_of_row[rows] * (loss is not None)
    kind_of_unit = kinds_of(np.vstack([builder.labels, at_stations]).T)
    kind_of, examples = kind_of_unit[builder.today : -1], _one_of_each(kind_of_unit)

    rules = line = None
    if len(each):
        hints = hints_for(builder, examples)
        rules = builder.state(kind_of_unit, len(day.kept), len(stations.slack), hints)
    if loss and loss.model:
        line = LineState.of(loss.model(rows[examples]), kind_of, len(day.kept), weights.loss)
    lanes = stations._replace(excess=stations.excess[examples]).in_lanes(
        0 if line else len(real.slack), max(incumbent.settings.lanes, LANES if rules else 1)
    )
    hottest, coolest = (
        PARAMETERS.penalised_temperatures if penalised else PARAMETERS.rule_temperatures
    )
    if not penalised and builder.are_of(families.changes)[each["is_earlier"] == 0].any():
        hottest, coolest = PARAMETERS.batch_temperatures
    return Phase(
        kind_of,
        lanes,
        CoolingSchedule(hottest * steps.max(), coolest * steps.min()),
        goal,
        _mix(builder, rules.hints if rules else None, line is not None),
        rules,
        line,
        step=math.ceil(steps.max()),
        loss_step=int(loss.sizes.max()) * weights.loss if loss else 0,
    )


def _one_of_each(kind_of: Ints) -> Ints:
    return np.unique(kind_of, return_index=True)[1]


def _cooling_by_rate(steps: Floats) -> CoolingSchedule:
    # A few very heavy stations could hold the temperature far too high for all the others.
    median = np.sort(steps)[(len(steps) - 1) // 2]
    return CoolingSchedule(steps.mean(), median, PARAMETERS.capped_from, *PARAMETERS.uphill_rates)


def _mix(builder: ConstraintBuilder, hints: Hints | None, has_model: bool) -> MoveMix:
    """Return the mix of moves that suits the families of constraints."""
    if hints is None:
        return PARAMETERS.for_line_models if has_model else PARAMETERS.for_lost_work
    has_batches = hints.change_price > 0
    if has_model:
        mix = PARAMETERS.for_line_models._replace(at_batches=50 * has_batches)
    elif hints.chain_row >= 0:
        mix = PARAMETERS.for_kept_order
    elif builder.are_of(*_PLACING).any():
        mix = PARAMETERS.for_placed_batches if has_batches else PARAMETERS.for_placed_units
    elif has_batches:
        mix = PARAMETERS.for_batches
    else:
        mix = PARAMETERS.for_rules._replace(
            block_swaps=10 * int(builder.are_of(families.blocks).any())
        )
    if hints.changes >= 0 and builder.constraints[hints.changes]["free"]:  # as lots are
        mix = mix._replace(longest_batch=ANY)
    return mix._replace(
        at_violations=mix.at_violations * int(builder.constraints["is_focused"].any())
    )
