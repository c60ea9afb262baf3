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
from simline.sequencing.aim import STANDARD, Aim, mean_objective
from simline.sequencing.course import Course
from simline.sequencing.goal import Goal
from simline.sequencing.remainder import Remainder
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


def judge(remainder: Remainder, aim: Aim, seed: int, rows: Ints) -> Candidate:
    scenario = remainder.scenario
    counts = tuple(count_rule(rule, rows, remainder.current) for rule in scenario.applied_rules)
    if not aim.varies:
        return Candidate(rows, counts, *_paid(remainder, aim, rows), None)
    comes_first, paid = aim.on_varying_days(scenario, rows, seed)
    return Candidate(rows, counts, Fraction(comes_first.mean()), Fraction(paid.mean()), paid)


def best_of(course: Course, current: Candidate) -> Candidate:
    """Of the current sequence and those of all steps."""
    distinct = {rows.tobytes(): rows for rows in course.found}
    distinct.pop(current.rows.tobytes(), None)
    judged = partial(judge, course.remainder, course.aim, course.settings.seed)
    with ThreadPoolExecutor(course.settings.threads, "simline-verdict") as pool:
        candidates = [current, *(pool.map if course.aim.varies else map)(judged, distinct.values())]
    scenario = course.remainder.scenario
    return min(candidates, key=lambda c: (*rank(scenario, c.counts, c.comes_first), c.paid))


def plan_of(
    course: Course,
    chosen: Candidate,
    current: Candidate,
    method: str,
    interrupted: bool,
    is_blind: bool,
) -> Plan:
    """`is_blind`: the method saw only the plain problem."""
    remainder, seconds = course.remainder, course.seconds
    cost, current_cost = (_paid(remainder, STANDARD, c.rows)[1] for c in (chosen, current))
    bound = course.least_paid(STANDARD) or Fraction(0)
    optimal = _is_proven(course, STANDARD, chosen, cost)
    objective = _objective(course, chosen, current, optimal)
    notices = [*_why_rules_break(course, chosen)]
    if is_blind and not objective.optimal:
        notices += _what_was_ignored(course, method)
    elif course.aim.varies and course.aim.pool and course.pursuits:
        notices.append(_POOL_UNSEEN)
    return Plan(
        sequence=remainder.scenario.names_of(chosen.rows),
        cost=float(cost),
        lower_bound=float(bound),
        optimal=optimal,
        method=method,
        seconds=seconds,
        current_cost=float(current_cost),
        interrupted=interrupted,
        history=(*course.history, Milestone(seconds, float(cost), float(bound))),
        kept=len(remainder.kept),
        rules=tuple(Compliance(chosen.counts, current.counts).outcomes),
        objective=objective,
        notices=tuple(notices),
    )


def _paid(remainder: Remainder, aim: Aim, rows: Ints) -> tuple[Fraction, Fraction]:
    scenario = remainder.scenario
    if aim == STANDARD and scenario.line.is_plain:
        return (cost := remainder.cost_of(rows)), cost
    return aim.at_standard_times(scenario, rows)


def _is_proven(course: Course, aim: Aim, chosen: Candidate, paid: Fraction) -> bool:
    """Whether the sequence meets the bound at every level."""
    pursuit, remainder = course.pursuits.get(aim), course.remainder
    if not remainder.scenario.rules and pursuit is None:
        is_only_one = len(remainder.problem.demand) <= 1
        is_at_bound = paid <= (course.least_paid(aim) or 0)
        return is_only_one or (is_at_bound and (not aim.pool or chosen.comes_first == 0))
    goal = pursuit.goal if pursuit else Goal(remainder, aim)
    units = goal.units_of(chosen.rows)
    _check(goal.violations(units), chosen.counts)
    bound = course.bound_of(goal)
    is_only_one = len(set(goal.kind_of[goal.current].tolist())) <= 1
    return is_only_one or goal.cost(units) <= (max(bound, pursuit.bound) if pursuit else bound)


def _check(searched: Sequence[int], counted: Sequence[RuleCount]) -> None:
    for violations, count in zip(searched, counted, strict=True):
        if violations != count.violations:
            raise CrossCheckError(
                f"the cross-check failed at the rule {count.rule.title!r}: the search counts "
                f"{violations:,} violations, but the counter {count.violations:,}"
            )


def _objective(course: Course, chosen: Candidate, current: Candidate, optimal: bool) -> Objective:
    aim, values = course.aim, (float(chosen.paid), float(current.paid))
    if chosen.days is not None and current.days is not None:
        return mean_objective(aim.name, chosen.days, current.days)
    if aim != STANDARD:
        optimal = _is_proven(course, aim, chosen, chosen.paid)
    bound = course.least_paid(aim)
    if optimal and not course.remainder.scenario.rules and not aim.pool:
        bound = chosen.paid
    return Objective(aim.name, *values, None if bound is None else float(bound), optimal)


def _why_rules_break(course: Course, chosen: Candidate) -> Iterator[str]:
    pairs = zip(chosen.counts, course.rule_bounds, strict=True)
    hard = [(count, bound) for count, bound in pairs if count.rule.priority == HARD]
    for count, bound in hard:
        if bound.given_hard:
            how = "" if bound.violations else " beside the other hard rules"
            yield f"{count.rule.title} cannot hold{how}: {bound.reason}."
    is_unexplained = not any(bound.given_hard for _, bound in hard)
    if is_unexplained and course.pursuits and any(count.violations for count, _ in hard):
        pursuits = course.pursuits.values()
        if any(pursuit.goal.levels[0].loss for pursuit in pursuits):
            yield "Lost work is hard too, so it was weighed against the hard rules."
        elif any(pursuit.bound[0] for pursuit in pursuits):
            kept = given_kept(len(course.remainder.kept))
            yield f"No sequence keeps all hard rules{kept}: every order was tried."
        else:
            yield "No sequence was found that keeps all hard rules, though counting rules none out."


def _what_was_ignored(course: Course, method: str) -> list[str]:
    scenario, aim = course.remainder.scenario, course.aim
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
