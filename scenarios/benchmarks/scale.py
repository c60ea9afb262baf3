"""`auto` on ever larger synthetic order books beside a plain annealer, or on a folder of tables."""

import argparse
import time
from pathlib import Path

from plain_annealer import plain_annealer
from studies import peak_megabytes
from synthetic import order_book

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


def prove_all(folder: Path, time_limit: float) -> None:
    began = time.perf_counter()
    tables = sorted(folder.glob("*.csv"))
    proven = sum(simline.solve(simline.load(t), time_limit=time_limit).optimal for t in tables)
    print(f"{proven} of {len(tables)} proven optimal in {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    given = parser.parse_args()
    if given.folder:
        prove_all(given.folder, given.time_limit)
    else:
        grow(given.time_limit)
