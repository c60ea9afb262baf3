"""Does the best sequence stay best when times vary?

    python scenarios/best_when_times_vary.py [TABLE]

The best sequence for standard times meets the current one, and one that was planned for the very
variation. All three get the same random times, on days that no search has seen.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import simline
from simline import studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
candidates = {
    "planned for standard times": simline.solve(line, time_limit=3),
    "planned for the variation": "auto",
    "current": "current",
}
tables = []
for cv in (0.01, 0.02, 0.04, 0.08, 0.16):
    table = studies.compare(line.replace(cv=cv), candidates, plan_for="line", time_limit=3)
    best = table.sort_values("rank").iloc[0]
    print(f"With cv = {cv}:", " or ".join([best["candidate"], *best["tied_with"]]))
    tables.append(table.assign(cv=cv))

figure, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
for name, rows in pd.concat(tables).groupby("candidate"):
    ax.plot(rows["cv"], rows["difference"], marker="o", label=name)
    ax.fill_between(rows["cv"], rows["difference_low"], rows["difference_high"], alpha=0.2)
ax.set(title="Cost above the best of the three, with its 95% interval", xlabel="cv", ylabel="Cost")
ax.legend()
figure.savefig("best_when_times_vary.png")
