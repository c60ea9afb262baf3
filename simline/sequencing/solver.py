"""`solve`: from a scenario to a problem, through one method, to a plan."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from importlib import import_module
from numbers import Real

import numpy as np

from simline.analytic.bounds import capacity_bound
from simline.analytic.problem import Problem
from simline.errors import InputError
from simline.plan import Milestone, Plan
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing.attempt import Attempt, Method, Settings
from simline.sequencing.methods import HOMES, METHODS
from simline.sequencing.remainder import Remainder
from simline.support.cores import thread_count
from simline.support.limits import whole_number
from simline.support.ticks import Ints
from simline.support.wording import unknown

UsersMethod = Callable[[Scenario], Iterable[str]]

DEFAULT_TIME_LIMIT = 10.0


def solve(
    scenario: Scenario,
    method: str | UsersMethod = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    sequence: Iterable[str] | None = None,
    keep: int = 0,
    plan_for: str = "standard",
    policy: str = "abandon",
    idle_term: bool = True,
    overload_weight: float = 1.0,
    idle_weight: float = 1.0,
    progress: Callable[[Milestone], None] | None = None,
) -> Plan:
    """Find a sequence. On Ctrl-C, return the best so far.

    method: a name, or a callable that takes the scenario and returns a sequence of names.
    time_limit: seconds of solving; 10, unless a search has `iterations`. Constructive methods
        ignore it.
    iterations: how many moves the search may try. It makes a run repeatable.
    threads: by default, one per core.
    sequence: the current sequence, if it is not the scenario's own.
    keep: how many of its first units are already launched, and stay.
    idle_term: whether the look-ahead charges idle time, as the paper prints it.
    overload_weight, idle_weight: how Ud1 and Ud1-ex weigh the two when one must be accepted.
    progress: called whenever the cost or the bound improves.
    """
    settings = Settings(
        time_limit=time_allowed(time_limit, iterations, method),
        iterations=None if iterations is None else whole_number(iterations, "iterations"),
        seed=whole_number(seed, "seed"),
        threads=thread_count(threads),
        idle_term=bool(idle_term),
        overload_weight=_amount(overload_weight, "overload_weight"),
        idle_weight=_amount(idle_weight, "idle_weight"),
    )
    current = rows_of(scenario, sequence)
    remainder = Remainder(scenario, current, whole_number(keep, "keep", 0, scenario.units))
    history: list[Milestone] = []

    def note(attempt: Attempt) -> None:
        if attempt.best is not None:
            cost, bound = remainder.for_day(attempt.cost), remainder.for_day(attempt.bound)
            history.append(Milestone(attempt.seconds, float(cost), float(bound)))
            if progress:
                progress(history[-1])

    if callable(method):
        name = getattr(method, "__name__", type(method).__name__)
        return _run_users_method(method, name, remainder, settings)
    run = _built_in(method)
    attempt = Attempt(remainder.problem, remainder.current_kinds, settings, note)
    interrupted = _run(run, attempt)
    kinds = attempt.current if attempt.best is None else attempt.best
    return _plan(remainder, remainder.day_with(kinds), attempt, method, history, interrupted)


def time_allowed(
    time_limit: float | None, iterations: int | None, method: str | UsersMethod = "auto"
) -> float:
    """Iterations may stand in for the clock, except for the methods that only a clock can stop."""
    is_counted = iterations is not None and method not in ("exact", "milp")
    if time_limit is None:
        return math.inf if is_counted else DEFAULT_TIME_LIMIT
    return _amount(time_limit, "time_limit", may_be_infinite=is_counted)


def _built_in(method: str) -> Method:
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    return import_module(f"simline.sequencing.{HOMES[method]}").run


def _run(method: Method, attempt: Attempt) -> bool:
    """Returns whether Ctrl-C cut the method short."""
    problem: Problem = attempt.problem
    try:
        if problem.units:
            attempt.raise_bound(capacity_bound(problem))
            method(problem, attempt)
    except KeyboardInterrupt:
        return True
    return False


def _run_users_method(
    method: UsersMethod, name: str, remainder: Remainder, settings: Settings
) -> Plan:
    attempt = Attempt(remainder.problem, remainder.current_kinds, settings)
    _run(lambda *_: None, attempt)
    result = method(remainder.scenario)
    if result is None:
        raise InputError(f"the method {name!r} returned no sequence")
    try:
        rows = rows_of(remainder.scenario, result.sequence if isinstance(result, Plan) else result)
    except InputError as error:
        raise InputError(f"the method {name!r}: {error}") from None
    return _plan(remainder, remainder.kept_first(rows), attempt, name, [], interrupted=False)


def _plan(
    remainder: Remainder,
    rows: Ints,
    attempt: Attempt,
    method: str,
    history: list[Milestone],
    interrupted: bool,
) -> Plan:
    seconds = attempt.seconds
    cost: Fraction = remainder.cost_of(rows)
    bound = remainder.for_day(attempt.bound)
    return Plan(
        sequence=remainder.scenario.names_of(rows),
        cost=float(cost),
        lower_bound=float(bound),
        optimal=bound >= cost,
        method=method,
        seconds=seconds,
        current_cost=float(remainder.cost_of(remainder.current)),
        interrupted=interrupted,
        history=(*history, Milestone(seconds, float(cost), float(bound))),
        kept=remainder.scenario.units - remainder.problem.units,
    )


def _amount(value: object, name: str, may_be_infinite: bool = False) -> float:
    amount = float(value) if isinstance(value, Real) else math.nan
    if not amount >= 0 or (np.isinf(amount) and not may_be_infinite):
        raise InputError(f"{name} must be a finite number from 0 up, not {value!r}")
    return amount
