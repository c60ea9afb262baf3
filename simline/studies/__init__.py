"""Studies: what happens when times vary, which sequence is better, and what if the line changed.

The names below load on first use, because they need numba, SciPy and pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from simline.studies.comparison import compare
    from simline.studies.paper_experiment import paper
    from simline.studies.replications import Replications, replicate
    from simline.studies.sweeping import sweep

_HOMES = {
    "Replications": "replications",
    "compare": "comparison",
    "paper": "paper_experiment",
    "replicate": "replications",
    "sweep": "sweeping",
}

__all__ = ["Replications", "compare", "paper", "replicate", "sweep"]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"simline.studies.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'simline.studies' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
