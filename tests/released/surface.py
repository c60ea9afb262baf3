"""Describes the public surface: names, arguments, flags, JSON keys and file columns.

`python -m tests.released.surface FILE` writes it down, once for each release. It leaves out the
members and arguments that the manual does not name, since only those that it names are promised.
"""

import contextlib
import inspect
import io
import json
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import openpyxl
import pandas as pd
import typer.main

from simline.cli import app, main
from tests.common import DAY, ROOT

MODULES = ("", ".analytic", ".files", ".plots", ".sequencing", ".studies")
HOMES = {
    ".crosscheck": ["cross_check"],
    ".errors": ["CrossCheckError", "InputError", "SimlineError", "SimlineWarning"],
    ".job": ["run"],
    ".plan": ["Milestone", "Objective", "Plan", "RuleOutcome"],
    ".result": ["Result"],
    ".scenario": ["Scenario"],
    ".schedule": ["Schedule"],
}
# Classes that a program is handed but never imports, so that only their members are promised.
HANDED_OUT = (
    "simline.planning.backlog:Deferred",
    "simline.planning.changes:Changes",
    "simline.planning.conflicts:Conflict",
    "simline.scenario.calendar:Calendar",
    "simline.scenario.calendar:Timetable",
    "simline.simulation.plant:Plant",
    "simline.simulation.users_policy:Job",
)
# The manual has these words too, but for other things, such as a column.
NAMESAKES = {"launch_at", "Calendar.at", "Calendar.clock", "Calendar.start", "Schedule.buffers"}
NAMESAKES |= {"Replications.day", "Replications.of", "Replications.replayed"}
COMMANDS = {
    "run": "run DAY",
    "run, varying": "run DAY --method level --cv 0.1 --replications 20",
    "simulate, skip": "simulate DAY --sequence AAABBB --policy skip",
    "simulate, stop": "simulate DAY --sequence AAABBB --policy stop",
    "compare": "compare DAY --method level --workers 1",
    "compare, varying": "compare DAY --method level --cv 0.1 --replications 20 --workers 1",
    "sweep": "sweep DAY --window 13,14 --method level --workers 1",
    "run, rules": "run ORDERS --rules RULES --before BEFORE --keep 1",
    "run, pool": "run DAY --method level --policy skip --pool 1 --travel 2 --cv 0.1",
    "simulate, teams": "simulate DAY --sequence AAABBB --overlap 2 --teams 1,2",
    "check": "check ORDERS --rules RULES",
    "compare, rules": "compare ORDERS --rules RULES --method level --workers 1",
    "sweep, pool": "sweep DAY --pool 1,2 --policy skip --method level --workers 1",
    "run, week": "run WEEK --iterations 1000",
    "check, week": "check WEEK",
    "replan": "replan WEEK --plan PLAN --now 07:10 --launched 2 --freeze 1 --hold 006 --pin 010=9",
    "export": "export WEEK --plan PLAN --day 2027-01-12 --at Final --lead 90min",
    "simulate, bad day": "simulate DAY --stoppages STOPS --buffer S1=2 --mtbf 90 --mttr 9 "
    "--dropout 0.2 --delay 1-2 --replications 20",
}
STORED = Path(__file__).parent / "format-1"
FILES = {
    "ORDERS": "orders.csv",
    "RULES": "rules.csv",
    "BEFORE": "before.csv",
    "STOPS": "stoppages.csv",
    "PLAN": "week/sequence.csv",
}
WEEK = {name: STORED / "week" / f"{name}.csv" for name in ("orders", "rules", "shifts")}
WEEK_WORK, WEEK_BEGIN = STORED / "week/tasks.csv", "2027-01-11"


def names():
    """For each public name, its arguments and its members."""
    listed = {module: import_module(f"simline{module}").__all__ for module in MODULES} | HOMES
    found = {}
    for module, public in listed.items():
        for name in public:
            thing = getattr(import_module(f"simline{module}"), name)
            found[f"simline{module}.{name}"] = _arguments(thing)
            if inspect.isclass(thing) and not issubclass(thing, Exception):
                found |= _members(thing)
    for address in HANDED_OUT:
        found |= _members(resolve_name(address))
    return found


def documented(found):
    """The names, members and arguments among these that the manual has in its code."""
    pages = (ROOT / "docs").glob("*/*.md")
    manual = "".join(page.read_text("utf-8") for page in [*pages, ROOT / "docs/tutorial.md"])
    code = " ".join(re.findall(r"```.*?```|`.*?`", manual, re.DOTALL))
    words = {word.replace("-", "_") for word in re.findall(r"\w[\w-]*", code)} - NAMESAKES
    return {
        name: {key: each for key, each in arguments.items() if key in words or not each["default"]}
        for name, arguments in found.items()
        if name.rpartition(".")[2] in words and name not in NAMESAKES
    }


def _members(thing):
    members = {}
    for base in reversed(thing.__mro__):
        if base.__module__.startswith("simline"):
            members |= dict.fromkeys(vars(base).get("__annotations__", ())) | dict(vars(base))
    public = sorted(member for member in members if not member.startswith("_"))
    return {f"{thing.__name__}.{member}": _arguments(members[member]) for member in public}


def _arguments(thing):
    is_plain_class = inspect.isclass(thing) and not issubclass(thing, Exception)
    if not (inspect.isfunction(thing) or is_plain_class):
        return {}
    return {
        name: {
            "place": None if argument.kind is argument.KEYWORD_ONLY else place,
            "open": argument.kind is argument.VAR_KEYWORD,
            "default": None if argument.default is argument.empty else repr(argument.default),
        }
        for place, (name, argument) in enumerate(inspect.signature(thing).parameters.items())
    }


def flags():
    return {
        name: sorted(
            flag
            for parameter in command.params
            for flag in (*parameter.opts, *parameter.secondary_opts)
            if flag.startswith("-")
        )
        for name, command in typer.main.get_command(app).commands.items()
    }


def outputs(command, folder):
    """What a command on the worked example leaves: its JSON keys, and each file's columns."""
    day, out = folder / "day.csv", folder / "out"
    day.write_text(DAY)
    files = {"DAY": day} | {word: STORED / name for word, name in FILES.items()}
    week = [WEEK_WORK, *(f"--{name}={path}" for name, path in WEEK.items()), "--begin", WEEK_BEGIN]
    given = (week if word == "WEEK" else [files.get(word, word)] for word in command.split())
    words = [str(word) for each in given for word in each]
    as_json = ["--json"] if words[0] != "export" else []
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([*words, *as_json, "--out", str(out)])
    found = {"JSON": sorted(set(_keys(json.loads(printed.getvalue()))))} if as_json else {}
    for path in sorted(out.glob("*.*")):
        found[path.name] = list(pd.read_csv(path)) if path.suffix == ".csv" else []
        if path.suffix == ".xlsx":
            for sheet in openpyxl.load_workbook(path):
                found[f"{path.name}: {sheet.title}"] = [cell.value for cell in sheet[1]]
    return found


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield path + key
            yield from _keys(item, f"{path}{key}.")


if __name__ == "__main__":
    surface = {"names": documented(names()), "flags": flags(), "outputs": {}}
    for label, command in COMMANDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            surface["outputs"][label] = outputs(command, Path(scratch))
    lines = (
        f'"{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in items.items())
        + "\n}"
        for part, items in surface.items()
    )
    Path(sys.argv[1]).write_text("{" + ",\n".join(lines) + "}\n")
