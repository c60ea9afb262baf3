"""The textbook problems SALBP-1 and SALBP-2: all of Scholl's instances, and a sample beside CP-SAT.

python scenarios/benchmarks/salbp.py scholl    # needs ../shared
python scenarios/benchmarks/salbp.py cp-sat    # needs the extra `bench` too

Every balance is checked against the published file, and every bound against the best known value.
"""

import argparse
import csv
import math
import random
import time
import warnings
from collections import Counter
from collections.abc import Callable
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

import simline
from simline.support.cores import usable_cores

DATA = Path(__file__).resolve().parents[3] / "shared" / "instances" / "balance"
TABLES = {"stations": "fewest-stations.csv", "cycle-time": "shortest-cycle.csv"}


class Instance(NamedTuple):
    seek: str
    graph: str
    given: int  # the cycle time, or the number of stations
    best_known: int

    @property
    def path(self) -> Path:
        return DATA / "scholl" / f"{self.graph}.IN2"


class Found(NamedTuple):
    stations: list[int]  # of each task, from 0
    value: float
    bound: float


Solver = Callable[[Instance, float], Found]


def instances(seek: str, graphs: list[str] | None) -> list[Instance]:
    _, *rows = csv.reader((DATA / TABLES[seek]).read_text(encoding="utf-8").splitlines())
    every = [Instance(seek, graph, int(given), int(best)) for graph, given, _, best in rows]
    return [instance for instance in every if not graphs or instance.graph in graphs]


def read(path: Path) -> tuple[list[int], list[tuple[int, int]]]:
    """Return the times and the arcs of an .IN2 file, without simline's reader."""
    count, *words = path.read_text(encoding="latin-1").partition("-1,-1")[0].split()
    times, pairs = words[: int(count)], (word.split(",") for word in words[int(count) :])
    return [*map(int, times)], [(int(before) - 1, int(after) - 1) for before, after in pairs]


def with_simline(instance: Instance, seconds: float) -> Found:
    if instance.seek == "stations":
        given = {"cycle_time": instance.given}
    else:
        given = {"station_count": instance.given}
    result = simline.balance(instance.path, seek=instance.seek, time_limit=seconds, **given)
    value = result.station_count if instance.seek == "stations" else result.cycle_time
    if result.optimal != (result.lower_bound == value):
        raise SystemExit(f"{instance}: `optimal` disagrees with the bound")
    numbers = {name: number for number, name in enumerate(result.scenario.stations)}
    return Found([numbers[name] for name in result.assignment.values()], value, result.lower_bound)


def with_cp_sat(instance: Instance, seconds: float) -> Found:
    """Solve the usual assignment model, with each task between its earliest and latest station.

    A priority rule gives the upper bound and the hint. That and building the model take no time
    from the limit.
    """
    from ortools.sat.python import cp_model

    times, arcs = read(instance.path)
    heads, tails = work_before(times, arcs), work_before(times, [arc[::-1] for arc in arcs])
    least = math.ceil(sum(times) / instance.given)
    if instance.seek == "stations":
        capacity = instance.given
        start = by_priority(times, arcs, tails, capacity)
        count = most = max(start) + 1
    else:
        count = instance.given
        capacity = least = max(least, *times)
        while max(start := by_priority(times, arcs, tails, capacity)) >= count:
            capacity += 1 + capacity // 1000
        most = capacity

    model = cp_model.CpModel()
    value = model.new_int_var(least, most, "")
    model.add_hint(value, most)
    stations, loads = [], [[] for _ in range(count)]
    for task, duration in enumerate(times):
        first = math.ceil((heads[task] + duration) / capacity) - 1
        span = math.ceil((tails[task] + duration) / capacity)
        is_at = {at: model.new_bool_var("") for at in range(first, count - span + 1)}
        model.add_exactly_one(is_at.values())
        stations.append(model.new_int_var(first, count - span, ""))
        model.add(stations[task] == sum(at * chosen for at, chosen in is_at.items()))
        model.add_hint(stations[task], start[task])
        for at, chosen in is_at.items():
            loads[at].append(duration * chosen)
            model.add_hint(chosen, at == start[task])
        if instance.seek == "stations":
            model.add(stations[task] + span <= value)
    for before, after in arcs:
        model.add(stations[before] <= stations[after])
    for load in loads:
        model.add(sum(load) <= (capacity if instance.seek == "stations" else value))
    model.minimize(value)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = usable_cores()
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Found(start, most, least)
    return Found([*map(solver.value, stations)], solver.value(value), solver.best_objective_bound)


