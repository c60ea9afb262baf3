"""The textbook problems SALBP-1 and SALBP-2, which filling solves without any sequences."""

import numpy as np

from simline.balancing import filling
from simline.balancing.bounds import BalanceBounds
from simline.balancing.budget import SearchBudget
from simline.balancing.layout import Assignment
from simline.balancing.problem import BalancingProblem, Proposal


def applies_to(problem: BalancingProblem) -> bool:
    """Return whether all units are alike, all stations too, and only precedences bind."""
    line, constraints = problem.workload.days[0], problem.constraints
    settings = (line.window, line.walk, line.teams, line.start)
    return (
        len(problem.workload.kinds) == 1
        and not any(np.ptp(setting) for setting in settings)
        and not (line.beside.any() or line.overlap.any() or line.start.any())
        and bool(line.weight.all() and constraints.allowed.all())
        and len(constraints.arcs) == constraints.precedences
        and not (problem.tolerance or constraints.is_tolerated.any())
        and not (line.rules and constraints.has_homes)
        and problem.limit >= len(constraints.home)
    )


def fewest_stations(problem: BalancingProblem, budget: SearchBudget) -> Proposal | None:
    """Return the balance with the fewest stations, unless the line has too few for any."""
    bounds, usable = BalanceBounds(problem), np.flatnonzero(problem.layout.is_open)
    cycle_time = problem.workload.days[0].cycle_time
    times = bounds.ticks(problem.workload.longest_times)
    capacity = int(bounds.ticks(bounds.steady_load(cycle_time))[0])
    if capacity < max(1, times.max()):
        return None
    stations, count, bound = filling.fewest_stations(times, bounds.arcs, capacity, budget)
    if count > len(usable):
        return None
    is_open = np.isin(np.arange(len(problem.layout.stations)), usable[:count])
    return Proposal(Assignment(usable[stations], is_open, cycle_time), bound=bound)


def shortest_cycle(problem: BalancingProblem, budget: SearchBudget) -> Proposal:
    """Return the balance with the shortest cycle time."""
    bounds, usable = BalanceBounds(problem), np.flatnonzero(problem.layout.is_open)
    times = bounds.ticks(problem.workload.longest_times)
    stations, load, bound = filling.shortest_cycle(times, bounds.arcs, len(usable), budget)

    def cycle_time_for(load: int) -> float:
        return bounds.first_cycle_time(
            lambda time: bounds.ticks(bounds.steady_load(time))[0] >= load
        )

    best = Assignment(usable[stations], problem.layout.is_open, cycle_time_for(load))
    return Proposal(best, bound=cycle_time_for(bound))
