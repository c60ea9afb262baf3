"""The simulation beside the textbook SimPy model and the evaluator, and at ten times the units.

With --settings: what overlaps, teams and a pool cost the simulation and the replications.
With --disturbed: the same for four sections with breakdowns, at two sizes.
With --beside FOLDER: a plain line here and in another checkout, such as an earlier release.
"""

import argparse
import os
import subprocess
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path

import numpy as np
import simpy
from synthetic import order_book

from simline import Scenario, evaluate, simulate
from simline.studies import replicate

POLICIES = ("abandon", "skip", "stop")

Engine = Callable[[Scenario], float]  # returns the lost work


def textbook(scenario: Scenario) -> float:
    """A process per unit, a `Resource` per operator, and `timeout | leaves`. It keeps no log."""
    env = simpy.Environment()
    operators = [simpy.Resource(env) for _ in scenario.stations]
    windows, lost = scenario.window.tolist(), []

    def unit(launch: float, times: list[float]) -> Generator[simpy.Event, None, None]:
        yield env.timeout(launch)
        for operator, window, work in zip(operators, windows, times, strict=True):
            leaves = env.timeout(window)
            with operator.request() as turn:
                yield turn
                began = env.now
                yield env.timeout(work) | leaves
                lost.append(work - (env.now - began))
            yield leaves

    for position, times in enumerate(scenario.times[scenario.current_rows].tolist()):
        env.process(unit(position * scenario.cycle_time, times))
    env.run()
    return sum(lost)


def simulation(scenario: Scenario) -> float:
    return simulate(scenario).lost_work


def evaluator(scenario: Scenario) -> float:
    return evaluate(scenario).lost_work


def best_seconds(engine: Engine, scenario: Scenario, repeats: int) -> float:
    expected, seconds = evaluator(scenario), []
    for _ in range(repeats):
        began = time.perf_counter()
        lost = engine(scenario)
        seconds.append(time.perf_counter() - began)
        if lost != expected:
            raise SystemExit(f"{engine.__name__} loses {lost}, but the evaluator {expected}")
    return min(seconds)


