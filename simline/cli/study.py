"""What `compare` and `sweep` share: where a study runs, and how its table is handed over."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from simline.cli import terminal
from simline.cli.options import option
from simline.errors import InputError
from simline.support.wording import counted, some

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from simline.files import OutputFolder
    from simline.files.source import Source

INTERRUPTED = 130

Scheduler = Annotated[
    str | None, option("--scheduler", "ADDRESS", "Run the cases on this Dask cluster.")
]
Workers = Annotated[
    int | None, option("--workers", "N", "Cases at a time on this machine. Default: one per core.")
]
TimeLimit = Annotated[
    float | None, option("--time-limit", "SECONDS", "For each search. Default: 10.")
]
Replications = Annotated[
    int | None, option("--replications", "N", "Days per case, where times vary. Default: 1000.")
]


def conduct(
    study: Callable[..., "DataFrame"], given: dict[str, Any], folder: "OutputFolder | None"
) -> "DataFrame":
    """Run a study under a progress bar. Its cases are saved in the output folder."""
    from simline.studies.running.cluster import cluster_at

    if given["scheduler"] is not None and given["workers"] is not None:
        raise InputError("--workers is for this machine, so it cannot go with --scheduler")
    names = ("replications", "time_limit", "iterations", "seed", "workers")
    settings = {name: given[name] for name in names}
    save = None if folder is None else folder.path / "cases"
    try:
        with cluster_at(given["scheduler"]) as executor, terminal.progress("Studying") as bar:

            def show(done: int, total: int) -> None:
                bar(done, total)
                bar.note(f"{done:,} of {counted(total, 'step')}")

            table = study(**settings, executor=executor, save=save, progress=show)
    except KeyboardInterrupt:
        kept = f" What was finished is in {save}: the same command resumes." if save else ""
        terminal.complain(f"Interrupted.{kept}")
        raise typer.Exit(INTERRUPTED) from None
    if table["error"].notna().all():
        raise InputError(f"no case could be run: {table['error'].iloc[0]}")
    return table


def write(
    folder: "OutputFolder",
    name: str,
    table: "DataFrame",
    plot: Callable[..., object],
    size: tuple[float, float],
    format: str,
) -> None:
    """The table as CSV, without its sequences, and its plot."""
    from simline.plots import style

    flat = table.drop(columns="sequence")
    if "tied_with" in flat:
        flat["tied_with"] = flat["tied_with"].map("; ".join)
    folder.table(f"{name}.csv", flat)

    figure = style.new_figure(size)
    plot(table, ax=figure.subplots())
    with folder.file(f"{name}.{format}") as draft:
        style.save(figure, draft, format)


def as_json(table: "DataFrame", source: "Source", folder: "OutputFolder | None") -> Any:
    return {
        "cases": table.astype(object).where(table.notna(), None).to_dict("records"),
        "failed": int(table["error"].notna().sum()),
        "reused": table.attrs["reused"],
        "cross_check": {"agrees": True, "operations": table.attrs["operations_checked"]},
        "notices": list(source.notices),
        "files": [str(path) for path in folder.written] if folder else [],
    }


def print_heading(source: "Source", table: "DataFrame", notices: Iterable[str] = ()) -> None:
    from simline.studies.measures import variation_text

    terminal.say(f"{source.title}: {source.scenario}")
    for notice in (*source.notices, *notices):
        terminal.say(notice)
    terminal.say(f"\n{variation_text(table)}:\n")


def totals(table: "DataFrame") -> dict[str, list[str]]:
    """The columns of the summary that both studies have."""
    from simline.studies.measures import figure_text, score_name, scores

    score = scores(table)
    margin = table["high"] - score if "high" in table else score * 0
    ranked = zip(score, margin, table["error"].isna(), strict=True)
    columns = {
        score_name(table["policy"]).lower(): [
            figure_text(value, within) if ran else "failed" for value, within, ran in ranked
        ]
    }
    rate = ["units_per_hour"] if table["stop_time"].any() else []
    for total in ("lost_work", "overloads", "idle_time", *rate):
        if table[total].any():
            columns[total.replace("_", " ")] = _aligned(table[total])
    return columns


def _aligned(values: "Series") -> list[str]:
    """With one number of decimals for the whole column."""
    from simline.studies.measures import decimals_for

    decimals = 0 if (values.dropna() % 1 == 0).all() else decimals_for(values.max(), digits=4)
    return ["" if math.isnan(value) else f"{value:,.{decimals}f}" for value in values]


def print_table(names: dict[str, list[str]], figures: dict[str, list[str]]) -> None:
    """Names to the left, and figures, which are already spelled out, to the right."""
    for heading, texts in figures.items():
        width = max(map(len, [heading, *texts])) + 1
        names = names | {heading.rjust(width): [text.rjust(width) for text in texts]}
    terminal.print_table(names)


def print_ending(table: "DataFrame", folder: "OutputFolder | None", facts: dict[str, str]) -> None:
    checked = counted(table.attrs["operations_checked"], "operation")
    facts = facts | {"Cross-check": f"SimPy and the evaluator agree on all {checked} replayed"}
    if folder is not None:
        if reused := table.attrs["reused"]:
            facts["Resumed"] = f"{counted(reused, 'case')} from {folder.path / 'cases'}"
        facts["Files"] = f"{some(Path(path).name for path in folder.written)} in {folder.path}"
    terminal.say()
    terminal.print_facts(facts)
