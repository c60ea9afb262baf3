"""`simline check`: what was understood of a file, and whether its line is balanced."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.cli import inputs, options, terminal
from simline.scenario.settings import SETTINGS, Setting
from simline.support.wording import counted

if TYPE_CHECKING:
    from simline.files.folder import OutputFolder
    from simline.files.source import Source
    from simline.planning.backlog import Deferred
    from simline.planning.conflicts import Conflict
    from simline.scenario import Scenario

_MOST_PRODUCTS = 8  # whose times are shown, each in a column


def check(
    file: options.File,
    *,
    reading: options.Reading,
    line: options.Line,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Show what is understood of a file, which hard rules clash, and the load chart."""
    source = inputs.source(file, **reading, **line)
    folder = inputs.output_folder(out, as_json, source.files)
    findings = _what_counting_shows(source.scenario)
    if not as_json:
        _print(source, findings)
    if folder is not None and _has_loads(source.scenario):
        said = _draw(source.scenario, folder, plot_format)
        if not as_json:
            terminal.say(f"\n{said}")
    if as_json:
        terminal.print_json(_as_json(source, findings))


def _has_loads(scenario: "Scenario") -> bool:
    return bool(scenario.stations) and not scenario.awaits_stations


def _draw(scenario: "Scenario", folder: "OutputFolder", format: str) -> str:
    """Write the plots, and return the sentences that say where they are."""
    from simline.plots import loads, observed, style, yamazumi

    plots: dict[str, Callable[..., object]] = {"The load chart": loads}
    if any(task.name for task in scenario.tasks):
        plots["The chart of the tasks"] = yamazumi
    if scenario.observed:
        plots["The plot of the readings"] = observed
    said = []
    for what, plot in plots.items():
        with folder.file(f"{plot.__name__}.{format}") as draft, style.drawing(draft, format) as ax:
            plot(scenario, ax=ax)
        said.append(f"{what} is {folder.written[-1]}.")
    return "\n".join(said)


class _Findings(NamedTuple):
    backlog: "tuple[Deferred, ...]"
    conflicts: "tuple[Conflict, ...]"
    late: tuple[str, ...] = ()  # a sentence for each rule that deferred orders will miss


def _what_counting_shows(scenario: "Scenario") -> _Findings:
    """Return the orders that no plan can launch, and the hard rules that clash for the others."""
    if not any(applied.rule.is_hard for applied in scenario.applied_rules):
        return _Findings((), ())
    from simline.planning.backlog import defer, kept_out_by_rules, late_in_backlog, will_be_late
    from simline.planning.conflicts import explain

    planned, backlog = defer(scenario, kept_out_by_rules(scenario))
    late = late_in_backlog(scenario, backlog).items()
    sentences = tuple(f"{rule.title}: {will_be_late(orders)}." for rule, orders in late)
    return _Findings(backlog, explain(planned), sentences)


def _print(source: "Source", findings: _Findings) -> None:
    scenario = source.scenario
    terminal.say("\n".join([f"{source.title}: {scenario}", *source.notices]))
    if scenario.awaits_stations:
        terminal.say("`simline balance` finds stations for the tasks.")
    if _has_loads(scenario):
        terminal.say()
        terminal.print_table(_stations(scenario), decimals=2)
    if rows := _observed(scenario):
        terminal.say()
        cells = {key: ["" if row[key] is None else row[key] for row in rows] for key in rows[0]}
        terminal.print_table(cells)
    if not scenario.is_order_list and len(scenario.products) <= 50:
        terminal.say()
        terminal.print_table({"product": scenario.products, "demand": scenario.demand.tolist()})
    if scenario.rules:
        terminal.say()
        rules = counted(len(scenario.rules), "rule")
        terminal.print_table(
            {
                rules: [rule.title for rule in scenario.rules],
                "priority": [str(rule.level) for rule in scenario.rules],
            }
        )
    if calendar := scenario.calendar:
        first, last = calendar.timetable(scenario.units).clock[[0, -1]].tolist()
        terminal.say(f"\nLaunches run from {first:%a %Y-%m-%d %H:%M} to {last:%a %Y-%m-%d %H:%M}.")
    if backlog := findings.backlog:
        terminal.say(
            f"\nA plan would leave {counted(len(backlog), 'order')} in the backlog. "
            f"The first is {backlog[0].order}, which {backlog[0].reason}."
        )
    for sentence in findings.late:
        terminal.say(sentence)
    for conflict in findings.conflicts:
        terminal.say(f"\n{conflict}")


def _stations(scenario: "Scenario") -> dict[str, Any]:
    built = scenario.times[scenario.demand > 0]
    times = {"shortest": built.min(axis=0), "longest": built.max(axis=0)}
    if len(scenario.products) <= _MOST_PRODUCTS:
        # With a space, so that a product called 'window' keeps its column.
        times = {
            f" {name}": row for name, row in zip(scenario.products, scenario.times, strict=True)
        }
    settings = {
        name: values
        for name, setting in SETTINGS.items()
        if setting.per_station and _is_set(values := getattr(scenario, name), setting)
    }
    return {
        "station": scenario.stations,
        **times,
        "mean load": scenario.mean_load,
        "of cycle": [f"{load / scenario.cycle_time:.1%}" for load in scenario.mean_load],
        **settings,
    }


def _observed(scenario: "Scenario") -> list[dict[str, Any]]:
    """Return a row for each station on the factors of its readings, if the line has any."""
    from simline.scenario.observed import Summary

    if scenario.observed is None:
        return []
    return [
        {"station": station, "count": len(factors)}
        | (Summary.of(factors)._asdict() if len(factors) else dict.fromkeys(Summary._fields))
        for station, factors in zip(scenario.stations, scenario.readings, strict=True)
    ]


def _is_set(values: Iterable[float], setting: Setting) -> bool:
    unset = (0, math.inf) if setting.default is None else (setting.default,)
    return any(value not in unset for value in values)


def _as_json(source: "Source", findings: _Findings) -> dict[str, Any]:
    scenario = source.scenario
    return {
        "products": list(scenario.products),
        "stations": list(scenario.stations),
        "times": scenario.times.tolist(),
        "demand": scenario.demand.tolist(),
        "cycle_time": scenario.cycle_time,
        "window": scenario.window.tolist(),
        "time_unit": scenario.time_unit,
        "observed": _observed(scenario),
        "mtbf": [mtbf if mtbf < math.inf else None for mtbf in scenario.mtbf.tolist()],
        "mttr": scenario.mttr.tolist(),
        "backlog": [row._asdict() for row in findings.backlog],
        "conflicts": [conflict.to_dict() for conflict in findings.conflicts],
        "notices": [*map(str, findings.conflicts), *findings.late, *source.notices],
    }
