"""Studies: what happens on random days, which sequence is better, and what if the line changed.

The names below load on first use, because they need numba, SciPy and pandas.
"""

from typing import TYPE_CHECKING

from simline.support.lazy import on_first_use

if TYPE_CHECKING:
    from simline.studies.comparison import compare
    from simline.studies.line_capacity import capacity
    from simline.studies.line_variants import variants
    from simline.studies.paper_experiment import paper, paper_instances
    from simline.studies.replications import Replications, replicate
    from simline.studies.sweeping import sweep

_HOMES = {
    "Replications": "replications",
    "capacity": "line_capacity",
    "compare": "comparison",
    "paper": "paper_experiment",
    "paper_instances": "paper_experiment",
    "replicate": "replications",
    "sweep": "sweeping",
    "variants": "line_variants",
}

__all__ = [
    "Replications",
    "capacity",
    "compare",
    "paper",
    "paper_instances",
    "replicate",
    "sweep",
    "variants",
]


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
