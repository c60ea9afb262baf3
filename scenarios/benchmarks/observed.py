"""What measured times cost: loading them, drawing from them, and not using them.

python scenarios/benchmarks/observed.py [--beside FOLDER]

FOLDER is another checkout, such as an earlier release, in which the line without readings runs too.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd
from synthetic import order_book

from simline import Scenario, SimlineWarning
from simline.studies import replicate

POLICIES = ("abandon", "stop")


def best(work: Callable[[], object], repeats: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def tables(line: Scenario, count: int) -> Iterator[tuple[str, pd.DataFrame, dict[str, str]]]:
    """Yield synthetic readings in several forms, each with its name and the way to write it."""
    rng = np.random.default_rng(0)
    row, station = np.divmod(np.arange(count) % line.times.size, len(line.stations))
    jobs = pd.DataFrame(
        {"station": np.take(line.stations, station), "order": np.take(line.products, row)}
    )
    seconds = line.times[row, station] * rng.lognormal(-0.005, 0.1, count)
    since = np.arange(count) // len(line.stations) * line.cycle_time + rng.uniform(0, 60, count)
    start = np.datetime64("2027-01-11T06:00:00") + since.astype(int)
    stamps = jobs.assign(start=start, end=start + seconds.round().astype(int))
    yield "times such as `61.2`", jobs.assign(time=seconds.round(1)), {}
    yield "times such as `61.234567`", jobs.assign(time=seconds.round(6)), {}
    yield "times such as `61,23`", jobs.assign(time=seconds.round(2)), {"sep": ";", "decimal": ","}
    yield "stamps such as `2027-01-11 06:02:15`", stamps, {}
    parts = rng.integers(1000, size=(2, count)).astype("m8[ms]")
    precise = jobs.assign(start=stamps["start"] + parts[0], end=stamps["end"] + parts[1])
    yield "stamps such as `2027-01-11 06:02:15.250`", precise, {}
    yield "stamps such as `11.01.2027 06:02:15`", stamps, {"date_format": "%d.%m.%Y %H:%M:%S"}


def loading(line: Scenario, count: int, repeats: int) -> None:
    print(f"| {count:,} readings | simline, to a scenario, s | `pandas.read_csv`, s | ratio |")
    print("|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "readings.csv")
        for name, table, written in tables(line, count):
            table.to_csv(path, index=False, **written)
            marks = {key: mark for key, mark in written.items() if key != "date_format"}
            ours = best(partial(line.replace, observed=path), repeats)
            theirs = best(partial(pd.read_csv, path, **marks), repeats)
            print(f"| {name} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.1f} |", flush=True)


def replicating(line: Scenario, policy: str, days: int, repeats: int) -> float:
    """Return the seconds for so many days on one thread."""
    run = partial(replicate, line, policy=policy, threads=1)
    run(replications=2)  # which loads the compiled code
    return best(partial(run, replications=days), repeats)


def drawing(line: Scenario, count: int, days: int, repeats: int) -> None:
    measured = line.replace(observed=next(tables(line, count))[1])
    print(f"\n| {days:,} replications | lognormal, s | readings, s | ratio |\n|---|--:|--:|--:|")
    for policy in POLICIES:
        lognormal = replicating(line.replace(cv=0.1), policy, days, repeats)
        ours = replicating(measured, policy, days, repeats)
        print(f"| `{policy}` | {lognormal:.2f} | {ours:.2f} | {ours / lognormal:.2f} |", flush=True)


def without_readings(line: Scenario, days: int, repeats: int) -> None:
    """Print the seconds for each policy, and then a digest of the fingerprint and of the draws."""
    line = line.replace(cv=0.1)
    costs = replicate(line, replications=100).runs["cost"].tolist()
    digest = sha256(repr((line.fingerprint, costs)).encode()).hexdigest()
    print(*(replicating(line, policy, days, repeats) for policy in POLICIES), digest)


def beside(folder: Path) -> None:
    found = []
    for checkout in (folder, Path(__file__).resolve().parents[2]):
        command = [sys.executable, __file__, *sys.argv[1:], "--without-readings"]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        found.append(subprocess.check_output(command, env=environment, text=True).split())
    (*before, old_digest), (*now, digest) = found
    print("\n| without readings | the other checkout, s | this one, s | ratio |\n|---|--:|--:|--:|")
    for policy, old, new in zip(POLICIES, map(float, before), map(float, now), strict=True):
        print(f"| `{policy}` | {old:.2f} | {new:.2f} | {new / old:.2f} |")
    print(
        f"\nThe fingerprint and the draws are {'the same' if digest == old_digest else 'OTHERS'}."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=1_000_000)
    parser.add_argument("--days", type=int, default=5000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--beside", type=Path, metavar="FOLDER")
    parser.add_argument("--without-readings", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    warnings.simplefilter("ignore", SimlineWarning)
    book = order_book(1000, 40)
    if given.without_readings:
        without_readings(book, given.days, given.repeats)
    else:
        loading(book, given.readings, given.repeats)
        drawing(book, given.readings, given.days, given.repeats)
        if given.beside:
            beside(given.beside)
