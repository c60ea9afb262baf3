"""`balance`: read a task list, search for better stations, and judge them on unseen days."""

from collections.abc import Iterable, Mapping
from threading import Event
from typing import Unpack, cast

from simline.balancing import findings, goals, verdict
from simline.balancing.budget import SearchBudget, stopping_on_ctrl_c
from simline.balancing.constraints import constraints_of
from simline.balancing.judging import Judge
from simline.balancing.problem import BalancingProblem
from simline.balancing.request import Request
from simline.balancing.result import Balance, Sought
from simline.balancing.workload import Workload
from simline.errors import InputError
from simline.files import source as sources
from simline.files.options import ARGUMENTS, ReadingKeywords, refuse_unknown
from simline.studies.book_days import days_of
from simline.support.compiling import working_clock
from simline.support.limits import MAX_BALANCED_TASKS
from simline.support.notices import collecting, notify
from simline.support.progress import Progress, silently
from simline.support.signatures import defaults_of, with_keywords

_JUDGED_EVERY = 4  # of so many days, the last is kept from the search


@with_keywords(ARGUMENTS)
def balance(
    source: sources.Origin,
    *,
    days: str | int | None = None,
    moves: int | None = None,
    open: Mapping[str, str] | None = None,
    close: str | Iterable[str] | None = None,
    station_count: int | None = None,
    seek: str = "cost",
    tolerance: float = 0,
    no_precedence: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: Event | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Balance:
    """Find the stations for the tasks at which well-sequenced days cost least.

    Ctrl-C ends the search, and the best balance so far is judged.

    source: a task list, as a path, a DataFrame or a `Scenario`.
    days: the column that names each order's day, or a number of equal parts. By default one day.
    moves: at most so many tasks change their station. By default any number.
    open: new stations, each mapped to the one that it follows and whose settings it has.
    close: stations that must be emptied.
    station_count: how many stations there are, for a list that has none yet.
    seek: "cost", or the fewest "stations" or the shortest "cycle-time" within the `tolerance`.
    tolerance: what a unit may then cost on average.
    no_precedence: whether a list without a column `after` may be done in any order.
    time_limit: seconds of searching; 30, unless there are `iterations`. Judging comes on top.
    iterations: about how many moves each thread may try. It makes a run repeatable.
    progress, stop: as for `run`.

    The other arguments are those of `load`. A `share` is set on each day.
    """
    refuse_unknown(reading, defaults_of(balance))
    share, progress = reading.pop("share", None), progress or silently
    given = sources.read_source(source, seed=seed, to_balance=True, **reading)
    request = Request(
        cast(Sought, seek), tolerance, moves, open, close, station_count, no_precedence
    )
    request.check(given)
    seek = request.seek
    book, layout = given.scenario, request.layout(given)
    if (count := len(book.tasks)) > MAX_BALANCED_TASKS:
        raise InputError(f"at most {MAX_BALANCED_TASKS:,} tasks can be balanced, not {count:,}")
    constraints = constraints_of(book.tasks, layout)
    with collecting() as notices:
        by_name = days_of(book, days, share, seed)
    judged = dict(list(by_name.items())[_JUDGED_EVERY - 1 :: _JUDGED_EVERY])
    searched = [day for name, day in by_name.items() if name not in judged]

    budget, began = SearchBudget.of(time_limit, iterations, seed, threads, stop), working_clock()
    doing = "Balancing" if budget.is_counted else f"Balancing for up to {budget.seconds:g} s"

    def report(words: str) -> None:
        try:
            progress(f"{doing}: {words}" if words else doing, 0, 0)
        except KeyboardInterrupt:
            budget.stop.set()

    limit = request.limit(given)
    problem = BalancingProblem(
        Workload(searched), bool(judged), layout, constraints, limit, tolerance, report
    )
    with stopping_on_ctrl_c(budget.stop):
        report("")
        problem, proposal = goals.reach(seek, problem, budget)
    seconds, interrupted = working_clock() - began, budget.stop.is_set()

    judged = judged or by_name
    on_judged = problem._replace(workload=Workload(list(judged.values())))
    judge = Judge(judged, problem, seed, budget.threads, progress)
    caveats = [*notices, *findings.left_out(problem, seek)]
    caveats += ["The known stoppages are left out."] * bool(book.stoppages and days)
    caveats += ["Interrupted: this is the best balance so far."] * interrupted

    def conclude() -> Balance:
        with collecting():
            best = verdict.chosen(on_judged, seek, proposal, judge)
            return Balance(
                scenario=problem.layout.line_of(book, best.assignment),
                source=given,
                seek=seek,
                tolerance=tolerance,
                searched_days=len(searched) if problem.foresees else 0,
                mean_times=tuple(Workload(list(by_name.values())).mean_times.tolist()),
                caveats=(*caveats, *verdict.on_the_judging(on_judged, seek, proposal, best, judge)),
                seconds=seconds,
                interrupted=interrupted or judge.is_hasty,
                **verdict.figures(on_judged, seek, proposal, best, judge),
            )

    try:
        result = conclude()
    except KeyboardInterrupt:  # giving up on the judging must not cost the balance
        judge.hurry()
        result = conclude()
    if not isinstance(source, sources.Source):
        notify(*result.notices_on_reading)
    return result
