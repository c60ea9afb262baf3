"""The two steps of a case: find its sequence, then see how that sequence does."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from hashlib import sha256
from typing import Any, ClassVar

import numpy as np

from simline.analytic import evaluate
from simline.crosscheck import cross_check
from simline.plan import Plan
from simline.scenario import Scenario
from simline.schedule.consequences import units_per_hour
from simline.sequencing.solver import UsersMethod, solve
from simline.simulation import simulate
from simline.studies.measures import TOTALS, ranked_by
from simline.studies.running.step import Result
from simline.studies.running.users_code import digest_of
from simline.support.ticks import Floats

Changes = dict[str, Any]  # arguments of `Scenario.replace`, as plain data


@dataclass(frozen=True)
class Variant:
    """A scenario with changes, which are made only where the step runs."""

    base: Scenario
    changes: Changes

    def scenario(self) -> Scenario:
        return self.base.replace(**self.changes) if self.changes else self.base

    @property
    def units(self) -> int:
        return int(self.each("demand").sum())

    def each(self, field: str) -> Floats:
        """A field's value for each station or product, without the cost of a new scenario."""
        values = getattr(self.base, field).astype(float)
        change = self.changes.get(field, {})
        if not isinstance(change, dict):
            return np.broadcast_to(change, values.shape)
        names = self.base.products if field == "demand" else self.base.stations
        values[[names.index(name) for name in change]] = list(change.values())
        return values

    def at_standard_times(self) -> "Variant":
        """Without the changes that the built-in methods cannot see."""
        return Variant(self.base, {name: v for name, v in self.changes.items() if name != "cv"})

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
class Sequencing:
    kind: ClassVar[str] = "plan"
    result_keys: ClassVar[tuple[str, ...]] = ("sequence", "lower_bound", "optimal", "seconds")

    variant: Variant
    method: str | UsersMethod
    budget: Budget

    def inputs(self) -> dict[str, Any] | None:
        variant, method = self.variant.inputs(), _identity(self.method)
        if variant is None or method is None:
            return None
        return variant | {"method": method} | asdict(self.budget)

    def run(self) -> Result:
        method = self.method if isinstance(self.method, str) else _whole_plans_only(self.method)
        plan = solve(self.variant.scenario(), method, threads=1, **asdict(self.budget))
        if plan.interrupted:
            raise KeyboardInterrupt
        return {key: getattr(plan, key) for key in self.result_keys}


@dataclass(frozen=True)
class Trial:
    """A sequence on a line: one cross-checked day or, where times vary, many."""

    kind: ClassVar[str] = "case"
    result_keys: ClassVar[tuple[str, ...]] = ("totals", "variation", "runs", "operations_checked")

    variant: Variant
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
        return self._many_days(scenario) if scenario.cv.any() else self._one_day(scenario)

    def _one_day(self, scenario: Scenario) -> Result:
        day = simulate(scenario, self.sequence, self.policy)
        checked = cross_check(day, evaluate(scenario, self.sequence, self.policy))
        totals = (*TOTALS, "utility_workers", "units_per_hour")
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
        means = {name: summary[name]["mean"] for name in TOTALS}
        rate = units_per_hour(scenario, means["stop_time"])
        standard_day = evaluate(scenario, self.sequence, self.policy)
        return {
            "totals": means | {"utility_workers": None, "units_per_hour": rate},
            "variation": {
                "replications": days.count,
                "low": summary[total]["low"],
                "high": summary[total]["high"],
                "at_standard_times": getattr(standard_day, total),
            },
            "runs": days.runs[total].tolist() if self.keep_runs else None,
            "operations_checked": summary["cross_check"]["operations"],
        }


def name_of(method: str | UsersMethod) -> str:
    if isinstance(method, str):
        return method
    named = getattr(method, "func", method)  # inside a `functools.partial`
    return getattr(named, "__name__", type(named).__name__).strip("<>")


def _identity(given: object) -> str | None:
    return given if isinstance(given, str) else digest_of(given)


def _whole_plans_only(method: UsersMethod) -> UsersMethod:
    """A user's method may itself call `solve`, which takes Ctrl-C as a wish for the best so far."""

    def run(scenario: Scenario) -> Iterable[str]:
        result: Any = method(scenario)
        if isinstance(result, Plan) and result.interrupted:
            raise KeyboardInterrupt
        return result

    run.__name__ = name_of(method)
    return run
