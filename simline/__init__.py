"""Sequence a mixed-model assembly line, and prove by simulation what the order loses.

The names below load on first use, so that `import simline` and `simline --help` are instant.
"""

from typing import TYPE_CHECKING

from simline import moved
from simline.errors import CrossCheckError, InputError, SimlineError, SimlineWarning
from simline.support.lazy import on_first_use

if TYPE_CHECKING:
    from simline import analytic as analytic
    from simline import files as files
    from simline import plots as plots
    from simline import sequencing as sequencing
    from simline import studies as studies
    from simline.analytic import count_violations, evaluate
    from simline.balancing.rebalance import balance
    from simline.balancing.result import Balance
    from simline.crosscheck import cross_check
    from simline.files import load, load_sequence
    from simline.plan import Plan
    from simline.planning.export import export
    from simline.planning.holds import Hold
    from simline.planning.replan import replan
    from simline.planning.result import Result
    from simline.planning.run import run
    from simline.scenario import Scenario
    from simline.schedule import Schedule
    from simline.sequencing import solve
    from simline.simulation import Operator, simulate

__version__ = "0.4.0"

__all__ = [
    "Balance",
    "CrossCheckError",
    "Hold",
    "InputError",
    "Operator",
    "Plan",
    "Result",
    "Scenario",
    "Schedule",
    "SimlineError",
    "SimlineWarning",
    "balance",
    "count_violations",
    "cross_check",
    "evaluate",
    "export",
    "load",
    "load_sequence",
    "replan",
    "run",
    "simulate",
    "solve",
]

_HOMES = {
    "Balance": "balancing.result",
    "Hold": "planning.holds",
    "Operator": "simulation",
    "Plan": "plan",
    "Result": "planning.result",
    "Scenario": "scenario",
    "Schedule": "schedule",
    "balance": "balancing.rebalance",
    "count_violations": "analytic",
    "cross_check": "crosscheck",
    "evaluate": "analytic",
    "export": "planning.export",
    "load": "files",
    "load_sequence": "files",
    "replan": "planning.replan",
    "run": "planning.run",
    "simulate": "simulation",
    "solve": "sequencing",
}
_PACKAGES = ("analytic", "files", "plots", "sequencing", "studies")


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(__name__, _HOMES | {name: name for name in _PACKAGES})
moved.register_old_modules()


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
