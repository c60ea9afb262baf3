"""How many utility workers does this day need, when times vary?

    python scenarios/utility_workers.py [TABLE]

A worker takes over a job that will not fit. When all are away, work is left unfinished. The day is
sequenced anew for each size of the pool, and every size gets the same random times.
"""

import sys
from pathlib import Path

import simline
from simline import plots, studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
line = line.replace(travel=line.travel or round(line.cycle_time / 4, 2))
table = studies.sweep(
    line, cv=[0.02, 0.04], pool=range(9), policy="skip", plan_for="line", time_limit=2
)

print("Utility workers needed to finish 95% of the work that would be left without any:")
for cv, rows in table.groupby("cv"):
    without_any = rows["unfinished_cost"].iloc[0]
    enough = rows["pool"][rows["unfinished_high"] <= 0.05 * without_any]
    answer = f"{enough.min():g}" if len(enough) else f"more than {rows['pool'].max():g}"
    print(f"With cv = {cv:g}: {answer}")

plots.sweep(table, x="pool").figure.savefig("utility_workers.png")
