"""How long `capacity` takes apart from its searches, beside reading the same tables.

python scenarios/benchmarks/capacity.py
"""

import argparse
import time
import warnings

import pandas as pd

import simline
from simline.data.trim_line import line_tables


def measure(tasks: int, days: int, orders: int) -> list[str]:
    """Return a row of the table for a synthetic line with a station for each ten tasks."""
    tables = line_tables(tasks, tasks // 10, days, orders)
    work, book = (pd.DataFrame(rows[1:], columns=rows[0]) for rows in tables.values())
    began = time.perf_counter()
    line = simline.load(work, orders=book)
    read = time.perf_counter()
    result = simline.studies.capacity(line, days="day", time_limit=0.05)
    rest = time.perf_counter() - read - result.seconds
    return [f"{days} × {orders:,}", f"{read - began:.2f}", f"{rest:.2f}", f"{result.seconds:.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=1000)
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--orders", type=int, nargs="+", default=[500, 5000], help="a day")
    given = parser.parse_args()
    warnings.simplefilter("ignore", simline.SimlineWarning)
    measure(given.tasks, 1, given.orders[0])  # which loads the compiled code
    print("| days × orders | reading, s | `capacity` without its searches, s | its searches, s |")
    print("|---|--:|--:|--:|")
    for orders in given.orders:
        print("|", " | ".join(measure(given.tasks, given.days, orders)), "|", flush=True)
