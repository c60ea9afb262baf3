"""From the sequences that were found to a plan. The evaluator and the rule counter judge them."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from simline.analytic.rules import rank
from simline.analytic.rules.counter import count_rule
from simline.errors import CrossCheckError
from simline.plan import Milestone, Objective, Plan, given_kept
from simline.scenario.rules.rule import HARD
from simline.schedule.compliance import Compliance
from simline.schedule.violations import RuleCount
from simline.sequencing.line_objective import STANDARD, LineObjective, mean_objective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.pipeline import Pipeline
from simline.sequencing.ranked_objective import RankedObjective
from simline.support.ticks import Floats, Ints

_POOL_UNSEEN = (
    "Where times vary, the search takes the pool never to run out. "
    "The choice among its sequences, and all figures, are for the real pool."
)


class Candidate(NamedTuple):
    rows: Ints
    counts: tuple[RuleCount, ...]
    comes_first: Fraction
    paid: Fraction
    days: Floats | None  # what each day paid, where times vary


def judge(open_problem: OpenProblem, aim: LineObjective, seed: int, rows: Ints) -> Candidate:
    scenario = open_problem.scenario
    counts = tuple(count_rule(rule, rows, open_problem.current) for rule in scenario.applied_rules)
    if not aim.varies:
        return Candidate(rows, counts, *_paid(open_problem, aim, rows), None)
    comes_first, paid = aim.on_varying_days(scenario, rows, seed)
    return Candidate(rows, counts, Fraction(comes_first.mean()), Fraction(paid.mean()), paid)


def best_of(pipeline: Pipeline, current: Candidate) -> Candidate:
    """Of the current sequence and those of all steps."""
    distinct = {rows.tobytes(): rows for rows in pipeline.found}
    distinct.pop(current.rows.tobytes(), None)
    judged = partial(judge, pipeline.open_problem, pipeline.aim, pipeline.settings.seed)
    with ThreadPoolExecutor(pipeline.settings.threads, "simline-verdict") as pool:
        candidates = [
            current,
            *(pool.map if pipeline.aim.varies else map)(judged, distinct.values()),
        ]
    scenario = pipeline.open_problem.scenario
    return min(candidates, key=lambda c: (*rank(scenario, c.counts, c.comes_first), c.paid))


def plan_of(
    pipeline: Pipeline,
    chosen: Candidate,
    current: Candidate,
    method: str,
    interrupted: bool,
    is_blind: bool,
) -> Plan:
    """`is_blind`: the method saw only the plain problem."""
    open_problem, seconds = pipeline.open_problem, pipeline.seconds
    cost, current_cost = (_paid(open_problem, STANDARD, c.rows)[1] for c in (chosen, current))
    bound = pipeline.least_paid(STANDARD) or Fraction(0)
    optimal = _is_proven(pipeline, STANDARD, chosen, cost)
    objective = _objective(pipeline, chosen, current, optimal)
    notices = [*_why_rules_break(pipeline, chosen)]
    if is_blind and not objective.optimal:
        notices += _what_was_ignored(pipeline, method)
    elif pipeline.aim.varies and pipeline.aim.pool and pipeline.pursuits:
        notices.append(_POOL_UNSEEN)
    return Plan(
        sequence=open_problem.scenario.names_of(chosen.rows),
        cost=float(cost),
        lower_bound=float(bound),
        optimal=optimal,
        method=method,
        seconds=seconds,
        current_cost=float(current_cost),
        interrupted=interrupted,
        history=(*pipeline.history, Milestone(seconds, float(cost), float(bound))),
        kept=len(open_problem.kept),
        rules=tuple(Compliance(chosen.counts, current.counts).outcomes),
        objective=objective,
        notices=tuple(notices),
    )


def _paid(open_problem: OpenProblem, aim: LineObjective, rows: Ints) -> tuple[Fraction, Fraction]:
    scenario = open_problem.scenario
    if aim == STANDARD and scenario.line.is_plain:
        return (cost := open_problem.cost_of(rows)), cost
    return aim.at_standard_times(scenario, rows)


def _is_proven(pipeline: Pipeline, aim: LineObjective, chosen: Candidate, paid: Fraction) -> bool:
    """Whether the sequence meets the bound at every level."""
    pursuit, open_problem = pipeline.pursuits.get(aim), pipeline.open_problem
    if not open_problem.scenario.rules and pursuit is None:
        is_only_one = len(open_problem.problem.demand) <= 1
        is_at_bound = paid <= (pipeline.least_paid(aim) or 0)
        return is_only_one or (is_at_bound and (not aim.pool or chosen.comes_first == 0))
    goal = pursuit.goal if pursuit else RankedObjective(open_problem, aim)
    units = goal.units_of(chosen.rows)
    _check(goal.violations(units), chosen.counts)
    bound = pipeline.bound_of(goal)
    is_only_one = len(set(goal.kind_of[goal.current].tolist())) <= 1
    return is_only_one or goal.cost(units) <= (max(bound, pursuit.bound) if pursuit else bound)


def _check(searched: Sequence[int], counted: Sequence[RuleCount]) -> None:
    for violations, count in zip(searched, counted, strict=True):
        if violations != count.violations:
            raise CrossCheckError(
                f"the cross-check failed at the rule {count.rule.title!r}: the search counts "
                f"{violations:,} violations, but the counter {count.violations:,}"
            )


def _objective(
    pipeline: Pipeline, chosen: Candidate, current: Candidate, optimal: bool
) -> Objective:
    aim, values = pipeline.aim, (float(chosen.paid), float(current.paid))
    if chosen.days is not None and current.days is not None:
        return mean_objective(aim.name, chosen.days, current.days)
    if aim != STANDARD:
        optimal = _is_proven(pipeline, aim, chosen, chosen.paid)
    bound = pipeline.least_paid(aim)
    if optimal and not pipeline.open_problem.scenario.rules and not aim.pool:
        bound = chosen.paid
    return Objective(aim.name, *values, None if bound is None else float(bound), optimal)


def _why_rules_break(pipeline: Pipeline, chosen: Candidate) -> Iterator[str]:
    pairs = zip(chosen.counts, pipeline.rule_bounds, strict=True)
    hard = [(count, bound) for count, bound in pairs if count.rule.priority == HARD]
    for count, bound in hard:
        if bound.given_hard:
            how = "" if bound.violations else " beside the other hard rules"
            yield f"{count.rule.title} cannot hold{how}: {bound.reason}."
    is_unexplained = not any(bound.given_hard for _, bound in hard)
    if is_unexplained and pipeline.pursuits and any(count.violations for count, _ in hard):
        pursuits = pipeline.pursuits.values()
        if any(pursuit.goal.priorities[0].loss for pursuit in pursuits):
            yield "Lost work is hard too, so it was weighed against the hard rules."
        elif any(pursuit.bound[0] for pursuit in pursuits):
            kept = given_kept(len(pipeline.open_problem.kept))
            yield f"No sequence keeps all hard rules{kept}: every order was tried."
        else:
            yield "No sequence was found that keeps all hard rules, though counting rules none out."


def _what_was_ignored(pipeline: Pipeline, method: str) -> list[str]:
    scenario, aim = pipeline.open_problem.scenario, pipeline.aim
    ignored = {
        "the rules": bool(scenario.rules),
        "the overlaps": scenario.overlap.any(),
        "the stations with several teams": (scenario.teams > 1).any(),
        f"the policy {aim.policy}": aim.policy != STANDARD.policy,
        "that times vary": aim.varies,
    }
    if not (names := [name for name, applies in ignored.items() if applies]):
        return []
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return [f"{method} ignores {listed}; auto and search do not."]
