"""The board: the plan that the server holds, and the only ways in which it changes."""

import json
import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from simline.answer import Answer
from simline.board import edits, format_1, inputs, jobs
from simline.board.draft import Draft, Inputs
from simline.board.edits import Edit
from simline.board.inputs import Loaded
from simline.board.jobs import BackgroundJob
from simline.board.saved_work import Release, SavedWork, UnreadableWork
from simline.board.side_effects import Effect, SideEffect, side_effects
from simline.board.situation import Situation
from simline.board.typed import Asked
from simline.errors import InputError, SimlineError
from simline.sequencing.solver import time_allowed
from simline.support.notices import collecting, notify
from simline.support.wording import counted, some

# Undo and redo name all that they do, but what is launched or dropped is too grave to go unseen.
_MEANT_BY_UNDO = frozenset(Effect) - {Effect.LAUNCHED, Effect.UNLAUNCHED, Effect.DROPPED}


class Unconfirmed(SimlineError):
    """An edit that was not made, because the planner has not yet seen its side effects."""

    def __init__(self, edit: Edit, effects: list[SideEffect]) -> None:
        super().__init__(" ".join(effect.text for effect in effects))
        self.edit, self.effects = edit, effects

    @property
    def token(self) -> str:
        """What a request gives as "confirmed". It is good only for these very effects."""
        return sha256(f"{self.edit.label}: {self}".encode(errors="replace")).hexdigest()


class News(NamedTuple):
    """The last thing that the page should announce."""

    number: int = 0
    text: str = ""
    bad: bool = False


class Command(NamedTuple):
    """What the command line asks the board to load."""

    inputs: Inputs
    launched: int
    digest: str


