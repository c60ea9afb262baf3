"""The board's saved work: its drafts, its releases and copies of its inputs, in the output folder.

    board/board.json        the format, the steps for undo and redo, and the releases
    board/drafts/DIGEST.gz  a draft as JSON, named for the SHA-256 of its contents
    board/inputs/DIGEST.gz  a file that the planner loaded, likewise

Only `board.json` is ever replaced, in one step and last, so a kill loses at most one change.
"""

import gzip
import json
import os
import re
import secrets
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from simline.board.draft import Draft
from simline.errors import InputError
from simline.files.folder import patiently

FORMAT = 2
MOST_STEPS = 200

_DIGEST = re.compile(r"[0-9a-f]{64}")


class UnreadableWork(InputError):
    """The system refuses to read a file of the saved work, which may well be intact."""


@dataclass(frozen=True)
class UndoStep:
    label: str  # what the planner did, such as "Pin A17"
    draft: str


@dataclass(frozen=True)
class Release:
    number: int
    draft: str
    at: str
    summary: str
    alarm: str  # the hard rules that it breaks, if any
    notes: Sequence[str] = ()  # on changed rules and the backlog

    @property
    def folder(self) -> str:
        return f"version-{self.number:03}"


@dataclass(frozen=True)
class Index:
    """The contents of `board.json`."""

    revision: int = 0  # rises with each change
    steps: tuple[UndoStep, ...] = ()
    done: int = 0  # how many steps are not undone
    releases: tuple[Release, ...] = ()
    command: str = ""  # a digest of the files and flags that the command line last gave


class SavedWork:
    """The work in one output folder. A change counts only once it is on the disk."""

    def __init__(self, out: Path) -> None:
        self.out, self._folder = out, out / "board"
        self.index = self._read_index()

    def draft(self, digest: str) -> dict[str, Any]:
        """Return a draft as it was saved, which may be in format 1."""
        data: dict[str, Any] = json.loads(self._stored("drafts", digest))
        return data

    def input(self, digest: str) -> bytes:
        return self._stored("inputs", digest)

    def keep_input(self, data: bytes) -> str:
        """Save a copy of a file, and return its digest."""
        return self._store("inputs", data)

    def keep_draft(self, draft: Draft) -> str:
        """Save a draft, and return its digest."""
        return self._store("drafts", json.dumps(draft.to_json()).encode())

    def add_step(self, label: str, draft: Draft) -> None:
        """Save a new draft in place of those that were undone."""
        step = UndoStep(label, self.keep_draft(draft))
        steps = (*self.index.steps[: self.index.done], step)[-MOST_STEPS:]
        self._replace_steps(steps, done=len(steps))

    def add_release(self, release: Release, draft: Draft) -> None:
        """Save a version. Its draft, which shows the same plan, replaces that of the step."""
        digest, steps, at = self.keep_draft(draft), list(self.index.steps), self.index.done - 1
        steps[at] = replace(steps[at], draft=digest)
        releases = (*self.index.releases, replace(release, draft=digest))
        self._replace_steps(tuple(steps), releases=releases)

    def update(self, **changes: Any) -> None:
        """Replace `board.json`, unless another board has done so since this one read it."""
        if self._read_index().revision != self.index.revision:
            raise InputError(
                f"another board has changed the work in {self.out}, so this change was not made. "
                "Stop one of the two and start the other again, or give each its own `out=`"
            )
        index = replace(self.index, revision=self.index.revision + 1, **changes)
        text = json.dumps({"format": FORMAT, **asdict(index)}, indent=1)
        _write(self._folder / "board.json", text.encode())
        self.index = index

    def _replace_steps(self, steps: tuple[UndoStep, ...], **changes: Any) -> None:
        earlier = self.index.steps
        self.update(steps=steps, **changes)
        in_use = {each.draft for each in steps} | {each.draft for each in self.index.releases}
        for unused in {step.draft for step in earlier} - in_use:
            with suppress(OSError, InputError):
                self._stored("drafts", unused)  # raises for a damaged one, which is kept
                self._path("drafts", unused).unlink()

    def _read_index(self) -> Index:
        path = self._folder / "board.json"
        if (text := _read(path)) is None:
            return Index()
        try:
            data = json.loads(text)
            if (format := data.pop("format")) in (1, FORMAT):
                data["steps"] = tuple(UndoStep(**step) for step in data["steps"])
                data["releases"] = tuple(Release(**release) for release in data["releases"])
                if not 0 <= data["done"] <= len(data["steps"]):
                    raise ValueError
                return Index(**data)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise _damaged(path) from None
        raise InputError(
            f"{path}: this work was saved in format {format}, and this simline knows only "
            f"formats 1 and {FORMAT}; upgrade simline, or choose another `out=`"
        )

    def _path(self, kind: str, digest: str) -> Path:
        if not _DIGEST.fullmatch(digest):
            raise InputError("the board has no such file; load it again")
        return self._folder / kind / f"{digest}.gz"

    def _store(self, kind: str, data: bytes) -> str:
        digest = sha256(data).hexdigest()
        _write(self._path(kind, digest), gzip.compress(data, compresslevel=1))
        return digest

    def _stored(self, kind: str, digest: str) -> bytes:
        packed = _read(path := self._path(kind, digest)) or b""
        with suppress(OSError, EOFError, zlib.error):
            if packed and sha256(data := gzip.decompress(packed)).hexdigest() == digest:
                return data
        raise _damaged(path)


def _read(path: Path) -> bytes | None:
    """Return a file's contents, or `None` if it is missing."""
    try:
        return patiently(path.read_bytes)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise UnreadableWork(
            f"{path}: cannot be read: {error.strerror or error}. Is another program using it?"
        ) from None


def _write(path: Path, data: bytes) -> None:
    """Write a file whole or not at all, and wait until the disk has it."""
    partial = path.with_name(f".{secrets.token_hex(6)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        patiently(partial.replace, path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        cause = error.strerror or error
        raise InputError(
            f"{path}: cannot be written, so the change was not made: {cause}"
        ) from None


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: this part of the saved work is damaged or missing, and was left as it is; "
        "restore it from a backup, or choose another `out=`"
    )
