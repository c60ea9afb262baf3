"""Does the calibrated line build what the plant built?

    python scenarios/calibration.py [TABLE]

A known line stands in for the plant. Its jobs run at their own pace, some are fumbled, its stations
break down, and its operators stop the belt when they cannot finish. One synthetic week of its time
stamps and stops is fitted. The fit is then held against another week, which it has not seen.
"""

import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import simline
from simline import studies

SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00", "breaks": "09:00-09:30"},
    {"shift": "Late", "days": "Mon-Fri", "from": "14:00", "to": "22:00", "breaks": "18:00-18:30"},
]
WEEK = 10 * 7.5 * 3600  # working seconds

table = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
line = table.replace(shifts=SHIFTS, begin="2027-01-11", time_unit=table.time_unit or "min")
units = line.calendar.units_in(pd.Timedelta(seconds=WEEK))
line = line.replace(demand=np.bincount(np.resize(line.current_rows, units)), rules=(), lots=False)


# The plant's slower jobs may outlast a window, which is what a calibration is there to find.
warnings.filterwarnings("ignore", ".*longer than the window")


def fumbles(rng, cv, size):
    """One job in a hundred takes half as long again."""
    return rng.normal(1, cv, size) * (1 + 0.5 * (rng.random(size) < 0.01)) / 1.005


pace = np.random.default_rng(0).uniform(0.96, 1.04, len(line.stations))
failing = line.stations[::7]
plant = line.replace(
    times=line.times * pace,
    cv=0.04,
    distribution=fumbles,
    mtbf=dict.fromkeys(failing, 100 * line.cycle_time),
    mttr=dict.fromkeys(failing, 3 * line.cycle_time),
)


def a_week(seed):
    """Return what the plant records: the stamps of all jobs, its stops, and its units per shift."""
    week = simline.simulate(plant, policy="stop", seed=seed)
    clock, jobs = plant.calendar.clock, week.operations
    stamps = jobs[["station", "product"]].assign(start=clock(jobs["start"]), end=clock(jobs["end"]))
    stops = week.halts.query("cause == 'breakdown'")
    log = stops[["station"]].assign(
        start=clock(stops["start"]), end=clock(stops["start"] + stops["length"])
    )
    return stamps, log, week.simulated_units()


stamps, log, _ = a_week(seed=1)
fitted = line.replace(observed=stamps, downtime=log)
print(f"Fitted {len(stamps):,} readings and {len(log)} stops.")
print(f"No station's pace is off by more than {abs(fitted.variation.pace - pace).max():.3f}.")
values = {"mtbf": plant.mtbf, "fitted mtbf": fitted.mtbf}
values |= {"mttr": plant.mttr, "fitted mttr": fitted.mttr}
print(pd.DataFrame(values, line.stations).loc[list(failing)].round(0))

# The other week's stops are replayed as they were logged, so that only the times are on trial.
_, log, actual = a_week(seed=2)
standard = simline.simulate(line.replace(stoppages=log), policy="stop").simulated_units()
measured = line.replace(stoppages=log, observed=fitted.observed)
shifts = studies.replicate(measured, policy="stop", replications=200).periods()
forecast = studies.replicate(fitted, policy="stop", replications=200).periods()

outputs = {
    "plan": shifts["units"],
    "standard times, logged stops": standard,
    "measured times, logged stops": shifts["simulated_units"],
    "measured times, fitted breakdowns": forecast["simulated_units"],
}
print(f'\nIn the other week, the plant "actually" launched {sum(actual):,} units.')
for name, output in outputs.items():
    error = np.abs(np.subtract(output, actual)).mean()
    print(f"{name}: {sum(output):,.0f} units, and {error:.1f} off in an average shift")

figure, ax = plt.subplots(figsize=(9, 4.2), layout="constrained")
names = [f"{day:%a}\n{shift}" for day, shift in zip(shifts["day"], shifts["shift"], strict=True)]
for (name, output), look in zip(outputs.items(), ("k:", "C1-", "C0-", "C0--"), strict=True):
    ax.plot(names, output, look, label=name)
ax.plot(names, actual, "ko", label='"actual" (synthetic)')
ax.set(ylabel="Units launched", title="Output per shift, in a week that the fit has not seen")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
figure.savefig("calibration.png")
