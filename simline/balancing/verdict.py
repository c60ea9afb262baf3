"""From a search's outcome to the result: choose by the judged days, check, and put in figures."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from simline.balancing import findings
from simline.balancing.bounds import Bounds
from simline.balancing.check import breaches
from simline.balancing.judging import Judge, Judged
from simline.balancing.layout import Candidate
from simline.balancing.problem import Outcome, Problem
from simline.balancing.result import Goal
from simline.errors import SimlineError
from simline.support.wording import number


def verdict(problem: Problem, seek: Goal, outcome: Outcome, judge: Judge) -> dict[str, Any]:
    """Return the fields of a `Balance` that the judging decides. `problem` has the judged days."""
    days, constraints = problem.workload.days, problem.constraints
    before = judge(problem.given) if problem.given else None
    choose = _cheapest if seek == "cost" else _first_within_tolerance
    after = choose(problem, outcome, judge)
    chosen, line = after.candidate, after.days[0]

    said, alarms = _on_constraints(problem, chosen)
    said += findings.beyond_any_balance(problem, chosen.cycle_time, len(line.stations))
    if seek != "cost" and _holds(problem, after):
        said += findings.on_mean_loads(after.days)
    elif seek != "cost":
        per_unit = number(after.cost / problem.workload.units.mean(), 3)
        alarms.append(
            f"No balance was found in which a unit costs at most {number(problem.tolerance)} on "
            f"average. In this one it costs {per_unit}; `tolerance=` allows more."
        )
    if not all(plan.hard_rules_kept for plan in after.plans):
        said.append("On a judged day no sequence was found that keeps the plant's hard rules.")

    value, bound = _value_and_bound(problem, seek, after, outcome)
    moves = constraints.moves(chosen.stations)
    others = () if judge.is_hasty or seek != "cost" else (*outcome.fallbacks, *outcome.smaller)
    points = {constraints.moves(each.stations): each for each in others}
    points = {count: each for count, each in sorted(points.items()) if count < moves}
    rows = [(count, judge(each)) for count, each in (points | {moves: chosen}).items()]
    return {
        "chosen": chosen,
        "lower_bound": bound,
        "optimal": value <= bound + 1e-9 and not alarms,
        "current_costs": before.costs if before else math.nan,
        "costs": after.costs,
        "tradeoff": pd.DataFrame(
            [(count, each.cost, min(each.costs), max(each.costs)) for count, each in rows],
            columns=["moves", "cost", "lowest", "highest"],
        ),
        "violations": ((before or after).violations, after.violations) if days[0].rules else None,
        "alarms": tuple(alarms),
        "findings": tuple(said),
        "caveats": list(_on_the_judging(problem, outcome, chosen, judge)),
        **_simulated(judge, before, after),
    }


def _cheapest(problem: Problem, outcome: Outcome, judge: Judge) -> Judged:
    """Return the search's balance, unless the one that it began from is as good.

    Days that the search never saw choose no further, or the figures on them would flatter.
    """
    options = [outcome.best, *outcome.fallbacks, *(() if problem.foresees else outcome.smaller)]
    judged = [judge(each) for each in options]
    moves = problem.constraints.moves
    return min(judged, key=lambda each: (each.cost, moves(each.candidate.stations)))


def _first_within_tolerance(problem: Problem, outcome: Outcome, judge: Judge) -> Judged:
    options = (outcome.best, *outcome.fallbacks)
    holding = (each for each in map(judge, options) if _holds(problem, each))
    return next(holding, None) or min(map(judge, options), key=lambda each: each.cost)


def _holds(problem: Problem, judged: Judged) -> bool:
    return judged.cost <= problem.bearable_cost + 1e-9


def _value_and_bound(
    problem: Problem, seek: Goal, after: Judged, outcome: Outcome
) -> tuple[float, float]:
    """Return what was sought, and a lower bound on it for the judged days."""
    bounds, line = Bounds(problem), after.days[0]
    proven = 0 if problem.foresees else outcome.bound
    if seek == "cost":
        return after.cost, bounds.cost(line.cycle_time)
    if seek == "stations":
        return len(line.stations), proven or bounds.stations()
    return line.cycle_time, proven or bounds.cycle_time()


def _on_constraints(problem: Problem, chosen: Candidate) -> tuple[list[str], list[str]]:
    """Hold a balance to the plain check, and return findings and alarms on the constraints."""
    layout, tasks = problem.layout, problem.workload.days[0].tasks

    def breaches_of(balance: Candidate) -> list[str]:
        names = [layout.stations[station] for station in balance.stations]
        return breaches(tasks, names, layout.stations, layout.stretch.tolist())

    given, left = breaches_of(problem.given) if problem.given else [], breaches_of(chosen)
    if len(left) > len(given):
        new = next(breach for breach in left if breach not in given)
        raise SimlineError(f"the search broke a constraint, which is a fault in simline: {new}")
    return findings.on_breaches(given, left)


def _on_the_judging(
    problem: Problem, outcome: Outcome, chosen: Candidate, judge: Judge
) -> Iterator[str]:
    if problem.foresees and judge(chosen) is not judge(outcome.best):
        yield (
            "The search's best balance did not prove itself on the judged days, so this is a more "
            "cautious one. Those days thus had a say in the choice."
        )
    if judge.is_hasty:
        yield "Interrupted: the days were sequenced only briefly, and computed but not simulated."


def _simulated(judge: Judge, before: Judged | None, after: Judged) -> dict[str, Any]:
    """Return what SimPy and the replications add."""
    if judge.is_hasty:
        return {"operations_checked": 0, "replicated": None}
    old, new = "the given balance", "the new balance"
    operations = judge.simulate(after, new)
    if before and before is not after:
        operations += judge.simulate(before, old)
    replicated = None
    if after.days[0].is_random:
        replicated = (before and judge.replicate(before, old), judge.replicate(after, new))
    return {"operations_checked": operations, "replicated": replicated}