def work_before(times: list[int], arcs: list[tuple[int, int]]) -> list[int]:
    """Return the time of all that must precede each task, directly or not."""
    earlier = {task: {one for one, other in arcs if other == task} for task in range(len(times))}
    for task in list(TopologicalSorter(earlier).static_order()):
        earlier[task] = earlier[task].union(*(earlier[other] for other in earlier[task]))
    return [sum(times[other] for other in tasks) for tasks in earlier.values()]


def by_priority(
    times: list[int], arcs: list[tuple[int, int]], tails: list[int], capacity: int
) -> list[int]:
    """Return the stations by Helgeson and Birnie's ranked positional weights."""
    stations, loads = [0] * len(times), Counter()
    for task in sorted(range(len(times)), key=lambda task: -times[task] - tails[task]):
        at = max((stations[before] for before, after in arcs if after == task), default=0)
        while loads[at] + times[task] > capacity:
            at += 1
        stations[task] = at
        loads[at] += times[task]
    return stations


def check(instance: Instance, found: Found) -> None:
    times, arcs = read(instance.path)
    loads = Counter()
    for station, duration in zip(found.stations, times, strict=True):
        loads[station] += duration
    count, cycle_time = found.value, instance.given
    if instance.seek == "cycle-time":
        count, cycle_time = instance.given, found.value
    is_in_order = all(found.stations[before] <= found.stations[after] for before, after in arcs)
    if not is_in_order or max(loads) >= count or max(loads.values()) > cycle_time:
        raise SystemExit(f"{instance}: the balance is not valid")
    if found.bound > min(instance.best_known, found.value):
        raise SystemExit(f"{instance}: the bound of {found.bound} is too high")


def measure(name: str, solve: Solver, sample: list[Instance], seconds: float) -> list[str]:
    """Print a row of the table, and return a remark on each value that is not the best known."""
    solve(sample[0], seconds)  # loads what it needs
    reached = proven = 0
    spent = furthest = 0.0
    remarks = []
    for instance in sample:
        began = time.perf_counter()
        found = solve(instance, seconds)
        spent += time.perf_counter() - began
        check(instance, found)
        above = found.value - instance.best_known
        reached += above <= 0
        proven += found.bound == found.value
        furthest = max(
            furthest, above / (1 if instance.seek == "stations" else instance.best_known)
        )
        if above:
            remarks.append(
                f"{instance.graph} with {instance.given}: {name} has {found.value:g}, "
                f"and the best known is {instance.best_known}."
            )
    gap = f"{furthest:g}" if sample[0].seek == "stations" else f"{furthest:.2%}"
    cells = [sample[0].seek, name, len(sample), reached, proven, gap, f"{spent / len(sample):.2f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return remarks


def main(given: argparse.Namespace) -> None:
    with_simline(Instance("cycle-time", "ARC111", 20, 0), 0.2)  # compiles all of the search
    print("| seek | method | instances | best known reached | proven | furthest above | mean, s |")
    print("|---|---|--:|--:|--:|--:|--:|")
    remarks = []
    for seek in given.seek:
        sample = instances(seek, given.only)
        if sample and given.part == "scholl":
            remarks += measure("simline", with_simline, sample, given.seconds)
        elif sample:
            sample = random.Random(given.seed).sample(sample, min(given.sample, len(sample)))
            measure("simline", with_simline, sample, given.seconds)
            measure("CP-SAT", with_cp_sat, sample, given.seconds)
    print(
        "", *remarks, "All balances are valid, and no bound exceeds a best known value.", sep="\n"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["scholl", "cp-sat"])
    parser.add_argument("--seek", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--only", nargs="+", metavar="GRAPH", help="these graphs, such as ARC111")
    parser.add_argument("--seconds", type=float, default=2, help="for each instance")
    parser.add_argument("--sample", type=int, default=30, help="of each problem, beside CP-SAT")
    parser.add_argument("--seed", type=int, default=0, help="of that sample")
    warnings.simplefilter("ignore", simline.SimlineWarning)
    main(parser.parse_args())
