"""What `run` found, as objects, as plain data and as files."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simline.errors import InputError
from simline.files import OutputFolder
from simline.files.output.results import write_results
from simline.files.source import Source
from simline.plan import Plan
from simline.schedule import Schedule
from simline.support.wording import unknown

if TYPE_CHECKING:
    from simline.studies import Replications

Progress = Callable[[str, float, float], None]  # (doing, done, total)

# Keys of the JSON. They may be added, but never dropped.
_OF_THE_SCHEDULE = (
    *("sequence", "policy", "lost_work", "cost", "idle_time", "overloads", "stop_time"),
    *("complete_share", "utility_workers", "units_per_hour", "final_offsets"),
)
_OF_THE_PLAN = (
    *("method", "lower_bound", "optimal", "gap", "current_cost", "saving", "seconds"),
    *("interrupted", "kept"),
)

_FORMATS = ("png", "svg", "pdf")
_PLOTS = ("heatmap", "positions", "gantt", "utility_need", "convergence")
_TABLES = ("sequence", "operations", "stations", "unfinished", "utility_need", "halts")
_EVER_WRITTEN = (
    *(f"{plot}.{format}" for plot in _PLOTS for format in _FORMATS),
    *(f"{table}.csv" for table in _TABLES),
    *("replications.csv", "results.xlsx", "report.html"),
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
    replications: "Replications | None" = None
    notices: list[str] = field(default_factory=list)
    _folder: OutputFolder | None = None  # of the last `save`

    @property
    def files(self) -> list[Path]:
        """What the last `save` wrote."""
        return list(self._folder.written) if self._folder else []

    def to_dict(self) -> dict[str, Any]:
        """Plain data: what `simline run --json` prints."""
        schedule, folder, checked = self.schedule, self._folder, self.operations_checked
        data = {key: getattr(schedule, key) for key in _OF_THE_SCHEDULE}
        data["halts"] = len(schedule.belt_halts.start)
        data["time_unit"] = schedule.scenario.time_unit
        data["stations"] = schedule.stations.rename(columns={"station": "name"}).to_dict("records")
        data["cross_check"] = {"agrees": checked is not None or None, "operations": checked or 0}
        if self.plan is not None:
            from simline.support.compiling import seconds_compiling

            data |= {key: getattr(self.plan, key) for key in _OF_THE_PLAN}
            data |= {"planned_cost": self.plan.cost, "compile_seconds": seconds_compiling()}
        if self.replications is not None:
            data["replications"] = self.replications.to_dict()
        data["notices"] = self.notices + (folder.notices if folder else [])
        data["files"] = [str(path) for path in self.files]
        return data

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        format: str = "png",
        stations: Iterable[str] | None = None,
        units: tuple[int, int] | None = None,
        progress: Progress = silently,
    ) -> list[Path]:
        """Write the tables, the plots and `report.html`, and return their paths.

        `format`, `stations` and `units` are for the plots, which by default show the worst.
        """
        if format not in _FORMATS:
            raise InputError(unknown("format", format, _FORMATS))
        self._folder = out = OutputFolder(folder, self.source.files)
        with out.replacing_earlier_run(_EVER_WRITTEN):
            progress("Writing tables", 0, 1)
            write_results(out, self.schedule)  # first, so that no plot can cost the sequence
            if self.replications is not None:
                out.table("replications.csv", self.replications.runs)

            from simline.plots import style
            from simline.plots.overview import overview
            from simline.report import report_html

            with style.default_settings():
                figures = overview(self.schedule, self.plan, stations, units)
                for done, (stem, figure) in enumerate(figures.items(), start=1):
                    progress("Drawing", done, len(figures) + 2)
                    with out.file(f"{stem}.{format}") as draft:
                        style.save(figure, draft, format)
                page = report_html(
                    self.schedule,
                    title=self.source.title,
                    figures=figures,
                    operations_checked=self.operations_checked,
                    plan=self.plan,
                    current=self.current,
                    replications=self.replications.to_dict() if self.replications else None,
                    notices=self.notices + out.notices,
                )
            with out.file("report.html") as draft:
                draft.write_text(page, encoding="utf-8")
        return self.files

    def __str__(self) -> str:
        return f"{self.plan}; {self.schedule}" if self.plan else str(self.schedule)

    def __repr__(self) -> str:
        return f"<Result: {self}>"

    def _repr_html_(self) -> str:
        return "".join(part._repr_html_() for part in (self.plan, self.schedule) if part)
