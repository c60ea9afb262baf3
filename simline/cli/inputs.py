"""From the command line's words to a scenario, a sequence and an output folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import InputError
from simline.support.time_units import seconds_in

if TYPE_CHECKING:
    from simline.files import OutputFolder
    from simline.scenario import Scenario

DEFAULT_OUT = Path("simline-out")
LEVEL_STANDS_IN = "The table has no current sequence, so `level` stands in for it."
_EXAMPLE = (
    "This is structure 2 of Bautista, Cano and Pereira (2005).",
    "For your own line, fill in `simline template day.xlsx`, then `simline run day.xlsx`.",
)


class Source(NamedTuple):
    """A scenario, where it came from, and what the user should know about how it was read."""

    scenario: "Scenario"
    title: str
    notices: tuple[str, ...]


def read(given: dict[str, Any], **instead: Any) -> Source:
    """The file's scenario or the bundled example, changed as a command's arguments say.

    `given` holds the arguments by name, with `None` for those left out. A sweep, whose
    `window`, `cycle_time` and `cv` are lists of values, says what to take `instead`.
    """
    from simline.data.example import bundled_example
    from simline.files import read_scenario

    given = given | (instead or _line(given["window"], given["cycle_time"]))
    line = _those_given(given, "window", "cycle_time")
    changes = _those_given(given, "cv", "distribution", "time_unit")
    if (file := given["file"]) is None:
        return Source(bundled_example().replace(**line, **changes), "The bundled example", _EXAMPLE)

    reading = _those_given(given, "sheet", "exclude", "decimal", "encoding")
    scenario, notices = read_scenario(file, **line, **reading)
    _refuse_other_unit(given["time_unit"], scenario, file)
    scenario = scenario.replace(**changes) if changes else scenario
    return Source(scenario, file.name or str(file), tuple(notices))


def _refuse_other_unit(unit: str | None, scenario: "Scenario", file: Path) -> None:
    own = seconds_in(scenario.time_unit)
    if unit is not None and own is not None and seconds_in(unit) not in (None, own):
        raise InputError(
            f"{file}: its times are in {scenario.time_unit}, and --time-unit {unit} "
            "would rename them without converting them"
        )


def _line(windows: list[str] | None, cycle_time: str | None) -> dict[str, Any]:
    cycle = None if cycle_time is None else to_number(cycle_time, "--cycle-time")
    return {"window": _window(windows), "cycle_time": cycle}


def _window(given: list[str] | None) -> Any:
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
        hint = "; give it in the table's time unit, such as 80 for 1:20" if ":" in text else ""
        raise InputError(f"{flag}: {text!r} is not a number{hint}") from None


def sequence(given: str | None, scenario: "Scenario") -> list[str] | None:
    """`--sequence A,B,A`, or the path of a sequence file."""
    from simline.files import load_sequence
    from simline.scenario.sequence import rows_of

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


def _those_given(given: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: given[name] for name in names if given[name] is not None}
