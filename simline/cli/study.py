"""What the commands that run a study share: where it runs, and how its table is handed over."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

import typer

from simline.cli import options, terminal
from simline.cli.flags import SOLVING, STUDYING, VARYING, Parsed, option
from simline.errors import InputError
from simline.scenario.policy import POLICIES
from simline.studies import measures
from simline.support.arguments import as_flag, spelled
from simline.support.frames import plain_records
from simline.support.wording import counted, some

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from simline.files import OutputFolder
    from simline.files.source import Source

INTERRUPTED = 130

_MOST_NOTICES = 8
_PLAN_FOR = "Plan for `standard` (the default), `line` with its policy and varying times, or both."
_TIME_LIMIT = "Let each search run for at most this long. The default is 10."
_REPLICATIONS = "Run this many random days for each case. The default is 1000."
_WORKERS = "Run this many cases at a time on this machine. The default is one per core."


class Studying(TypedDict, total=False):
    time_limit: Annotated[float, option("--time-limit", "SECONDS", _TIME_LIMIT, SOLVING)]
    iterations: options.Iterations
    seed: options.Seed
    plan_for: Annotated[
        list[str],
        Parsed(option("--plan-for", "A,B", _PLAN_FOR, SOLVING), lambda w, _: names(w), list[str]),
    ]
    replications: Annotated[int, option("--replications", "N", _REPLICATIONS, VARYING)]
    workers: Annotated[int, option("--workers", "N", _WORKERS, STUDYING)]
    scheduler: Annotated[
        str, option("--scheduler", "ADDRESS", "Run the cases on this Dask cluster.", STUDYING)
    ]


def names(words: Iterable[str]) -> list[str]:
    """Return the names given to a flag that takes several, with commas or repeated."""
    return [name.strip() for listed in words for name in listed.split(",")]


def run_study(
    study: Callable[..., "DataFrame"], studying: Studying, folder: "OutputFolder | None"
) -> "DataFrame":
    """Run a study under a progress bar. Its cases are saved in the output folder."""
    from simline.studies.running.cluster import cluster_at

    scheduler = studying.get("scheduler")
    if scheduler is not None and "workers" in studying:
        raise InputError("--workers is for this machine, so it cannot go with --scheduler")
    settings = {name: value for name, value in studying.items() if name != "scheduler"}
    save = None if folder is None else folder.path / "cases"
    try:
        with cluster_at(scheduler) as executor, terminal.progress("Studying") as step:

            def show(done: int, total: int) -> None:
                step(f"Studying: {done:,} of {counted(total, 'step')}", done, total)

            table = study(**settings, executor=executor, save=save, progress=show)
    except KeyboardInterrupt:
        kept = f" What was finished is in {save}: the same command resumes." if save else ""
        terminal.complain(f"Interrupted.{kept}")
        raise typer.Exit(INTERRUPTED) from None
    if table["error"].notna().all():
        raise InputError(f"no case could be run: {table['error'].iloc[0]}")
    return table


def write(
    folder: "OutputFolder", name: str, format: str, subject: object, tables: "dict[str, DataFrame]"
) -> None:
    """Write a command's tables, given by their files' names, and the plot of its subject."""
    from simline.plots import comparison, paper, style, sweep

    plot: Any = {"compare": comparison, "sweep": sweep, "paper": paper}[name]
    with folder.replacing_earlier_run(name, (f"{name}.{ending}" for ending in options.Format)):
        for file, table in tables.items():
            folder.table(file, table)
        with folder.file(f"{name}.{format}") as draft, style.drawing(draft, format) as ax:
            plot(subject, ax=ax)


def for_csv(table: "DataFrame") -> "DataFrame":
    flat = table.drop(columns="sequence")
    for column in {"tied_with", "notices"}.intersection(flat):
        flat[column] = flat[column].map("; ".join)
    for column in {"error", "notices"}.intersection(flat):
        flat[column] = flat[column].map(partial(spelled, front=as_flag), na_action="ignore")
    return flat.join(_column_per_rule(flat.pop("rules"))) if "rules" in flat else flat


def _column_per_rule(rules: "Series") -> "DataFrame":
    import pandas as pd

    rows = [
        {f"rule {n}: {rule['name']}": rule["violations"] for n, rule in enumerate(row or (), 1)}
        for row in rules
    ]
    return pd.DataFrame(rows).convert_dtypes()  # whole numbers, unless they are means


def as_json(table: "DataFrame", source: "Source", folder: "OutputFolder | None") -> Any:
    return {
        "cases": plain_records(table),
        "failed": int(table["error"].notna().sum()),
        "reused": table.attrs["reused"],
        "cross_check": {"agrees": True, "operations": table.attrs["operations_checked"]},
        "notices": [*source.notices, *table.attrs.get("notices", ())],
        "files": [str(path) for path in folder.written] if folder else [],
    }


def print_heading(source: "Source", table: "DataFrame", notices: Iterable[str] = ()) -> None:
    terminal.say(f"{source.title}: {source.scenario}")
    for notice in (*source.notices, *table.attrs.get("notices", ()), *notices):
        terminal.say(notice)
    terminal.say(f"\n{measures.caption(table)}:\n")


def ranking_columns(table: "DataFrame") -> dict[str, list[str]]:
    """Return the columns that the rank goes by, in that order."""
    columns = {
        f"{name} rules" if name == "hard" else name: _formatted(table, column)
        for column, name in measures.priority_columns(table).items()
    }
    if "unfinished_cost" in table:
        columns["unfinished"] = _with_margins(
            table["unfinished_cost"], table.get("unfinished_high")
        )
    if measures.is_simulated(table) or not columns:
        heading = measures.score_name(table["policy"]).lower()
        columns[heading] = _with_margins(measures.scores(table), table.get("high"))
    first = next(iter(columns))
    return columns | {first: [text or "failed" for text in columns[first]]}


def other_totals(table: "DataFrame") -> dict[str, list[str]]:
    """Return the columns of the further totals that are not 0 throughout."""
    totals = ["lost_work", "overloads", "idle_time", "blocked_time"]
    if "units_per_hour_low" in table:  # a line with disturbances: its output matters more
        totals = []
    if table["stop_time"].any():
        has_rate = table["units_per_hour"].notna().any()
        is_shown = "stop time" in measures.score_name(table["policy"]).lower()
        totals += ["units_per_hour"] if has_rate or is_shown else ["stop_time"]
    totals += ["adherence", "bottleneck"]
    shown = (total for total in totals if total in table and table[total].any())
    return {total.replace("_", " "): _formatted(table, total) for total in shown}


def _formatted(table: "DataFrame", column: str) -> list[str]:
    high = table.get(f"{column}_high")
    return _aligned(table[column]) if high is None else _with_margins(table[column], high)


def _with_margins(values: "Series", high: "Series | None") -> list[str]:
    return [*map(measures.figure_text, values, (values if high is None else high) - values)]


def _aligned(values: "Series") -> list[str]:
    """Format a column with one number of decimals throughout."""
    values = values.astype(float)
    are_whole = (values.dropna() % 1 == 0).all()
    decimals = 0 if are_whole else measures.decimals_for(values.max(), digits=4)
    return ["" if math.isnan(value) else f"{value:,.{decimals}f}" for value in values]


def print_table(names: dict[str, list[str]], figures: dict[str, list[str]]) -> None:
    """Print names aligned to the left, and formatted figures to the right."""
    for heading, texts in figures.items():
        width = max(map(len, [heading, *texts])) + 1
        names = names | {heading.rjust(width): [text.rjust(width) for text in texts]}
    terminal.print_table(names)


def standard_plans(table: "DataFrame") -> dict[str, str]:
    """Return a remark if the methods planned for another line than the simulated one."""
    varies = "low" in table and "varying times" in table.attrs.get("randomness", ["varying times"])
    is_same = all(POLICIES[name].abandons for name in table["policy"]) and not varies
    if is_same or "plan_for" in table or not table.attrs["simulated"]:
        return {}
    return {"Planned for": "abandon at standard times; for this line, add --plan-for line"}


def print_ending(table: "DataFrame", folder: "OutputFolder | None", facts: dict[str, str]) -> None:
    if operations := table.attrs["operations_checked"]:
        checked = counted(operations, "operation")
        facts = facts | {"Cross-check": f"SimPy and the evaluator agree on all {checked} replayed"}
    if folder is not None:
        if reused := table.attrs["reused"]:
            facts["Resumed"] = f"{counted(reused, 'case')} from {folder.path / 'cases'}"
        facts["Files"] = f"{some(Path(path).name for path in folder.written)} in {folder.path}"
    terminal.say()
    if notices := _notices(table):
        terminal.say("\n".join([*notices, ""]))
    terminal.print_facts(facts)


def _notices(table: "DataFrame") -> list[str]:
    """Return the first few distinct notices. The table has them all."""
    distinct = list(dict.fromkeys(text for row in table.get("notices", ()) for text in row))
    if more := len(distinct[_MOST_NOTICES:]):
        return [*distinct[:_MOST_NOTICES], f"The table has {counted(more, 'more notice')}."]
    return distinct
