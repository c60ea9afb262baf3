"""`replan`: mend a released plan after a disruption, and move as few orders as possible."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from threading import Event
from typing import Any, Unpack

from simline.analytic.rules import compliance_of
from simline.errors import InputError
from simline.files.options import ARGUMENTS, ReadingKeywords, refuse_unknown
from simline.files.sequences.old_plan import PlanOrigin
from simline.files.source import Origin, files_among
from simline.planning.backlog import with_late_backlog
from simline.planning.disruption import UNSAID, Replanning, changes, prepare
from simline.planning.holds import Hold, PositionOrTime
from simline.planning.result import Result
from simline.planning.run import run
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing.methods import method_named
from simline.support.dates import Moment
from simline.support.progress import Progress
from simline.support.signatures import defaults_of, with_keywords

# A replan works out the current sequence, and how much of it to keep.
_OF_RUN = {k: default for k, default in defaults_of(run).items() if k not in ("sequence", "keep")}


class RunKeywords(ReadingKeywords, total=False):
    """The keywords that `replan` passes on to `run`."""

    method: str | Callable[[Scenario], Iterable[str]]
    policy: str
    plan_for: str
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int | None
    idle_term: bool
    overload_weight: float
    idle_weight: float
    replications: int | None
    precision: float | None
    progress: Progress | None
    stop: Event | None


@with_keywords(_OF_RUN)
def replan(
    source: Origin,
    plan: PlanOrigin,
    *,
    now: str | Moment | None = None,
    launched: int | None = None,
    freeze: int | str | timedelta | None = None,
    hold: os.PathLike[str] | Iterable[str] | Hold | Iterable[Hold] | None = None,
    until: PositionOrTime | None = None,
    pin: Mapping[str, PositionOrTime] | None = None,
    moves: int | None = UNSAID,
    **keywords: Unpack[RunKeywords],
) -> Result:
    """Return a new plan for the order book that keeps the old plan's order where it can.

    source: the day with today's order book: a path, a DataFrame or a `Scenario`.
    plan: the old plan: its sequence.csv, a DataFrame like it, or a list of names.
    now, launched: units launched before that time, or the first so many, stay as they are. With
        both, the next unit is launched at that time.
    freeze: so do the next ones, unless they are held: a number, or a duration such as "45min".
    hold: the orders that must wait: a selection, a file or a list of names. A list of `Hold`
        gives each group an end of its own.
    until: the time or position at which the hold ends. Without it they go to the backlog.
    pin: a position or a time for each of some orders.
    moves: so many other orders may move if that makes the plan better; `None` for any number.

    The other arguments are those of `run`.
    """
    refuse_unknown(keywords, defaults_of(replan))
    options: dict[str, Any] = dict(keywords)
    reading = {name: options.pop(name) for name in list(options) if name in ARGUMENTS}
    method = options.get("method", "auto")
    if not callable(method) and not method_named(method).sees_rules:
        raise InputError(f"the method {method} would ignore holds and pins; leave `method=` out")
    if not isinstance(pin or {}, Mapping):
        raise InputError(
            "`pin=` is a mapping from orders to positions or times, such as {'A17': 40}"
        )
    replanning = prepare(
        source,
        plan,
        now=now,
        launched=launched,
        freeze=freeze,
        holds=_holds(hold, until),
        pins=pin,
        moves=moves,
        seed=options.get("seed", 0),
        **reading,
    )
    result = _run(replanning, **options)
    result.old_plan_files = files_among(plan)
    return result


def judge(
    replanning: Replanning, sequence: Iterable[str], *, by: str = "hand", **options: Any
) -> Result:
    """Return the result for a given sequence, without a search.

    `by` says who made it, and becomes the plan's method. `options` are those of `run`.
    """
    names = list(sequence)

    def method(_: Scenario) -> list[str]:
        return names

    method.__name__ = by
    return _run(replanning, method=method, **options)


def _run(replanning: Replanning, **options: Any) -> Result:
    scenario, start = replanning.source.scenario, replanning.start
    on_reading = tuple(n for n in replanning.source.notices if n not in replanning.remarks)
    source = replanning.source._replace(notices=on_reading)
    result = run(source, sequence=start, keep=replanning.kept, **options)
    result.remarks[:0] = replanning.remarks
    if replanning.launched < replanning.kept:  # what frozen units break is not yet past
        rows, current = result.schedule.day.rows, rows_of(scenario, start)
        result.compliance = compliance_of(scenario, rows, current, replanning.launched)
    result.backlog = replanning.backlog
    result.changes = changes(replanning, result.plan.sequence if result.plan else start)
    result.compliance = with_late_backlog(result.compliance, replanning.late)
    return result


def _holds(hold: Any, until: Any) -> Sequence[Hold]:
    """Return the holds that the arguments `hold` and `until` stand for."""
    if hold is None:
        if until is not None:
            raise InputError("`until=` says when a hold ends, so it needs `hold=`")
        return []
    if isinstance(hold, str | os.PathLike) or hasattr(hold, "iloc"):
        return [Hold(hold, until)]
    if not isinstance(hold, Iterable):
        wanted = "a selection, a file, a list of orders or a list of Hold"
        raise InputError(f"`hold=` is {wanted}, not {type(hold).__name__}")
    items: list[Any] = [hold] if isinstance(hold, Hold) else list(hold)
    if not all(isinstance(item, Hold) for item in items):
        return [Hold(items, until)]
    return [item._replace(until=until) if item.until is None else item for item in items]
