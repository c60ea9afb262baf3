"""`exact` beside the paper's model on HiGHS and on CP-SAT, and the largest day that it proves.

Needs the extra `bench`. A solver that runs out of time counts with the time limit, so the ratios
are lower limits.
"""

import argparse
import time
from collections.abc import Callable

from ortools.sat.python import cp_model

from simline import Scenario, solve
from simline.cores import usable_cores
from simline.data.paper import instances, structure
from simline.problem import Problem, weight_step
from simline.ticks import FINEST

# (scenario, time limit) -> the optimum, or None if it was not proven
Solver = Callable[[Scenario, float], float | None]


def with_method(method: str) -> Solver:
    def prove(scenario: Scenario, time_limit: float) -> float | None:
        plan = solve(scenario, method, time_limit=time_limit)
        return plan.cost if plan.optimal else None

    return prove


def with_cp_sat(scenario: Scenario, time_limit: float) -> float | None:
    """The same model: a variable per position and kind, and work done and offset per operation."""
    problem, model = Problem.of(scenario), cp_model.CpModel()
    placed = [[model.new_bool_var("") for _ in problem.demand] for _ in range(problem.units)]
    for position in placed:
        model.add_exactly_one(position)
    for kind, demand in enumerate(problem.demand.tolist()):
        model.add(sum(position[kind] for position in placed) == demand)

    cost = int(problem.demand @ problem.times @ problem.weight)
    for k, window in enumerate(problem.window.tolist()):
        earliest = int(problem.start[k])
        for position in placed:
            offset, done = model.new_int_var(0, window, ""), model.new_int_var(0, window, "")
            model.add(done <= cp_model.LinearExpr.weighted_sum(position, problem.times[:, k]))
            model.add(offset >= earliest)
            model.add(offset + done <= window)
            earliest = offset + done - problem.cycle
            cost -= int(problem.weight[k]) * done
    model.minimize(cost)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = usable_cores()
    if solver.solve(model) != cp_model.OPTIMAL:
        return None
    return solver.objective_value * weight_step(scenario) / (FINEST * scenario.line.per_unit)


def race(every: int, time_limit: float) -> None:
    sample = [case.scenario for case in instances()][::every]
    solvers = {
        "`exact`": with_method("exact"),
        "`milp` (HiGHS)": with_method("milp"),
        "CP-SAT": with_cp_sat,
    }
    optima = [solve(scenario, "exact").cost for scenario in sample]
    print(f"| {len(sample)} of the 225 instances | proven | seconds | times as long as `exact` |")
    print("|---|--:|--:|--:|")
    fastest = None
    for name, prove in solvers.items():
        prove(structure(2, [2, 1, 1, 1]), time_limit)  # compile and load
        began = time.perf_counter()
        found = [prove(scenario, time_limit) for scenario in sample]
        seconds = time.perf_counter() - began
        fastest = fastest or seconds
        proven = [
            (cost, best) for cost, best in zip(found, optima, strict=True) if cost is not None
        ]
        if any(abs(cost - best) > 1e-9 for cost, best in proven):
            raise SystemExit(f"{name} proves another optimum than `exact`")
        print(f"| {name} | {len(proven)} | {seconds:.3f} | {seconds / fastest:,.0f} |", flush=True)


def most_units_proven(number: int, time_limit: float) -> int:
    """With equal demand for the four products: double it until a proof fails, then bisect."""

    def proves(each: int) -> bool:
        return solve(structure(number, [each] * 4), "exact", time_limit=time_limit).optimal

    proven, failed = 0, 16
    while failed <= 4096 and proves(failed):
        proven, failed = failed, 2 * failed
    while failed - proven > max(1, proven // 16):
        middle = (proven + failed) // 2
        proven, failed = (middle, failed) if proves(middle) else (proven, middle)
    return 4 * proven


def reach(time_limit: float) -> None:
    print(f"| structure | units proven in {time_limit:g} s |")
    print("|---|--:|")
    for number in range(1, 6):
        print(f"| {number} | {most_units_proven(number, time_limit)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=16, help="sample every n-th instance")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    arguments = parser.parse_args()
    race(arguments.every, arguments.time_limit)
    print()
    reach(arguments.time_limit)
