"""From the command line's words to a scenario, a sequence and an output folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import InputError

if TYPE_CHECKING:
    from simline.files import OutputFolder
    from simline.scenario import Scenario

DEFAULT_OUT = Path("simline-out")
LEVEL_STANDS_IN = "The table has no current sequence, so `level` stands in for it."


class Source(NamedTuple):
    """A scenario, where it came from, and what the user should know about how it was read."""

    scenario: "Scenario"
    title: str
    notices: tuple[str, ...]


def read(file: Path | None, *, changes: dict[str, Any] | None = None, **reading: Any) -> Source:
    """The file's scenario or the bundled example. Options that are `None` were not given."""
    from simline.data.example import bundled_example
    from simline.files import read_scenario

    reading, changes = _given(reading), _given(changes or {})
    if file is None:
        changes |= {name: reading[name] for name in reading.keys() & {"window", "cycle_time"}}
        source = Source(
            bundled_example(),
            "The bundled example",
            (
                "This is structure 2 of Bautista, Cano and Pereira (2005). For your own line, "
                "fill in the table from `simline template day.xlsx`, then `simline run day.xlsx`.",
            ),
        )
    else:
        understood = read_scenario(file, **reading)
        source = Source(understood.scenario, file.name or str(file), tuple(understood.notices))
    return source._replace(scenario=source.scenario.replace(**changes)) if changes else source


def read_given(given: dict[str, Any]) -> Source:
    """The same, from a command's arguments by name."""
    return read(
        given["file"],
        changes={name: given[name] for name in ("cv", "distribution", "time_unit")},
        window=window(given["window"]),
        exclude=given["exclude"] or None,
        **{name: given[name] for name in ("cycle_time", "sheet", "decimal", "encoding")},
    )


def window(given: list[str] | None) -> Any:
    """`--window 195`, `--window 14,12`, or `--window S1=14 --window S2=12`."""
    if not given:
        return None
    if all("=" in item for item in given):
        pairs = (item.rpartition("=") for item in given)
        return {station.strip(): to_number(time, "--window") for station, _, time in pairs}
    if len(given) > 1:
        raise InputError("--window takes one time for all stations, or STATION=TIME for each")
    return [to_number(time, "--window") for time in given[0].split(",")]


def to_number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{flag}: {text!r} is not a number") from None


def sequence(given: str | None, scenario: "Scenario") -> list[str] | None:
    """`--sequence A,B,A`, or the path of a sequence file."""
    from simline.files import load_sequence
    from simline.sequence import rows_of

    if given is None:
        return None
    if is_file(given):
        return load_sequence(Path(given), scenario)
    try:
        return scenario.names_of(rows_of(scenario, given))
    except InputError:
        if "," not in given and Path(given).suffix and given not in scenario.products:
            raise InputError(f"{given}: there is no such sequence file") from None
        raise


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


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
