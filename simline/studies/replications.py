"""Replications: one sequence, run for many days with varying times."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.errors import InputError, SimlineWarning
from simline.scenario import Scenario
from simline.scenario.day import Progress, check_policy, unused_settings
from simline.scenario.sequence import rows_of
from simline.studies.days import Days
from simline.studies.measures import DEFAULT_REPLICATIONS, ranked_by
from simline.support import notebook
from simline.support.cores import thread_count
from simline.support.intervals import Interval
from simline.support.limits import MAX_REPLICATIONS, whole_number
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
    _stations: dict[str, list[Any]]
    notices: tuple[str, ...] = ()  # the settings that this policy does not use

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

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON: per total its mean, 95% interval and quantiles."""
        columns = {"name" if key == "station" else key: v for key, v in self._stations.items()}
        return {
            "count": self.count,
            "seed": self.seed,
            **{total: _summary(sample) for total, sample in self._runs.items()},
            "stations": [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ],
            "cross_check": {
                "agrees": True,
                "replications": self.replayed,
                "operations": self.replayed * self._operations_a_day,
            },
        }

    def __str__(self) -> str:
        total = ranked_by(self.policy)
        interval = Interval.of(self._runs[total])
        margin = f" ± {number(interval.margin, 3)}" if self.count > 1 else ""
        return (
            f"{counted(self.count, 'day')} under {self.policy}, "
            f"mean {total.replace('_', ' ')} {number(interval.mean, 3)}{margin}"
            + "".join(f". {notice}" for notice in self.notices)
        )

    def __repr__(self) -> str:
        return f"<Replications: {self}>"

    def _repr_html_(self) -> str:
        worst_first = self.stations.sort_values("overload_chance", ascending=False)
        return notebook.card(f"Replications: {self}", worst_first.to_dict("list"))


def replicate(
    scenario: Scenario,
    sequence: Iterable[str] | None = None,
    policy: str = "abandon",
    *,
    replications: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Replications:
    """Run a sequence, by default the current one, for many days whose times vary by `cv`.

    replications: how many days; 1,000 by default. With `precision`, the most.
    precision: go on until the 95% interval of the mean cost (under `stop`, of the stop time)
        is within this share of the mean, such as 0.01.
    threads: by default, one per core. The result does not depend on it.
    progress: called with the days done and the days planned.
    """
    count = check_replications(replications, precision)
    if not scenario.stations:
        raise InputError("this day has no stations, so it has no times that could vary")
    days = Days(
        scenario,
        rows_of(scenario, sequence),
        check_policy(policy),
        seed,
        thread_count(threads),
        progress,
    )
    if not scenario.cv.any():
        message = "cv is 0 at every station, so all replications are the same day"
        warnings.warn(message, SimlineWarning, stacklevel=2)

    if precision is None:
        days.run_until(count)
    else:
        _run_until_precise(days, ranked_by(policy), precision, count)
    operations = scenario.units * len(scenario.stations)
    return Replications(
        days.count,
        policy,
        int(seed),
        days.replayed,
        operations,
        days.runs(),
        days.stations(),
        unused_settings(scenario, policy),
    )


def check_replications(replications: int | None, precision: float | None = None) -> int:
    """The most days to run."""
    if precision is not None and not (isinstance(precision, Real) and 0 < precision < 1):
        raise InputError(
            f"precision is a share of the mean between 0 and 1, such as 0.01, not {precision!r}"
        )
    if replications is None:
        return DEFAULT_REPLICATIONS if precision is None else MAX_REPLICATIONS
    return whole_number(replications, "replications", 1, MAX_REPLICATIONS)


def _run_until_precise(days: Days, total: str, precision: float, most: int) -> None:
    wanted = _FIRST_ROUND
    while days.count < most:
        days.run_until(min(wanted, most))
        interval = Interval.of(days.runs()[total])
        if interval.mean == 0:  # perhaps only because a loss is rare
            if days.count >= min(most, 10 * DEFAULT_REPLICATIONS):
                return
            wanted = 10 * DEFAULT_REPLICATIONS
        elif interval.margin <= precision * interval.mean:
            return
        elif days.count < most:
            # The margin shrinks with the root of the count. An early estimate is not trusted far.
            shortfall = min(3.0, interval.margin / interval.mean / precision)
            wanted = math.ceil(days.count * 1.1 * shortfall**2)
    warnings.warn(
        f"after {counted(most, 'replication')}, the most allowed, the interval is still wider "
        f"than ± {100 * precision:g}% of the mean",
        SimlineWarning,
        stacklevel=3,
    )


def _summary(sample: Floats) -> dict[str, Any]:
    interval = Interval.of(sample, least=0)._asdict()
    quantiles = np.quantile(sample, list(_QUANTILES.values())).tolist()
    return {name: None if math.isnan(value) else value for name, value in interval.items()} | {
        "quantiles": dict(zip(_QUANTILES, quantiles, strict=True))
    }
