"""The folder for results. A file in it is whole or absent, and no input is overwritten."""

import errno
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from hashlib import file_digest
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from simline.errors import InputError
from simline.files.output.csv_out import write_csv
from simline.support.notices import warn
from simline.support.wording import some

if TYPE_CHECKING:
    from pandas import DataFrame

T = TypeVar("T")

PLOT_FORMATS = ("png", "svg", "pdf")

_PAUSES = (0.01, 0.04, 0.15, 0.3, 0.5, 1)  # seconds between the tries of a refused operation


def patiently(operation: Callable[..., T], *arguments: Any) -> T:
    """Return the result of a file operation, which is tried again for two seconds if refused.

    On Windows, virus scanners and indexers hold a new file for a moment.
    """
    for pause in _PAUSES:
        try:
            return operation(*arguments)
        except PermissionError:
            time.sleep(pause)
    return operation(*arguments)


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
        self._number = 1  # from 2, it is added to the name of every file
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with self._draft("") as probe:  # not tempfile, which retries for ever on Windows
                probe.touch()
        except FileExistsError:
            raise InputError(f"{self.path}: is a file, but a folder is needed") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot write there: {error.strerror}") from None

    def protect(self, inputs: Iterable[str | os.PathLike[str]]) -> None:
        """Add to the files that are never overwritten."""
        self._inputs += map(Path, inputs)

    def holds_users_own(self, command: str, name: str) -> bool:
        """Return whether a file is there that is an input, or is not as the command left it."""
        path, record = self.path / name, self.path / f".simline-{command}"
        with suppress(OSError):
            self._on_record = record.read_text(encoding="utf-8", errors="replace").splitlines()
        return path.exists() and (self._is_input(path) or not self._is_old(path))

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """Give a temporary path to write to. It becomes `name` if the block ends without an error.

        If that is an input, or cannot be replaced, the new file gets a number and a warning.
        """
        wanted = _numbered(self.path / name, self._number)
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
        """Write one run's files, while any other run of this command into the folder waits.

        Afterwards, even if the block fails, the files of the earlier run that were not replaced
        are deleted, if they are on record byte for byte. Any other file with one of these `names`
        earns a warning.
        """
        with self._locked_record(command) as record:
            self._on_record = record.read().splitlines()
            try:
                yield
            finally:
                if self.written:
                    self._clear_earlier_run(record, names)

    @contextmanager
    def beside_earlier_run(self, command: str, names: Sequence[str]) -> Iterator[None]:
        """Write one run's files and replace none: all get the first number that is free."""
        with self._locked_record(command):
            self._number = next(
                number
                for number in count(2)
                if not any(os.path.lexists(_numbered(self.path / name, number)) for name in names)
            )
            self._warn(
                f"The old plan is in {self.path}, so nothing there is replaced: "
                f"the new one is sequence-{self._number}.csv."
            )
            yield

    @contextmanager
    def _locked_record(self, command: str) -> Iterator[TextIO]:
        """Open the list of the files that the command wrote last. It is also the folder's lock."""
        path = self.path / f".simline-{command}"
        with ExitStack() as stack:
            try:
                record = stack.enter_context(path.open("a+", encoding="utf-8", errors="replace"))
            except OSError as error:
                raise InputError(f"{path}: cannot be written: {error.strerror}") from None
            record.seek(0)
            _lock(record)
            yield record

    def _clear_earlier_run(self, record: TextIO, names: Iterable[str]) -> None:
        stale = [p for p in self.path.glob("*") if p not in self.written and self._is_old(p)]
        for path in stale:
            if not self._is_input(path):
                with suppress(OSError):
                    path.unlink()
        with suppress(OSError):
            record.truncate(0)
            record.writelines(f"{entry}\n" for entry in map(_entry, stale + self.written) if entry)
            record.flush()
        others = {*stale, *(self.path / name for name in names)} - {*self.written}
        if left := sorted(p.name for p in others if p.is_file() and not self._is_input(p)):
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
                    return patiently(draft.replace, target)
                except OSError:
                    if not taken:
                        raise
            target = _numbered(wanted, next(numbers))

    def _is_old(self, path: Path) -> bool:
        """Return whether an earlier run wrote this file, and nobody has changed it."""
        is_listed = any(line.endswith(f"  {path.name}") for line in self._on_record)
        return is_listed and _entry(path) in self._on_record

    def _is_input(self, path: Path) -> bool:
        return path.exists() and any(p.exists() and path.samefile(p) for p in self._inputs)

    def _warn(self, notice: str) -> None:
        self.notices.append(notice)
        warn(notice)


def _numbered(path: Path, number: int) -> Path:
    return path if number == 1 else path.with_stem(f"{path.stem}-{number}")


def _lock(file: TextIO) -> None:
    """Wait for the sole use of a file. The system frees it on closing, also after a kill."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
    except OSError as error:  # a file system without locks is used without
        if error.errno == errno.EDEADLK:  # Windows gives up after ten seconds
            _lock(file)


def _entry(path: Path) -> str | None:
    """Return a file's line in the record, which is its digest and name, if it can be read."""
    with suppress(OSError), path.open("rb") as file:
        return f"{file_digest(file, 'sha256').hexdigest()}  {path.name}"
    return None
