"""How long a synthetic order book and task list take to load, as text and as a workbook.

The baseline is pandas, which only parses the files: it evaluates no condition and adds nothing.
"""

import argparse
import csv
import random
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from simline import InputError
from simline.files import read_scenario
from simline.files.output.xlsx_out import write_workbook
from simline.support.limits import MAX_TASKS

STATIONS = 100
MODELS = ("Sedan", "Wagon", "Coupe", "Van")


def plant_data(orders: int, options: int, tasks: int) -> dict[str, list[list[object]]]:
    """One task in ten is for every unit. The others have a condition of up to three terms."""
    rng = random.Random(0)
    names = [f"opt{number}" for number in range(options)]
    rates = [rng.uniform(0.05, 0.6) for _ in names]
    book: list[list[object]] = [["order", "model", *names]]
    for order in range(orders):
        marks = ["x" if rng.random() < rate else None for rate in rates]
        book.append([f"V{order:06}", rng.choice(MODELS), *marks])
    work: list[list[object]] = [["task", "station", "time", "when"]]
    for task in range(tasks):
        terms = [*rng.sample(names, 2), f"model!={rng.choice(MODELS)}"]
        when = " & ".join(terms[: rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 3, 3])])
        seconds = round(rng.uniform(1, 7) * 50 * STATIONS / tasks, 2)
        work.append([f"task {task}", f"S{1 + task * STATIONS // tasks}", seconds, when or None])
    return {"work": work, "orders": book}


def best_of(repeats: int, job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, repeat=repeats, number=1))


def write_csv(path: Path, rows: list[list[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def measure(orders: int, options: int, tasks: int, repeats: int, folder: Path) -> None:
    tables = plant_data(orders, options, tasks)
    work, book = (write_csv(folder / f"{name}.csv", rows) for name, rows in tables.items())
    workbook = folder / "day.xlsx"
    write_workbook(workbook, tables)
    days = []

    def load(file: Path, plan: Path | None = None) -> None:
        days.append(read_scenario(file, orders=plan, window=200, cycle_time=90).scenario)

    jobs = {
        "CSV": (lambda: load(work, book), lambda: [pd.read_csv(file) for file in (work, book)]),
        "XLSX": (lambda: load(workbook), lambda: pd.read_excel(workbook, sheet_name=None)),
    }
    print(f"{orders:,} orders with {options} option columns, {tasks:,} tasks, {STATIONS} stations")
    print(f"Seconds, the best of {repeats}\n")
    print("| format | simline, to a scenario | pandas, parsing only |\n|---|--:|--:|")
    for kind, (own, baseline) in jobs.items():
        print(f"| {kind} | {best_of(repeats, own):.2f} | {best_of(repeats, baseline):.2f} |")
    assert days[0] == days[-1], "the two formats were read differently"

    too_many = write_csv(folder / "too-many.csv", plant_data(0, options, MAX_TASKS + 1)["work"])
    began = timeit.default_timer()
    try:
        load(too_many, book)
    except InputError:
        print(f"\n{MAX_TASKS + 1:,} tasks are refused in {timeit.default_timer() - began:.2f} s")
    else:
        raise AssertionError("the limit on tasks does not hold")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--options", type=int, default=200)
    parser.add_argument("--tasks", type=int, default=5_000)
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(given.orders, given.options, given.tasks, given.repeats, Path(scratch))
