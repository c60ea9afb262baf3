"""The plan for the line as it runs, beside the current sequence and the `standard` plan.

Runs on the tables given, or else on a synthetic line. The evaluator judges every sequence, and a
mean is over days that no search has seen.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low

import synthetic

import simline
from simline import Scenario, solve, studies

DAYS, UNSEEN = 20_000, 12_345  # of a mean, and their seed


def ways_to_run(line: Scenario, cv: float) -> Iterator[tuple[Scenario, str]]:
    if line.line.is_plain:
        yield from ((line, "skip"), (line, "stop"), (line.replace(cv=cv), "abandon"))
    else:
        yield line, "abandon"


def paid(line: Scenario, policy: str, sequence: tuple[str, ...] | None) -> float:
    if line.times_vary:
        days = studies.replicate(line, sequence, policy, replications=DAYS, seed=UNSEEN)
        return days.runs["cost"].mean()
    day = simline.evaluate(line, sequence, policy)
    return getattr(day, day.policy_record.measure)


def rows(name: str, given: Scenario, cv: float, time_limit: float, seeds: int) -> Iterator[str]:
    """Yield a table row for each way to run the line."""
    standard = solve(given, time_limit=time_limit).sequence
    plain = standard  # planned as if there were no overlaps and no teams
    if not given.line.is_plain:
        plain = solve(given.replace(overlap=0, teams=1), time_limit=time_limit).sequence
    for line, policy in ways_to_run(given, cv):
        plans = [
            solve(line, time_limit=time_limit, seed=seed, plan_for="line", policy=policy)
            for seed in range(seeds)
        ]
        assert plans[0].objective
        found = sorted(paid(line, policy, plan.sequence) for plan in plans)
        others = " | ".join(
            f"{paid(line, policy, other):,.0f}" for other in (None, plain, standard)
        )
        ours = f"**{median_low(found):,.0f}** | {found[-1]:,.0f}"
        yield f"| {name} | {plans[0].objective.name} | {others} | {ours} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--cv", type=float, default=0.05)
    flags = parser.parse_args()
    lines = {file.stem: simline.load(file) for file in flags.files}
    print(
        "| line | objective | current | no overlaps, teams | `standard` | `line`: median | worst |"
    )
    print("|---|---|--:|--:|--:|--:|--:|")
    for name, line in (lines or {"synthetic engine line": synthetic.engine_line()}).items():
        for row in rows(name, line, flags.cv, flags.time_limit, flags.seeds):
            print(row, flush=True)
