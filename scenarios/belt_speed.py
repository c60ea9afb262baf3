"""How fast can the belt run?

    python scenarios/belt_speed.py [TABLE]

A faster belt shortens the cycle, and every window with it. The day is sequenced anew at each
speed, and the belt halts whenever a job is not done in time.
"""

import sys
from pathlib import Path

import pandas as pd

import simline
from simline import plots, studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
speeds = (0.92, 0.94, 0.96, 0.98, 1, 1.02, 1.04)
table = studies.sweep(
    line,
    cycle_time=[round(line.cycle_time / speed, 2) for speed in speeds],
    scale_windows=True,
    cv=[0, 0.03, 0.06],
    policy="stop",
    iterations=10_000_000,
)

standing = table["stop_time"] / (table["stop_time"] + line.units * table["cycle_time"])
for cv, rows in table.groupby("cv"):
    fastest = rows["cycle_time"][standing < 0.01].min()
    answer = "at no speed tried" if pd.isna(fastest) else f"down to a cycle time of {fastest:g}"
    print(f"With cv = {cv:g}, the belt stands for less than 1% of the day {answer}.")

plots.sweep(table, x="cycle_time").figure.savefig("belt_speed.png")
