"""Does one more operator pay, once the belt is a tenth faster and 55% of the cars are electric?

    python scenarios/one_more_operator.py [TASKS ORDERS]

The line is rebalanced twice with the same number of moves: as it is, and with a new station after
its fullest one. Both are judged on days that the search never saw. The default line is synthetic.
"""

import sys

import pandas as pd

import simline
from simline import plots
from simline.data.trim_line import line_tables

NEXT_QUARTER = {"engine=EV": 0.55}
FASTER = 0.1
MOVES = 12
REWORK = 3  # work that is lost on the line takes so many times as long afterwards

tasks, orders = sys.argv[1:] or [pd.DataFrame(t[1:], columns=t[0]) for t in line_tables().values()]
book = simline.files.read_scenario(tasks, orders=orders).scenario  # with a column 'day'
cycle_time = round(book.cycle_time / (1 + FASTER))
fullest = book.stations[book.with_shares(NEXT_QUARTER).mean_load.argmax()]
asked = {"days": "day", "share": NEXT_QUARTER, "moves": MOVES, "time_limit": 5}
asked |= {"cycle_time": cycle_time, "scale_windows": True}
same = simline.balance(book, **asked)
more = simline.balance(book, open={"New": fullest}, **asked)

shift = same.days["units"].mean() * cycle_time
saved = REWORK * (same.cost - more.cost)
print(f"As it is, the line loses {same.current_cost:,.0f} {book.time_unit} of work a day.")
print(f"After {same.moved} moves it loses {same.cost:,.0f}.")
print(f"With a new station after {fullest} and {more.moved} moves it loses {more.cost:,.0f}.")
print(f"That operator saves {saved:,.0f} of rework, and is paid for {shift:,.0f}.")
print("One more operator pays." if saved > shift else "Moving tasks is the better buy.")

plots.yamazumi(more).figure.savefig("one_more_operator.png")
