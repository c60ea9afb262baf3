"""From a search's proposal to the result: choose by the judged days, check, and put in figures."""

import math
from bisect import bisect_left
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

_FALLBACKS = {
    "cost": "the balance that the search began from",
    "stations": "a balance with more room",
    "cycle-time": "a longer cycle time",
}


def chosen(problem: BalancingProblem, seek: Sought, proposal: Proposal, judge: Judge) -> Judged:
    """Return the balance that is given to the user. `problem` has the judged days.

    Days that the search never saw only decide whether to fall back. If they chose more freely, the
    figures on them would flatter.
    """
    options = [proposal.best, *proposal.fallbacks]
    if seek != "cost":
        for failed, option in zip([None, *options], options, strict=False):
            if _holds(problem, judge(option), judge):
                if failed and seek == "cycle-time":
                    return _sped_up(problem, option, failed.cycle_time, judge)
                return judge(option)
    elif not problem.foresees:
        options += proposal.smaller

    def rank(each: Judged) -> tuple[bool, float, int]:
        moves = problem.constraints.moves(each.assignment.stations)
        return _costs_hard_rules(each, judge), each.cost, moves

    return min(map(judge, options), key=rank)


def figures(
    problem: BalancingProblem, seek: Sought, proposal: Proposal, after: Judged, judge: Judge
) -> dict[str, Any]:
    """Return the fields of a `Balance` that follow from judging the chosen one."""
    before, line = judge.given, after.days[0]
    value, bound = _value_and_bound(problem, seek, after, proposal)
    said, alarms = _on_constraints(problem, after.assignment)
    said += findings.beyond_any_balance(problem, line.cycle_time, len(line.stations))
    if seek != "cost" and after.cost > problem.bearable_cost + 1e-9:
        alarms.append(findings.on_the_tolerance(problem, after.cost, seek, bound - value))
    elif seek != "cost":
        said += findings.on_mean_loads(after.days)
    if not after.keeps_hard_rules:
        failure = "On a judged day, no sequence was found that keeps the plant's hard rules"
        if _costs_hard_rules(after, judge):
            alarms.append(f"{failure} on the new line, though the given one keeps them.")
        else:
            said.append(f"{failure}.")

    has_choice = seek == "cost" and not judge.is_hasty
    others = (*proposal.fallbacks, *proposal.smaller) if has_choice else ()
    days: dict[str, Any] = {"day": judge.names, "units": problem.workload.units}
    days |= {"current_cost": before.costs if before else math.nan, "cost": after.costs}
    return {
        "lower_bound": bound,
        "optimal": math.isclose(value, bound, abs_tol=1e-6) and not alarms,
        "days": pd.DataFrame(days),
        "tradeoff": _tradeoff(problem, others, after.assignment, judge),
        "violations": ((before or after).violations, after.violations) if line.rules else None,
        "alarms": tuple(alarms),
        "findings": tuple(said),
        **_simulated(judge, before, after),
    }


def on_the_judging(
    problem: BalancingProblem, seek: Sought, proposal: Proposal, after: Judged, judge: Judge
) -> Iterator[str]:
    """Yield what makes the figures less than a test on unseen days."""
    if problem.foresees and after is not judge(proposal.best):
        yield (
            f"The search's best did not prove itself on the judged days, so this is "
            f"{_FALLBACKS[seek]}. Those days thus had a say in the choice."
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


def _holds(problem: BalancingProblem, judged: Judged, judge: Judge) -> bool:
    return judged.cost <= problem.bearable_cost + 1e-9 and not _costs_hard_rules(judged, judge)


def _costs_hard_rules(judged: Judged, judge: Judge) -> bool:
    """Return whether a balance breaks hard rules that the given line keeps."""
    return not judged.keeps_hard_rules and bool(judge.given and judge.given.keeps_hard_rules)


def _sped_up(problem: BalancingProblem, holding: Assignment, failed: float, judge: Judge) -> Judged:
    """Return a balance at the shortest cycle time that holds, above one that has failed."""
    steps = BalanceBounds(problem).steps_per_unit
    between = range(
        math.floor(failed * steps + 1e-6) + 1, math.ceil(holding.cycle_time * steps - 1e-6)
    )

    def at(time: int) -> Judged:
        return judge(holding._replace(cycle_time=time / steps))

    first = bisect_left(between, True, key=lambda time: _holds(problem, at(time), judge))
    return at(between[first]) if first < len(between) else judge(holding)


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
    bound = proven or bounds.cycle_time()
    if line.cycle_time < bound:  # the given one may lie between two steps
        bound = round(bound - 1 / bounds.steps_per_unit, 6)
    return line.cycle_time, bound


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
