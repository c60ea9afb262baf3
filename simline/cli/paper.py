"""`simline paper`: the paper's experiment, beside its published tables."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from simline import studies
from simline.cli import inputs, options, study, terminal
from simline.support.wording import number, some

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files import OutputFolder
    from simline.studies.paper_tables import PaperResults

_LEGEND = """\
δ is (lost work − bound C) ÷ total work. The paper never defines it, and neither reading gives its
figures: "pooled" takes the bound over all stations together. O is the share that reach bound C."""


def paper(
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Run the paper's experiment, beside its published tables."""
    folder = inputs.output_folder(out, as_json)
    with terminal.progress(doing := "Solving and simulating") as step:
        results = studies.paper(progress=partial(step, doing))
    if folder:
        study.write(folder, "paper", plot_format, results, {"paper.csv": results.runs})
    if as_json:
        terminal.print_json(results.to_dict())
        return
    terminal.say("Bautista, Cano and Pereira (2005), replicated. All tables are in percent.")
    terminal.say(_LEGEND)
    for table, (method, cells) in enumerate(results.cells.groupby("method"), 1):
        _print(f"Table {table}: {method}, by structure and block", _indicators(cells))
    _print("Table 3: how often each loses no more work than the other", _wins(results.wins))
    _print("New: lost work above the proven optimum, by structure and block", _gaps(results.gaps))
    terminal.say()
    terminal.print_facts(_facts(results, folder))


def _print(heading: str, rows: list[list[str]]) -> None:
    """Print a table whose first row holds the columns' headings."""
    terminal.say(f"\n{heading}")
    terminal.print_table({name: cells for name, *cells in zip(*rows, strict=True)})


def _indicators(cells: "DataFrame") -> list[list[str]]:
    blocks = [*cells.block.unique(), "all"]
    rows = [["Str", "", *(f"{sign} {block}".rjust(5) for sign in "δO" for block in blocks)]]
    for structure, part in [*cells.groupby("structure"), ("all", cells)]:
        means = part.drop(columns="method").groupby("block").mean()
        means.loc["all"] = means.mean()
        rows += [
            [str(structure), "here", *_fixed(means.delta, 2), *_fixed(means.at_bound)],
            ["", "pooled", *_fixed(means.delta_pooled, 2), *[""] * len(blocks)],
            ["", "published", *_fixed(means.delta_published, 2), *_fixed(means.at_bound_published)],
        ]
    return rows


def _wins(wins: "DataFrame") -> list[list[str]]:
    rows = [["By", "Method", "", *(f"{group:>6}" for group in [*wins.number.unique(), "mean"])]]
    for (by, method), part in wins.groupby(["by", "method"]):
        for labels, shares in (
            ([by, method, "here"], part.wins),
            (["", "", "published"], part.wins_published),
        ):
            rows.append([*labels, *_fixed([*shares, shares.mean()], 2, width=6)])
    return rows


def _gaps(gaps: "DataFrame") -> list[list[str]]:
    groups = gaps[["by", "number"]].drop_duplicates().itertuples(index=False)
    names = {"all": "all", "structure": "S{}", "block": "B{}"}
    rows = [["Method", "Idle term", *(names[by].format(nth).rjust(4) for by, nth in groups)]]
    for (method, idle_term), part in gaps.groupby(["method", "idle_term"], sort=False):
        variant = [method, "with" if idle_term else "without"]
        rows.append([*variant, *_fixed(part.lost_work_gap, width=4)])
    return rows


def _fixed(values: Iterable[float], decimals: int = 1, width: int = 5) -> list[str]:
    return [f"{value:{width}.{decimals}f}" for value in values]


def _facts(results: "PaperResults", folder: "OutputFolder | None") -> dict[str, str]:
    totals = results.totals
    facts = {
        "Optimum": f"lost work {number(totals['least_lost_work'])} cycles, weighted cost "
        f"{number(totals['least_cost'])}, proven on all {totals['instances']} instances",
        "Bound C": f"{number(totals['bound_c'])} cycles; the optimum reaches it on only "
        f"{totals['optimum_at_bound']}",
        "Cross-check": f"all {results.operations_checked:,} simulated operations agree",
    }
    if folder:
        facts["Files"] = f"{folder.path}: {some(path.name for path in folder.written)}"
    return facts
