"""`simline sweep`: what if the windows, the cycle time or the variation were different."""

import math
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from simline.cli import inputs, options, study, terminal
from simline.cli.options import option
from simline.errors import InputError
from simline.support.limits import MAX_CASES
from simline.support.wording import number

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files.source import Source

_MOST_ROWS = 60


def _per_station(flag: str, what: str) -> Any:
    return option(flag, "[STATION=]VALUES", f"{what}, at all stations or at one. Repeatable.")


def sweep(
    file: options.File,
    cycle_time: Annotated[
        list[str] | None, option("--cycle-time", "VALUES", "Cycle times.")
    ] = None,
    window: Annotated[list[str] | None, _per_station("--window", "Windows")] = None,
    walk: Annotated[list[str] | None, _per_station("--walk", "Walk times")] = None,
    cv: Annotated[list[str] | None, _per_station("--cv", "How much times vary")] = None,
    policy: Annotated[
        list[str] | None, option("--policy", "A,B", "Of abandon (default), skip and stop.")
    ] = None,
    method: Annotated[
        str | None, option("--method", "NAME", "Finds the sequences. Default: auto.")
    ] = None,
    resequence: Annotated[
        bool, typer.Option(help="Run the method at each point, or once for the table's own line.")
    ] = True,
    sequence: Annotated[
        str | None, option("--sequence", "current|A,B,A|FILE", "Keep this one at every point.")
    ] = None,
    distribution: options.Distribution = None,
    replications: study.Replications = None,
    time_limit: study.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: study.Workers = None,
    scheduler: study.Scheduler = None,
    time_unit: options.TimeUnit = None,
    sheet: options.Sheet = None,
    exclude: options.Exclude = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """What if the windows, the cycle time or the variation were different?

    Every combination is a case. VALUES is a list such as 185,195,205, or FIRST:LAST:STEP.
    """
    given = dict(locals())
    axes = {name: _axis(name, given[name]) for name in ("cycle_time", "window", "walk", "cv")}
    axes["policy"] = policy and [name.strip() for listed in policy for name in listed.split(",")]
    if not any(axes.values()):
        raise InputError(
            "say what to vary: --cycle-time, --window, --walk, --cv or --policy, "
            "such as --window 185,195,205"
        )
    from simline import studies

    source = _read(given, axes)
    kept = sequence if sequence == "current" else inputs.sequence(sequence, source.scenario)
    folder = inputs.output_folder(out, as_json, [file, sequence])
    how: Any = {"method": method, "resequence": resequence, "sequence": kept}
    table = study.conduct(partial(studies.sweep, source.scenario, **axes, **how), given, folder)

    columns = table.columns[: table.columns.get_loc("rank")].tolist()
    if folder is not None:
        from simline.plots.sweep import size_for
        from simline.plots.sweep import sweep as plot

        study.write(folder, "sweep", table, plot, size_for(table), plot_format)
    if as_json:
        terminal.print_json({"axes": columns} | study.as_json(table, source, folder))
    else:
        study.print_heading(source, table)
        _print_rows(table, columns)
        study.print_ending(
            table, folder, {"Sequence": _how_sequenced(method, resequence, sequence)}
        )


def _axis(field: str, given: list[str] | None) -> Any:
    """Values for all stations, or {station: values}."""
    flag = f"--{field.replace('_', '-')}"
    by_station: dict[str, list[float]] = {}
    for item in given or ():
        station, _, listed = ("", "", item) if field == "cycle_time" else item.rpartition("=")
        for part in listed.split(","):
            by_station.setdefault(station.strip(), []).extend(_values(part, flag))
    if "" in by_station and len(by_station) > 1:
        raise InputError(f"{flag} takes values for all stations or for named ones, not both")
    return by_station.get("", by_station) or None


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


def _read(given: dict[str, Any], axes: dict[str, Any]) -> "Source":
    """A table need not state what the sweep sets: the largest value then stands in."""
    unswept = dict.fromkeys(("window", "cycle_time", "cv"))
    try:
        return inputs.read(given, **unswept)
    except InputError:
        swept = [name for name in ("window", "cycle_time") if isinstance(axes[name], list)]
        if not swept:
            raise
    return inputs.read(given, **unswept | {name: max(axes[name]) for name in swept})


def _print_rows(table: "DataFrame", axes: list[str]) -> None:
    shown = table.head(_MOST_ROWS)
    point = {
        axis.replace("_", " ", 1): [v if isinstance(v, str) else number(v) for v in shown[axis]]
        for axis in axes
    }
    study.print_table(point, study.totals(shown))
    if len(table) > len(shown):
        terminal.say(f"and {len(table) - len(shown):,} more cases")


def _how_sequenced(method: str | None, resequence: bool, sequence: str | None) -> str:
    if sequence is not None or method == "current":
        return f"the {'current' if 'current' in (sequence, method) else 'given'} one at every point"
    return f"by {method or 'auto'}, {'anew at each point' if resequence else 'once, and then kept'}"
