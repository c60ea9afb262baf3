"""Replications: one sequence, run for many random days."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.errors import InputError
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Progress, unused_settings
from simline.scenario.policy import policy_named
from simline.scenario.sequence import rows_of
from simline.schedule import Schedule
from simline.studies.days import DayRunner, DaySource, simulate_checked
from simline.studies.measures import DEFAULT_REPLICATIONS, NOTHING_IS_RANDOM, ranked_by
from simline.studies.statistics import OWN_CAUSES, Columns
from simline.support import notebook
from simline.support.cores import thread_count
from simline.support.intervals import Interval, linearized_rates
from simline.support.limits import MAX_REPLICATIONS, whole_number
from simline.support.notices import warn
from simline.support.ticks import Floats
from simline.support.wording import counted, number

if TYPE_CHECKING:
    from pandas import DataFrame

_QUANTILES = {"p05": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}
_FIRST_ROUND = 200  # enough to trust a standard deviation


@dataclass(frozen=True, eq=False, repr=False)
class Replications:
    """What `replicate` returns. Times are in the user's unit."""

    count: int
    policy: str
    seed: int
    replayed: int  # how many of the days SimPy replayed, agreeing on every operation
    _operations_a_day: int
    _runs: dict[str, Floats]
    _stations: Columns
    notices: tuple[str, ...] = ()  # the settings that this policy does not use
    _sections: Columns = field(default_factory=dict)
    _standing: Columns = field(default_factory=dict)
    _rules: Columns = field(default_factory=dict)
    _source: DaySource | None = None
    _shifts: Columns = field(default_factory=dict)
    _production_days: Columns = field(default_factory=dict)

    @classmethod
    def of(cls, runner: DayRunner) -> "Replications":
        """Return the result of the days that have been run."""
        source, statistics = runner.source, runner.statistics
        scenario = source.scenario
        return cls(
            count=statistics.count,
            policy=runner.policy,
            seed=source.seed,
            replayed=runner.replayed,
            _operations_a_day=scenario.units * len(scenario.stations),
            _runs=statistics.runs(),
            _stations=statistics.stations(),
            notices=unused_settings(scenario, runner.policy),
            _sections=statistics.sections(),
            _standing=statistics.standing(),
            _rules=statistics.rules(),
            _source=source,
            _shifts=statistics.periods(by_shift=True),
            _production_days=statistics.periods(by_shift=False),
        )

    @property
    def runs(self) -> "DataFrame":
        """A row per replication, counted from 1. The first is `simulate` with the same seed."""
        import pandas as pd

        runs = pd.DataFrame({"replication": np.arange(1, self.count + 1)} | self._runs)
        return runs.astype({"overloads": int})

    @property
    def stations(self) -> "DataFrame":
        """A row per station: its means over the days, and its chances of overload."""
        import pandas as pd

        return pd.DataFrame(self._stations)

    @property
    def sections(self) -> "DataFrame":
        """A row per section: its mean standing times and buffer content, with their intervals."""
        import pandas as pd

        return pd.DataFrame(self._sections)

    @property
    def standing(self) -> "DataFrame":
        """A row per section, cause and station: the mean number and time of its halts."""
        import pandas as pd

        return pd.DataFrame(self._standing)

    @property
    def bottleneck(self) -> int | None:
        """The section, from 1, that stood longest for causes of its own; `None` without halts."""
        own = np.sum([self._sections.get(cause, []) for cause in OWN_CAUSES], axis=0)
        return int(own.argmax()) + 1 if own.any() else None

    def periods(self, *, by_shift: bool = True) -> "DataFrame | None":
        """Return the mean of the units launched in each shift or production day, with its interval.

        Without a calendar or without stations, return `None`.
        """
        import pandas as pd

        columns = self._shifts if by_shift else self._production_days
        return pd.DataFrame(columns) if columns else None

    def day(self, replication: int) -> Schedule:
        """Replay one of the days in SimPy. They are counted from 1, as in `runs`."""
        if self._source is None:
            raise InputError("these replications were stored without their scenario")
        index = whole_number(replication, "`replication=`", 1, self.count) - 1
        return simulate_checked(self._source.day(index), self.policy)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON: per total its mean, 95% interval and quantiles."""
        stations = {"name" if key == "station" else key: v for key, v in self._stations.items()}
        return {
            "count": self.count,
            "seed": self.seed,
            **{total: _summary(total, sample) for total, sample in self._runs.items()},
            "stations": _records(stations),
            "sections": _records(self._sections),
            "standing": _records(self._standing),
            "periods": [row | {"day": row["day"].isoformat()} for row in _records(self._shifts)],
            "bottleneck": self.bottleneck,
            **({"rules": _records(self._rules)} if self._rules else {}),
            "cross_check": {
                "agrees": True,
                "replications": self.replayed,
                "operations": self.replayed * self._operations_a_day,
            },
        }

    def __str__(self) -> str:
        loss = ranked_by(self.policy)
        shown = {loss: f"mean {loss.replace('_', ' ')}"}
        if not self._operations_a_day:
            shown = {}
        if self._source and self._source.scenario.disturbances:
            shown |= {"violations": "mean violations", "adherence": "adherence"}
            shown |= {"units_per_hour": "units per hour"}
        parts = [f"{counted(self.count, 'day')} under {self.policy}"]
        for total in filter(self._runs.__contains__, shown):
            interval = _interval(total, self._runs[total])
            margin = f" ± {number(interval.margin, 3)}" if self.count > 1 else ""
            parts.append(f"{shown[total]} {number(interval.mean, 3)}{margin}")
        return ". ".join([", ".join(parts), *self.notices])

    def __setstate__(self, state: dict[str, Any]) -> None:
        newer = ("_sections", "_standing", "_rules", "_shifts", "_production_days")
        vars(self).update({name: {} for name in newer} | state)  # older pickles lack them

    def __repr__(self) -> str:
        return f"<Replications: {self}>"

    def _repr_html_(self) -> str:
        worst_first = self.stations.sort_values("overload_chance", ascending=False)
        return notebook.card(f"Replications: {self}", worst_first.to_dict("list"))


def replicate(
    scenario: Scenario,
    sequence: Iterable[str] | Plan | None = None,
    policy: str = "abandon",
    *,
    replications: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Replications:
    """Run a sequence or plan, by default the current sequence, for many random days.

    Each day has its own varying times, breakdowns and drop-outs.

    replications: how many days; 1,000 by default. With `precision`, the most.
    precision: go on until the 95% interval of the mean cost is within this share of the mean,
        such as 0.01. It applies to the stop time under `stop`, and to both with breakdowns.
    threads: by default, one per core. The result does not depend on it.
    progress: called with the days done and the days planned.
    """
    count = check_replications(replications, precision)
    if not (scenario.stations or scenario.dropout):
        raise InputError("this day has no stations, so it has no times that could vary")
    rows = rows_of(scenario, sequence)
    source = DaySource(scenario, rows, whole_number(seed, "`seed=`"))
    runner = DayRunner(source, policy_named(policy).name, thread_count(threads), progress)
    if not scenario.is_random:
        warn(f"{NOTHING_IS_RANDOM}, so all replications are the same day")

    if precision is None:
        runner.run_until(count)
    else:
        totals = {ranked_by(policy), *["stop_time"] * ("breakdowns" in scenario.disturbances)}
        _run_until_precise(runner, totals, precision, count)
    return Replications.of(runner)


def check_replications(replications: int | None, precision: float | None = None) -> int:
    """Return the most days to run."""
    if precision is not None and not (isinstance(precision, Real) and 0 < precision < 1):
        raise InputError(
            f"`precision=` is a share of the mean between 0 and 1, such as 0.01, not {precision!r}"
        )
    if replications is None:
        return DEFAULT_REPLICATIONS if precision is None else MAX_REPLICATIONS
    return whole_number(replications, "`replications=`", 1, MAX_REPLICATIONS)


def _run_until_precise(runner: DayRunner, totals: set[str], precision: float, most: int) -> None:
    wanted = _FIRST_ROUND
    while runner.statistics.count < most:
        runner.run_until(done := min(wanted, most))
        runs = runner.statistics.runs()
        wanted = max(_days_needed(runs[total], precision, most) for total in totals)
        if wanted <= done:
            return
    warn(
        f"after {counted(most, 'replication')}, the most allowed, the interval is still wider "
        f"than ± {100 * precision:g}% of the mean"
    )


def _days_needed(sample: Floats, precision: float, most: int) -> int:
    """Return an estimate of the days that give this precision, or 0 if the sample has it."""
    interval = Interval.of(sample)
    if interval.mean == 0:  # perhaps only because a loss is rare
        return min(most, 10 * DEFAULT_REPLICATIONS)
    if interval.margin <= precision * interval.mean:
        return 0
    # The margin shrinks with the root of the count. An early estimate is not trusted far.
    shortfall = min(3.0, interval.margin / interval.mean / precision)
    return math.ceil(len(sample) * 1.1 * shortfall**2)


def _interval(total: str, sample: Floats) -> Interval:
    return Interval.of(linearized_rates(sample) if total == "units_per_hour" else sample, least=0)


def _summary(total: str, sample: Floats) -> dict[str, Any]:
    quantiles = np.quantile(sample, list(_QUANTILES.values())).tolist()
    return _without_nan(_interval(total, sample)._asdict()) | {
        "quantiles": dict(zip(_QUANTILES, quantiles, strict=True))
    }


def _records(columns: Columns) -> list[dict[str, Any]]:
    rows = zip(*columns.values(), strict=True)
    return [_without_nan(dict(zip(columns, row, strict=True))) for row in rows]


def _without_nan(record: dict[str, Any]) -> dict[str, Any]:
    return {key: None if value != value else value for key, value in record.items()}
