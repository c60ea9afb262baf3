"""`auto` beside CP-SAT on days with rules, at equal time. Needs the extra `bench`.

Takes CSPLib files, ROADEF folders, and tables whose rules lie beside them as NAME-rules.csv. The
plain counter judges every sequence. A cell has the violations level by level, the hard ones first.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import cp_sat_rules

import simline
from simline import Scenario

EXAMPLE = Path(__file__).resolve().parents[1] / "paint-day.csv"


def load(path: Path) -> Scenario:
    rules = path.with_name(f"{path.stem}-rules.csv")
    return simline.load(path, rules=rules) if rules.exists() else simline.load(path)


def standing(day: Scenario, sequence: Iterable[str] | None, with_cost: bool) -> list[float]:
    levels: Counter[float] = Counter()
    for rule, violations, _ in simline.count_violations(day, sequence):
        if rule.weight:
            levels[rule.priority] += violations * rule.weight
    cost = [simline.evaluate(day, sequence).cost] if with_cost else []
    return [levels[priority] for priority in sorted(levels)] + cost


def cells(path: Path, time_limit: float, seeds: int) -> Iterator[str]:
    day = load(path)
    with_cost = path.suffix == ".csv" and bool(day.stations)  # public formats have no times
    plans = [simline.solve(day, time_limit=time_limit, seed=seed) for seed in range(seeds)]
    ours = sorted(standing(day, plan.sequence, with_cost) for plan in plans)
    peer = cp_sat_rules.solve(day, time_limit)
    peers = standing(day, peer, with_cost) if peer else []
    yield path.stem
    for found in (standing(day, None, with_cost), peers, ours[(seeds - 1) // 2], ours[-1]):
        yield "/".join(f"{amount:,.0f}" for amount in found) or "none"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", type=Path, default=[EXAMPLE])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    flags = parser.parse_args()
    print("| day | current | CP-SAT | `auto`: median | worst |\n|---|--:|--:|--:|--:|")
    for path in flags.days:
        print("|", " | ".join(cells(path, flags.time_limit, flags.seeds)), "|", flush=True)
