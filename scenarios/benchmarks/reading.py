"""How long a synthetic order book and task list take to load, as text and as a workbook."""

import argparse
import csv
import random
import tempfile
import time
from pathlib import Path

from simline.files import read_scenario
from simline.files.output.xlsx_out import write_workbook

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


def measure(orders: int, options: int, tasks: int, folder: Path) -> None:
    tables = plant_data(orders, options, tasks)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    write_workbook(folder / "day.xlsx", tables)

    print(f"{orders:,} orders with {options} option columns, {tasks:,} tasks, {STATIONS} stations")
    print("| format | seconds | CPU seconds |\n|---|--:|--:|")
    days = []
    for kind, file, plan in (
        ("CSV", "work.csv", folder / "orders.csv"),
        ("XLSX", "day.xlsx", None),
    ):
        began, used = time.perf_counter(), time.process_time()
        days.append(read_scenario(folder / file, orders=plan, window=200, cycle_time=90).scenario)
        print(f"| {kind} | {time.perf_counter() - began:.2f} | {time.process_time() - used:.2f} |")
    assert days[0] == days[1], "the two formats were read differently"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--options", type=int, default=200)
    parser.add_argument("--tasks", type=int, default=5_000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(given.orders, given.options, given.tasks, Path(scratch))
