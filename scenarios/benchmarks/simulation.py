"""The simulation beside the textbook SimPy model and the evaluator, and at ten times the units."""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Generator

import simpy
from synthetic import order_book

from simline import Scenario, evaluate, simulate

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


def peak_megabytes(engine: Engine, scenario: Scenario) -> float:
    tracemalloc.start()
    engine(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=1000)
    parser.add_argument("--stations", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=5, help="the best time counts")
    given = parser.parse_args()
    print("| units × stations | engine | seconds | times as fast as the textbook | peak MB |")
    print("|---|---|--:|--:|--:|")
    for units in (given.units, 10 * given.units):
        line, baseline = order_book(units, given.stations), None
        for engine in (textbook, simulation, evaluator):
            seconds = best_seconds(engine, line, given.repeats)
            baseline = baseline or seconds
            figures = (
                f"{seconds:.4f} | {baseline / seconds:,.1f} | {peak_megabytes(engine, line):.1f}"
            )
            print(f"| {units:,} × {given.stations} | {engine.__name__} | {figures} |", flush=True)
