"""A start that fills one station after another, for identical stations and one time per task.

These are the textbook problems SALBP-1 and SALBP-2. `search.py` is the place to start. It asks
again and again whether the tasks fit so many stations of some capacity. Each `attempt` at that is
a `beam` search, which extends partial balances by the `loads` that the next station can take.
"""

from simline.balancing.filling.bounds import cycle_bound, station_bound
from simline.balancing.filling.search import Filled, fewest_stations, shortest_cycle

__all__ = ["Filled", "cycle_bound", "fewest_stations", "shortest_cycle", "station_bound"]
