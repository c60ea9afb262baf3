"""How large should the buffer be?

    python scenarios/buffer_size.py [TABLE]

One buffer divides the line in the middle, so that a breakdown in one half need not stop the other.
Every size meets the same breakdowns. A table without any gets a synthetic one per station every
1,000 cycles, which takes 5 cycles to repair.
"""

import sys
from pathlib import Path

import simline
from simline import plots, studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
if len(line.stations) < 2:
    sys.exit("A buffer needs a station on each side.")
if not line.mttr.any():
    line = line.replace(mtbf=1000 * line.cycle_time, mttr=5 * line.cycle_time)
middle = line.stations[len(line.stations) // 2 - 1]
line = line.replace(overlap={middle: 0}, fill={middle: None})

# A buffer that starts half full flatters a single day. So the days follow one another without a
# pause, and the first is left out.
days = 1 + max(1, min(10, 20_000 // line.units))
sequence = line.current_sequence * days
stretch = line.replace(demand=line.demand * days, warm_up=line.units, rules=(), lots=False)

sizes = [0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48]
table = studies.sweep(stretch, buffer={middle: sizes}, sequence=sequence, replications=200)

lost = table["stop_time"].set_axis(sizes) / (days - 1)
saved = lost.iloc[0] - lost
enough = saved[saved >= 0.8 * saved.max()].index[0]
print(f"Without a buffer after {middle}, the line stands for {lost.iloc[0]:,.1f} a day.")
print(f"A buffer of {enough} saves {saved[enough]:,.1f}; the best size tried, {saved.max():,.1f}.")

output = "units_per_hour" if table["units_per_hour"].notna().all() else "stop_time"
plots.sweep(table, y=output).figure.savefig("buffer_size.png")
