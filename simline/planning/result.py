"""What a run found, as objects, as plain data and as files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simline.answer import Answer, Evidence, answer_of
from simline.errors import InputError
from simline.files import OutputFolder
from simline.files.folder import PLOT_FORMATS
from simline.files.output.launch_list import launch_list
from simline.files.output.results import write_results
from simline.files.source import Source
from simline.plan import HARD_RULES, Objective, Plan
from simline.planning import plain_data
from simline.planning.backlog import Deferred
from simline.planning.changes import Changes
from simline.planning.periods import period_table
from simline.scenario.calendar.stored import record_of_times
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support import notebook
from simline.support.progress import Progress, silently
from simline.support.wording import counted, some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.planning.conflicts import Conflict
    from simline.report import Content
    from simline.studies import Replications

_PLOTS = ("heatmap", "positions", "gantt", "utility_need", "convergence", "rules", "belts")
_TABLES = (
    *("sequence", "operations", "stations", "unfinished", "utility_need", "halts", "sections"),
    *("standing", "violations", "calls", "replications", "periods", "changes", "backlog"),
)
_EVER_WRITTEN = (
    *(f"{plot}.{format}" for plot in _PLOTS for format in PLOT_FORMATS),
    *(f"{table}.csv" for table in _TABLES),
    *("results.xlsx", "report.html"),
)


@dataclass(eq=False, repr=False)
class Result:
    """What `run` and `replan` return."""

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
    backlog: tuple[Deferred, ...] = ()  # the orders that are not launched
    conflicts: "tuple[Conflict, ...]" = ()  # why hard rules are broken
    changes: Changes | None = None  # against the old plan, after a replan
    old_plan_files: tuple[Path, ...] = ()  # beside which `save` replaces nothing

    @property
    def hard_rules_kept(self) -> bool:
        """Whether all hard rules hold, apart from violations among launched units alone."""
        return self.compliance.hard_rules_kept

    @property
    def moved(self) -> int | None:
        """After a replan, the fewest other orders that must be taken out and put back."""
        return None if self.changes is None else self.changes.moved

    @property
    def findings(self) -> list[str]:
        """What a planner must know of the answer: lateness, the backlog, and what is past."""
        compliance = self.compliance
        late = zip(compliance.now, compliance.lateness, strict=False)
        found = [f"{count.rule.title}: {words}." for count, words in late if words]
        if self.backlog:
            orders = counted(len(self.backlog), "order")
            names = some((row.order for row in self.backlog), 3)
            found.append(f"The backlog has {orders}, which this plan does not launch: {names}.")
        return found + [compliance.launched_note] * bool(compliance.launched_note)

    @property
    def alarms(self) -> list[str]:
        """What must be said before all else: that hard rules are broken, and why."""
        if self.hard_rules_kept:
            return []
        reasons = self._plan_notices(on_hard_rules=True) if not self.conflicts else []
        return [self.compliance.alarm, *reasons]

    @property
    def caveats(self) -> list[str]:
        """What must be said beside the answer."""
        return list(dict.fromkeys([*self._plan_notices(on_hard_rules=False), *self.remarks]))

    @property
    def notices_on_files(self) -> list[str]:
        return self._folder.notices if self._folder else []

    @property
    def notices(self) -> list[str]:
        """All that there is to say: on the rules, the reading, the answer and the files."""
        on_the_rules = [*self.alarms, *map(str, self.conflicts), *self.findings]
        return [*on_the_rules, *self.source.notices, *self.caveats, *self.notices_on_files]

    @property
    def answer(self) -> Answer:
        """What the summary and the report say."""
        changes = self.changes
        evidence = Evidence(
            schedule=self.schedule,
            compliance=self.compliance,
            plan=self.plan,
            current=self.current,
            current_name=self._current_name,
            operations_checked=self.operations_checked,
            means=self.means,
            replications=self.replications.to_dict() if self.replications else None,
            changes=None if changes is None else (changes.moved, changes.summary),
            backlog=len(self.backlog),
            alarms=[*self.alarms, *map(str, self.conflicts)],
            findings=self.findings,
            caveats=self.caveats + self.notices_on_files,
        )
        return answer_of(evidence)

    @property
    def _current_name(self) -> str:
        """What to call the sequence that this one is compared with."""
        scenario, current = self.schedule.scenario, self.current
        if self.changes is not None:
            return "the old plan"
        is_tables_own = current is None or (current.day.rows == scenario.current_rows).all()
        if is_tables_own and not scenario.has_own_sequence:
            return "an even spread of the products"
        return "the current sequence"

    @property
    def files(self) -> list[Path]:
        """What the last `save` wrote."""
        return list(self._folder.written) if self._folder else []

    def launch_list(self) -> "DataFrame":
        """Return the rows of sequence.csv."""
        return launch_list(self.schedule, self.compliance)

    def periods(self, *, by_shift: bool = True) -> "DataFrame | None":
        """Return a row per shift, or per production day. Without a calendar, return `None`."""
        scenario = self.schedule.scenario
        if scenario.calendar is None:
            return None
        times = scenario.calendar.timetable(scenario.units)
        by_shift = by_shift and bool(scenario.shifts)
        return period_table(self.schedule, self.compliance, times, by_shift, self.replications)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data: what `simline run --json` prints."""
        checked = self.operations_checked
        data = plain_data.of_schedule(self.schedule) | plain_data.of_rules(self.compliance)
        data["conflicts"] = [conflict.to_dict() for conflict in self.conflicts]
        data |= {"periods": [], "backlog": []}
        data |= {name: plain_data.records(table) for name, table in self._tables().items()}
        data["cross_check"] = {"agrees": checked is not None or None, "operations": checked or 0}
        data |= plain_data.of_plan(self.plan) if self.plan else {}
        data |= plain_data.of_means(self.means)
        if self.changes is not None:
            data["moved"] = self.changes.moved
        if self.replications is not None:
            data["replications"] = self.replications.to_dict()
        return data | {"notices": self.notices, "files": [str(path) for path in self.files]}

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
        if format not in PLOT_FORMATS:
            raise InputError(unknown("format", format, PLOT_FORMATS))
        progress = progress or silently
        self._folder = out = OutputFolder(folder, self.source.files)
        holds_old_plan = any(
            path.parent.resolve() == out.path.resolve() for path in self.old_plan_files
        )
        writing = out.beside_earlier_run if holds_old_plan else out.replacing_earlier_run
        with writing("run", _EVER_WRITTEN):
            progress("Writing tables", 0, 1)
            tables = self._tables()  # first, so that no fault in a plot can cost them
            write_results(out, self.schedule, self.compliance, tables=tables)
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
                page = report_html(
                    self._report_content(tables), figures | background(self.schedule)
                )
            with out.file("report.html") as draft:
                draft.write_text(page, encoding="utf-8")
        return self.files

    def _plan_notices(self, on_hard_rules: bool) -> list[str]:
        notices = self.plan.notices if self.plan else ()
        return [n for n in notices if (getattr(n, "topic", "") == HARD_RULES) == on_hard_rules]

    def _tables(self) -> "dict[str, DataFrame]":
        """Return the planner's tables that apply, by the names of their files."""
        import pandas as pd

        tables = {} if (periods := self.periods()) is None else {"periods": periods}
        if self.changes:
            tables["changes"] = self.changes.table()
        if self.backlog or self.changes:
            tables["backlog"] = pd.DataFrame(list(self.backlog), columns=list(Deferred._fields))
        return tables

    def _report_content(self, tables: "dict[str, DataFrame]") -> "Content":
        from simline.report import Content

        filled = {name: table for name, table in tables.items() if len(table)}
        return Content(
            title=self.source.title,
            answer=self.answer,
            schedule=self.schedule,
            compliance=self.compliance,
            plan=self.plan,
            notices=self.source.notices,
            periods=filled.get("periods"),
            changes=filled.get("changes"),
            backlog=filled.get("backlog"),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        launch_at = state.pop("launch_at", None)  # which version 0.3.0 kept beside the calendar
        vars(self).update(state)
        scenario = self.schedule.scenario
        if launch_at is not None and scenario.calendar is not None:
            scenario.restore_record(record_of_times(scenario.calendar, launch_at))

    def __str__(self) -> str:
        found = f"{self.plan}; {self.schedule}" if self.plan else str(self.schedule)
        changes = f"; changes: {self.changes.summary}" if self.changes else ""
        return f"{self.compliance.alarm} {found}{changes}".strip()

    def __repr__(self) -> str:
        return f"<Result: {self}>"

    def _repr_html_(self) -> str:
        rules = self.compliance
        card = notebook.card(rules.alarm or "Rules", rules.table()) if rules.now else ""
        return card + "".join(part._repr_html_() for part in (self.plan, self.schedule) if part)
