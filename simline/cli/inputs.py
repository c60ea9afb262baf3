"""From the command line's words to a scenario and an output folder."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simline.errors import InputError

if TYPE_CHECKING:
    from simline.files import OutputFolder
    from simline.files.source import Source

DEFAULT_OUT = Path("simline-out")
# A selection may hold a time, and a sweep's shares may be a range. Both have colons.
_SHARE = re.compile(r"(.+?):\s*((?:[\d.]+ ?%[:,] ?|0?\.\d+[:,] ?|[\d.]+, ?)*-?[\d.]+ ?%?)")
_EXAMPLE = (
    "This is structure 2 of Bautista, Cano and Pereira (2005).",
    "For your own line, fill in `simline template day.xlsx`, then `simline run day.xlsx`.",
)


def source(file: Path | None, **arguments: Any) -> "Source":
    """Return the file's scenario or the bundled example, changed as the flags say."""
    from simline.data.example import bundled_example
    from simline.files.source import Source, read_source

    return read_source(
        file or Source(bundled_example(), "The bundled example", _EXAMPLE), **arguments
    )


def pairs(given: list[str], flag: str) -> dict[str, str]:
    """Return the values of a repeatable `--flag NAME=VALUE` by their names."""
    found: dict[str, str] = {}
    for item in given:
        name, sign, value = map(str.strip, item.rpartition("="))
        if not sign:
            raise InputError(f"{flag} takes NAME=VALUE, not {item!r}")
        if found.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {name!r} two values: {found[name]} and {value}")
    return found


def shares(given: list[str], flag: str) -> dict[str, str]:
    """Return what follows each selection in a repeatable `--share SELECTION:40%`."""
    found: dict[str, str] = {}
    for item in given:
        if not (parts := _SHARE.fullmatch(item.strip())):
            raise InputError(f"{flag} takes SELECTION:SHARE, such as engine=EV:40%, not {item!r}")
        if found.setdefault(parts[1].strip(), parts[2]) != parts[2]:
            raise InputError(f"{flag} gives {parts[1]!r} two shares")
    return found


def column_or_count(words: str, _: str) -> str | int:
    return int(words) if words.strip().lstrip("-").isdecimal() else words


def to_range(words: str, flag: str) -> tuple[int, int]:
    """Return the ends of `10-40`."""
    if not (ends := re.fullmatch(r"\s*(\d{1,9})\s*[-–:,]\s*(\d{1,9})\s*", words)):
        raise InputError(f"{flag} takes FIRST-LAST, such as 10-40, not {words!r}")
    return int(ends[1]), int(ends[2])


def per_station(given: list[str], flag: str) -> list[float] | dict[str, float]:
    """Return the value of `--window 195`, `--window 14,12`, or `--window S1=14 --window S2=12`."""
    if all("=" in item for item in given):
        named = (item.rpartition("=") for item in given)  # of two for one station, the last holds
        return {station.strip(): to_number(value, flag) for station, _, value in named}
    if len(given) > 1:
        raise InputError(f"{flag} takes one value for all stations, or STATION=VALUE for each")
    return [to_number(value, flag) for value in given[0].split(",")]


def to_number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        hint = "; give it in the table's time unit, such as 80 for 1:20" if ":" in text else ""
        raise InputError(f"{flag}: {text!r} is not a number{hint}") from None


def output_folder(
    out: Path | None, as_json: bool, inputs: Iterable[Path] = ()
) -> "OutputFolder | None":
    """Return the folder for results, checked before any work. --json has none without --out."""
    from simline.files import OutputFolder

    return None if out is None and as_json else OutputFolder(out or DEFAULT_OUT, inputs)
