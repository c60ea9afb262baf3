"""Type checkers, editors and `help` see every public keyword, and the same ones."""

import inspect
import pydoc
import subprocess
import sys
from importlib import import_module
from typing import Unpack, get_args, get_origin

import pytest

import simline
from simline import Scenario
from simline.files.options import READING_OPTIONS
from simline.scenario.keywords import OfLine, OfRange, OfStations, SettingKeywords
from simline.scenario.settings import SETTINGS
from simline.support.signatures import defaults_of
from tests.common import ROOT
from tests.released.surface import MODULES

OPTIONS = {option.name for option in READING_OPTIONS}


def public_functions():
    for module in (import_module(f"simline{name}") for name in MODULES):
        for thing in (getattr(module, name) for name in module.__all__):
            members = vars(thing) if inspect.isclass(thing) else {"": thing}
            for name, member in members.items():
                if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
                    yield inspect.unwrap(member)


OPEN = {
    f.__qualname__: f for f in public_functions() if f.__code__.co_flags & inspect.CO_VARKEYWORDS
}


def typed_keywords(function):
    """The keywords that a type checker finds behind the function's `**`, with their types."""
    *_, hint = (hint for name, hint in function.__annotations__.items() if name != "return")
    assert get_origin(hint) is Unpack
    return get_args(hint)[0].__annotations__


@pytest.mark.parametrize("function", OPEN.values(), ids=OPEN)
def test_help_and_type_checkers_see_the_same_keywords(function):
    shown = inspect.signature(function).parameters.keys() - {"self", *function.__annotations__}
    assert shown == typed_keywords(function).keys()
    text = pydoc.render_doc(function)
    assert all(f"{name}=" in text for name in shown)


def test_each_setting_has_a_keyword_of_its_kind():
    assert SettingKeywords.__annotations__ == {
        name: OfRange if each.kind == "range" else OfStations if each.per_station else OfLine
        for name, each in SETTINGS.items()
    }


def test_the_keywords_are_the_settings_and_the_reading_options():
    typed = {name: typed_keywords(function).keys() for name, function in OPEN.items()}
    assert typed["Scenario.__init__"] == typed["sweep"] == SETTINGS.keys()
    assert typed["Scenario.replace"] == defaults_of(Scenario).keys()
    for name in ("load", "read_scenario", "run", "export"):
        assert typed[name] == OPTIONS | SETTINGS.keys()


def test_replan_takes_the_keywords_of_run_with_their_types():
    of_run = simline.run.__annotations__.items() | typed_keywords(simline.run).items()
    differing = {name for name, _ in typed_keywords(simline.replan).items() - of_run}
    assert differing == {"method"}  # a replan always searches, so it takes no `None`


def test_the_packages_are_there_straight_after_the_import():
    script = (
        "import simline\n"
        "simline.files.read_scenario, simline.sequencing.station_bound, simline.studies.sweep\n"
        "simline.analytic.unavoidable_overload, simline.plots.gantt\n"
        "assert 'files' in dir(simline) and 'load' in dir(simline.files)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
def test_mypy_tells_a_users_right_calls_from_the_wrong_ones(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    script = tmp_path / "script.py"
    script.write_bytes((ROOT / "tests/users_script.py").read_bytes())
    # As for an installed package, faults are sought only in the script. Strict mypy also
    # reports each `ignore` that no error needs.
    flags = ["--strict", "--follow-imports=silent", "--ignore-missing-imports"]
    command = [sys.executable, "-m", "mypy", *flags, script.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
