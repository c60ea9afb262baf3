"""How many other orders move when some must wait, on the synthetic week in `scenarios/week/`.

The week is planned once. Then twelve orders, chosen at random among the next third of the plan,
must wait until that third is over. The baseline plans the rest afresh, with the same hold.
With --plan and --rules, the day is an order list in its planned sequence instead.
"""

import argparse
import random
from pathlib import Path

import simline

WEEK = Path(__file__).parents[1] / "week"
HELD = 12
WAYS = {"planned afresh": None, "replan": 0, f"replan, --moves {HELD}": HELD}


def colour_changes(result: simline.Result) -> int:
    return sum(rule.violations for rule in result.plan.rules if rule.rule == "changes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plan", type=Path)
    parser.add_argument("--rules", type=Path)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()

    if given.plan:
        day = simline.load(given.plan, rules=given.rules)
        old = simline.run(day, lambda scenario: scenario.current_sequence)
    else:
        files = {name: WEEK / f"{name}.csv" for name in ("orders", "rules", "shifts")}
        day = simline.load(WEEK / "tasks.csv", begin="2027-01-11", **files)
        old = simline.run(day, time_limit=5 * given.seconds, threads=given.threads)
    launched = day.units // 4
    until = launched + day.units // 3

    print(f"The old plan has {day.units:,} orders and {colour_changes(old):,} colour changes.\n")
    print("| seed | way | hard rules kept | other orders moved | colour changes | seconds |")
    print("|---" * 6 + "|")
    for seed in range(given.seeds):
        held = random.Random(seed).sample(old.plan.sequence[launched:until], HELD)
        for way, moves in WAYS.items():
            new = simline.replan(
                day,
                old.plan.sequence,
                launched=launched,
                hold=held,
                until=until + 1,
                moves=moves,
                time_limit=given.seconds,
                seed=seed,
                threads=given.threads,
            )
            kept = "yes" if new.hard_rules_kept else "no"
            figures = f"{new.moved:,} | {colour_changes(new):,} | {new.plan.seconds:.1f}"
            print(f"| {seed} | {way} | {kept} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
