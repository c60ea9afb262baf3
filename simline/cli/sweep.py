"""`simline sweep`: what if the line were different."""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from simline import studies
from simline.cli import inputs, options, study, terminal
from simline.cli.flags import LINE, SOLVING, Parsed, flag_group, option
from simline.errors import InputError
from simline.scenario.settings import SETTINGS, Setting
from simline.studies.measures import axis_text
from simline.support.arguments import as_flag
from simline.support.limits import MAX_CASES

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files.source import Source

_MOST_ROWS = 60
_METHOD = "Find the sequences by this method. The default is auto."
_SEQUENCE = "Keep this sequence at every point."
_RESEQUENCE = "Run the method at each point (the default), or once for the table's own line."


def _axis(setting: Setting, words: list[str], flag: str) -> Any:
    """Return the values for the whole line, or {station: values}."""
    if setting.kind == "range":
        return study.names(words)
    if not setting.per_station:
        return _listed(words, flag)
    by_station: dict[str, list[float]] = {}
    for item in words:
        station, _, listed = item.rpartition("=")
        by_station.setdefault(station.strip(), []).extend(_listed([listed], flag))
    if "" in by_station and len(by_station) > 1:
        raise InputError(f"{flag} takes values for all stations or for named ones, not both")
    return by_station.get("", by_station)


def _listed(words: list[str], flag: str) -> list[float]:
    return [value for part in study.names(words) for value in _values(part, flag)]


def _shares(words: str) -> list[str]:
    """Return the shares in a list or a range, each with the per cent sign if the words have one."""
    sign = "%" if "%" in words else ""
    return [f"{value:g}{sign}" for value in _listed([words.replace("%", "")], "--share")]


def _flag(setting: Setting) -> Parsed:
    values = "N-M,N-M" if setting.kind == "range" else "[STATION=]" * setting.per_station + "VALUES"
    described = option(as_flag(setting.name), values, options.help_for("Vary", setting), LINE)
    return Parsed(described, partial(_axis, setting), list[str])


_POLICIES = option(
    "--policy", "A,B", "Vary the policy among abandon (the default), skip and stop.", LINE
)

Axes: Any = flag_group(
    "Axes",
    {name: [_flag(setting)] for name, setting in SETTINGS.items()}
    | {"policy": [Parsed(_POLICIES, lambda words, _: study.names(words), list[str])]},
)


def sweep(
    file: options.File,
    method: Annotated[str | None, option("--method", "NAME", _METHOD, SOLVING)] = None,
    resequence: Annotated[
        bool, option("--resequence/--no-resequence", "", _RESEQUENCE, SOLVING)
    ] = True,
    sequence: Annotated[
        str | None,
        option("--sequence", "current|A,B,A|FILE", _SEQUENCE, SOLVING),
    ] = None,
    *,
    axes: Axes,
    reading: options.Reading,
    studying: study.Studying,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """What if the line, its variation or its breakdowns were different?

    Every combination is a case. VALUES is a list such as 185,195,205, or FIRST:LAST:STEP.
    Shares are listed likewise, as in --share engine=EV:30%,40% or engine=EV:30%:50%:5%.
    """
    shares = {name: _shares(words) for name, words in reading.pop("share", {}).items()}
    if not axes and not shares and "plan_for" not in studying:
        raise InputError(
            "say what to vary, such as --window 185,195,205 or --buffer S4=0:8:2; "
            "simline sweep --help lists all that can be varied"
        )
    from simline.files.source import LEVEL_STANDS_IN, files_among, read_sequence

    scale_windows = reading.pop("scale_windows", False)
    source = _read(file, reading, axes)
    kept = (
        sequence if sequence == "current" else read_sequence(sequence, source.scenario, source.day)
    )
    folder = inputs.output_folder(out, as_json, [*source.files, *files_among(sequence)])
    how: Any = {"method": method, "resequence": resequence, "sequence": kept}
    how |= {"share": shares or None, "scale_windows": scale_windows}
    table = study.run_study(
        partial(studies.sweep, source.scenario, **axes, **how), studying, folder
    )

    columns = table.columns[: table.columns.get_loc("rank")].tolist()
    if folder is not None:
        study.write(folder, "sweep", plot_format, table, {"sweep.csv": study.for_csv(table)})
    if as_json:
        terminal.print_json({"axes": columns} | study.as_json(table, source, folder))
    else:
        is_current = "current" in (sequence, method)
        is_level = is_current and not source.scenario.has_own_sequence
        study.print_heading(source, table, [LEVEL_STANDS_IN] * is_level)
        _print_rows(table, columns)
        if is_current or sequence is not None:
            facts = {"Sequence": f"the {'current' if is_current else 'given'} one at every point"}
        else:
            when = "anew at each point" if resequence else "once, and then kept"
            facts = {"Sequence": f"by {method or 'auto'}, {when}"} | study.standard_plans(table)
        study.print_ending(table, folder, facts)


def _values(text: str, flag: str) -> list[float]:
    numbers = [inputs.to_number(part, flag) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{flag}: {text!r} is no range; write FIRST:LAST:STEP, such as 170:180:2")
    first, last, step = numbers
    if step <= 0 or last < first:
        raise InputError(f"{flag}: the range {text!r} must rise, by a step of more than 0")
    steps = (last - first) / step + 1e-9
    if steps >= MAX_CASES:
        raise InputError(f"{flag}: {text!r} has more values than the limit of {MAX_CASES:,} cases")
    return [round(first + index * step, 6) for index in range(int(steps) + 1)]


def _read(file: Path, reading: options.Reading, axes: Axes) -> "Source":
    """Read the day. If the table omits what the sweep sets, the largest value stands in."""
    try:
        return inputs.source(file, **reading)
    except InputError:
        swept: Any = {
            name: max(values)
            for name, values in axes.items()
            if name in SETTINGS and SETTINGS[name].required and isinstance(values, list)
        }
        if not swept:
            raise
    return inputs.source(file, **reading, **swept)


def _print_rows(table: "DataFrame", axes: list[str]) -> None:
    shown = table.head(_MOST_ROWS)
    point = {
        axis.replace("_", " ", 1): [axis_text(axis, value) for value in shown[axis]]
        for axis in axes
    }
    study.print_table(point, study.ranking_columns(shown) | study.other_totals(shown))
    if len(table) > len(shown):
        terminal.say(f"and {len(table) - len(shown):,} more cases")