class Board:
    """One planner's work. A change is worked out first, then saved, and only then shown.

    `options` are the arguments of `run` and `Result.save` that do not concern the reading.
    """

    def __init__(self, out: Path, options: Mapping[str, Any]) -> None:
        self.work, self.options = SavedWork(out), options
        self.lock = threading.RLock()  # held for each request and each change
        self.compiler = jobs.Compiler()
        self.job: BackgroundJob | None = None
        self.news = News()
        self.unread: Command | None = None  # until files are loaded
        self._read = lru_cache(maxsize=3)(lambda key: inputs.read(self.work, _from_key(key)))
        self.situation: Situation | None = None
        with collecting():
            self._open()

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

    def loaded(self, given: Inputs) -> Loaded:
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
            self.unread = Command(given, keep, command)
            with suppress(InputError, Unconfirmed):  # the page shows the error, or asks
                self.load(given, {"keep": bool(saved and _titles(saved) == _titles(given))})
                return
        self._compile()

    def load(self, given: Inputs, asked: Asked) -> None:
        """Put other files on the board: for a new plan, or with "keep" under the one there."""
        with self._changing():
            loaded, launched = self.loaded(given), self.unread.launched if self.unread else 0
            if asked["keep"]:
                edit = edits.newer_files(self.shown, given, loaded, launched, asked)
            else:
                last = self.situation and self.situation.last_release
                edit = edits.new_plan(given, loaded, launched, last)
            self._make(edit, asked)
            if self.unread:
                self.work.update(command=self.unread.digest)
            self.unread = None
        self._compile()

    def edit(self, name: str, asked: Asked) -> list[int] | None:
        """Make one of the `EDITS`, and return the positions to show as chosen."""
        with self._changing():
            edit = edits.EDITS[name](self.shown, asked)
            self._make(edit, asked)
        return edit.selected

    def step(self, by: int, asked: Asked) -> None:
        """Undo a step with -1, or redo one with 1. Damaged steps are passed over."""
        with self._changing():
            steps, done = self.work.index.steps, self.work.index.done
            numbers = range(done - 1, 0, -1) if by < 0 else range(done + 1, len(steps) + 1)
            if not numbers:
                raise InputError(f"there is nothing to {'undo' if by < 0 else 'redo'}")
            to, after, passed = self._first_that_opens(numbers, self.shown.last_release)
            label = f"Undo: {steps[done - 1].label}" if by < 0 else f"Redo: {steps[to - 1].label}"
            self._check(Edit(label, after, _MEANT_BY_UNDO), asked)
            self.work.update(done=to)
            self.situation = after
            notify(f"{label.replace('do:', 'done:', 1)}.", *passed)

    def search(self, seconds: float, moves: int | None, asked: Asked) -> None:
        """Start a search, or with `moves` a replan. Either settles the plan."""
        situation, options = self.shown, {**self.options, "time_limit": time_allowed(seconds, None)}
        label = "Search" if moves is None else "Replan"
        self._check_settling(label, asked)

        def work(job: BackgroundJob) -> None:
            while self.compiler.is_busy and not job.stop.wait(0.05):
                pass
            if job.stop.is_set():
                return
            plan = jobs.search(situation, moves, options, job)
            if plan.sequence == situation.sequence or (
                moves is None and jobs.is_worse(situation, plan)
            ):
                self._announce("The search found no better plan than the one on the board.")
                draft = situation.settled()
            else:
                draft = replace(situation.settled(plan.sequence), verdict=jobs.verdict(plan))
            found = situation
            if draft != situation.draft:
                found = Situation(draft, situation.loaded, situation.last_release)
            with self.lock:
                job.best = lambda: None
                self._take(label, found)
            if not found.compliance(found.arrangement).hard_rules_kept and not job.stop.is_set():
                found.conflicts = jobs.conflicts(found, options, job)

        self._start(BackgroundJob("Preparing the search", can_stop=True), work)

    def release(self, asked: Asked) -> None:
        """Start to release the plan as the next version, which the line is then taken to follow."""
        situation, version = self.shown, self.next_release
        alarm = situation.compliance(situation.arrangement).alarm
        if alarm and not asked.get("force"):
            raise InputError(f"{alarm} It was not released.")
        self._check_settling(f"Release version {version.number}", asked)

        def work(job: BackgroundJob) -> None:
            draft, folder = situation.settled(), self.work.out / version.folder
            after = Situation(draft, situation.loaded, Situation(draft, situation.loaded))
            answer = jobs.release(situation, folder, version.number, self.options, job).answer
            at = datetime.now().isoformat(" ", "minutes")
            release = Release(version.number, "", at, _summary(answer), alarm, _notes(situation))
            with self.lock:
                self.work.add_release(release, draft)
                self.situation = after
                self._announce(f"Version {version.number} is released.")

        self._start(BackgroundJob("Simulating"), work)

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

    def worked_out(self, digest: str, last_release: Situation | None = None) -> Situation:
        """Return the situation of a saved draft."""
        data = self.work.draft(digest)
        is_old = format_1.is_of_format_1(data)
        draft = format_1.migrated(data, self.loaded) if is_old else Draft.from_json(data)
        return Situation(draft, self.loaded(draft.inputs), last_release)

    def _open(self) -> None:
        """Show the step that the work was at or, if that is damaged, the latest good one."""
        index, last_release, troubles = self.work.index, None, []
        if not index.done:
            return
        try:
            last_release = self.worked_out(index.releases[-1].draft) if index.releases else None
        except UnreadableWork:
            raise
        except InputError as error:
            troubles.append(f"The plan cannot be compared with the last version: {error}.")
        numbers = [*range(index.done, 0, -1), *range(index.done + 1, len(index.steps) + 1)]
        done, self.situation, passed = self._first_that_opens(numbers, last_release)
        self.work.index = replace(index, done=done)  # the next change saves that
        if passed:
            troubles += [*passed, f"This is the plan after {index.steps[done - 1].label!r}."]
        if troubles:
            self._announce(" ".join(troubles), bad=True)

    def _first_that_opens(
        self, numbers: Sequence[int], last_release: Situation | None
    ) -> tuple[int, Situation, list[str]]:
        """Return the first of these steps that opens, its situation, and a word on the others."""
        steps, errors = self.work.index.steps, list[tuple[str, InputError]]()
        for number in numbers:
            try:
                situation = self.worked_out(steps[number - 1].draft, last_release)
            except UnreadableWork:
                raise
            except InputError as error:
                errors.append((repr(steps[number - 1].label), error))
                continue
            labels = some((label for label, _ in errors), 3)
            passed = [f"{labels} cannot be opened: {error}." for _, error in errors[:1]]
            return number, situation, passed
        raise errors[0][1]

    def _make(self, edit: Edit, asked: Asked) -> None:
        if self.situation:
            self._check(edit, asked)
        self._take(edit.label, edit.after)

    def _check(self, edit: Edit, asked: Asked) -> None:
        """Raise `Unconfirmed` if an edit does more than it names, and that is not confirmed."""
        effects = side_effects(self.shown, edit.after, set(Effect) - edit.meant)
        effects += [SideEffect(Effect.DOUBT, 0, doubt) for doubt in edit.doubts]
        if all(effect.kind == Effect.NEW for effect in effects):
            notify(
                *(f"{counted(effect.number, 'new unit')} joined the plan." for effect in effects)
            )
        elif (question := Unconfirmed(edit, effects)).token != asked.get("confirmed"):
            raise question

    def _check_settling(self, label: str, asked: Asked) -> None:
        if (shown := self.shown).probably_built:
            self._check(Edit(label, Situation(shown.settled(), shown.loaded)), asked)

    def _take(self, label: str, situation: Situation) -> None:
        if self.situation and situation.draft == self.situation.draft:
            return
        situation.compliance(situation.arrangement)  # no draft is saved that cannot be shown
        self.work.add_step(label, situation.draft)
        self.situation = situation

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self.lock, collecting() as notices:
            if self.job:
                raise InputError("the board is busy; stop the search, or wait until it has ended")
            yield
            if notices or self.news.bad:
                self._announce(" ".join(notices))

    def _announce(self, text: str, bad: bool = False) -> None:
        self.news = News(self.news.number + 1, text, bad)

    def _compile(self) -> None:
        if self.situation:
            options = jobs.solving(self.situation, self.options)
            self.compiler.start(
                self.situation.scenario, {k: options[k] for k in ("plan_for", "policy")}
            )

    def _start(self, job: BackgroundJob, work: Callable[[BackgroundJob], None]) -> None:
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


def _summary(answer: Answer) -> str:
    """Return what a version's row says of its result."""
    items = (item for item in answer.items if item.key in ("moved", "cross_check"))
    return " ".join([answer.headline, *(f"{item.label}: {item}." for item in items)]).strip()


def _notes(situation: Situation) -> list[str]:
    """Return what a version leaves out or sets aside."""
    backlog = [row.order for row in situation.replanning.backlog]
    on_backlog = f"The backlog has {counted(len(backlog), 'order')}: {some(backlog, 3)}."
    return situation.rule_notes + [on_backlog] * bool(backlog)


def _from_key(key: str) -> Inputs:
    return Inputs.from_json(json.loads(key))


def _titles(given: Inputs) -> list[str]:
    return [file.name for file in given.files if file.role == "day"]