def peak_megabytes(engine: Callable[[Scenario], object], scenario: Scenario) -> float:
    tracemalloc.start()
    engine(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare_engines(units: int, stations: int, repeats: int) -> None:
    print("| units × stations | engine | seconds | times as fast as the textbook | peak MB |")
    print("|---|---|--:|--:|--:|")
    for size in (units, 10 * units):
        line, baseline = order_book(size, stations), None
        for engine in (textbook, simulation, evaluator):
            seconds = best_seconds(engine, line, repeats)
            baseline = baseline or seconds
            figures = (
                f"{seconds:.4f} | {baseline / seconds:,.1f} | {peak_megabytes(engine, line):.1f}"
            )
            print(f"| {size:,} × {stations} | {engine.__name__} | {figures} |", flush=True)


def real_lines(plain: Scenario) -> dict[str, Scenario]:
    """Stations one cycle apart, two teams at every third, and a worker for every ten."""
    teams = np.resize([1, 1, 2], len(plain.stations))
    overlap = {"overlap": plain.window.min() - plain.cycle_time}
    in_turn = {"teams": teams, "times": plain.times * teams, "window": plain.window * teams}
    pool = {"pool": max(1, len(plain.stations) // 10), "travel": plain.cycle_time / 2}
    settings = {"overlap": overlap, "teams": in_turn, "pool": pool}
    settings |= {"all three": overlap | in_turn | pool}
    return {"plain": plain} | {name: plain.replace(**given) for name, given in settings.items()}


def cpu_seconds(job: Callable[[], object]) -> float:
    return timeit.timeit(job, "gc.enable()", time.process_time, number=1)


def compare_settings(units: int, stations: int, repeats: int, days: int) -> None:
    """Replications run on one thread, and include their draws and their replays in SimPy."""
    print("| policy | line | simulation, s | times the plain line's | replication, ms | speed-up |")
    print("|---|---|--:|--:|--:|--:|")
    lines = real_lines(order_book(units, stations).replace(cv=0.05))
    simulate(lines["plain"], seed=0)  # loads the kernels that draw
    for policy in POLICIES:
        timed = {name: line for name, line in lines.items() if name != "pool" or policy == "skip"}
        runs = [partial(simulate, line, policy=policy, seed=0) for line in timed.values()]
        # The lines take turns, so that a machine's drift hits them all alike.
        best = np.min([[cpu_seconds(run) for run in runs] for _ in range(repeats)], axis=0)
        for (name, line), seconds in zip(timed.items(), best, strict=True):
            many_days = partial(replicate, line, policy=policy, threads=1)
            many_days(replications=1)  # compiles
            a_day = cpu_seconds(partial(many_days, replications=days)) / days
            figures = f"{seconds:.3f} | {seconds / best[0]:.2f} | {1000 * a_day:.3f}"
            print(f"| {policy} | {name} | {figures} | {seconds / a_day:,.0f} |", flush=True)


def with_breakdowns(plain: Scenario) -> Scenario:
    """Four sections. Every station can fail, and together they stand a tenth of the time."""
    stations, cycle = plain.stations, plain.cycle_time
    buffer = {stations[len(stations) * n // 4 - 1]: 6 for n in (1, 2, 3)}
    return plain.replace(buffer=buffer, mtbf=50 * len(stations) * cycle, mttr=5 * cycle)


def compare_disturbed(units: int, stations: int, repeats: int, days: int) -> None:
    """Replications run on one thread, and include their draws and their replays in SimPy."""
    print(
        "| units × stations | policy | plain, s | disturbed, s | times the plain line's | peak MB "
        "| replication, ms | speed-up |\n|---|---|--:|--:|--:|--:|--:|--:|"
    )
    for size in (units, 4 * units):
        plain = order_book(size, stations)
        line = with_breakdowns(plain)
        for policy in POLICIES:
            one_day = partial(simulate, policy=policy, seed=0)
            runs = [partial(one_day, plain), partial(one_day, line)]
            base, seconds = np.min([list(map(cpu_seconds, runs)) for _ in range(repeats)], axis=0)
            many_days = partial(replicate, line, policy=policy, threads=1)
            many_days(replications=1)  # compiles
            a_day = cpu_seconds(partial(many_days, replications=days)) / days
            print(
                f"| {size:,} × {stations} | {policy} | {base:.3f} | {seconds:.3f} "
                f"| {seconds / base:.2f} | {peak_megabytes(one_day, line):.1f} "
                f"| {1000 * a_day:.3f} | {seconds / a_day:,.0f} |",
                flush=True,
            )


def compare_checkouts(units: int, stations: int, repeats: int, other: Path) -> None:
    """Each measurement is a fresh process, and the two checkouts take turns."""
    script = (
        "import sys, time, simline, synthetic\n"
        f"line, simulate = synthetic.order_book({units}, {stations}), simline.simulate\n"
        "began = time.process_time()\n"
        "simulate(line, policy=sys.argv[1])\n"
        "print(time.process_time() - began)"
    )
    here = Path(__file__).resolve().parent

    def seconds(checkout: Path, policy: str) -> float:
        environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
        command = [sys.executable, "-c", script, policy]
        return float(subprocess.check_output(command, cwd=here, env=environment))

    print("| policy | the other checkout, s | this one, s | ratio |\n|---|--:|--:|--:|")
    for policy in POLICIES:
        pairs = [[seconds(at, policy) for at in (other, here.parents[1])] for _ in range(repeats)]
        theirs, ours = np.min(pairs, axis=0)
        print(f"| {policy} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=1000)
    parser.add_argument("--stations", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=5, help="the best time counts")
    parser.add_argument("--settings", action="store_true")
    parser.add_argument("--disturbed", action="store_true")
    parser.add_argument("--beside", type=Path, metavar="FOLDER")
    parser.add_argument("--days", type=int, default=2000, help="replications")
    given = parser.parse_args()
    if given.settings:
        compare_settings(given.units, given.stations, given.repeats, given.days)
    elif given.disturbed:
        compare_disturbed(given.units, given.stations, given.repeats, given.days)
    elif given.beside:
        compare_checkouts(given.units, given.stations, given.repeats, given.beside)
    else:
        compare_engines(given.units, given.stations, given.repeats)
