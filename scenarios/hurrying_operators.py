"""What if operators work up to 5% faster when they are behind?

    python scenarios/hurrying_operators.py [TABLE]

The operators follow a policy of this script's own, so every day is simulated in SimPy. A seed gives
each policy the same varying times, and the days are compared in pairs.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from scipy import stats

import simline

DAYS = 20


def hurrying_by(most):
    class Hurrying(simline.Operator):
        """Works just fast enough to finish inside the station, within a limit."""

        def work_on(self, job):
            needed = job.work / job.time_left if job.time_left else 1
            return (yield from self.work(job.work, speed=min(max(1, needed), 1 + most)))

    return Hurrying


line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
if not line.times_vary:
    line = line.replace(cv=0.03)
plan = simline.solve(line, time_limit=3)

policies = {0: "abandon"} | {percent: hurrying_by(percent / 100) for percent in (1, 2, 3, 4, 5)}
cost = pd.DataFrame(
    {
        percent: [simline.simulate(line, plan, policy, seed=day).cost for day in range(DAYS)]
        for percent, policy in policies.items()
    }
)

student = stats.t.ppf(0.975, DAYS - 1)
saved = cost[0] - cost[5]
print(f"At normal speed a day costs {cost[0].mean():,.1f}, on average over {DAYS} days.")
print(f"Working up to 5% faster saves {saved.mean():,.1f} ± {student * saved.sem():,.1f} of that.")

figure, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
ax.errorbar(cost.columns, cost.mean(), student * cost.sem(), marker="o", capsize=3)
ax.set(title="Mean cost, with its 95% interval", xlabel="Faster by at most (%)", ylabel="Cost")
ax.set_ylim(bottom=0)
figure.savefig("hurrying_operators.png")
