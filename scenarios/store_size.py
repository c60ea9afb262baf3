"""How large should the resequencing store be?

    python scenarios/store_size.py [TABLE]

Some units leave the paint shop late, which spoils a good sequence. A store before the line puts
them back in their places, as far as its size allows. Every size meets the same late units. A table
without drop-outs gets synthetic ones: 8% of the units, by 10 to 40 places.
"""

import sys
from pathlib import Path

import simline
from simline import plots, studies

line = simline.load(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("engine-line.csv"))
if not line.dropout:
    line = line.replace(dropout=0.08, delay=(10, 40))
plan = simline.solve(line, time_limit=3)

longest_delay = line.delay[1]  # a store of this size restores the plan
sizes = sorted({round(longest_delay * step / 10) for step in range(11)})
table = studies.sweep(line, store=sizes, sequence=plan)

cost = table["cost"].set_axis(sizes)
harm = cost - cost.iloc[-1]
enough = harm[harm <= 0.1 * abs(harm.iloc[0])].index[0]
print(
    f"The plan costs {cost.iloc[-1]:,.1f} in its own order, and {cost.iloc[0]:,.1f} with no store."
)
print(f"A store of {enough} places wins back at least nine tenths of the difference.")
print(table[["store", "cost", "adherence"]].round(3).to_string(index=False))

plots.sweep(table).figure.savefig("store_size.png")
