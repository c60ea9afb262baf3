"""What `run` found, as objects, as plain data and as files."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simline.errors import InputError
from simline.files import OutputFolder
from simline.files.output.results import write_results
from simline.files.source import Source
from simline.plan import Objective, Plan
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support import notebook
from simline.support.wording import unknown

if TYPE_CHECKING:
    from simline.report import Content
    from simline.studies import Replications

Progress = Callable[[str, float, float], None]  # (doing, done, total)

# Keys of the JSON. They may be added, but never dropped.
_OF_THE_SCHEDULE = (
    *("sequence", "policy", "lost_work", "cost", "idle_time", "overloads", "stop_time"),
    *("complete_share", "utility_workers", "units_per_hour", "final_offsets"),
    *("blocked_time", "helped_cost", "unfinished_cost"),
)
_OF_THE_PLAN = (
    *("method", "lower_bound", "optimal", "gap", "current_cost", "saving", "seconds"),
    *("interrupted", "kept"),
)
_OF_THE_OBJECTIVE = ("name", "value", "current", "lower_bound", "optimal")
_OF_THE_MEANS = ("mean_saving", "mean_unfinished_saving")

_FORMATS = ("png", "svg", "pdf")
_PLOTS = ("heatmap", "positions", "gantt", "utility_need", "convergence", "rules", "belts")
_TABLES = ("sequence", "operations", "stations", "unfinished", "utility_need", "halts")
_EVER_WRITTEN = (
    *(f"{plot}.{format}" for plot in _PLOTS for format in _FORMATS),
    *(f"{table}.csv" for table in _TABLES),
    *("violations.csv", "calls.csv", "replications.csv", "results.xlsx", "report.html"),
)


def silently(doing: str, done: float, total: float) -> None:
    """The progress that nobody watches."""


@dataclass(eq=False, repr=False)
class Result:
    """What `run` returns."""

    source: Source
    plan: Plan | None  # `None` if a sequence was only replayed
    schedule: Schedule
    current: Schedule | None  # of the current sequence, to set beside a plan
    operations_checked: int | None  # `None` if Ctrl-C cut the simulation short
    compliance: Compliance
    remarks: list[str]  # on what the answer does and does not cover
    # Where times vary: what the plan and the current sequence pay; with a pool, unfinished first.
    means: tuple[Objective, ...] = ()
    replications: "Replications | None" = None
    _folder: OutputFolder | None = None  # of the last `save`

    @property
    def alarms(self) -> list[str]:
        """What must be said before all else: that hard rules are broken, and why."""
        alarm = self.compliance.alarm
        return [alarm, *(self.plan.notices if self.plan else ())] if alarm else []

    @property
    def caveats(self) -> list[str]:
        """What must be said beside the answer."""
        of_plan = self.plan.notices if self.plan and not self.alarms else ()
        return list(dict.fromkeys([*of_plan, *self.remarks]))

    @property
    def notices_on_files(self) -> list[str]:
        return self._folder.notices if self._folder else []

    @property
    def notices(self) -> list[str]:
        """All that there is to say: on the rules, the reading, the answer and the files."""
        return [*self.alarms, *self.source.notices, *self.caveats, *self.notices_on_files]

    @property
    def files(self) -> list[Path]:
        """What the last `save` wrote."""
        return list(self._folder.written) if self._folder else []

    def to_dict(self) -> dict[str, Any]:
        """Plain data: what `simline run --json` prints."""
        schedule, checked = self.schedule, self.operations_checked
        data = {key: getattr(schedule, key) for key in _OF_THE_SCHEDULE}
        data["halts"] = len(schedule.belt_halts.start)
        answered = schedule.calls["answered"]
        data |= {"calls": len(answered), "unanswered_calls": len(answered) - int(answered.sum())}
        data["rules"] = [outcome._asdict() for outcome in self.compliance.outcomes]
        data["hard_rules_kept"] = not self.compliance.alarm
        data["time_unit"] = schedule.scenario.time_unit
        data["stations"] = schedule.stations.rename(columns={"station": "name"}).to_dict("records")
        data["cross_check"] = {"agrees": checked is not None or None, "operations": checked or 0}
        if self.plan is not None:
            from simline.support.compiling import seconds_compiling

            data |= {key: getattr(self.plan, key) for key in _OF_THE_PLAN}
            data |= {"planned_cost": self.plan.cost, "compile_seconds": seconds_compiling()}
            sought = self.plan.objective
            data["objective"] = sought and {key: getattr(sought, key) for key in _OF_THE_OBJECTIVE}
        for key, mean in zip(_OF_THE_MEANS, reversed(self.means), strict=False):
            low, high = mean.saving_interval or (None, None)
            saving = {"mean": mean.current - mean.value, "low": low, "high": high}
            data[key] = {"of": mean.name, **saving, "days": mean.days}
        if self.replications is not None:
            data["replications"] = self.replications.to_dict()
        data["notices"] = self.notices
        data["files"] = [str(path) for path in self.files]
        return data

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        format: str = "png",
        stations: Iterable[str] | None = None,
        units: tuple[int, int] | None = None,
        progress: Progress | None = None,
    ) -> list[Path]:
        """Write the tables, the plots and `report.html`, and return their paths.

        `format`, `stations` and `units` are for the plots, which by default show the worst.
        """
        if format not in _FORMATS:
            raise InputError(unknown("format", format, _FORMATS))
        progress = progress or silently
        self._folder = out = OutputFolder(folder, self.source.files)
        with out.replacing_earlier_run("run", _EVER_WRITTEN):
            progress("Writing tables", 0, 1)
            write_results(out, self.schedule, self.compliance)  # first: no plot may cost them
            if self.replications is not None:
                out.table("replications.csv", self.replications.runs)

            from simline.plots import style
            from simline.plots.overview import background, overview
            from simline.report import report_html

            with style.default_settings():
                figures = overview(self.schedule, self.plan, stations, units, self.current)
                for done, (stem, figure) in enumerate(figures.items(), start=1):
                    progress("Drawing", done, len(figures) + 2)
                    with out.file(f"{stem}.{format}") as draft:
                        style.save(figure, draft, format)
                page = report_html(self._report_content(), figures | background(self.schedule))
            with out.file("report.html") as draft:
                draft.write_text(page, encoding="utf-8")
        return self.files

    def _report_content(self) -> "Content":
        from simline.report import Content

        return Content(
            title=self.source.title,
            schedule=self.schedule,
            compliance=self.compliance,
            plan=self.plan,
            current=self.current,
            operations_checked=self.operations_checked,
            means=self.means,
            replications=self.replications.to_dict() if self.replications else None,
            alarms=self.alarms,
            caveats=self.caveats + self.notices_on_files,
            notices=self.source.notices,
        )

    def __str__(self) -> str:
        found = f"{self.plan}; {self.schedule}" if self.plan else str(self.schedule)
        return f"{self.compliance.alarm} {found}".strip()

    def __repr__(self) -> str:
        return f"<Result: {self}>"

    def _repr_html_(self) -> str:
        cards = [part._repr_html_() for part in (self.plan, self.schedule) if part]
        if self.compliance.now:
            cards.insert(
                0, notebook.card(self.compliance.alarm or "Rules", self.compliance.table())
            )
        return "".join(cards)
