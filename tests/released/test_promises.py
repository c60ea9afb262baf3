"""What a release offered keeps working, and what it stored keeps opening."""

import json
import pickle
from pathlib import Path

import pytest

import simline
from tests.common import worked_example
from tests.released import surface

HERE = Path(__file__).parent
OFFERED = json.loads((HERE / "surface-0.1.0.json").read_text())
STORED = HERE / "format-1"


def test_names_and_arguments_stay():
    today = surface.names()
    for name, arguments in OFFERED["names"].items():
        for argument, then in arguments.items():
            now = today[name][argument]
            assert then["place"] in (None, now["place"]), (name, argument)
            assert then["default"] in (None, now["default"]), (name, argument)
        added = today[name].keys() - arguments.keys()
        assert all(today[name][argument]["default"] for argument in added), name


def test_flags_stay():
    today = surface.flags()
    for command, flags in OFFERED["flags"].items():
        assert set(flags) <= set(today[command])


@pytest.mark.parametrize("label", OFFERED["outputs"])
def test_json_keys_files_and_columns_stay(label, tmp_path):
    today = surface.outputs(surface.COMMANDS[label], tmp_path)
    for file, columns in OFFERED["outputs"][label].items():
        assert [column for column in today[file] if column in columns] == columns, file


@pytest.mark.parametrize("name", ["template.csv", "template.xlsx"])
def test_a_stored_table_is_the_same_scenario(name):
    assert simline.load(STORED / name).fingerprint == (STORED / "template.sha256").read_text()


@pytest.mark.parametrize("name", ["sequence.csv", "results.xlsx"])
def test_a_stored_sequence_opens(name):
    assert simline.load_sequence(STORED / name, worked_example()) == list("AABBAB")


def test_stored_pickles_open_and_work():
    scenario, plan, schedule = pickle.loads((STORED / "worked-example.pickle").read_bytes())
    assert scenario == worked_example()
    assert simline.simulate(scenario, "AAABBB").cost == 13
    assert simline.solve(scenario.replace(window=14)).cost == 0
    assert (plan.sequence, plan.cost, plan.optimal) == (list("ABABAB"), 0, True)
    assert str(plan) == "cost 0 by auto, proven optimal"
    assert schedule.stations["lost_work"].tolist() == [2, 2]
    assert len(schedule.operations) == 12
    assert simline.cross_check(schedule, simline.evaluate(scenario, "AABBAB")) == 12
