"""A start that fills one station after another, for identical stations and one time per task.

These are the textbook problems SALBP-1 and SALBP-2. Start at `search.py`, which asks again and
again whether the tasks fit a line that would improve one of the `goals`. Each time, a `beam`
search with some `guidance` extends its `states` by the `loads` that the next station can take
from its `candidates`. All of them share the `graph` and the `bounds`.
"""

from simline.balancing.filling.bounds import cycle_bound, station_bound
from simline.balancing.filling.goals import Filled
from simline.balancing.filling.search import fewest_stations, shortest_cycle

__all__ = ["Filled", "cycle_bound", "fewest_stations", "shortest_cycle", "station_bound"]
