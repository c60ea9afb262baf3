"""Utility workers, or stop the line?

    python scenarios/workers_or_stop.py [TABLE]

Utility workers cost their own time: for the rest of a job under `abandon`, for all of it under
`skip`. A halt costs the time of everyone on the line. Each policy is judged with the sequence that
was planned for it, at each level of variation.
"""

import sys
from pathlib import Path

import simline
from simline import plots, studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
policies = ["abandon", "skip", "stop"]
table = studies.sweep(
    line, cv=[0, 0.02, 0.04, 0.08], policy=policies, plan_for="line", time_limit=3
)

extra_time = table["cost"] + table["stop_time"] * (line.weight * line.teams).sum()
table["extra_people"] = extra_time / (line.units * line.cycle_time)
print("The extra working time, as people who are busy all day:")
print(table.pivot(index="cv", columns="policy", values="extra_people").round(2))

plots.sweep(table, y="extra_people").figure.savefig("workers_or_stop.png")
