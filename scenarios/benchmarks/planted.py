"""`auto` beside CP-SAT on days on which every rule can be kept. Needs the extra `bench`.

Takes tables whose rules lie beside them as NAME-rules.csv, or else makes one synthetic day of each
kind. The plain counter judges every sequence. A cell has the violations of all priorities together
and, where there are none, the seconds that it took. CP-SAT is given every rule as a constraint.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import cp_sat_rules
from planted_days import KINDS, planted_day
from rules import load

import simline
from simline import Scenario


def cell(day: Scenario, sequence: Iterable[str] | None, seconds: float) -> str:
    if sequence is None:
        return "none"
    violations = sum(count.violations for count in simline.count_violations(day, sequence))
    return f"{violations:,}" if violations else f"0 in {seconds:.2f} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--units", type=int, default=1200, help="of synthetic days; 20, 40, ...")
    parser.add_argument("--day-seed", type=int, default=0, help="of synthetic days")
    flags = parser.parse_args()
    days = {path.stem: load(path) for path in flags.days} or {
        f"synthetic {kind}": planted_day(kind, flags.units, flags.day_seed)[0] for kind in KINDS
    }
    seeds = [f"`auto`, seed {seed}" for seed in range(flags.seeds)]
    print("| day | current | CP-SAT |", " | ".join(seeds), "|")
    print("|---" + "|--:" * (2 + flags.seeds) + "|")
    for name, day in days.items():
        row = [name, cell(day, day.current_sequence, 0)]
        row.append(cell(day, *cp_sat_rules.satisfy(day, flags.time_limit)))
        for seed in range(flags.seeds):
            plan = simline.solve(day, time_limit=flags.time_limit, seed=seed)
            row.append(cell(day, plan.sequence, plan.seconds))
        print("|", " | ".join(row), "|", flush=True)
