"""What `balance` returns: the new line, and what it costs beside the given one."""

import os
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any, Literal, NamedTuple

import pandas as pd

from simline.answer import Answer, BalanceEvidence, answer_of_balance
from simline.errors import InputError
from simline.files import OutputFolder
from simline.files.folder import PLOT_FORMATS
from simline.files.output.task_list import write_task_list
from simline.files.source import Source
from simline.scenario import Scenario
from simline.studies.measures import cost_unit
from simline.support import notebook
from simline.support.frames import plain_records
from simline.support.progress import Progress, silently
from simline.support.wording import unknown

Sought = Literal["cost", "stations", "cycle-time"]

_FIGURES = (
    *("assignment", "moved", "cost", "current_cost", "station_count", "cycle_time", "seek"),
    *("tolerance", "lower_bound", "optimal", "searched_days", "seconds", "interrupted"),
)
_PLOTS = tuple(f"{plot}.{format}" for plot in ("yamazumi", "tradeoff") for format in PLOT_FORMATS)


class Replicated(NamedTuple):
    """The mean cost of a judged day whose times vary, with its 95% interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Balance:
    """What `balance` returns. A cost is that of a well-sequenced day, under `abandon`."""

    scenario: Scenario  # the whole order book on the new line, with the tasks' new stations
    source: Source  # what was given
    seek: Sought
    tolerance: float
    lower_bound: float  # on what was sought
    optimal: bool
    days: pd.DataFrame  # those that were judged: day, units, current_cost, cost
    searched_days: int  # how many other days the search saw; 0 if it saw the judged ones
    tradeoff: pd.DataFrame  # moves, cost, lowest, highest; its last row is this balance
    mean_times: tuple[float, ...]  # of each task per unit, in the mix that was asked for
    violations: tuple[float, float] | None  # of the plant's rules on a judged day: before, after
    replicated: tuple[Replicated | None, Replicated] | None  # before, after
    replications: int  # of each judged day
    operations_checked: int
    alarms: tuple[str, ...]  # why the new balance is not what was asked for
    findings: tuple[str, ...]  # what the given balance breaks, and what no balance can mend
    caveats: tuple[str, ...]  # what the search or the judging left out
    seconds: float  # of the search
    interrupted: bool

    @property
    def assignment(self) -> dict[str, str]:
        """Each task's station."""
        return {task.name: task.station for task in self.scenario.tasks}

    @property
    def moves(self) -> pd.DataFrame:
        """The tasks that change their station: task, from, to, time, when."""
        pairs = zip(self.source.scenario.tasks, self.scenario.tasks, strict=True)
        rows = [
            (old.name, old.station, new.station, old.longest_time, old.when)
            for old, new in pairs
            if old.station and old.station != new.station
        ]
        return pd.DataFrame(rows, columns=["task", "from", "to", "time", "when"])

    @property
    def moved(self) -> int:
        """How many tasks change their station."""
        return int(self.moves["task"].nunique())

    @property
    def cost(self) -> float:
        """The mean cost of the judged days."""
        return fmean(self.days["cost"])

    @property
    def current_cost(self) -> float | None:
        """That of the given balance, or `None` if the tasks had no stations."""
        costs = self.days["current_cost"]
        return None if costs.isna().any() else fmean(costs)

    @property
    def station_count(self) -> int:
        return len(self.scenario.stations)

    @property
    def cycle_time(self) -> float:
        return self.scenario.cycle_time

    @property
    def given(self) -> Scenario:
        """The whole order book on the line as it was given."""
        return self.source.scenario

    @cached_property
    def evidence(self) -> BalanceEvidence:
        """What the answer and the plots are made from."""
        return BalanceEvidence(**{f.name: getattr(self, f.name) for f in fields(BalanceEvidence)})

    @property
    def answer(self) -> Answer:
        """What the summary and the report say."""
        return answer_of_balance(self.evidence)

    @property
    def summary(self) -> str:
        """The answer in a sentence or two, after any alarms."""
        return " ".join([*self.alarms, self.answer.headline])

    @property
    def notices_on_reading(self) -> list[str]:
        """The reader's notices, without those that this balance has settled."""
        is_split = len(self.days) + self.searched_days > 1
        settled = {"balance", "too long", *["one day"] * is_split}
        return [each for each in self.source.notices if getattr(each, "topic", "") not in settled]

    @property
    def notices_on_files(self) -> list[str]:
        """What the last `save` had to say, such as the flags that the new task list needs."""
        return list(self._saves[-1].notices) if self._saves else []

    @property
    def notices(self) -> list[str]:
        """All that there is to say: on the balance, the reading, the judging and the files."""
        on_the_balance = [*self.alarms, *self.findings]
        return [*on_the_balance, *self.notices_on_reading, *self.caveats, *self.notices_on_files]

    @property
    def files(self) -> list[Path]:
        """What the last `save` wrote."""
        return list(self._saves[-1].written) if self._saves else []

    @cached_property
    def _saves(self) -> list[OutputFolder]:
        return []

    def to_dict(self) -> dict[str, Any]:
        """Return plain data: what `simline balance --json` prints."""
        data = {key: getattr(self, key) for key in _FIGURES}
        data |= {"time_unit": self.scenario.time_unit, "cost_unit": cost_unit(self.scenario)}
        data |= {"stations": list(self.scenario.stations), "violations": None, "replications": None}
        for name, table in {
            "moves": self.moves,
            "tradeoff": self.tradeoff,
            "days": self.days,
        }.items():
            data[name] = plain_records(table)
        if self.violations is not None:
            before, after = self.violations
            current = None if self.current_cost is None else before
            data["violations"] = {"current": current, "new": after}
        if self.replicated is not None:
            old, new = (mean and mean._asdict() for mean in self.replicated)
            data["replications"] = {"count": self.replications, "current_cost": old, "cost": new}
        checked = self.operations_checked
        data["cross_check"] = {"agrees": bool(checked) or None, "operations": checked}
        data |= {"alarms": list(self.alarms), "notices": self.notices}
        return data | {"files": [str(path) for path in self.files]}

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        format: str = "png",
        progress: Progress | None = None,
    ) -> list[Path]:
        """Write the new task list, the tables, the plots and `report.html`, and return their paths.

        `format` is that of the plots.
        """
        if format not in PLOT_FORMATS:
            raise InputError(unknown("format", format, PLOT_FORMATS))
        progress = progress or silently
        out = OutputFolder(folder, self.source.files)
        check_keeps_task_list(out, self.source)
        self._saves[:] = [out]
        with out.replacing_earlier_run("balance", _PLOTS):
            progress("Writing tables", 0, 1)  # first, so that no fault in a plot can cost them
            out.table("moves.csv", self.moves)
            out.notices += write_task_list(out, self.source, self.scenario)
            out.table("tradeoff.csv", self.tradeoff)

            from simline.plots import style, tradeoff, yamazumi
            from simline.report import balance_html

            plots = [yamazumi] if self.current_cost is None else [yamazumi, tradeoff]
            for done, plot in enumerate(plots, start=1):
                progress("Drawing", done, len(plots) + 2)
                with (
                    out.file(f"{plot.__name__}.{format}") as draft,
                    style.drawing(draft, format) as ax,
                ):
                    plot(self, ax=ax)
            with style.default_settings(), out.file("report.html") as draft:
                notices = [*self.notices_on_reading, *out.notices]
                page = balance_html(self, self.source.title, notices)
                draft.write_text(page, encoding="utf-8")
        return self.files

    def __str__(self) -> str:
        return self.answer.as_text()

    def __repr__(self) -> str:
        return f"<Balance: {self.summary}>"

    def _repr_html_(self) -> str:
        items = self.answer.items
        return notebook.card(
            self.summary, {"figure": [item.label for item in items], "value": map(str, items)}
        )


def check_keeps_task_list(folder: OutputFolder, source: Source, how: str = "") -> None:
    """Refuse a folder in which the new task list would take the place of the user's own."""
    folder.protect(source.files)
    if folder.holds_users_own("balance", "tasks.csv"):
        raise InputError(
            f"{folder.path / 'tasks.csv'} is an input or your own work, and the new task list "
            f"would replace it; choose another folder{how}"
        )
