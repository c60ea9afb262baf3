"""The experiment of Bautista, Cano and Pereira (2005), with the proven optima that it lacked."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from itertools import product
from typing import Any

import pandas as pd

from simline.analytic import evaluate
from simline.analytic.bounds import unavoidable_overload
from simline.crosscheck import cross_check
from simline.data.paper import Instance, instances
from simline.errors import InputError, SimlineError
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.sequencing.solver import UsersMethod, solve
from simline.simulation import simulate
from simline.studies.candidates import distinctly_named, named
from simline.studies.paper_tables import PaperResults
from simline.studies.running.runner import Runner
from simline.studies.steps import Budget, ChangedScenario, SolveStep

# Each procedure with the idle term, as printed, and without. `min-displacement` has no such term.
_PREDICTORS = ("ud1-ex", "yr-ex", "regenerative", "greedy-overload", "greedy-idle", "spacing")
_VARIANTS = (
    *((method, idle_term) for method in _PREDICTORS for idle_term in (True, False)),
    ("min-displacement", False),
)

_PROOF_TIME_LIMIT = 60  # never reached: a proof takes about a millisecond


def paper_instances() -> list[Instance]:
    """Return the paper's 225 instances, each with `structure`, `block`, `program`, `scenario`."""
    return list(instances())


def paper(
    progress: Progress | None = None,
    *,
    methods: UsersMethod | Iterable[UsersMethod] | Mapping[str, UsersMethod] | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
) -> PaperResults:
    """Solve the paper's 225 instances with each procedure and exactly, and simulate every sequence.

    progress: called with the steps done and their total. Each instance is a step, and one more
        for each of `methods`.
    methods: your own, to run beside the procedures. Each takes a scenario and returns a sequence
        of names. A mapping names them.
    executor, workers, save: where your methods run and their sequences are kept, as in `compare`.
    """
    if progress is not None and not callable(progress):
        raise InputError("`progress=` must be a function; give your own methods as `methods=`")
    cases, own = paper_instances(), _own_methods(methods)
    own_sequences = _solve_all(cases, own, Runner(executor, workers, save, progress))
    runs: list[dict[str, Any]] = []
    operations = 0
    for done, (instance, sequences) in enumerate(zip(cases, own_sequences, strict=True), 1):
        replays = _Simulations(instance.scenario)
        runs += _runs_on(instance, sequences, replays)
        operations += replays.operations_checked
        if progress:
            progress(len(own) * len(cases) + done, (len(own) + 1) * len(cases))
    return PaperResults(pd.DataFrame(runs), operations, tuple(own))


def _own_methods(given: Any) -> dict[str, UsersMethod]:
    """Return the methods by name. One that has a procedure's name is numbered: "spacing 2"."""
    if not given:
        return {}
    methods: list[tuple[str, UsersMethod | None]] = [*dict.fromkeys(dict(_VARIANTS)).items()]
    for name, method in named(given).items():
        if not callable(method):
            raise InputError(
                f"`methods=` takes functions, not {method!r}; "
                "for a built-in method, give lambda line: simline.solve(line, NAME)"
            )
        methods.append((name, method))
    return {name: each for name, each in distinctly_named(methods).items() if each is not None}


def _solve_all(
    cases: list[Instance], methods: dict[str, UsersMethod], runner: Runner
) -> list[dict[str, list[str]]]:
    """Return, for each instance, the sequence of each method."""
    pairs = list(product(range(len(cases)), methods))
    budget = Budget(time_limit=None, iterations=None, seed=0)
    steps = [
        SolveStep(ChangedScenario(cases[case].scenario, {}), methods[name], budget)
        for case, name in pairs
    ]
    outcomes = runner.run(steps, steps_to_follow=len(cases), most_at_once=len(cases))
    sequences: list[dict[str, list[str]]] = [{} for _ in cases]
    for (case, name), outcome in zip(pairs, outcomes, strict=True):
        if outcome.result is None:
            place = f"structure {cases[case].structure}, program {cases[case].program}"
            raise InputError(f"{name} failed on {place}: {outcome.error}")
        sequences[case][name] = outcome.result["sequence"]
    return sequences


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


def _runs_on(
    instance: Instance, own_sequences: dict[str, list[str]], replay: _Simulations
) -> Iterator[dict[str, Any]]:
    scenario = instance.scenario
    references = {
        "least_lost_work": replay(_sequence(scenario.replace(weight=1), "exact"))["lost_work"],
        "least_cost": replay(_sequence(scenario, "exact"))["cost"],
        **_bounds(scenario),
    }
    place = {"structure": instance.structure, "block": instance.block, "program": instance.program}
    sequences = {variant: _sequence(scenario, *variant) for variant in _VARIANTS}
    sequences |= {(name, False): sequence for name, sequence in own_sequences.items()}
    for (method, idle_term), sequence in sequences.items():
        yield place | {"method": method, "idle_term": idle_term} | references | replay(sequence)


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
