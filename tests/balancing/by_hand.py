"""A small `Balance` that no search found, so that each of its figures is known."""

import pandas as pd

from simline.balancing.result import Balance
from simline.files.source import read_source

TASKS = """\
task,station,time,when,after
Seats,S1,6,,
Roof,S1,8,sunroof,Seats
<b>Mats,S1,3,,
Belts,S2,4,,Seats
cycle_time,,10,,
"""
ORDERS = "order,day,sunroof\nA1,Mon,1\nA2,Mon,0\nA3,Tue,1\nA4,Tue,0\n"


def by_hand(folder, **changes):
    """The line above in `folder`, with the roof moved to S2."""
    (folder / "tasks.csv").write_text(TASKS)
    (folder / "orders.csv").write_text(ORDERS)
    source = read_source(
        folder / "tasks.csv", orders=folder / "orders.csv", window=20, time_unit="s"
    )
    days = {"day": ["Mon", "Tue"], "units": 2, "current_cost": [30, 50], "cost": [8, 12]}
    tradeoff = {"moves": [0, 1], "cost": [40, 10], "lowest": [30, 8], "highest": [50, 12]}
    fields = {
        "scenario": source.scenario.replace(tasks={"Roof": {"station": "S2"}}),
        "source": source,
        "seek": "cost",
        "days": pd.DataFrame(days),
        "searched_days": 6,
        "tradeoff": pd.DataFrame(tradeoff),
        "mean_times": (6, 4, 3, 4),
        "operations_checked": 16,
        **dict.fromkeys(("tolerance", "lower_bound", "replications", "seconds"), 0),
        **dict.fromkeys(("optimal", "interrupted"), False),
        **dict.fromkeys(("violations", "replicated")),
        **dict.fromkeys(("alarms", "findings", "caveats"), ()),
    }
    return Balance(**fields | changes)
