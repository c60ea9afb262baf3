"""The layout's rules: imports point one way, the engines share no logic, and start-up is light."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.common import ROOT

PACKAGE = ROOT / "simline"

NOUNS = {"support", "scenario", "schedule", "errors", "plan", "crosscheck", "moved"}

# Each package, or module at the top, may import the nouns and the packages listed.
MAY_IMPORT = {
    **{noun: set() for noun in NOUNS},
    "data": set(),
    "files": {"data"},
    "simulation": set(),
    "analytic": set(),
    "sequencing": {"analytic"},
    "studies": {"analytic", "simulation", "sequencing", "files", "data"},
    "answer": {"studies"},
    "plots": {"answer", "studies", "analytic"},
    "report": {"answer", "plots", "studies"},
}
MAY_IMPORT |= {"planning": set(MAY_IMPORT), "balancing": set(MAY_IMPORT)}
MAY_IMPORT["board"] = set(MAY_IMPORT)
MAY_IMPORT["cli"] = set(MAY_IMPORT)

# The call upward that a released signature forces, as (importer, imported).
UPWARD = {
    ("simline.scenario.rules.table", "simline.files.rules"),  # `Scenario(rules=PATH)`
}


def imports_of(path):
    """Every module that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@cache
def import_graph():
    """For each module, the modules of simline that it imports, apart from the calls upward."""
    paths = {module_of(path): path for path in PACKAGE.rglob("*.py")}
    graph = {}
    for module, path in paths.items():
        named = {name if name in paths else name.rpartition(".")[0] for name in imports_of(path)}
        graph[module] = {name for name in named & paths.keys() if (module, name) not in UPWARD}
    return graph


def files_of(package):
    return [*PACKAGE.glob(f"{package}.py"), *(PACKAGE / package).rglob("*.py")]


def loaded_after(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return set(done.stdout.split())


def test_every_package_has_a_rule():
    assert {path.stem for path in PACKAGE.glob("[!_]*")} - {"py"} <= MAY_IMPORT.keys()
    assert len(list(PACKAGE.glob("*.py"))) <= 8


@pytest.mark.parametrize("package", sorted(MAY_IMPORT))
def test_imports_point_one_way(package):
    nouns = {"support": {"errors"}, "scenario": {"support", "errors"}}.get(package, NOUNS)
    closed = MAY_IMPORT.keys() - MAY_IMPORT[package] - nouns - {package}
    wrong_way = [
        f"{module} imports {name}"
        for module in map(module_of, files_of(package))
        for name in import_graph()[module] - {"simline"}
        if name.split(".")[1] in closed
    ]
    assert not wrong_way


def test_no_modules_import_each_other_in_a_circle():
    """Late imports and imports for types count too. The package's lazy front is left out."""
    graph = {module: names for module, names in import_graph().items() if module != "simline"}
    TopologicalSorter(graph).prepare()  # its error lists the circle


@pytest.mark.parametrize(
    ("engine", "unwanted"),
    [
        ("simulate", {"simline.analytic", "numba"}),
        ("evaluate", {"simline.simulation", "simpy"}),
    ],
)
def test_an_engine_runs_without_the_other(engine, unwanted):
    loaded = loaded_after(
        "import simline\n"
        "line = simline.Scenario([[13], [6]], cycle_time=10, window=13)\n"
        f"[simline.{engine}(line, policy=policy) for policy in ('abandon', 'skip', 'stop')]"
    )
    assert not loaded & unwanted


@pytest.mark.parametrize("module", ["simline", "simline.cli"])
def test_start_up_loads_nothing_heavy(module):
    assert not loaded_after(f"import {module}") & {"numba", "scipy", "matplotlib", "pandas"}


def test_only_the_command_line_prints():
    printing = [
        path
        for package in MAY_IMPORT.keys() - {"cli"}
        for path in files_of(package)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Name) and node.id == "print"
    ]
    assert not printing
