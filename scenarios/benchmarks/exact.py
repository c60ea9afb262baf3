"""`exact` beside the paper's model on HiGHS and on CP-SAT, and the largest day that it proves.

Needs the extra `bench`. A solver that runs out of time counts with the time limit, so the ratios
are lower limits.
"""

import argparse
import time
from collections.abc import Callable

from cp_sat import cp_sat

from simline import Scenario, solve
from simline.data.paper import instances, structure

# (scenario, time limit) -> the optimum, or None if it was not proven
Solver = Callable[[Scenario, float], float | None]


def with_method(method: str) -> Solver:
    def prove(scenario: Scenario, time_limit: float) -> float | None:
        plan = solve(scenario, method, time_limit=time_limit)
        return plan.cost if plan.optimal else None

    return prove


def with_cp_sat(scenario: Scenario, time_limit: float) -> float | None:
    found = cp_sat(scenario, time_limit)
    return found.cost if found.optimal else None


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
