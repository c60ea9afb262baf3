"""The folder for results. A file in it is whole or absent, and no input is overwritten."""

import os
import secrets
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from hashlib import file_digest
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from simline.errors import InputError, SimlineWarning
from simline.files.output.csv_out import write_csv
from simline.support.wording import some

if TYPE_CHECKING:
    from pandas import DataFrame


class OutputFolder:
    """A folder that is known to be writable. `written` lists the files put there so far."""

    def __init__(
        self, path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()
    ) -> None:
        self.path = Path(path)
        self.written: list[Path] = []
        self.notices: list[str] = []
        self._inputs = [Path(given) for given in inputs]
        self._on_record: list[str] = []  # the digest and name of each file of an earlier run
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with self._draft("") as probe:  # not tempfile, which retries for ever on Windows
                probe.touch()
        except FileExistsError:
            raise InputError(f"{self.path}: is a file, but a folder is needed") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot write there: {error.strerror}") from None

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """A temporary path to write to. It becomes `name` if the block ends without an error.

        If that is an input, or cannot be replaced, the new file gets a number and a warning.
        """
        wanted = self.path / name
        try:
            with self._draft(wanted.suffix) as draft:
                yield draft
                target = self._put(draft, wanted)
        except OSError as error:
            raise InputError(f"{wanted}: cannot be written: {error.strerror or error}") from None
        if target not in self.written:
            self.written.append(target)
        if target != wanted:
            why = "is an input" if self._is_input(wanted) else "cannot be replaced (is it open?)"
            self._warn(f"{wanted} {why}, so this run's is {target.name}.")

    def table(self, name: str, frame: "DataFrame") -> None:
        """Write a DataFrame's columns as CSV, with no text that a spreadsheet would run."""
        with self.file(name) as draft:
            write_csv(draft, frame)

    @contextmanager
    def replacing_earlier_run(self, command: str, names: Iterable[str]) -> Iterator[None]:
        """Afterwards, even if the block fails, no file with one of these names passes for new.

        Only a file that this command has on record, byte for byte, is deleted. Any other earns a
        warning.
        """
        record = self.path / f".simline-{command}"
        with suppress(OSError, ValueError):
            self._on_record = record.read_text("utf-8").splitlines()
        try:
            yield
        finally:
            if self.written:
                stale = [
                    p for p in self.path.glob("*") if p not in self.written and self._is_old(p)
                ]
                for path in stale:
                    if not self._is_input(path):
                        with suppress(OSError):
                            path.unlink()
                with suppress(OSError), self._draft("") as draft:
                    entries = filter(None, map(_entry, stale + self.written))
                    draft.write_text("".join(f"{entry}\n" for entry in entries), "utf-8")
                    draft.replace(record)
                others = {*stale, *(self.path / name for name in names)} - {*self.written}
                left = sorted(p.name for p in others if p.is_file() and not self._is_input(p))
                if left:
                    self._warn(f"Not from this run, but left in {self.path}: {some(left, 20)}.")

    @contextmanager
    def _draft(self, suffix: str) -> Iterator[Path]:
        draft = self.path / f".{secrets.token_hex(6)}{suffix}"
        try:
            yield draft
        finally:
            with suppress(OSError):
                draft.unlink()

    def _put(self, draft: Path, wanted: Path) -> Path:
        target, numbers = wanted, count(2)
        while True:
            taken = os.path.lexists(target)
            may_go = target == wanted or target in self.written or self._is_old(target)
            if not taken or (may_go and not self._is_input(target)):
                try:
                    return draft.replace(target)
                except OSError:
                    if not taken:
                        raise
            target = wanted.with_stem(f"{wanted.stem}-{next(numbers)}")

    def _is_old(self, path: Path) -> bool:
        """Whether an earlier run wrote it, and nobody has changed it."""
        is_listed = any(line.endswith(f"  {path.name}") for line in self._on_record)
        return is_listed and _entry(path) in self._on_record

    def _is_input(self, path: Path) -> bool:
        return path.exists() and any(p.exists() and path.samefile(p) for p in self._inputs)

    def _warn(self, notice: str) -> None:
        self.notices.append(notice)
        warnings.warn(notice, SimlineWarning, stacklevel=4)


def _entry(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return f"{file_digest(file, 'sha256').hexdigest()}  {path.name}"
    return None
