"""The board: the plan that the server holds, and the only ways in which it changes."""

import json
import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from simline.board import edits, inputs, jobs
from simline.board.draft import Draft, Inputs
from simline.board.inputs import Day
from simline.board.jobs import Job
from simline.board.saved_work import Release, SavedWork
from simline.board.situation import Situation
from simline.errors import InputError, SimlineError
from simline.sequencing.solver import time_allowed
from simline.support.notices import collecting
from simline.support.wording import counted


class StaleRequest(SimlineError):
    """A request from a page that has not seen the latest change."""


class News(NamedTuple):
    """The last thing that the page should announce."""

    number: int = 0
    text: str = ""
    bad: bool = False


class Board:
    """One planner's work. A change is worked out first, then saved, and only then shown.

    `options` are the arguments of `run` and `Result.save` that do not concern the reading.
    """

    def __init__(self, out: Path, options: Mapping[str, Any]) -> None:
        self.work, self.options = SavedWork(out), options
        self.lock = threading.RLock()  # held for each request and each change
        self.compiler = jobs.Compiler()
        self.job: Job | None = None
        self.news = News()
        self.unread: Inputs | None = None  # from the command line, until they are loaded
        self._read = lru_cache(maxsize=2)(lambda key: inputs.read(self.work, _from_key(key)))
        draft = self.work.current
        self.situation = self._worked_out(draft) if draft else None

    @property
    def revision(self) -> int:
        return self.work.index.revision

    @property
    def shown(self) -> Situation:
        if self.situation is None:
            raise InputError("there is no plan yet; load the files first")
        return self.situation

    @property
    def next_release(self) -> Release:
        """The next version, as yet without its result. Its folder does not exist."""
        numbers = count(1 + max((each.number for each in self.work.index.releases), default=0))
        versions = (Release(number, "", "", "", "") for number in numbers)
        return next(each for each in versions if not (self.work.out / each.folder).exists())

    def day(self, given: Inputs) -> Day:
        return self._read(json.dumps(given.to_json()))

    def begin(self, file: Path | None, flags: Mapping[str, Any], keep: int = 0) -> None:
        """Take the command line's files and flags, unless the saved work has had them already."""
        given = inputs.from_command_line(self.work, file, flags)
        command = sha256(json.dumps([given, keep], sort_keys=True).encode()).hexdigest()
        saved = self.situation and self.situation.draft.inputs
        if (file or flags) and not (saved and command == self.work.index.command):
            if saved and not file:
                roles = {each.role for each in given.files}
                files = (*(each for each in saved.files if each.role not in roles), *given.files)
                given = Inputs(files, saved.arguments | given.arguments)
            try:
                self.load(
                    given, keep=bool(saved and _titles(saved) == _titles(given)), launched=keep
                )
                self.work.update(command=command)
                return
            except InputError:
                self.unread = given  # the page shows the error, or asks the question
        self._compile()

    def check_revision(self, revision: object) -> None:
        if revision != self.revision:
            raise StaleRequest(
                "The plan was changed in another tab, so this was not done. Here is the new plan."
            )

    def load(self, given: Inputs, keep: bool, launched: int = 0) -> None:
        """Put other files on the board, for a new plan or under the one that is there."""
        with self._changing():
            day = self.day(given)
            if keep:
                draft = edits.with_newer_files(self.shown, given, day)
            else:
                draft = Draft(given, day.sequence)
            draft = replace(draft, launched=launched or draft.launched)
            self._take(f"Load {day.source.title}", draft)
            self.unread = None
        self._compile()

    def edit(self, name: str, asked: edits.Asked) -> list[int] | None:
        """Make one of the `EDITS`, and return the positions to show as chosen."""
        with self._changing():
            edit = edits.EDITS[name](self.shown, asked)
            if edit.draft != self.shown.next_draft():
                self._take(edit.label, edit.draft)
        return edit.selected

    def step(self, by: int) -> None:
        """Undo a step with -1, or redo one with 1."""
        with self._changing():
            steps, done = self.work.index.steps, self.work.index.done + by
            if not 1 <= done <= len(steps):
                raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
            situation = self._worked_out(self.work.draft(steps[done - 1].draft))
            self.work.update(done=done)
            self.situation = situation
            self._announce(
                f"Undone: {steps[done].label}" if by < 0 else f"Redone: {steps[done - 1].label}"
            )

    def search(self, seconds: float, moves: int | None) -> None:
        """Start a search, or with `moves` a replan."""
        situation, options = self.shown, {**self.options, "time_limit": time_allowed(seconds, None)}

        def work(job: Job) -> None:
            while self.compiler.is_busy and not job.stop.wait(0.05):
                pass
            if job.stop.is_set():
                return
            plan = jobs.search(situation, moves, options, job)
            if plan.sequence == situation.sequence or (
                moves is None and jobs.is_worse(situation, plan)
            ):
                self._announce("The search found no better plan than the one on the board.")
            else:
                verdict = jobs.verdict(plan)
                draft = situation.next_draft(sequence=plan.sequence, verdict=verdict)
                with self.lock:
                    self._take("Search" if moves is None else "Replan", draft)
            job.best = lambda: None
            found = self.shown
            if not found.compliance(found.arrangement).hard_rules_kept and not job.stop.is_set():
                found.conflicts = jobs.conflicts(found, options, job)

        self._start(Job("Preparing the search", can_stop=True), work)

    def release(self, force: bool) -> None:
        """Start to release the plan as the next version."""
        situation, version = self.shown, self.next_release
        alarm = situation.compliance(situation.arrangement).alarm
        if alarm and not force:
            raise InputError(f"{alarm} It was not released.")

        def work(job: Job) -> None:
            result = jobs.release(situation, self.work.out / version.folder, self.options, job)
            summary = f"{result.schedule}."
            if result.operations_checked:
                checked = counted(result.operations_checked, "operation")
                summary += f" The simulation and the evaluator agree on all {checked}."
            with self.lock:
                draft = self.work.keep_draft(situation.next_draft())
                at = datetime.now().isoformat(" ", "minutes")
                released = Release(version.number, draft, at, summary, alarm)
                self.work.update(releases=(*self.work.index.releases, released))
                self.situation = self._worked_out(situation.draft)
                self._announce(f"Version {version.number} is released.")

        self._start(Job("Simulating"), work)

    def released(self, number: object) -> Release:
        for version in self.work.index.releases:
            if version.number == number:
                return version
        raise InputError("there is no such version")

    def close(self) -> None:
        """End the background work. A search keeps its best plan, as Stop does."""
        self.compiler.stop()
        if job := self.job:
            job.stop.set()
            job.ended.wait()

    def _worked_out(self, draft: Draft) -> Situation:
        releases = self.work.index.releases
        released = self.work.draft(releases[-1].draft) if releases else None
        day = self.day(draft.inputs)
        if released and set(released.sequence).isdisjoint(draft.sequence):
            released = None  # that was another day's plan
        return Situation(draft, day, released)

    def _take(self, label: str, draft: Draft) -> None:
        situation = self._worked_out(draft)
        situation.compliance(
            situation.arrangement
        )  # so that no draft is saved that cannot be shown
        self.work.add_step(label, draft)
        self.situation = situation

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self.lock, collecting() as notices:
            if self.job:
                raise InputError("the board is busy; stop the search, or wait until it has ended")
            yield
            if notices:
                self._announce(" ".join(notices))

    def _announce(self, text: str, bad: bool = False) -> None:
        self.news = News(self.news.number + 1, text, bad)

    def _compile(self) -> None:
        if self.situation:
            options = jobs.solving(self.situation, self.options)
            self.compiler.start(
                self.situation.scenario, {k: options[k] for k in ("plan_for", "policy")}
            )

    def _start(self, job: Job, work: Callable[[Job], None]) -> None:
        def run() -> None:
            try:
                with collecting():
                    work(job)
            except Exception as error:
                if not isinstance(error, SimlineError):
                    logging.getLogger(__name__).exception("The board's background work failed")
                self._announce(f"That failed, and the plan is as it was: {error}", bad=True)
            finally:
                with self.lock:
                    self.job = None
                job.ended.set()

        with self._changing():
            self.job = job
        threading.Thread(target=run, daemon=True).start()


def _from_key(key: str) -> Inputs:
    return Inputs.from_json(json.loads(key))


def _titles(given: Inputs) -> list[str]:
    return [file.name for file in given.files if file.role == "day"]
