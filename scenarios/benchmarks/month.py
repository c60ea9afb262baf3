"""How time and memory grow with the plan, up to a synthetic month of 20,000 orders.

Each size is read, planned, written and replanned in a process of its own, with a search time in
step with its size. The baseline of the plan is the order book's own sequence. In the replan, one
order in 200 must wait for a day.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import simline
from simline.answer import Item

UNITS_PER_DAY = 870
COLOURS = ("white", "black", "silver", "grey", "blue", "red", "green", "yellow")
SHIFTS = """\
shift,days,from,to,breaks
Early,Mon-Fri,06:00,14:00,09:00-09:15|11:30-12:00
Late,Mon-Fri,14:00,22:00,18:00-18:30|20:00-20:15
"""
RULES = """\
rule,units,count,in,from,to,priority
within,,,,material,,hard
at most,engine=electric,1,3,,,hard
at most,sunroof,2,5,,,hard
longest run,colour,12,,,,hard
within,,,,,due,1
changes,colour,,,,,2
"""
TASKS = """\
task,station,time (s),when
Headliner,Roof,48,
Sunroof,Roof,28,sunroof
Underbody,Battery,46,
Battery,Battery,40,engine=electric
Seats,Seats,54,
Third row,Seats,18,seats=7
window,,95,
cycle_time,,60,
"""


def write_month(folder: Path, orders: int, seed: int) -> dict[str, object]:
    """Write the four tables, and return the arguments that read them."""
    rng = np.random.default_rng(seed)
    days = np.arange(orders) // UNITS_PER_DAY
    material = np.busday_offset("2027-01-11", days).astype(str)
    book = {
        "order": [f"V{number:06}" for number in range(orders)],
        "colour": rng.choice(COLOURS, orders),
        "engine": rng.choice(["electric", "petrol"], orders, p=[0.2, 0.8]),
        "sunroof": rng.choice(["x", ""], orders, p=[0.25, 0.75]),
        "seats": rng.choice([7, 5], orders, p=[0.15, 0.85]),
        "material": np.where(rng.random(orders) < 0.05, material, ""),
        "due": np.busday_offset("2027-01-11", days + rng.integers(1, 4, orders)).astype(str),
    }
    pd.DataFrame(book).to_csv(folder / "orders.csv", index=False)
    for name, text in {"tasks": TASKS, "rules": RULES, "shifts": SHIFTS}.items():
        (folder / f"{name}.csv").write_text(text)
    files = {name: folder / f"{name}.csv" for name in ("orders", "rules", "shifts")}
    return {"source": folder / "tasks.csv", "begin": "2027-01-11", **files}


def rule_items(result: simline.Result) -> list[Item]:
    return [item for item in result.answer.items if item.label.startswith("Rules")]


def measure(orders: int, seconds: float, seed: int, threads: int | None) -> list[str]:
    """Return one row of the table."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        options = {"seed": seed, "threads": threads}
        small = write_month(folder, 200, seed)  # so that loading and compiling are not timed
        plan = simline.run(**small, time_limit=0.2, **options).plan
        simline.replan(**small, plan=plan, hold="seats=7", until=50, time_limit=0.2, **options)

        options |= write_month(folder, orders, seed)
        clock = [time.perf_counter()]
        result = simline.run(time_limit=seconds, **options)
        clock.append(time.perf_counter())
        result.save(folder / "out")
        clock.append(time.perf_counter())
        launched, waiting = orders // 10, min(UNITS_PER_DAY, orders // 3)
        soon = result.plan.sequence[launched : launched + waiting]
        held = np.random.default_rng(seed).choice(soon, orders // 200, replace=False)
        again = simline.replan(
            plan=folder / "out" / "sequence.csv",
            launched=launched,
            hold=list(held),
            until=launched + waiting + 1,
            time_limit=seconds / 5,
            **options,
        )
        clock.append(time.perf_counter())

    planning, writing, replanning = np.diff(clock)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    levels = rule_items(result)
    return [
        f"{orders:,}",
        " / ".join(f"{level.comparison.value:,}" for level in levels),
        " / ".join(f"{level.value:,}" for level in levels),
        f"{planning:.1f} ({result.plan.seconds:.1f})",
        f"{writing:.1f}",
        f"{replanning:.1f} ({again.plan.seconds:.1f})",
        f"{len(held):,} / {again.moved:,} / {rule_items(again)[0].value:,}",
        f"{peak / (2**20 if sys.platform == 'darwin' else 2**10):,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[2500, 5000, 10_000, 20_000])
    parser.add_argument("--seconds", type=float, default=1, help="of search per 1,000 orders")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()

    print(
        "| orders | order book: hard / places late / colour changes | plan | plan, s (search) "
        "| files, s | replan, s (search) | held / moved / hard | peak MB |"
    )
    print("|---" * 8 + "|")
    for orders in given.orders:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds = given.seconds * orders / 1000
            row = pool.apply(measure, (orders, seconds, given.seed, given.threads))
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
