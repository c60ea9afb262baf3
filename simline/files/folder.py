"""The folder for results. A file in it is whole or absent, and no input is overwritten."""

import os
import secrets
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from simline.errors import InputError
from simline.files.output.csv_out import write_csv

if TYPE_CHECKING:
    from pandas import DataFrame


class OutputFolder:
    """A folder that is known to be writable. `written` lists the files put there so far."""

    def __init__(
        self, path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()
    ) -> None:
        self.path = Path(path)
        self.written: list[Path] = []
        self._inputs = [Path(given) for given in inputs]
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()
        except FileExistsError:
            raise InputError(f"{self.path}: is a file, but a folder is needed") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot write there: {error.strerror}") from None

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """A temporary path to write to. It becomes `name` if the block ends without an error."""
        target = self._sparing_inputs(self.path / name)
        draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
        try:
            yield draft
            draft.replace(target)
        except OSError as error:
            raise InputError(f"{target}: cannot be written: {error.strerror or error}") from None
        finally:
            with suppress(OSError):
                draft.unlink()
        if target not in self.written:
            self.written.append(target)

    def table(self, name: str, frame: "DataFrame") -> None:
        """Write a DataFrame's columns as CSV, with no text that a spreadsheet would run."""
        with self.file(name) as draft:
            write_csv(draft, frame)

    def _sparing_inputs(self, wanted: Path) -> Path:
        target, numbers = wanted, count(2)
        while any(_same_file(target, given) for given in self._inputs):
            target = wanted.with_stem(f"{wanted.stem}-{next(numbers)}")
        return target


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
