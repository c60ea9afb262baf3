"""The two steps of a case: find its sequence, then simulate that sequence."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import asdict, dataclass
from hashlib import sha256
from typing import Any, ClassVar

import numpy as np

from simline.analytic import count_violations, evaluate
from simline.crosscheck import cross_check
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import pool_in_use, unused_settings
from simline.scenario.sequence import rows_of
from simline.scenario.settings import SETTINGS, Trait, settings_with
from simline.sequencing.solver import UsersMethod, solve
from simline.simulation import simulate
from simline.studies.measures import LINE_TOTALS, TOTALS, randomness_of, ranked_by
from simline.studies.running.step import Result
from simline.studies.running.users_code import digest_of
from simline.support.ticks import Floats

Changes = dict[str, Any]  # plain data: arguments of `Scenario.replace`, and a `share` with its seed

IGNORED_BY_STANDARD_PLANS = set(SETTINGS) - set(settings_with(Trait.STANDARD_COST))
IGNORED_BY_ALL_PLANS = set(settings_with(Trait.DISTURBANCE))


@dataclass(frozen=True)
class ChangedScenario:
    """A scenario with changes, which are made only where the step runs."""

    base: Scenario
    changes: Changes

    def scenario(self) -> Scenario:
        changes = dict(self.changes)
        shares, seed = changes.pop("share", None), changes.pop("share_seed", 0)
        scenario = self.base.replace(**changes) if changes else self.base
        return scenario.with_shares(shares, seed) if shares else scenario

    @property
    def changes_the_mix(self) -> bool:
        return bool(self.changes.keys() & {"demand", "share"})

    @property
    def units(self) -> int:
        return int(self.each("demand").sum())

    @property
    def is_random(self) -> bool:
        breaks_down = np.isfinite(self.each("mtbf")).any()
        times_vary = self.base.variation.is_measured.any() or self.each("cv").any()
        return bool(times_vary or breaks_down or self.single("dropout"))

    @property
    def fields_that_move_rules(self) -> set[str]:
        """The settings that change the way to a station, and so a rule that names a time there."""
        has_timed_rules = self.base.begin and self.base.rules
        return set(settings_with(Trait.NEIGHBOURS)) if has_timed_rules else set()

    def single(self, field: str) -> Any:
        """Return a setting of the whole line, without building the scenario."""
        return self.changes.get(field, getattr(self.base, field))

    def each(self, field: str) -> Floats:
        """Return a field's value for each station or product, without building the scenario."""
        values = getattr(self.base, field).astype(float)
        change = self.changes.get(field, {})
        if not isinstance(change, dict):
            return np.broadcast_to(np.array(change, float), values.shape)
        names = self.base.products if field == "demand" else self.base.stations
        values[[names.index(name) for name in change]] = list(change.values())
        return values

    def without(self, fields: Container[str]) -> "ChangedScenario":
        """Return a copy that leaves these fields unchanged."""
        kept = {field: value for field, value in self.changes.items() if field not in fields}
        return ChangedScenario(self.base, kept)

    def inputs(self) -> dict[str, Any] | None:
        distribution = _identity(self.base.distribution)
        if distribution is None:
            return None
        identity = {"scenario": self.base.fingerprint, "distribution": distribution}
        # Version 0.2.0 got these two kinds of case wrong, so what it saved of them is not reused.
        if "demand" in self.changes and self.base.is_order_list:
            identity["row_order"] = "kept"
        if self.base.before and self.base.start.any():
            identity["start"] = "after the day before"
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
    """Simulates a sequence: one cross-checked day or, on a random line, many."""

    kind: ClassVar[str] = "case"
    result_keys: ClassVar[tuple[str, ...]] = ("totals", "variation", "runs", "operations_checked")

    variant: ChangedScenario
    sequence: tuple[str, ...] | None  # `None` is the current one
    policy: str
    replications: int
    seed: int
    keep_runs: bool  # each day's result, for pairing with other cases
    by_name: bool = False  # varying times are matched by the names of orders and stations

    def inputs(self) -> dict[str, Any] | None:
        variant = self.variant.inputs()
        if variant is None:
            return None
        sequence = self.sequence and sha256(ascii(self.sequence).encode()).hexdigest()
        settings = ("policy", "replications", "seed", "keep_runs", *["by_name"] * self.by_name)
        return variant | {"sequence": sequence} | {name: getattr(self, name) for name in settings}

    def run(self) -> Result:
        scenario = self.variant.scenario()
        result = self._many_days(scenario) if scenario.is_random else self._one_day(scenario)
        if scenario.applied_rules and not scenario.dropout:
            counts = count_violations(scenario, self.sequence)
            result["violations"] = [count.violations for count in counts]
        return result | {
            "disturbances": list(scenario.disturbances),
            "randomness": randomness_of(scenario),
            "notices": list(unused_settings(scenario, self.policy)),
        }

    def _one_day(self, scenario: Scenario) -> Result:
        day = simulate(scenario, self.sequence, self.policy)
        checked = cross_check(day, evaluate(scenario, self.sequence, self.policy))
        totals = (*TOTALS, *LINE_TOTALS, "utility_workers", "units_per_hour", "bottleneck")
        return {
            "totals": {total: getattr(day, total) for total in totals},
            "variation": None,
            "runs": None,
            "operations_checked": checked,
        }

    def _many_days(self, scenario: Scenario) -> Result:
        from simline.studies.days import DayRunner, DaySource  # loads SciPy
        from simline.studies.replications import Replications

        source = DaySource(scenario, rows_of(scenario, self.sequence), self.seed, self.by_name)
        runner = DayRunner(source, self.policy)
        runner.run_until(self.replications)
        days = Replications.of(runner)
        summary, runs, loss = days.to_dict(), days.runs, ranked_by(self.policy)
        totals = {name: summary[name] for name in runs.columns[1:]}
        result = {
            "totals": {name: total["mean"] for name, total in totals.items()}
            | {"utility_workers": None, "bottleneck": days.bottleneck},
            "intervals": {name: [total["low"], total["high"]] for name, total in totals.items()},
            "variation": {
                "replications": days.count,
                "low": totals[loss]["low"],
                "high": totals[loss]["high"],
                "at_standard_times": getattr(evaluate(scenario, self.sequence, self.policy), loss),
                "unfinished_low": totals["unfinished_cost"]["low"],
                "unfinished_high": totals["unfinished_cost"]["high"],
            },
            "runs": runs[loss].tolist() if self.keep_runs else None,
            "operations_checked": summary["cross_check"]["operations"],
        }
        if self.keep_runs:
            result |= {
                f"{key}_runs": runs[name].tolist() for key, name in self._paired(scenario, runs)
            }
        if "rules" in summary:
            result["violations"] = [rule["violations"] for rule in summary["rules"]]
        return result

    def _paired(self, scenario: Scenario, totals: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Yield the totals beyond the loss that are compared day by day, each after its key."""
        if pool_in_use(scenario, self.policy) is not None:
            yield "unfinished", "unfinished_cost"
        if scenario.disturbances or self.by_name:
            paired = ("stop_time", "units_per_hour", "violations")
            yield from ((name, name) for name in totals if name.startswith(paired))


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
