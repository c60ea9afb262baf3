"""Balancing mixed-model lines: beside even mean loads, and at 1,000 and 10,000 tasks.

python scenarios/benchmarks/balancing.py lines    # needs ../shared
python scenarios/benchmarks/balancing.py scale
"""

import argparse
import math
import resource
import subprocess
import sys
import time
import warnings
from pathlib import Path
from statistics import fmean

import numpy as np
import pandas as pd

import simline
from simline.balancing.constraints import constraints_of
from simline.balancing.layout import StationLayout
from simline.balancing.workload import Workload
from simline.data.trim_line import line_tables

LINES = Path(__file__).resolve().parents[3] / "shared" / "instances" / "balance"
CASES = {
    "line-148": (5, 15, None),
    "line-297": (5, 15, None),
    "line-1000": (50,),
    "two-sided": (20, 40),
}


def even_mean_loads(
    book: simline.Scenario, moves: int | None, seconds: float, seed: int
) -> dict[str, str]:
    """Return the baseline: a plain annealer on the squared mean loads, by moves and swaps."""
    constraints = constraints_of(book.tasks, StationLayout.of(book, {}, ()))
    home, allowed = constraints.home.tolist(), constraints.allowed.tolist()
    stretch = constraints.stretch.tolist()
    times, at = Workload([book]).mean_times.tolist(), list(home)
    arcs_of: list[list[tuple[int, int]]] = [[] for _ in home]
    for arc in constraints.arcs.tolist():
        for task in arc:
            arcs_of[task].append(arc)
    loads = np.bincount(home, times, len(stretch)).tolist()
    limit, moved = len(home) if moves is None else moves, 0
    random, began = np.random.default_rng(seed), time.perf_counter()

    def fits(task: int) -> bool:
        return allowed[task][at[task]] and all(
            at[a] == at[b]
            or stretch[at[a]] < stretch[at[b]]
            or (at[a], at[b]) == (home[a], home[b])
            for a, b in arcs_of[task]
        )

    while (progress := (time.perf_counter() - began) / seconds) < 1:
        temperature = fmean(times) ** 2 * 0.001**progress
        draws = (random.integers(len(home), size=(2, 5000)), random.random((2, 5000)))
        for task, other, kind, chance in zip(*draws[0].tolist(), *draws[1].tolist(), strict=True):
            old, new = at[task], home[task] if kind < 0.1 else at[other]
            tasks = [task, other] if kind > 0.5 else [task]
            work = times[task] - times[other] * (len(tasks) - 1)
            rise = 2 * work * (loads[new] - loads[old] + work)
            if old == new or (rise > 0 and chance > math.exp(-rise / temperature)):
                continue
            before = sum(at[each] != home[each] for each in tasks)
            for each in tasks:
                at[each] = old + new - at[each]
            more = sum(at[each] != home[each] for each in tasks) - before
            if moved + more <= limit and all(map(fits, tasks)):
                loads[old], loads[new], moved = loads[old] - work, loads[new] + work, moved + more
            else:
                for each in tasks:
                    at[each] = old + new - at[each]
    return {task.name: book.stations[at[number]] for number, task in enumerate(book.tasks)}


def later_cost(later: simline.Scenario, assignment: dict[str, str]) -> str:
    """Return the mean cost of days that nothing has seen, each sequenced with the same budget."""
    line = later.replace(tasks={task: {"station": at} for task, at in assignment.items()})
    days, budget = line.split("day").values(), {"iterations": 50_000_000, "seed": 1, "threads": 1}
    return f"{fmean(simline.solve(day, 'search', **budget).cost for day in days):,.0f}"


def lines(given: argparse.Namespace) -> None:
    print("| line | today | tasks moved | even mean loads | simline |\n|---|--:|--:|--:|--:|")
    for name in given.only or CASES:
        book, later = (
            simline.load(LINES / name / "tasks.csv", orders=LINES / name / orders)
            for orders in ("orders.csv", "later.csv")
        )
        first = f"`{name}` | {later_cost(later, {})}"
        for moves in CASES[name]:
            even = even_mean_loads(book, moves, given.baseline_seconds, given.seed)
            found = simline.balance(
                book, days="day", moves=moves, time_limit=given.seconds, seed=given.seed
            )
            costs = " | ".join(later_cost(later, each) for each in (even, found.assignment))
            print(f"| {first} | {moves or 'any'} | {costs} |", flush=True)
            first = " | "


def one_size(given: argparse.Namespace) -> None:
    tables = line_tables(given.tasks, given.tasks // 10, given.days, 160)
    work, book = (pd.DataFrame(rows[1:], columns=rows[0]) for rows in tables.values())
    began = time.perf_counter()
    found = simline.balance(
        work,
        orders=book,
        days="day",
        share={"engine=EV": 0.45},
        moves=given.tasks // 20,
        time_limit=given.seconds,
    )
    rest = time.perf_counter() - began - found.seconds
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = [given.tasks, given.days, found.moved, found.current_cost, found.cost]
    figures += [found.seconds, rest, megabytes]
    print("|", " | ".join(f"{figure:,.0f}" for figure in figures), "|")


def scale(given: argparse.Namespace) -> None:
    """Measure each size in a process of its own, so that the peak of memory is its own."""
    print(
        "| tasks | days | moved | cost before | after | search, s | reading and judging, s | MB |"
    )
    print("|--:" * 8 + "|", flush=True)
    for tasks, days in ((1000, 8), (1000, 60), (10_000, 8), (10_000, 60)):
        size = [f"--tasks={tasks}", f"--days={days}", f"--seconds={given.seconds}"]
        subprocess.run([sys.executable, __file__, "one-size", *size], check=True)


if __name__ == "__main__":
    parts = {"lines": lines, "scale": scale, "one-size": one_size}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--baseline-seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=CASES, help="these lines")
    parser.add_argument("--tasks", type=int, default=1000)
    parser.add_argument("--days", type=int, default=8)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", simline.SimlineWarning)
    parts[arguments.part](arguments)
