"""The experiment of Bautista, Cano and Pereira (2005), with the proven optima that it lacked."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from simline.analytic import evaluate
from simline.analytic.bounds import unavoidable_overload
from simline.crosscheck import cross_check
from simline.data.paper import Instance, instances
from simline.errors import SimlineError
from simline.scenario import Scenario
from simline.sequencing import solve
from simline.simulation import simulate
from simline.studies.paper_tables import PaperResults

# Each procedure with the idle term, as printed, and without. `min-displacement` has no such term.
_PREDICTORS = ("ud1-ex", "yr-ex", "regenerative", "greedy-overload", "greedy-idle", "spacing")
_VARIANTS = (
    *((method, idle_term) for method in _PREDICTORS for idle_term in (True, False)),
    ("min-displacement", False),
)

_PROOF_TIME_LIMIT = 3600  # never reached: a proof takes about a millisecond


def paper(progress: Callable[[int, int], None] | None = None) -> PaperResults:
    """Solve the paper's 225 instances with each procedure and exactly, and simulate every sequence.

    progress: called with the number of instances done, and their total.
    """
    cases = list(instances())
    runs: list[dict[str, Any]] = []
    operations = 0
    for done, instance in enumerate(cases, 1):
        replays = _Simulations(instance.scenario)
        runs += _runs_on(instance, replays)
        operations += replays.operations_checked
        if progress:
            progress(done, len(cases))
    return PaperResults(pd.DataFrame(runs), operations)


class _Simulations:
    """Simulates and cross-checks sequences of one scenario, each only once."""

    def __init__(self, scenario: Scenario) -> None:
        self.operations_checked = 0
        self._scenario = scenario
        self._known: dict[str, dict[str, Any]] = {}

    def __call__(self, sequence: list[str]) -> dict[str, Any]:
        text = ",".join(sequence)
        if text not in self._known:
            day = simulate(self._scenario, sequence)
            self.operations_checked += cross_check(day, evaluate(self._scenario, sequence))
            self._known[text] = {"lost_work": day.lost_work, "cost": day.cost, "sequence": text}
        return self._known[text]


def _runs_on(instance: Instance, replay: _Simulations) -> Iterator[dict[str, Any]]:
    scenario = instance.scenario
    references = {
        "least_lost_work": replay(_sequence(scenario.replace(weight=1), "exact"))["lost_work"],
        "least_cost": replay(_sequence(scenario, "exact"))["cost"],
        **_bounds(scenario),
    }
    place = {"structure": instance.structure, "block": instance.block, "program": instance.program}
    for method, idle_term in _VARIANTS:
        outcome = replay(_sequence(scenario, method, idle_term))
        yield place | {"method": method, "idle_term": idle_term} | references | outcome


def _sequence(scenario: Scenario, method: str, idle_term: bool = True) -> list[str]:
    plan = solve(scenario, method, idle_term=idle_term, time_limit=_PROOF_TIME_LIMIT)
    if plan.interrupted:  # `solve` takes Ctrl-C as "give the best so far"
        raise KeyboardInterrupt
    if method == "exact" and not plan.optimal:
        raise SimlineError(f"the optimum of {scenario} could not be proven")
    return plan.sequence


def _bounds(scenario: Scenario) -> dict[str, float]:
    """Return bound C, and its weaker form in which spare time offsets other stations' excess."""
    work = (scenario.demand @ scenario.times).sum()
    available = ((scenario.units - 1) * scenario.cycle_time + scenario.window).sum()
    amounts = {
        "bound_c": unavoidable_overload(scenario).sum(),
        "pooled_bound": max(0, work - available),
        "total_work": work,
    }
    return {name: round(float(amount), 6) for name, amount in amounts.items()}
