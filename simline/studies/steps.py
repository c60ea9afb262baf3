"""The two steps of a case: find its sequence, then simulate that sequence."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from hashlib import sha256
from typing import Any, ClassVar

import numpy as np

from simline.analytic import count_violations, evaluate
from simline.crosscheck import cross_check
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import pool_in_use, unused_settings
from simline.schedule.consequences import units_per_hour
from simline.sequencing.solver import UsersMethod, solve
from simline.simulation import simulate
from simline.studies.measures import LINE_TOTALS, TOTALS, ranked_by
from simline.studies.running.step import Result
from simline.studies.running.users_code import digest_of
from simline.support.ticks import Floats

Changes = dict[str, Any]  # arguments of `Scenario.replace`, as plain data

IGNORED_BY_STANDARD_PLANS = ("cv", "pool", "travel")  # only a plan for the line depends on these


@dataclass(frozen=True)
class ChangedScenario:
    """A scenario with changes, which are made only where the step runs."""

    base: Scenario
    changes: Changes

    def scenario(self) -> Scenario:
        return self.base.replace(**self.changes) if self.changes else self.base

    @property
    def units(self) -> int:
        return int(self.each("demand").sum())

    def each(self, field: str) -> Floats:
        """Return a field's value for each station or product, without building the scenario."""
        values = getattr(self.base, field).astype(float)
        change = self.changes.get(field, {})
        if not isinstance(change, dict):
            return np.broadcast_to(change, values.shape)
        names = self.base.products if field == "demand" else self.base.stations
        values[[names.index(name) for name in change]] = list(change.values())
        return values

    def as_standard(self) -> "ChangedScenario":
        """Return a copy without the changes that a standard plan cannot see."""
        seen = {
            name: value
            for name, value in self.changes.items()
            if name not in IGNORED_BY_STANDARD_PLANS
        }
        return ChangedScenario(self.base, seen)

    def inputs(self) -> dict[str, Any] | None:
        distribution = _identity(self.base.distribution)
        if distribution is None:
            return None
        identity = {"scenario": self.base.fingerprint, "distribution": distribution}
        return identity | {"changes": self.changes}


@dataclass(frozen=True)
class Budget:
    """What `solve` may spend."""

    time_limit: float | None
    iterations: int | None
    seed: int


@dataclass(frozen=True)
class SolveStep:
    """Finds a sequence with a method."""

    kind: ClassVar[str] = "plan"
    result_keys: ClassVar[tuple[str, ...]] = ("sequence", "lower_bound", "optimal", "seconds")

    variant: ChangedScenario
    method: str | UsersMethod
    budget: Budget
    policy: str | None = None  # that of a plan for the line; `None` for a standard plan

    def inputs(self) -> dict[str, Any] | None:
        variant, method = self.variant.inputs(), _identity(self.method)
        if variant is None or method is None:
            return None
        return variant | {"method": method} | self._settings()

    def run(self) -> Result:
        method = self.method if isinstance(self.method, str) else _raising_on_interrupt(self.method)
        plan = solve(self.variant.scenario(), method, threads=1, **self._settings())
        if plan.interrupted:
            raise KeyboardInterrupt
        result = {key: getattr(plan, key) for key in self.result_keys}
        if self.policy and (sought := plan.objective):
            result["objective"] = {"lower_bound": sought.lower_bound, "optimal": sought.optimal}
        return result | {"notices": list(plan.notices)}

    def _settings(self) -> dict[str, Any]:
        objective = {"plan_for": "line", "policy": self.policy} if self.policy else {}
        return asdict(self.budget) | objective


@dataclass(frozen=True)
class SimulateStep:
    """Simulates a sequence: one cross-checked day or, where times vary, many."""

    kind: ClassVar[str] = "case"
    result_keys: ClassVar[tuple[str, ...]] = ("totals", "variation", "runs", "operations_checked")

    variant: ChangedScenario
    sequence: tuple[str, ...] | None  # `None` is the current one
    policy: str
    replications: int
    seed: int
    keep_runs: bool  # each day's result, for pairing with other sequences

    def inputs(self) -> dict[str, Any] | None:
        variant = self.variant.inputs()
        if variant is None:
            return None
        sequence = self.sequence and sha256(ascii(self.sequence).encode()).hexdigest()
        settings = ("policy", "replications", "seed", "keep_runs")
        return variant | {"sequence": sequence} | {name: getattr(self, name) for name in settings}

    def run(self) -> Result:
        scenario = self.variant.scenario()
        result = self._many_days(scenario) if scenario.cv.any() else self._one_day(scenario)
        if scenario.applied_rules:
            counts = count_violations(scenario, self.sequence)
            result["violations"] = [count.violations for count in counts]
        return result | {"notices": list(unused_settings(scenario, self.policy))}

    def _one_day(self, scenario: Scenario) -> Result:
        day = simulate(scenario, self.sequence, self.policy)
        checked = cross_check(day, evaluate(scenario, self.sequence, self.policy))
        totals = (*TOTALS, *LINE_TOTALS, "utility_workers", "units_per_hour")
        return {
            "totals": {total: getattr(day, total) for total in totals},
            "variation": None,
            "runs": None,
            "operations_checked": checked,
        }

    def _many_days(self, scenario: Scenario) -> Result:
        from simline.studies.replications import replicate  # loads SciPy

        total = ranked_by(self.policy)
        days = replicate(
            scenario,
            self.sequence,
            self.policy,
            replications=self.replications,
            seed=self.seed,
            threads=1,
        )
        summary = days.to_dict()
        means = {name: summary[name]["mean"] for name in (*TOTALS, *LINE_TOTALS)}
        rate = units_per_hour(scenario, means["stop_time"])
        standard_day = evaluate(scenario, self.sequence, self.policy)
        is_pooled = pool_in_use(scenario, self.policy) is not None
        kept = {"runs": total} | ({"unfinished_runs": "unfinished_cost"} if is_pooled else {})
        return {
            "totals": means | {"utility_workers": None, "units_per_hour": rate},
            "variation": {
                "replications": days.count,
                "low": summary[total]["low"],
                "high": summary[total]["high"],
                "at_standard_times": getattr(standard_day, total),
                "unfinished_low": summary["unfinished_cost"]["low"],
                "unfinished_high": summary["unfinished_cost"]["high"],
            },
            **{key: days.runs[of].tolist() if self.keep_runs else None for key, of in kept.items()},
            "operations_checked": summary["cross_check"]["operations"],
        }


def name_of(method: str | UsersMethod) -> str:
    if isinstance(method, str):
        return method
    named = getattr(method, "func", method)  # inside a `functools.partial`
    return getattr(named, "__name__", type(named).__name__).strip("<>")


def _identity(given: object) -> str | None:
    return given if isinstance(given, str) else digest_of(given)


def _raising_on_interrupt(method: UsersMethod) -> UsersMethod:
    """Wrap a user's method, so that a `solve` inside it cannot swallow Ctrl-C."""

    def run(scenario: Scenario) -> Iterable[str]:
        result: Any = method(scenario)
        if isinstance(result, Plan) and result.interrupted:
            raise KeyboardInterrupt
        return result

    run.__name__ = name_of(method)
    return run
