"""`simline capacity`: how much of each option the line can bear."""

from typing import TYPE_CHECKING, Annotated, TypedDict

from simline import studies
from simline.cli import inputs, options, terminal
from simline.cli.flags import SOLVING, WHAT_IF, option
from simline.support.wording import counted, percent, roughly, some

if TYPE_CHECKING:
    from simline.files import OutputFolder
    from simline.studies.line_capacity import Capacity

_OPTION = "Answer for this selection. Repeat it for others. The default is each task's condition."
_TIME_LIMIT = "Give each search so long. A day has two. The default is 1."
_THREADS = "Search on so many threads. The default is one per core."
_MOST_ROWS = 40
_TESTS = {
    "current": "In the book's own order",
    "rules_only": "Sequenced by these rules alone",
    "times": "Sequenced by the times",
}


class Asking(TypedDict, total=False):
    days: options.Days
    option: Annotated[list[str], option("--option", "SELECTION", _OPTION, WHAT_IF)]
    time_limit: Annotated[float, option("--time-limit", "SECONDS", _TIME_LIMIT, SOLVING)]
    iterations: options.Iterations
    seed: options.Seed
    threads: Annotated[int, option("--threads", "N", _THREADS, SOLVING)]


def capacity(
    file: options.File,
    *,
    asking: Asking,
    reading: options.Reading,
    line: options.Line,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Find each option's highest share and its ratio rule, and test those rules."""
    share = reading.pop("share", None)  # which is for each day, not for the book as a whole
    source = inputs.source(file, **reading, **line)
    folder = inputs.output_folder(out, as_json, source.files)
    with terminal.progress("Testing the rules") as step:
        result = studies.capacity(
            source.scenario,
            **asking,
            share=share,
            progress=lambda done, total: step(f"Tested {done:,} of {total:,} days", done, total),
        )
    if folder is not None:
        _write(folder, result, plot_format)

    # The table of stations tells of their balance, and `--days` answers the question of the days.
    said_here = {"balance", *(["one day"] if "days" in asking else [])}
    notices = [each for each in source.notices if getattr(each, "topic", "") not in said_here]
    files = [str(path) for path in folder.written] if folder else []
    if as_json:
        terminal.print_json(
            result.to_dict() | {"notices": [*notices, *result.notices], "files": files}
        )
        return
    days = counted(len(result.days), "day")
    terminal.say("\n".join([f"{source.title}: {source.scenario}, as {days}", *notices, ""]))
    _print(result)
    if folder is not None:
        terminal.say(f"\nIn {folder.path}: {some(path.name for path in folder.written)}")


def _write(folder: "OutputFolder", result: "Capacity", format: str) -> None:
    from simline.plots import capacity, style

    tables = {"options": result.options, "stations": result.stations, "days": result.days}
    with folder.replacing_earlier_run("capacity", (f"capacity.{each}" for each in options.Format)):
        if len(result.rules):
            folder.table("rules.csv", result.rules)
        for name, table in tables.items():
            folder.table(f"capacity-{name}.csv", table)
        with folder.file(f"capacity.{format}") as draft, style.drawing(draft, format) as ax:
            capacity(result, ax=ax)


def _print(result: "Capacity") -> None:
    rows = result.to_dict()["options"]
    rows.sort(
        key=lambda row: 1 if row["highest_share"] is None else row["highest_share"] - row["share"]
    )
    shown = rows[:_MOST_ROWS]
    terminal.print_table(
        {
            "option": [row["option"] for row in shown],
            "share": [percent(row["share"]) for row in shown],
            "highest share": [
                "" if row["highest_share"] is None else percent(row["highest_share"])
                for row in shown
            ],
            "at": [row["station"] or "" for row in shown],
            "rule": [f"at most {r['count']} in {r['in']}" if r["count"] else "" for r in shown],
        }
    )
    if len(rows) > len(shown):
        terminal.say(f"and {counted(len(rows) - len(shown), 'more option')}, with more room")
    terminal.say("\n".join(["", *result.notices]))

    over = result.stations[result.stations["days_over"] > 0]
    if len(over):
        worst = over.nlargest(_MOST_ROWS, "mean_load")
        terminal.say("\nOn some days the mean load of these stations is above the cycle time:\n")
        terminal.print_table({name.replace("_", " "): worst[name] for name in worst}, decimals=1)
    terminal.say("\nThe mean cost of a day, under abandon at standard times:")
    terminal.print_facts(
        {
            _TESTS[key]: f"{roughly(cost)} {result.cost_unit}".strip()
            for key, cost in result.test.items()
        }
    )
