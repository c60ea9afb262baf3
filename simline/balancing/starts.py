"""A first balance that keeps the constraints: the given one, mended, or one that is filled in."""

from contextlib import suppress

import numpy as np

from simline.balancing import filling
from simline.balancing.annealer import with_fewer_moves
from simline.balancing.bounds import BalanceBounds
from simline.balancing.budget import SearchBudget
from simline.balancing.constraints import Constraints, constraints_of
from simline.balancing.layout import Assignment, StationLayout
from simline.balancing.mending import NoStationLeft, mended
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem
from simline.errors import InputError
from simline.scenario.tasks import TaskList
from simline.support.ticks import FINEST, Ints, to_ticks
from simline.support.wording import counted, quoted

_MOST_MENDED_SINGLY = 20  # breaches, if they cannot all be mended


def from_given(problem: BalancingProblem) -> tuple[BalancingProblem, Assignment]:
    """Return the given balance with its closed stations emptied and its breaches mended.

    The problem that comes with it tolerates the breaches that the moves do not suffice for.
    """
    given, is_open = problem.workload.days[0], problem.layout.is_open
    strict, home = problem.constraints, problem.constraints.home
    if (stations := nearest(strict.within(is_open), problem.limit)) is not None:
        return problem, Assignment(stations, is_open, given.cycle_time)

    tasks, arcs = np.flatnonzero(strict.misplaced(home)), np.flatnonzero(strict.broken_arcs(home))
    is_left = np.ones(len(tasks) + len(arcs), bool)

    def lenient() -> Constraints:
        return strict.tolerating(tasks[is_left[: len(tasks)]], arcs[is_left[len(tasks) :]])

    stations = _emptied(lenient().within(is_open), given.tasks, problem.limit)
    for breach in range(min(len(is_left), _MOST_MENDED_SINGLY)):
        is_left[breach] = False
        better = nearest(lenient().within(is_open), problem.limit)
        is_left[breach], stations = better is None, stations if better is None else better
    return problem._replace(constraints=lenient()), Assignment(stations, is_open, given.cycle_time)


def on_new_line(
    problem: BalancingProblem, is_count_open: bool, budget: SearchBudget
) -> tuple[BalancingProblem, Assignment]:
    """Return a first balance for tasks that have no stations, and the problem on its stations.

    If their number is open, there are enough for a unit that needs every task.
    """
    line, constraints = problem.workload.days[0], problem.constraints
    try:
        if not is_count_open:
            return problem, filled(problem, problem.layout.is_open, budget)
        bounds, part = BalanceBounds(problem), _for_filling(problem, budget)
        capacity = max(1, int(bounds.ticks(bounds.steady_load(line.cycle_time))[0]))
        times = np.minimum(bounds.ticks(problem.workload.longest_times), capacity)
        stations, count, _ = filling.fewest_stations(times, bounds.arcs, capacity, part)
        named = constraints.allowed[~constraints.allowed.all(axis=1)].any(axis=0)
        count = min(len(problem.layout.stations), count + np.flatnonzero(named).max(initial=-1) + 1)
        layout = StationLayout.of_new_stations(count)
        constraints = constraints_of(line.tasks, layout)
        stations = mended(constraints, np.minimum(stations, count - 1))
    except NoStationLeft as stuck:
        raise _no_station_for(line.tasks, stuck) from None
    start = Assignment(stations, layout.is_open, line.cycle_time)
    return problem._replace(layout=layout, constraints=constraints), start


def nearest(constraints: Constraints, limit: int, wanted: Ints | None = None) -> Ints | None:
    """Return a balance near the wanted or the given one, if one is found within the moves."""
    with suppress(NoStationLeft):
        stations = mended(constraints, constraints.home if wanted is None else wanted)
        if constraints.moves(stations) > (0 if wanted is None else limit):
            stations = with_fewer_moves(constraints, stations)
        if constraints.moves(stations) <= limit:
            return stations
    return None


def filled(problem: BalancingProblem, is_open: np.ndarray, budget: SearchBudget) -> Assignment:
    """Return a balance that evens out the mean loads. It raises `NoStationLeft` if none fits."""
    workload, usable = problem.workload, np.flatnonzero(is_open)
    times = to_ticks(workload.mean_times, min(FINEST, 100 * workload.per_unit))
    arcs, part = BalanceBounds(problem).arcs, _for_filling(problem, budget)
    even = filling.shortest_cycle(times, arcs, len(usable), part)
    stations = mended(problem.constraints.within(is_open), usable[even.stations])
    return Assignment(stations, is_open, problem.workload.days[0].cycle_time)


def _for_filling(problem: BalancingProblem, budget: SearchBudget) -> SearchBudget:
    is_mixed = len(problem.workload.kinds) > 1
    return budget.part(PARAMETERS.filling_share if is_mixed else PARAMETERS.plain_filling_share)


def _no_station_for(tasks: TaskList, stuck: NoStationLeft) -> InputError:
    """Return the error for constraints that no balance was found to keep."""
    cause = "no station is left for {} that is allowed and keeps it in order with the other tasks"
    return tasks.error(stuck.task, "after", cause.format(quoted(tasks[stuck.task].name)))


def _emptied(constraints: Constraints, tasks: TaskList, limit: int) -> Ints:
    """Return the given balance with its closed stations emptied, or say why that cannot be."""
    try:
        stations = with_fewer_moves(constraints, mended(constraints, constraints.home))
    except NoStationLeft as stuck:
        raise _no_station_for(tasks, stuck) from None
    if (moves := constraints.moves(stations)) > limit:
        raise InputError(
            f"`moves=` is {limit:,}, but the best way that was found to empty the closed "
            f"stations takes {counted(moves, 'move')}"
        )
    return stations
