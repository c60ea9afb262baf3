"""From a search's proposal to the result: choose by the judged days, check, and put in figures."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from simline.balancing import findings
from simline.balancing.bounds import BalanceBounds
from simline.balancing.check import breaches
from simline.balancing.judging import Judge, Judged
from simline.balancing.layout import Assignment
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem, Proposal
from simline.balancing.result import Sought
from simline.errors import SimlineError
from simline.support.wording import number


def chosen(problem: BalancingProblem, seek: Sought, proposal: Proposal, judge: Judge) -> Judged:
    """Return the balance that is given to the user. `problem` has the judged days.

    Days that the search never saw only decide whether to fall back. If they chose more freely, the
    figures on them would flatter.
    """
    options = [proposal.best, *proposal.fallbacks]
    if seek != "cost":
        holding = (each for each in map(judge, options) if _holds(problem, each))
        if found := next(holding, None):
            return found
    elif not problem.foresees:
        options += proposal.smaller
    moves = problem.constraints.moves
    return min(map(judge, options), key=lambda each: (each.cost, moves(each.assignment.stations)))


def figures(
    problem: BalancingProblem, seek: Sought, proposal: Proposal, after: Judged, judge: Judge
) -> dict[str, Any]:
    """Return the fields of a `Balance` that follow from judging the chosen one."""
    before = judge(problem.given) if problem.given else None
    line = after.days[0]
    said, alarms = _on_constraints(problem, after.assignment)
    said += findings.beyond_any_balance(problem, line.cycle_time, len(line.stations))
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

    value, bound = _value_and_bound(problem, seek, after, proposal)
    has_choice = seek == "cost" and not judge.is_hasty
    others = (*proposal.fallbacks, *proposal.smaller) if has_choice else ()
    days: dict[str, Any] = {"day": judge.names, "units": problem.workload.units}
    days |= {"current_cost": before.costs if before else math.nan, "cost": after.costs}
    return {
        "lower_bound": bound,
        "optimal": value <= bound + 1e-9 and not alarms,
        "days": pd.DataFrame(days),
        "tradeoff": _tradeoff(problem, others, after.assignment, judge),
        "violations": ((before or after).violations, after.violations) if line.rules else None,
        "alarms": tuple(alarms),
        "findings": tuple(said),
        **_simulated(judge, before, after),
    }


def on_the_judging(
    problem: BalancingProblem, proposal: Proposal, after: Judged, judge: Judge
) -> Iterator[str]:
    """Yield what makes the figures less than a test on unseen days."""
    if problem.foresees and after is not judge(proposal.best):
        yield (
            "The search's best balance did not prove itself on the judged days, so this is a more "
            "cautious one. Those days thus had a say in the choice."
        )
    if judge.is_hasty:
        yield "Interrupted: the days were sequenced only briefly, and computed but not simulated."


def _tradeoff(
    problem: BalancingProblem, others: Iterable[Assignment], last: Assignment, judge: Judge
) -> pd.DataFrame:
    """Return the costs of a balance, after those of the others that have fewer moves."""
    by_moves = {problem.constraints.moves(each.stations): each for each in (*others, last)}
    most, rows = problem.constraints.moves(last.stations), []
    for moves in sorted(filter(most.__ge__, by_moves)):
        judged = judge(by_moves[moves])
        rows.append((moves, judged.cost, min(judged.costs), max(judged.costs)))
    return pd.DataFrame(rows, columns=["moves", "cost", "lowest", "highest"])


def _holds(problem: BalancingProblem, judged: Judged) -> bool:
    return judged.cost <= problem.bearable_cost + 1e-9


def _value_and_bound(
    problem: BalancingProblem, seek: Sought, after: Judged, proposal: Proposal
) -> tuple[float, float]:
    """Return what was sought, and a lower bound on it for the judged days."""
    bounds, line = BalanceBounds(problem), after.days[0]
    proven = 0 if problem.foresees else proposal.bound
    if seek == "cost":
        return after.cost, bounds.cost(line.cycle_time)
    if seek == "stations":
        return len(line.stations), proven or bounds.stations()
    return line.cycle_time, proven or bounds.cycle_time()


def _on_constraints(problem: BalancingProblem, chosen: Assignment) -> tuple[list[str], list[str]]:
    """Hold a balance to the plain check, and return findings and alarms on the constraints."""
    layout, tasks = problem.layout, problem.workload.days[0].tasks

    def breaches_of(balance: Assignment) -> list[str]:
        names = [layout.stations[station] for station in balance.stations]
        return breaches(tasks, names, layout.stations, layout.stretch.tolist())

    given, left = breaches_of(problem.given) if problem.given else [], breaches_of(chosen)
    if len(left) > len(given):
        new = next(breach for breach in left if breach not in given)
        raise SimlineError(f"the search broke a constraint, which is a fault in simline: {new}")
    return findings.on_breaches(given, left)


def _simulated(judge: Judge, before: Judged | None, after: Judged) -> dict[str, Any]:
    """Return what SimPy and the replications add."""
    if judge.is_hasty:
        return {"operations_checked": 0, "replicated": None, "replications": 0}
    old, new = "the given balance", "the new balance"
    operations = judge.simulate(after, new)
    if before and before is not after:
        operations += judge.simulate(before, old)
    replicated = None
    if after.days[0].is_random:
        replicated = (before and judge.replicate(before, old), judge.replicate(after, new))
    count = PARAMETERS.replications if replicated else 0
    return {"operations_checked": operations, "replicated": replicated, "replications": count}
