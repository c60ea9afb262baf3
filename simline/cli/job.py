"""What `run` and `simulate` share: check everything first; then replay, write and report."""

import re
from collections.abc import Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from simline.analytic.evaluator import evaluate, evaluate_day
from simline.cli import inputs, summary, terminal
from simline.cli.findings import Findings
from simline.crosscheck import cross_check
from simline.errors import CrossCheckError, InputError
from simline.files import OutputFolder, write_results
from simline.plan import Plan
from simline.scenario.day import check_policy, plan_day
from simline.simulation.plant import simulate_day
from simline.support.limits import whole_number

if TYPE_CHECKING:
    from simline.studies import Replications


class Job:
    """`given` holds the command's arguments by name. Whatever is wrong with them is found here."""

    def __init__(self, given: dict[str, Any]) -> None:
        self._given = SimpleNamespace(**given)
        self._source = inputs.read(given)
        self.scenario = self._source.scenario
        self.current = inputs.sequence(given["sequence"], self.scenario)

        check_policy(given["policy"])
        whole_number(given["seed"], "seed")
        self._replicates = given["replications"] is not None or given["precision"] is not None
        if self._replicates:
            from simline.scenario.variation import check_distribution
            from simline.studies.replications import check_replications

            check_replications(given["replications"], given["precision"])
            if self.scenario.cv.any():
                check_distribution(self.scenario.distribution, float(self.scenario.cv.max()))
        self._shown = self._part_to_plot()
        read = [given["file"], given["sequence"]]
        self._folder = inputs.output_folder(given["out"], given["as_json"], read)

    def finish(self, plan: Plan | None = None) -> None:
        """Replay the plan or, without one, the current sequence."""
        try:
            findings = self._replay(plan)
        except CrossCheckError as error:
            if self._given.as_json:
                terminal.print_json({"cross_check": {"agrees": False, "difference": str(error)}})
            raise
        if self._folder is not None:
            with terminal.progress("Writing") as bar:
                self._write(findings, self._folder, bar)
        if self._given.as_json:
            terminal.print_json(findings.as_json(self._folder))
        else:
            summary.show(findings, self._folder)

    def _part_to_plot(self) -> dict[str, Any]:
        names, span = self._given.stations, self._given.units
        if names is None and span is None:
            return {}
        from simline.plots.selection import check_choice

        shown: dict[str, Any] = {}
        if names is not None:
            is_one = names in self.scenario.stations
            shown["stations"] = [names] if is_one else [name.strip() for name in names.split(",")]
        if span is not None:
            if not (ends := re.fullmatch(r"\s*(\d{1,9})\s*[-–:]\s*(\d{1,9})\s*", span)):
                raise InputError(f"--units takes FIRST-LAST, such as 100-140, not {span!r}")
            shown["units"] = int(ends[1]), int(ends[2])
        check_choice(self.scenario, **shown)
        return shown

    def _replay(self, plan: Plan | None) -> Findings:
        policy, sequence = self._given.policy, self.current if plan is None else plan.sequence
        # With replications, or beside a plan's cost, the day on show has the standard times.
        drawn = bool(self.scenario.cv.any()) and plan is None and not self._replicates
        day = plan_day(self.scenario, sequence, self._given.seed if drawn else None)
        with terminal.progress("Simulating") as bar:
            schedule = simulate_day(day, policy, progress=bar)
            checked = cross_check(schedule, evaluate_day(day, policy))
        notices = [*self._source.notices, *self._notices(plan, drawn)]
        try:
            replications = self._replicate(sequence) if self._replicates else None
        except KeyboardInterrupt:  # giving up on them must not cost the sequence
            replications = None
            notices.append("Interrupted: the replications are left out.")
        return Findings(
            title=self._source.title,
            notices=tuple(notices),
            schedule=schedule,
            operations_checked=checked,
            plan=plan,
            current=None if plan is None else evaluate(self.scenario, self.current, policy),
            replications=replications,
        )

    def _replicate(self, sequence: list[str] | None) -> "Replications":
        from simline.studies import replicate

        given = self._given
        with terminal.progress("Replicating") as bar:
            return replicate(
                self.scenario,
                sequence,
                given.policy,
                replications=given.replications,
                precision=given.precision,
                seed=given.seed,
                progress=bar,
            )

    def _notices(self, plan: Plan | None, drawn: bool) -> Iterator[str]:
        if self.current is None and not self.scenario.is_order_list:
            yield inputs.LEVEL_STANDS_IN
        if plan is not None and plan.interrupted:
            yield "Interrupted: this is the best sequence so far."
        if drawn:
            yield (
                f"This is one day with varying times, from seed {self._given.seed}. "
                "For the mean over many, add --replications 1000."
            )
        elif self.scenario.cv.any() and not self._replicates:
            yield (
                "The day shown has the standard times. For varying times, add --replications 1000."
            )

    def _write(self, findings: Findings, folder: OutputFolder, bar: terminal.Bar) -> None:
        write_results(folder, findings.schedule)  # first, so that no plot can cost the sequence
        replications = findings.replications
        if replications is not None:
            folder.table("replications.csv", replications.runs)

        from simline.plots import style
        from simline.plots.overview import overview
        from simline.report import report_html

        figures = overview(findings.schedule, findings.plan, **self._shown)
        suffix = str(self._given.plot_format)
        for done, (stem, figure) in enumerate(figures.items(), start=1):
            bar(done, len(figures) + 2)
            with folder.file(f"{stem}.{suffix}") as draft:
                style.save(figure, draft, suffix)
        page = report_html(
            findings.schedule,
            title=findings.title,
            figures=figures,
            operations_checked=findings.operations_checked,
            plan=findings.plan,
            current=findings.current,
            replications=None if replications is None else replications.to_dict(),
            notices=findings.notices,
        )
        with folder.file("report.html") as draft:
            draft.write_text(page, encoding="utf-8")
