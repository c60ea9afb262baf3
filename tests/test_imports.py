"""The layout's rules: imports point one way, the engines share no logic, and start-up is light."""

import ast
import subprocess
import sys

import pytest

from tests.common import ROOT

PACKAGE = ROOT / "simline"

NOUNS = {"support", "scenario", "schedule", "errors", "plan", "crosscheck", "moved"}
JOB = {"job", "result"}

# Each room, or file at the top, may import the nouns, and the rooms listed.
MAY_IMPORT = {
    **{noun: set() for noun in NOUNS},
    "data": set(),
    "files": set(),
    "simulation": set(),
    "analytic": set(),
    "sequencing": {"analytic"},
    "studies": {"analytic", "simulation", "sequencing", "files", "data"},
    "plots": {"studies", "analytic"},
    "report": {"plots", "studies"},
}
MAY_IMPORT |= {name: {*MAY_IMPORT, *JOB} for name in JOB}
MAY_IMPORT["cli"] = set(MAY_IMPORT)

# A late import, so that `Scenario(rules=...)` can be given a file.
AGAINST_THE_GRAIN = {("table.py", "simline.files.rules")}
# For the type alone: a result is what the report shows.
AGAINST_THE_GRAIN |= {(file, "simline.result.Result") for file in ("page.py", "answer.py")}


def imports_of(path):
    """Every module that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def files_of(room):
    return [*PACKAGE.glob(f"{room}.py"), *(PACKAGE / room).rglob("*.py")]


def loaded_after(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return set(done.stdout.split())


def test_every_room_has_a_rule():
    assert {path.stem for path in PACKAGE.glob("[!_]*")} - {"py"} <= MAY_IMPORT.keys()
    assert len(list(PACKAGE.glob("*.py"))) <= 8


@pytest.mark.parametrize("room", sorted(MAY_IMPORT))
def test_imports_point_one_way(room):
    nouns = {"support": {"errors"}, "scenario": {"support", "errors"}}.get(room, NOUNS)
    closed = MAY_IMPORT.keys() - MAY_IMPORT[room] - nouns - {room}
    trespasses = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in files_of(room)
        for name in imports_of(path)
        if name.startswith("simline.") and name.split(".")[1] in closed
        if (path.name, name) not in AGAINST_THE_GRAIN
    ]
    assert not trespasses


@pytest.mark.parametrize(
    ("engine", "strangers"),
    [
        ("simulate", {"simline.analytic", "numba"}),
        ("evaluate", {"simline.simulation", "simpy"}),
    ],
)
def test_an_engine_runs_without_the_other(engine, strangers):
    loaded = loaded_after(
        "import simline\n"
        "line = simline.Scenario([[13], [6]], cycle_time=10, window=13)\n"
        f"[simline.{engine}(line, policy=policy) for policy in ('abandon', 'skip', 'stop')]"
    )
    assert not loaded & strangers


@pytest.mark.parametrize("module", ["simline", "simline.cli"])
def test_start_up_loads_nothing_heavy(module):
    assert not loaded_after(f"import {module}") & {"numba", "scipy", "matplotlib", "pandas"}


def test_only_the_command_line_prints():
    printing = [
        path
        for room in MAY_IMPORT.keys() - {"cli"}
        for path in files_of(room)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Name) and node.id == "print"
    ]
    assert not printing
