"""From the command line's words to a scenario, a sequence and an output folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from simline.errors import InputError

if TYPE_CHECKING:
    from simline.files import OutputFolder
    from simline.files.source import Source, SourceArguments
    from simline.scenario import Scenario

DEFAULT_OUT = Path("simline-out")
LEVEL_STANDS_IN = "The table has no current sequence, so `level` stands in for it."
_EXAMPLE = (
    "This is structure 2 of Bautista, Cano and Pereira (2005).",
    "For your own line, fill in `simline template day.xlsx`, then `simline run day.xlsx`.",
)


def source(file: Path | None, **arguments: "Unpack[SourceArguments]") -> "Source":
    """The file's scenario or the bundled example, changed as the flags say."""
    from simline.data.example import bundled_example
    from simline.files.source import Source, read_source

    return read_source(
        file or Source(bundled_example(), "The bundled example", _EXAMPLE), **arguments
    )


def read(given: dict[str, Any], **instead: Any) -> "Source":
    names = ("cv", "distribution", "time_unit", "sheet", "exclude", "decimal", "encoding")
    line = instead or {
        "window": per_station(given["window"], "--window") if given["window"] else None,
        "cycle_time": given["cycle_time"] and to_number(given["cycle_time"], "--cycle-time"),
    }
    return source(given["file"], **{name: given[name] for name in names} | line)


def per_station(given: list[str], flag: str) -> list[float] | dict[str, float]:
    """`--window 195`, `--window 14,12`, or `--window S1=14 --window S2=12`."""
    if all("=" in item for item in given):
        pairs = (item.rpartition("=") for item in given)
        return {station.strip(): to_number(value, flag) for station, _, value in pairs}
    if len(given) > 1:
        raise InputError(f"{flag} takes one value for all stations, or STATION=VALUE for each")
    return [to_number(value, flag) for value in given[0].split(",")]


def to_number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        hint = "; give it in the table's time unit, such as 80 for 1:20" if ":" in text else ""
        raise InputError(f"{flag}: {text!r} is not a number{hint}") from None


def sequence(given: str | None, scenario: "Scenario") -> list[str] | None:
    """`--sequence A,B,A`, or the path of a sequence file."""
    from simline.files.source import read_sequence

    return read_sequence(given, scenario)


def is_file(given: str) -> bool:
    try:
        return Path(given).is_file()
    except (OSError, ValueError):  # a long list of names is no path
        return False


def output_folder(
    out: Path | None, as_json: bool, inputs: Iterable[Path | str | None] = ()
) -> "OutputFolder | None":
    """The folder for results, checked before any work. With --json there is none unless asked."""
    from simline.files import OutputFolder

    if out is None and as_json:
        return None
    paths = [Path(item) for item in inputs if isinstance(item, Path) or (item and is_file(item))]
    return OutputFolder(out or DEFAULT_OUT, inputs=paths)
