"""Terminal output. Users' text is printed as it is: no markup, and no control characters."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from simline.support.arguments import as_flag, spelled
from simline.support.wording import number

if TYPE_CHECKING:
    from rich.console import Console

_MESSAGES = ("alarms", "notices", "error")  # keys of the JSON
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
# simline's own signs, for a stream that lacks them.
_STAND_INS = {"δ": "d", "−": "-", "÷": "/", "±": "+/-", "×": "x", "–": "-", "…": "...", "’": "'"}


def say(text: str = "") -> None:
    print(_plain(text, sys.stdout))


def complain(text: str) -> None:
    print(_plain(text, sys.stderr), file=sys.stderr)


def print_json(report: Mapping[str, Any]) -> None:
    print(json.dumps(_with_flags(report), allow_nan=False))


def _with_flags(data: Any, is_message: bool = False) -> Any:
    """Return plain data whose messages name flags."""
    if isinstance(data, Mapping):
        return {key: _with_flags(each, key in _MESSAGES) for key, each in data.items()}
    if isinstance(data, list):
        return [_with_flags(each, is_message) for each in data]
    return spelled(data, as_flag) if is_message and isinstance(data, str) else data


def print_facts(facts: Mapping[str, str]) -> None:
    """Print labels in one column and their values in the next."""
    from simline.answer.record import as_columns

    say(as_columns(facts))


def print_table(columns: Mapping[str, Iterable[Any]], decimals: int = 3) -> None:
    """Print a table with text aligned left and numbers right. No cell is cut short."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells = {heading: list(values) for heading, values in columns.items()}
    for heading, values in cells.items():
        is_text = all(isinstance(value, str) and not value.endswith("%") for value in values)
        table.add_column(_plain(heading, sys.stdout), justify="left" if is_text else "right")
    for row in zip(*cells.values(), strict=True):
        texts = (cell if isinstance(cell, str) else number(cell, decimals) for cell in row)
        table.add_row(*(_plain(text, sys.stdout) for text in texts))
    _console(width=1000).print(table)


@contextmanager
def progress(doing: str) -> Iterator[Callable[[str, float, float], None]]:
    """Show a progress bar on standard error, if that is a terminal, and announce compiling.

    The block gets a function of (doing, done, total) that moves the bar. A total of 0 is unknown.
    """
    from simline.support.compiling import announced

    with announced(lambda: _complain_once("Compiling for this machine; later runs skip this.")):
        if not sys.stderr.isatty():
            yield lambda *_: None
            return

        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        label = TextColumn("{task.description}", markup=False)
        columns = BarColumn(bar_width=24), TimeElapsedColumn(), label
        with Progress(*columns, console=_console(stderr=True), transient=True) as display:
            task = display.add_task(doing, total=None)
            yield lambda doing, done, total: display.update(
                task, description=doing, completed=done, total=total or None
            )


def warning_printer() -> Callable[..., None]:
    """Return a `warnings.showwarning` that prints each message once, as a plain line."""
    once = _once(complain)
    return lambda message, *_, **__: once(f"Warning: {message}")


def _once(print_line: Callable[[str], None]) -> Callable[[str], None]:
    printed: set[str] = set()

    def print_new(line: str) -> None:
        if line not in printed:
            printed.add(line)
            print_line(line)

    return print_new


_complain_once = _once(complain)


def _console(**options: Any) -> "Console":
    from rich.console import Console

    return Console(markup=False, emoji=False, highlight=False, **options)


def _plain(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    visible = _CONTROL.sub(lambda control: repr(control[0])[1:-1], spelled(text, as_flag))
    for sign, stand_in in _STAND_INS.items():
        if not sign.encode(encoding, "ignore"):
            visible = visible.replace(sign, stand_in)
    return visible.encode(encoding, "replace").decode(encoding)
