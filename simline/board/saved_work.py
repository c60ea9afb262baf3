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
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from simline.board.draft import Draft
from simline.errors import InputError

FORMAT = 1
MOST_STEPS = 200

_DIGEST = re.compile(r"[0-9a-f]{64}")


@dataclass(frozen=True)
class Step:
    label: str  # what the planner did, such as "Pin A17"
    draft: str


@dataclass(frozen=True)
class Release:
    number: int
    draft: str
    at: str
    summary: str
    alarm: str  # the hard rules that it breaks, if any

    @property
    def folder(self) -> str:
        return f"version-{self.number:03}"


@dataclass(frozen=True)
class Index:
    """The contents of `board.json`."""

    revision: int = 0  # rises with each change
    steps: tuple[Step, ...] = ()
    done: int = 0  # how many steps are not undone
    releases: tuple[Release, ...] = ()
    command: str = ""  # a digest of the files and flags that the command line last gave


class SavedWork:
    """The work in one output folder. A change counts only once it is on the disk."""

    def __init__(self, out: Path) -> None:
        self.out, self._folder = out, out / "board"
        self.index = self._read_index()

    @property
    def current(self) -> Draft | None:
        done = self.index.done
        return self.draft(self.index.steps[done - 1].draft) if done else None

    def draft(self, digest: str) -> Draft:
        return Draft.from_json(json.loads(self._stored("drafts", digest)))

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
        digest, earlier = self.keep_draft(draft), self.index.steps
        steps = (*earlier[: self.index.done], Step(label, digest))[-MOST_STEPS:]
        self.update(steps=steps, done=len(steps))
        in_use = {each.draft for each in steps} | {each.draft for each in self.index.releases}
        for unused in {step.draft for step in earlier} - in_use:
            with suppress(OSError, InputError):
                self._path("drafts", unused).unlink()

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

    def _read_index(self) -> Index:
        path = self._folder / "board.json"
        try:
            data = json.loads(path.read_bytes())
            if (format := data.pop("format")) == FORMAT:
                data["steps"] = tuple(Step(**step) for step in data["steps"])
                data["releases"] = tuple(Release(**release) for release in data["releases"])
                if not 0 <= data["done"] <= len(data["steps"]):
                    raise ValueError
                return Index(**data)
        except FileNotFoundError:
            return Index()
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            raise _damaged(path) from None
        raise InputError(
            f"{path}: this work was saved in format {format}, and this simline knows only "
            f"format {FORMAT}; upgrade simline, or choose another `out=`"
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
        path = self._path(kind, digest)
        with suppress(OSError, EOFError, zlib.error):
            if sha256(data := gzip.decompress(path.read_bytes())).hexdigest() == digest:
                return data
        raise _damaged(path)


def _write(path: Path, data: bytes) -> None:
    """Write a file whole or not at all, and wait until the disk has it."""
    partial = path.with_name(f".{secrets.token_hex(6)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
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
