"""Replications beside as many SimPy runs, and a sweep on one core beside all of them.

python scenarios/benchmarks/studies.py [TABLE] [--replications N] [--iterations N]
"""

import argparse
import resource
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

from synthetic import engine_line

import simline
from simline import Scenario, studies
from simline.support.cores import usable_cores

SIMPY_SAMPLE = 30
CASES = 24  # with few, a core stands idle for much of the time while the last one ends
ROUNDS = 5


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def time_replications(line: Scenario, count: int) -> None:
    print(f"| policy | {count:,} SimPy runs | one thread | faster | all cores | faster |")
    print("|---|--:|--:|--:|--:|--:|")
    for policy in ("abandon", "skip", "stop"):
        replicate = partial(studies.replicate, line, policy=policy)
        replicate(replications=2)  # compiles
        one_run = statistics.median(
            seconds(partial(simline.simulate, line, policy=policy, seed=seed))
            for seed in range(SIMPY_SAMPLE)
        )
        cells = [policy, f"{one_run * count:,.0f} s"]
        for threads in (1, usable_cores()):
            run = partial(replicate, replications=count, threads=threads)
            ours = statistics.median(seconds(run) for _ in range(3))
            cells += [f"{ours:.2f} s", f"{one_run * count / ours:,.0f}×"]
        print("|", " | ".join(cells), "|")
    print(f"\nSimPy's time is {count:,} times the median of {SIMPY_SAMPLE} runs.", end=" ")
    print(f"The process peaked at {peak_megabytes():.0f} MB.\n")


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
    arguments = parser.parse_args()
    scenario = simline.load(arguments.table) if arguments.table else engine_line()
    print(f"{scenario}, cv = 0.1\n")
    time_replications(scenario.replace(cv=0.1), arguments.replications)
    time_sweep(scenario.replace(cv=0), arguments.iterations)
