"""`auto` beside the paper's procedures, `level`, a plain annealer and CP-SAT, at equal time.

Runs on the tables given, or else on synthetic lines. Needs the extra `bench`.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low

import synthetic
from cp_sat import cp_sat
from plain_annealer import plain_annealer

import simline
from simline import Scenario, solve
from simline.analytic.problem import Problem
from simline.support.wording import number

PROCEDURES = ("level", "yr-ex", "ud1-ex")
LARGEST_MODEL = 20_000_000  # coefficients; a larger model does not load into CP-SAT in the time
HEADINGS = ("line", "current", *PROCEDURES, "CP-SAT", "plain annealer", "auto", "bound", "seconds")


def row(scenario: Scenario, time_limit: float, seeds: int) -> Iterator[str]:
    plans = [solve(scenario, time_limit=time_limit, seed=seed) for seed in range(seeds)]
    yield number(plans[0].current_cost)
    for method in PROCEDURES:
        yield number(solve(scenario, method).cost)

    problem = Problem.of(scenario)
    if problem.units * problem.times.size > LARGEST_MODEL:
        yield "too large"
    else:
        cost = cp_sat(scenario, time_limit).cost
        yield "none" if cost is None else number(cost)
    yield number(median_low(plain_annealer(scenario, time_limit, seed) for seed in range(seeds)))

    yield f"**{number(median_low(plan.cost for plan in plans))}**"
    yield number(median_low(plan.lower_bound for plan in plans))
    yield f"{median_low(plan.seconds for plan in plans):.2f}"


def lines(files: list[Path], seed: int) -> dict[str, Scenario]:
    return {file.stem: simline.load(file) for file in files} or {
        "synthetic engine line": synthetic.engine_line(seed=seed),
        "synthetic order book": synthetic.order_book(seed=seed),
        "synthetic option rules": synthetic.option_rules(seed=seed),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3, help="the annealers show their median")
    parser.add_argument("--line-seed", type=int, default=0, help="of the synthetic lines")
    given = parser.parse_args()
    print("|", " | ".join(HEADINGS), "|")
    print("|---" + "|--:" * (len(HEADINGS) - 1) + "|")
    for name, scenario in lines(given.files, given.line_seed).items():
        print(
            f"| {name} |", " | ".join(row(scenario, given.time_limit, given.seeds)), "|", flush=True
        )
