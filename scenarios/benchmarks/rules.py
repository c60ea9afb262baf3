"""`auto` beside CP-SAT on days with rules, at equal time. Needs the extra `bench`.

Takes CSPLib files, ROADEF folders, and tables whose rules lie beside them as NAME-rules.csv. The
plain counter judges every sequence. A cell has the violations by priority, the hard ones first.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import simline
from simline import Scenario

EXAMPLE = Path(__file__).resolve().parents[1] / "paint-day.csv"


def load(path: Path) -> Scenario:
    rules = path.with_name(f"{path.stem}-rules.csv")
    return simline.load(path, rules=rules) if rules.exists() else simline.load(path)


def totals(day: Scenario, sequence: Iterable[str] | None, with_cost: bool) -> list[float]:
    by_priority: Counter[float] = Counter()
    for rule, violations, _ in simline.count_violations(day, sequence):
        if rule.weight:
            by_priority[rule.priority] += violations * rule.weight
    cost = [simline.evaluate(day, sequence).cost] if with_cost else []
    return [by_priority[priority] for priority in sorted(by_priority)] + cost


def cells(path: Path, time_limit: float, seeds: int, with_peer: bool) -> Iterator[str]:
    day = load(path)
    with_cost = path.suffix == ".csv" and bool(day.stations)  # public formats have no times
    plans = [simline.solve(day, time_limit=time_limit, seed=seed) for seed in range(seeds)]
    ours = sorted(totals(day, plan.sequence, with_cost) for plan in plans)
    peer = None
    if with_peer:
        import cp_sat_rules  # only this needs OR-Tools

        peer = cp_sat_rules.solve(day, time_limit)
    peers = totals(day, peer, with_cost) if peer else []
    yield path.stem
    for found in (totals(day, None, with_cost), peers, ours[(seeds - 1) // 2], ours[-1]):
        yield "/".join(f"{amount:,.0f}" for amount in found) or ("none" if with_peer else "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", type=Path, default=[EXAMPLE])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-peer", action="store_true", help="leave CP-SAT out")
    flags = parser.parse_args()
    print("| day | current | CP-SAT | `auto`: median | worst |\n|---|--:|--:|--:|--:|")
    for path in flags.days:
        row = cells(path, flags.time_limit, flags.seeds, not flags.no_peer)
        print("|", " | ".join(row), "|", flush=True)
