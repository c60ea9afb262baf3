"""Pictures of a day. Each plot draws on the `ax` given, or on a new one, and returns it.

`title=False` and `legend=False` leave those out, and `title="..."` sets your own.
"""

from simline.plots.belts import belts
from simline.plots.capacity import capacity
from simline.plots.comparison import comparison
from simline.plots.convergence import convergence
from simline.plots.gantt import gantt
from simline.plots.heatmap import heatmap
from simline.plots.loads import loads
from simline.plots.observed import observed
from simline.plots.paper import paper
from simline.plots.positions import positions
from simline.plots.rules import rules
from simline.plots.sweep import sweep
from simline.plots.tradeoff import tradeoff
from simline.plots.utility_need import utility_need
from simline.plots.variants import variants
from simline.plots.yamazumi import yamazumi

__all__ = [
    "belts",
    "capacity",
    "comparison",
    "convergence",
    "gantt",
    "heatmap",
    "loads",
    "observed",
    "paper",
    "positions",
    "rules",
    "sweep",
    "tradeoff",
    "utility_need",
    "variants",
    "yamazumi",
]
