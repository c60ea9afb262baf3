"""Replications beside as many SimPy runs, on a plain line and a bad day, and on longer days.

With --sweep: a sweep on one core beside all of them.
"""

import argparse
import resource
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product

from synthetic import engine_line

import simline
from simline import Scenario, studies
from simline.scenario.policy import POLICIES
from simline.support.cores import usable_cores

SIMPY_SAMPLE = 15
CASES = 24  # with few, a core stands idle for much of the time while the last one ends
ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def bad_day(line: Scenario) -> Scenario:
    """Return the line in four sections, with a breakdown per station every 1,000 cycles."""
    ends = [line.stations[len(line.stations) * quarter // 4 - 1] for quarter in (1, 2, 3)]
    cycle = line.cycle_time
    return line.replace(buffer=dict.fromkeys(ends, 6), mtbf=1000 * cycle, mttr=5 * cycle)


def time_replications(plain: Scenario, count: int) -> None:
    lines = {"plain": plain, "four sections, breakdowns": bad_day(plain)}
    lines["and drop-outs"] = bad_day(plain).replace(dropout=0.08, delay=(10, 40), store=10)
    print(f"| line | policy | {count:,} SimPy runs | one thread | faster | all cores | faster |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for (name, line), policy in product(lines.items(), POLICIES):
        replicate = partial(studies.replicate, line, policy=policy)
        replicate(replications=2)  # compiles
        one_run = statistics.median(
            seconds(partial(simline.simulate, line, policy=policy, seed=seed))
            for seed in range(SIMPY_SAMPLE)
        )
        cells = [name, policy, f"{one_run * count:,.0f} s"]
        for threads in (1, usable_cores()):
            run = partial(replicate, replications=count, threads=threads)
            ours = statistics.median(seconds(run) for _ in range(3))
            cells += [f"{ours:.2f} s", f"{one_run * count / ours:,.0f}×"]
        print("|", " | ".join(cells), "|", flush=True)
    print(f"\nSimPy's time is {count:,} times the median of {SIMPY_SAMPLE} runs.", end=" ")
    print(f"The process peaked at {peak_megabytes():.0f} MB.\n")


def time_sizes(line: Scenario, count: int) -> None:
    print(f"{count:,} replications with four sections and breakdowns, on one thread:\n")
    print("| units | seconds | ns per operation | peak MB allocated |")
    print("|--:|--:|--:|--:|")
    for times in (1, 10, 100):
        longer = bad_day(line).replace(demand=line.demand * times)
        run = partial(studies.replicate, longer, replications=count, threads=1)
        spent = seconds(run)
        tracemalloc.start()
        run(replications=10)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        each = 1e9 * spent / (count * longer.units * len(longer.stations))
        print(f"| {longer.units:,} | {spent:.2f} | {each:.0f} | {peak:.0f} |", flush=True)


def time_sweep(line: Scenario, iterations: int) -> None:
    """Longer walks only make a line harder, so no search ends early for having become easy."""
    walks = [round(line.cycle_time * step / CASES / 50, 2) for step in range(CASES)]
    sweep = partial(studies.sweep, line, walk=walks, method="search")
    sweep(iterations=1000, workers=1)  # compiles
    cores = usable_cores()
    print(f"A sweep of {CASES} searches, {iterations:,} moves each:\n")
    print(f"| one core | {cores} cores | faster |")
    print("|--:|--:|--:|")
    gains = []
    for _ in range(ROUNDS):  # in turns, because a shared machine's speed drifts
        alone, together = (
            seconds(partial(sweep, iterations=iterations, workers=count)) for count in (1, cores)
        )
        gains.append(alone / together)
        print(f"| {alone:.1f} s | {together:.1f} s | {gains[-1]:.2f}× |")
    print(f"\nThe median is {statistics.median(gains):.2f}×.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", help="default: a synthetic engine line")
    parser.add_argument("--replications", type=int, default=10_000)
    parser.add_argument("--iterations", type=int, default=500_000_000)
    parser.add_argument("--sweep", action="store_true")
    arguments = parser.parse_args()
    scenario = simline.load(arguments.table) if arguments.table else engine_line()
    if arguments.sweep:
        time_sweep(scenario.replace(cv=0), arguments.iterations)
    else:
        print(f"{scenario}, cv = 0.1\n")
        time_replications(scenario.replace(cv=0.1), arguments.replications)
        time_sizes(scenario.replace(cv=0.1), max(1, arguments.replications // 10))
