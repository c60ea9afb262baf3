"""`solve`: from a scenario, through one method, to a plan."""

import math
import threading
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Real

import numpy as np

from simline.errors import InputError
from simline.plan import Milestone, Plan
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing import verdict
from simline.sequencing.incumbent import Settings
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.methods import method_named
from simline.sequencing.open_problem import OpenProblem, with_front
from simline.sequencing.pipeline import Pipeline
from simline.support.cores import thread_count
from simline.support.limits import whole_number
from simline.support.ticks import Ints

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
    stop: threading.Event | None = None,
    _watch: Callable[[Callable[[], list[str] | None]], None] | None = None,
) -> Plan:
    """Find a sequence. On Ctrl-C, return the best so far.

    method: a name, or a callable that takes the scenario and returns a sequence of names.
    time_limit: seconds of solving; 10, unless a search has `iterations`. Constructive methods
        ignore it.
    iterations: how many moves the search may try. It makes a run repeatable.
    threads: by default, one per core.
    sequence: the current sequence, if it is not the scenario's own.
    keep: how many of its first units are already launched, and stay.
    plan_for: "standard" seeks the least cost under `abandon` at standard times, and "line" the
        least that the line will pay under `policy`, with its pool and its varying times.
    policy: what operators do about an overload. It is planned for only with plan_for="line".
    idle_term: whether the look-ahead charges idle time, as the paper prints it.
    overload_weight, idle_weight: how Ud1 and Ud1-ex weigh the two when one must be accepted.
    progress: called whenever the cost or the bound improves.
    stop: an event that another thread may set, to end the search as Ctrl-C does.
    """
    settings = Settings(
        time_limit=time_allowed(time_limit, iterations, method),
        iterations=None if iterations is None else whole_number(iterations, "`iterations=`"),
        seed=whole_number(seed, "`seed=`"),
        threads=thread_count(threads),
        idle_term=bool(idle_term),
        overload_weight=_amount(overload_weight, "`overload_weight=`"),
        idle_weight=_amount(idle_weight, "`idle_weight=`"),
        stop=stop,
    )
    left_out = tuple(scenario.disturbances)
    current = rows_of(scenario, sequence)
    keep = whole_number(keep, "`keep=`", 0, scenario.units)
    open_problem = OpenProblem(scenario.undisturbed, current, keep)
    line_objective = LineObjective.of(scenario, plan_for, policy)
    judge = partial(verdict.judge, open_problem, line_objective, settings.seed)
    before = judge(current)
    pipeline = Pipeline(open_problem, line_objective, settings, progress)
    if _watch:  # the board shows the best sequence so far, from another thread
        _watch(lambda: next(map(scenario.names_of, pipeline.found), None))
    if callable(method):
        name = getattr(method, "__name__", type(method).__name__)
        chosen = judge(with_front(open_problem.kept, _run_users_method(method, name, scenario)))
        return verdict.plan_of(pipeline, chosen, before, name, None, left_out, interrupted=False)
    built_in = method_named(method)

    def conclude(interrupted: bool) -> Plan:
        pipeline.stop_clock()
        if built_in.never_worse:
            chosen = verdict.best_of(pipeline, before)
        else:
            chosen = judge([*pipeline.found, current][0])
        return verdict.plan_of(pipeline, chosen, before, method, built_in, left_out, interrupted)

    try:
        pipeline.run(built_in)
        return conclude(interrupted=settings.is_stopped)
    except KeyboardInterrupt:
        return conclude(interrupted=True)


def time_allowed(
    time_limit: float | None, iterations: int | None, method: str | UsersMethod = "auto"
) -> float:
    """Return the time limit in seconds. It is infinite where `iterations` ends the method."""
    needs_clock = isinstance(method, str) and method_named(method).needs_clock
    is_counted = iterations is not None and not needs_clock
    if time_limit is None:
        return math.inf if is_counted else DEFAULT_TIME_LIMIT
    return _amount(time_limit, "`time_limit=`", may_be_infinite=is_counted)


def _run_users_method(method: UsersMethod, name: str, scenario: Scenario) -> Ints:
    result = method(scenario)
    if result is None:
        raise InputError(f"the method {name!r} returned no sequence")
    try:
        return rows_of(scenario, result)
    except InputError as error:
        raise InputError(f"the method {name!r}: {error}") from None


def _amount(value: object, what: str, may_be_infinite: bool = False) -> float:
    amount = float(value) if isinstance(value, Real) else math.nan
    if not amount >= 0 or (np.isinf(amount) and not may_be_infinite):
        raise InputError(f"{what} must be a finite number from 0 up, not {value!r}")
    return amount
