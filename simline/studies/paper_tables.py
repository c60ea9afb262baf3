"""The results of the paper's experiment: its Tables 1 to 3, and the gaps to the optimum."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from simline.data.paper import published
from simline.support import notebook

_PUBLISHED_METHODS = ("ud1-ex", "yr-ex")
_GROUPINGS = ("structure", "block")


@dataclass(frozen=True, repr=False, eq=False)
class PaperResults:
    """What `studies.paper` returns. Times are in cycles, and shares in percent."""

    runs: pd.DataFrame  # a row per instance, procedure and idle term
    operations_checked: int
    own_methods: tuple[str, ...] = ()  # the user's, which are listed as having no idle term

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Tables 1 and 2: δ under both readings, and O, beside the published figures."""
        runs = self._as_printed
        shares = runs.assign(
            delta=100 * (runs.lost_work - runs.bound_c) / runs.total_work,
            delta_pooled=100 * (runs.lost_work - runs.pooled_bound) / runs.total_work,
            at_bound=100.0 * (runs.lost_work == runs.bound_c),
        )
        figures = ["delta", "delta_pooled", "at_bound"]
        cells = shares.groupby(["method", *_GROUPINGS])[figures].mean().reset_index()
        return cells.assign(
            delta_published=_published("delta"), at_bound_published=_published("at_bound")
        )

    @cached_property
    def wins(self) -> pd.DataFrame:
        """Table 3: how often each of the two procedures loses no more work than the other."""
        runs = self._as_printed
        better = runs.groupby(["structure", "program"]).lost_work.transform("min")
        runs = runs.assign(wins=100.0 * (runs.lost_work == better))
        return pd.concat(
            [
                _grouped(runs, ["method"], by, wins="mean").assign(
                    wins_published=_published(f"wins_by_{by}")
                )
                for by in _GROUPINGS
            ],
            ignore_index=True,
        )

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """How far each procedure's totals lie above the optimum: in all, by structure, by block."""
        runs = self.runs.assign(all=0, optimal=100.0 * (self.runs.cost == self.runs.least_cost))
        totals = dict.fromkeys(["lost_work", "least_lost_work", "cost", "least_cost"], "sum")
        gaps = pd.concat(
            [
                _grouped(runs, ["method", "idle_term"], by, **totals, optimal="mean")
                for by in ("all", *_GROUPINGS)
            ],
            ignore_index=True,
        )
        return gaps.assign(
            lost_work_gap=100 * (gaps.lost_work / gaps.least_lost_work - 1),
            cost_gap=100 * (gaps.cost / gaps.least_cost - 1),
        )

    @cached_property
    def totals(self) -> dict[str, float]:
        """What holds of the instances, whatever the procedure."""
        each = self.runs.drop_duplicates(["structure", "program"])
        sums = each[["bound_c", "least_lost_work", "least_cost"]].sum().round(6)
        return {
            "instances": len(each),
            **sums.to_dict(),
            "optimum_at_bound": int((each.least_lost_work == each.bound_c).sum()),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `simline paper --json` prints."""
        tables = {"cells": self.cells, "wins": self.wins, "gaps": self.gaps}
        return {
            **self.totals,
            **{name: table.round(6).to_dict("records") for name, table in tables.items()},
            "cross_check": {"agrees": True, "operations": self.operations_checked},
        }

    @property
    def _as_printed(self) -> pd.DataFrame:
        return self.runs[self.runs.method.isin(_PUBLISHED_METHODS) & self.runs.idle_term]

    def __str__(self) -> str:
        return f"{len(self.runs):,} runs on the paper's {self.totals['instances']} instances"

    def __repr__(self) -> str:
        return f"<PaperResults: {self}>"

    def _repr_html_(self) -> str:
        overall = self.gaps[self.gaps.by == "all"].round(2).astype({"idle_term": str})
        shown = ["method", "idle_term", "lost_work", "lost_work_gap", "cost_gap"]
        return notebook.card(f"PaperResults: {self}", overall[shown].to_dict("list"))


def _grouped(runs: pd.DataFrame, keys: list[str], by: str, **how: str) -> pd.DataFrame:
    """Aggregate per key and group. The column `by` names the grouping, and `number` the group."""
    table = runs.groupby([*keys, by], sort=False).agg(how).reset_index()
    table = table.iloc[np.argsort(table.groupby(keys, sort=False).ngroup(), kind="stable")]
    table.insert(len(keys), "by", by)
    return table.rename(columns={by: "number"})


def _published(figure: str) -> np.ndarray:
    return np.ravel([published(method)[figure] for method in _PUBLISHED_METHODS])
