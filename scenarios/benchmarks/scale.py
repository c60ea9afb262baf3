"""`auto` on ever larger synthetic order books: beside a plain annealer, or with rules."""

import argparse
import tracemalloc

from plain_annealer import plain_annealer
from studies import peak_megabytes
from synthetic import order_book, painted

import simline


def grow(time_limit: float) -> None:
    print("| units × stations | current | plain annealer | auto | seconds | peak MB so far |")
    print("|---|--:|--:|--:|--:|--:|")
    for units in (1_000, 10_000, 100_000):
        line = order_book(units, 100)
        plan = simline.solve(line, time_limit=time_limit)
        peak, peer = peak_megabytes(), plain_annealer(line, time_limit, seed=0)
        costs = f"{plan.current_cost:,.0f} | {peer:,.0f} | {plan.cost:,.0f}"
        print(f"| {units:,} × 100 | {costs} | {plan.seconds:.2f} | {peak:,.0f} |", flush=True)


def grow_with_rules(moves_a_unit: int = 30_000) -> None:
    """The same effort for each unit, so that time and memory can be compared."""
    print("| units | hard violations | colour changes a unit | seconds | peak MB allocated |")
    print("|--:|--:|--:|--:|--:|")
    simline.solve(painted(1_000), iterations=10**6)  # loads the kernels
    for units in (1_000, 10_000, 100_000):
        day = painted(units)
        plan = simline.solve(day, iterations=moves_a_unit * units)
        tracemalloc.start()
        simline.solve(day, iterations=moves_a_unit * units)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        hard = sum(rule.violations for rule in plan.rules if rule.priority == "hard")
        changes = plan.rules[1].violations / units
        print(f"| {units:,} | {hard} | {changes:.3f} | {plan.seconds:.2f} | {peak:.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--rules", action="store_true")
    given = parser.parse_args()
    if given.rules:
        grow_with_rules()
    else:
        grow(given.time_limit)
