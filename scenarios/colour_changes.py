"""What do fewer colour changes cost in lost work?

    python scenarios/colour_changes.py [TABLE RULES]

The rule on `changes` becomes a limit, which is eased step by step from the fewest changes that the
search finds. The plant's other rules come first, and lost work last.
"""

import sys
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt

import simline

here = Path(__file__).parent
table, rules = sys.argv[1:] or (here / "paint-day.csv", here / "paint-day-rules.csv")
day = simline.load(table, rules=rules)
paint = next((rule for rule in day.rules if rule.rule == "changes"), None)
if paint is None:
    sys.exit(f"{rules} has no rule on changes")
others = [rule for rule in day.rules if rule is not paint and rule.rule != "lost work"]
last = max((rule.priority for rule in others), default=0) + 1


def plan_with(most_changes, sequence=None):
    limit = replace(paint, count=most_changes, priority=last, weight=1)
    return simline.solve(day.replace(rules=[*others, limit]), sequence=sequence, time_limit=3)


def changes_in(sequence):
    (count,) = simline.count_violations(day.replace(rules=[replace(paint, count=0)]), sequence)
    return count.violations


plans = [plan_with(0)]
fewest = max(1, changes_in(plans[0].sequence))
for ease in (1.1, 1.25, 1.5, 2, 3, 5):  # each starts from the last, and so is no worse
    plans.append(plan_with(round(ease * fewest), plans[-1].sequence))

cost_at = {changes_in(plan.sequence): plan.cost for plan in plans}
for changes, cost in sorted(cost_at.items()):
    print(f"{changes:,} changes: a cost of {cost:,g}")
if not all(plan.hard_rules_kept for plan in plans):
    print("Some of these sequences break a hard rule.")

figure, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
ax.plot(*zip(*sorted(cost_at.items()), strict=True), marker="o", clip_on=False)
ax.set(title="The least lost work found", xlabel=f"Changes of {paint.units}", ylabel="Cost")
ax.set_ylim(bottom=0)
figure.savefig("colour_changes.png")
