"""`simline compare`: methods and given sequences side by side."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from simline.cli import inputs, options, study, terminal
from simline.cli.options import option
from simline.errors import InputError
from simline.sequencing.methods import METHODS
from simline.support.wording import number, some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files import OutputFolder
    from simline.scenario import Scenario


def compare(
    file: options.FileOrExample = None,
    method: Annotated[
        list[str] | None,
        option("--method", "A,B", f"Repeatable: {', '.join(METHODS)}."),
    ] = None,
    sequence: Annotated[
        list[str] | None, option("--sequence", "A,B,A|FILE", "A given sequence. Repeatable.")
    ] = None,
    policy: options.Policy = "abandon",
    cv: options.Cv = None,
    distribution: options.Distribution = None,
    replications: study.Replications = None,
    time_limit: study.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: study.Workers = None,
    scheduler: study.Scheduler = None,
    window: options.Window = None,
    cycle_time: options.CycleTime = None,
    time_unit: options.TimeUnit = None,
    sheet: options.Sheet = None,
    exclude: options.Exclude = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Compare methods and given sequences with the current sequence.

    With neither --method nor --sequence, the methods are level, ud1-ex and auto.
    """
    given = dict(locals())
    from simline import studies
    from simline.studies.measures import ranked_by

    source = inputs.read(given)
    candidates = _candidates(method or [], sequence or [], source.scenario)
    folder = inputs.output_folder(out, as_json, [file, *(sequence or [])])
    run = partial(studies.compare, source.scenario, candidates, policy)
    table = study.conduct(run, given, folder)

    ranking = table.sort_values("rank", kind="stable")
    if folder is not None:
        from simline.plots.comparison import comparison, size_for

        study.write(folder, "compare", table, comparison, size_for(table), plot_format)
        _write_sequence(folder, ranking["sequence"].iloc[0], source.scenario)
    if as_json:
        report = {"policy": policy, "ranked_by": ranked_by(policy)}
        report |= {"best": ranking["candidate"].iloc[0], "seconds": table.attrs["seconds"]}
        terminal.print_json(report | study.as_json(table, source, folder))
    else:
        stand_in = [] if source.scenario.is_order_list else [inputs.LEVEL_STANDS_IN]
        study.print_heading(source, table, stand_in)
        study.print_table({"candidate": ranking["candidate"].tolist()}, _figures(ranking))
        study.print_ending(table, folder, _verdict(ranking, policy))


def _candidates(methods: list[str], sequences: list[str], scenario: "Scenario") -> Any:
    from simline.studies.candidates import CURRENT, distinctly_named

    if not methods and not sequences:
        return None
    names = [CURRENT, *(name.strip() for listed in methods for name in listed.split(","))]
    for name in names:
        if name not in (*METHODS, CURRENT):
            raise InputError(unknown("method", name, METHODS))
    pairs: list[Any] = [(name, name) for name in dict.fromkeys(names)]
    return distinctly_named(pairs + [(_label(s), inputs.sequence(s, scenario)) for s in sequences])


def _label(sequence: str) -> str:
    if inputs.is_file(sequence):
        return Path(sequence).name
    return sequence if len(sequence) <= 24 else "sequence"


def _write_sequence(folder: "OutputFolder", sequence: list[str], scenario: "Scenario") -> None:
    import pandas as pd

    heading = "order" if scenario.is_order_list else "product"
    launch_list = pd.DataFrame({"position": range(1, len(sequence) + 1), heading: sequence})
    folder.table("best-sequence.csv", launch_list)


def _figures(ranking: "DataFrame") -> dict[str, list[str]]:
    from simline.studies.measures import figure_text

    names, difference = ranking["candidate"].tolist(), ranking["difference"]
    margin = ranking.get("difference_high", difference) - difference
    (heading, score), *others = study.totals(ranking).items()
    seconds = ranking.attrs["seconds"]
    return {
        heading: score,
        "worse by": ["", *map(figure_text, difference.iloc[1:], margin.iloc[1:])],
        **dict(others),
        "seconds": [f"{seconds[name]:.2f}" if name in seconds else "" for name in names],
    }


def _verdict(ranking: "DataFrame", policy: str) -> dict[str, str]:
    best = ranking.iloc[0]
    facts = {"Best": f"{some(ranking['candidate'][ranking['difference'] == 0])}, under {policy}"}
    if (
        policy == "abandon"
        and "low" not in ranking
        and (bound := ranking["lower_bound"].max()) >= 0
    ):
        proven = bound >= best["cost"]
        facts["Bound"] = "proven optimal" if proven else f"no order costs less than {number(bound)}"
    if "tied_with" in ranking:
        place = {name: index for index, name in enumerate(ranking["candidate"])}
        pairs = [
            f"{name} from {other}"
            for name, ties in zip(place, ranking["tied_with"], strict=True)
            for other in ties
            if place[other] > place[name]
        ]
        clear = "every difference is larger than its 95% margin"
        facts["Ties"] = f"these days cannot tell {some(pairs)}" if pairs else f"none: {clear}"
    return facts
