"""`simline compare`: methods and given sequences side by side."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from simline import studies
from simline.cli import inputs, options, study, terminal
from simline.cli.flags import SOLVING, option
from simline.errors import InputError
from simline.plan import Claim
from simline.scenario.policy import POLICIES, Policy
from simline.sequencing.methods import METHODS
from simline.studies.measures import figure_text, ranked_by
from simline.support.wording import some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files.source import Source
    from simline.scenario import Scenario


def compare(
    file: options.FileOrExample = None,
    method: Annotated[
        list[str] | None,
        option("--method", "A,B", f"Compare these methods: {', '.join(METHODS)}.", SOLVING),
    ] = None,
    sequence: Annotated[
        list[str] | None,
        option("--sequence", "A,B,A|FILE", "Add this sequence. Repeat it for others.", SOLVING),
    ] = None,
    policy: options.Policy = "abandon",
    *,
    reading: options.Reading,
    line: options.Line,
    studying: study.Studying,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Compare methods and given sequences with the current sequence.

    With neither --method nor --sequence, the methods are level, ud1-ex and auto.
    """
    from simline.files.source import LEVEL_STANDS_IN, files_among

    source = inputs.source(file, seed=studying.get("seed", 0), **reading, **line)
    candidates = _candidates(method or [], sequence or [], source)
    folder = inputs.output_folder(out, as_json, [*source.files, *files_among(*sequence or [])])
    run = partial(studies.compare, source.scenario, candidates, policy)
    table = study.run_study(run, studying, folder)

    ranking = table.sort_values("rank", kind="stable")
    if folder is not None:
        best = _launch_list(ranking["sequence"].iloc[0], source.scenario)
        tables = {"compare.csv": study.for_csv(table), "best-sequence.csv": best}
        study.write(folder, "compare", plot_format, table, tables)
    if as_json:
        report = {"policy": policy, "ranked_by": ranked_by(policy)}
        report |= {"best": ranking["candidate"].iloc[0], "seconds": table.attrs["seconds"]}
        terminal.print_json(report | study.as_json(table, source, folder))
    else:
        stand_in = [] if source.scenario.has_own_sequence else [LEVEL_STANDS_IN]
        study.print_heading(source, table, stand_in)
        study.print_table({"candidate": ranking["candidate"].tolist()}, _figures(ranking))
        objective = study.standard_plans(table) if table.attrs["seconds"] else {}
        study.print_ending(table, folder, _verdict(ranking, policy, source.scenario) | objective)


def _candidates(methods: list[str], sequences: list[str], source: "Source") -> Any:
    from simline.files.source import read_sequence
    from simline.studies.candidates import CURRENT, distinctly_named

    if not methods and not sequences:
        return None
    names = [CURRENT, *study.names(methods)]
    for name in names:
        if name not in (*METHODS, CURRENT):
            raise InputError(unknown("method", name, METHODS))
    pairs: list[Any] = [(name, name) for name in dict.fromkeys(names)]
    pairs += [
        (_label(each), read_sequence(each, source.scenario, source.day)) for each in sequences
    ]
    return distinctly_named(pairs)


def _label(sequence: str) -> str:
    if os.path.isfile(sequence):  # noqa: PTH113 - `Path` raises for a long list of names
        return Path(sequence).name
    return sequence if len(sequence) <= 24 else "sequence"


def _launch_list(sequence: list[str], scenario: "Scenario") -> "DataFrame":
    import pandas as pd

    heading = "order" if scenario.is_order_list else "product"
    return pd.DataFrame({"position": range(1, len(sequence) + 1), heading: sequence})


def _figures(ranking: "DataFrame") -> dict[str, list[str]]:
    columns, difference = study.ranking_columns(ranking), ranking["difference"]
    if len(columns) == 1 and ranking.attrs["simulated"]:  # else a lesser loss may be the worse
        margin = ranking.get("difference_high", difference) - difference
        columns["worse by"] = ["", *map(figure_text, difference.iloc[1:], margin.iloc[1:])]
    seconds = ranking.attrs["seconds"]
    spent = [f"{seconds[name]:.2f}" if name in seconds else "" for name in ranking["candidate"]]
    return columns | study.other_totals(ranking) | {"seconds": spent}


def _claim(ranking: "DataFrame", policy: Policy, is_disturbed: bool) -> Claim | None:
    """Return what is proven about the very figures of the best, if there is a bound for them."""
    columns = ("lower_bound", "optimal") if policy.abandons else ("line_bound", "line_optimal")
    if "low" in ranking or is_disturbed or columns[0] not in ranking:
        return None
    best = ranking[ranking["rank"].fillna(0) == 1]
    bound, is_proven = ranking[columns[0]].max(), bool(best[columns[1]].any())
    if not (is_proven or bound >= 0):
        return None
    value = ranking[policy.measure].iloc[0]
    has_rules, has_pool = "violations" in ranking, "unfinished_cost" in ranking
    is_proven |= bound >= value and not (has_rules or has_pool)
    is_sought = ranking.attrs["simulated"]
    return Claim(policy.objective, value, bound, is_proven, has_rules, has_pool, is_sought)


def _verdict(ranking: "DataFrame", policy: str, scenario: "Scenario") -> dict[str, str]:
    under = f", under {policy}" if ranking.attrs["simulated"] else ""
    facts = {"Best": some(ranking["candidate"][ranking["rank"].fillna(0) == 1]) + under}
    if "violations_hard" in ranking:
        broken = [
            r["name"]
            for r in ranking["rules"].iloc[0]
            if r["priority"] == "hard" and r["violations"]
        ]
        kept = f"even the best breaks {some(broken)}" if broken else "the best keeps all"
        facts["Hard rules"] = kept + ", after the drop-outs" * bool(scenario.dropout)
    if claim := _claim(ranking, POLICIES[policy], bool(scenario.disturbances)):
        facts["Proof"] = claim.words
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
