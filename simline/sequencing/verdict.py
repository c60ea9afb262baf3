"""The verdict: the evaluator and the rule counter choose among the sequences, and make the plan."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from simline.analytic.rules import compliance_of, rank
from simline.analytic.rules.counter import count_rule
from simline.errors import CrossCheckError
from simline.plan import HARD_RULES, Milestone, Objective, Plan
from simline.schedule.violations import RuleCount
from simline.sequencing import caveats
from simline.sequencing.line_objective import STANDARD, LineObjective, mean_objective
from simline.sequencing.methods import Method
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.pipeline import Pipeline
from simline.sequencing.ranked_objective import RankedObjective, seeks_loss
from simline.support.notices import Notice
from simline.support.ticks import Floats, Ints


class Candidate(NamedTuple):
    """A sequence, with its violations and its value under the line objective."""

    rows: Ints
    counts: tuple[RuleCount, ...]
    unfinished: Fraction  # which ranks before `value`; they differ only with a pool
    value: Fraction
    days: Floats | None  # the value on each day, where times vary


class Proof(NamedTuple):
    """What no other sequence can do better at."""

    sought: bool  # the priorities that were sought, taken together
    optimal: bool  # those and the line objective, even if that has the weight 0


def judge(open_problem: OpenProblem, objective: LineObjective, seed: int, rows: Ints) -> Candidate:
    """Return a sequence of table rows as a candidate."""
    scenario = open_problem.scenario
    counts = tuple(count_rule(rule, rows, open_problem.current) for rule in scenario.applied_rules)
    if not objective.varies:
        return Candidate(rows, counts, *_at_standard_times(open_problem, objective, rows), None)
    unfinished, values = objective.on_varying_days(scenario, rows, seed)
    return Candidate(rows, counts, Fraction(unfinished.mean()), Fraction(values.mean()), values)


def best_of(pipeline: Pipeline, current: Candidate) -> Candidate:
    """Return the best candidate, the current sequence included."""
    distinct = {rows.tobytes(): rows for rows in pipeline.found}
    distinct.pop(current.rows.tobytes(), None)
    objective, settings = pipeline.line_objective, pipeline.settings
    judged = partial(judge, pipeline.open_problem, objective, settings.seed)
    with ThreadPoolExecutor(settings.threads, "simline-verdict") as pool:
        candidates = [current, *(pool.map if objective.varies else map)(judged, distinct.values())]
    return min(
        candidates, key=lambda c: (*rank(pipeline.scenario, c.counts, c.unfinished), c.value)
    )


def plan_of(
    pipeline: Pipeline,
    chosen: Candidate,
    current: Candidate,
    name: str,
    method: Method | None,
    left_out: tuple[str, ...],
    interrupted: bool,
) -> Plan:
    """Return the plan for the chosen sequence, with its proofs. A user's method has no record."""
    open_problem, scenario, seconds = pipeline.open_problem, pipeline.scenario, pipeline.seconds
    cost, current_cost = (
        _at_standard_times(open_problem, STANDARD, each.rows)[1] for each in (chosen, current)
    )
    bound = pipeline.bounds.on_line(STANDARD) or Fraction(0)
    standard = _proof(pipeline, STANDARD, chosen, cost)
    objective, proof = _objective(pipeline, chosen, current, standard)
    kept = len(open_problem.kept)
    compliance = compliance_of(scenario, chosen.rows, current.rows, kept)
    why_broken = caveats.why_hard_rules_break(pipeline, compliance)
    return Plan(
        sequence=scenario.names_of(chosen.rows),
        cost=float(cost),
        lower_bound=float(bound),
        optimal=standard.optimal,
        method=name,
        seconds=seconds,
        current_cost=float(current_cost),
        interrupted=interrupted,
        history=(*pipeline.history, Milestone(seconds, float(cost), float(bound))),
        kept=kept,
        rules=tuple(compliance.outcomes),
        objective=objective,
        notices=(
            *(Notice(why, topic=HARD_RULES) for why in why_broken),
            *caveats.what_was_ignored(pipeline, name, method, objective.optimal, left_out),
        ),
        has_pool=pipeline.line_objective.pool is not None,
        seeks_loss=seeks_loss(scenario),
        rules_proven=proof.sought and not seeks_loss(scenario),
        left_out=left_out,
        kept_violations=compliance.launched,
        timetable=scenario.calendar.timetable(scenario.units) if scenario.calendar else None,
    )


def _at_standard_times(
    open_problem: OpenProblem, objective: LineObjective, rows: Ints
) -> tuple[Fraction, Fraction]:
    if objective == STANDARD and open_problem.scenario.line.is_plain:
        return (cost := open_problem.cost_of(rows)), cost
    return objective.at_standard_times(open_problem.scenario, rows)


def _objective(
    pipeline: Pipeline, chosen: Candidate, current: Candidate, standard: Proof
) -> tuple[Objective, Proof]:
    """Return the figures of the line objective, and what is proven for it."""
    sought = pipeline.line_objective
    if chosen.days is not None and current.days is not None:
        return mean_objective(sought.name, chosen.days, current.days), standard
    proof = standard if sought == STANDARD else _proof(pipeline, sought, chosen, chosen.value)
    bound = pipeline.bounds.on_line(sought)
    if proof.optimal and not pipeline.scenario.applied_rules and not sought.pool:
        bound = chosen.value
    values = float(chosen.value), float(current.value), None if bound is None else float(bound)
    return Objective(sought.name, *values, proof.optimal), proof


def _proof(pipeline: Pipeline, sought: LineObjective, chosen: Candidate, value: Fraction) -> Proof:
    """Compare the sequence with the bound at every priority."""
    open_problem, step = pipeline.open_problem, pipeline.ranked.get(sought)
    at_bound = value <= (pipeline.bounds.on_line(sought) or 0)
    at_bound &= not sought.pool or chosen.unfinished == 0
    if not pipeline.scenario.applied_rules and step is None:
        proven = at_bound or len(open_problem.problem.demand) <= 1
        return Proof(proven, proven)
    if pipeline.bounds.current_is_best:
        proven = np.array_equal(chosen.rows, open_problem.current)
        return Proof(proven, proven and (seeks_loss(pipeline.scenario) or at_bound))

    objective = step[0] if step else RankedObjective(open_problem, sought)
    units = objective.units_of(chosen.rows)
    _cross_check(objective.violations(units), chosen.counts)
    if len(set(objective.kind_of[objective.current].tolist())) <= 1:  # all sequences are alike
        return Proof(True, True)
    bound = pipeline.bounds.by_priority(objective)
    proven = objective.cost(units) <= (max(bound, step[1].bound) if step else bound)
    return Proof(proven, proven and (seeks_loss(pipeline.scenario) or at_bound))


def _cross_check(searched: list[int], counted: tuple[RuleCount, ...]) -> None:
    for violations, count in zip(searched, counted, strict=True):
        if violations != count.violations:
            raise CrossCheckError(
                f"the cross-check failed at the rule {count.rule.title!r}: the search counts "
                f"{violations:,} violations, but the counter {count.violations:,}"
            )
