"""Which station should be lengthened first?

    python scenarios/which_station.py [TABLE]

Each station in turn gets a tenth more room. The sequence and the random times stay the same, so
every saving is due to that station alone.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import simline
from simline import studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
longer = [{name: 1.1 * window} for name, window in zip(line.stations, line.window, strict=True)]
table = studies.sweep(line, window=[{}, *longer], cv=0.03, resequence=False, iterations=20_000_000)

today = table["cost"][0]
saving = (today - table["cost"][1:]).set_axis(line.stations).sort_values()
print(f"Lengthen {saving.index[-1]} first: it saves {saving.iloc[-1]:,.1f} of {today:,.1f} a day.")

plt.rcParams["text.parse_math"] = False  # a station's name may hold a dollar sign
figure, ax = plt.subplots(figsize=(8, 5), layout="constrained")
saving.tail(20).plot.barh(ax=ax, width=0.7)
ax.set(title="What a tenth more room saves, with cv = 0.03", xlabel="Cost saved in a day")
figure.savefig("which_station.png")
