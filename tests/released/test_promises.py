"""What a release offered keeps working, and what it stored keeps opening."""

import json
import pickle
import shutil
from pathlib import Path

import pytest

import simline
from simline import studies
from simline.scenario import identity
from tests.common import worked_example
from tests.released import surface

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("surface-*.json"))}
STORED = surface.STORED
NOTHING = ("None", "()")  # two spellings of an argument that is left out
# The names behind `**`, which no caller can write. The first releases did not mark them.
STARRED = {
    (name, argument)
    for release in RELEASES.values()
    for name, arguments in release["names"].items()
    for argument, described in arguments.items()
    if described.get("open")
}


@pytest.mark.parametrize("release", RELEASES)
def test_names_and_arguments_stay(release):
    today = surface.names()
    for name, arguments in RELEASES[release]["names"].items():
        assert name in today
        for argument, then in arguments.items():
            if (name, argument) in STARRED:
                continue
            now = today[name][argument]
            assert then["place"] in (None, now["place"]), (name, argument)
            both_empty = then["default"] in NOTHING and now["default"] in NOTHING
            assert both_empty or then["default"] in (None, now["default"]), (name, argument)
        added = today[name].keys() - arguments.keys()
        assert all(today[name][argument]["default"] for argument in added), name


@pytest.mark.parametrize("release", RELEASES)
def test_flags_stay(release):
    today = surface.flags()
    for command, flags in RELEASES[release]["flags"].items():
        assert set(flags) <= set(today[command])


@pytest.mark.parametrize("label", surface.COMMANDS)
@pytest.mark.slow
def test_json_keys_files_and_columns_stay(label, tmp_path):
    today = surface.outputs(surface.COMMANDS[label], tmp_path)
    offered = [each["outputs"][label] for each in RELEASES.values() if label in each["outputs"]]
    assert offered
    for file, columns in (item for outputs in offered for item in outputs.items()):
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


def day_with_rules(**more):
    return simline.load(STORED / "orders.csv", rules=STORED / "rules.csv", **more)


def test_a_stored_rule_table_counts_the_same():
    day = day_with_rules(before=STORED / "before.csv")
    violations = [count.violations for count in simline.count_violations(day)]
    assert violations == [2, 0, 0, 1, 4, 3, 1, 1, 3, 0, 3]
    assert day_with_rules().fingerprint.startswith("4473791d7d6627fce2b4def5db9118ca")


def test_a_stored_workbook_with_tasks_and_rules_is_the_same_scenario():
    day = simline.load(STORED / "template-with-rules.xlsx")
    assert day.fingerprint.startswith("ced4b34ff459b3667ba705020327882d")


def test_a_stored_task_list_gives_the_same_times():
    orders = STORED / "order-book.csv"
    day = simline.load(STORED / "tasks.csv", orders=orders, window=14, cycle_time=10)
    assert day.times.tolist() == [[13, 8], [13, 12], [6, 12]]


@pytest.mark.parametrize("name", ["sequence-with-rules.csv", "results-with-rules.xlsx"])
def test_a_stored_launch_list_of_orders_opens(name):
    sequence = simline.load_sequence(STORED / name, day_with_rules())
    assert sequence == ["A1", "B1", "A2", "B2", "A3", "B3"]


def test_stored_results_open_and_work():
    result = pickle.loads((STORED / "result.pickle").read_bytes())
    scenario = result.source.scenario
    assert scenario.fingerprint.startswith("085d48c8f8a4f0de64e414188600619a")
    assert sum(rule["violations"] for rule in result.to_dict()["rules"]) == 9
    again = simline.simulate(scenario, result.plan.sequence, "skip")
    assert simline.cross_check(again, result.schedule) == 12
    assert simline.solve(scenario, "level").sequence == result.plan.sequence

    replay = pickle.loads((STORED / "replay.pickle").read_bytes())
    assert replay.schedule.halts["length"].tolist() == [2, 3, 2, 2]
    assert replay.to_dict()["replications"]["stop_time"]["mean"] == pytest.approx(8.8045102)


def test_released_calls_keep_their_draws():
    days = studies.replicate(worked_example().replace(cv=0.1), "AAABBB", "stop", replications=5)
    assert days.to_dict()["stop_time"]["mean"] == pytest.approx(8.8045102)


def test_a_stored_study_with_rules_is_reused(tmp_path):
    saved = shutil.copytree(STORED / "study", tmp_path / "study")
    before = {path: path.stat().st_mtime_ns for path in saved.iterdir()}
    study = {"pool": [1, 2], "policy": "skip", "method": "level", "workers": 1, "save": saved}
    assert len(studies.sweep(day_with_rules(), **study)) == 2
    assert {path: path.stat().st_mtime_ns for path in saved.iterdir()} == before


def stored_week():
    return {"source": surface.WEEK_WORK, **surface.WEEK, "begin": surface.WEEK_BEGIN}


def test_a_stored_shift_table_is_the_same_scenario():
    arguments = stored_week()
    week = simline.load(arguments.pop("source"), **arguments)
    assert week.fingerprint.startswith("da1721bb569d836fd2779efd10741add")


def test_stored_stoppages_halt_the_same():
    day = simline.simulate(worked_example().replace(stoppages=STORED / "stoppages.csv"), "AAABBB")
    assert day.halts[["length", "cause"]].values.tolist() == [[25, "no seats"], [5, "stoppage"]]


def clock_of(table):
    return [f"{moment:%d %H:%M}" for moment in table["launch_at"]]


DELAYED = [
    *("11 06:00", "11 06:30", "11 07:10", "11 07:40", "11 08:40", "11 09:10", "11 09:40"),
    *("12 06:10", "12 06:40", "12 07:10", "12 07:40"),
]


@pytest.mark.filterwarnings("ignore:The plan leaves out")
@pytest.mark.parametrize("name", ["delayed.csv", "delayed.xlsx"])
def test_a_stored_plan_keeps_its_launch_times(name):
    assert clock_of(simline.export(plan=STORED / "week" / name, **stored_week())) == DELAYED


@pytest.mark.parametrize(
    ("name", "first_times"),
    [
        ("planned", ["11 06:00", "11 06:30", "11 07:00", "11 07:30", "11 08:30"]),
        ("delayed", DELAYED),
        ("ahead", ["11 06:00", "11 06:17", "11 06:35", "11 06:52", "11 07:10", "11 07:40"]),
    ],
)
def test_a_stored_result_keeps_its_launch_times(name, first_times, tmp_path):
    result = pickle.loads((STORED / f"week/{name}.pickle").read_bytes())
    assert clock_of(result.launch_list())[: len(first_times)] == first_times
    assert result.periods()["units"].sum() == len(result.plan.sequence)
    again = simline.run(result.source.scenario.replace(walk=1), "level")
    assert clock_of(again.launch_list())[: len(first_times)] == first_times
    assert result.to_dict()["hard_rules_kept"]
    assert "report.html" in [path.name for path in result.save(tmp_path)]


def test_a_stored_bad_day_opens_and_draws_the_same():
    line, day, days = pickle.loads((STORED / "bad-day.pickle").read_bytes())
    assert line.replace().fingerprint.startswith("007ae6f31f2e3cc1b172936712ca93af")
    assert (day.cost, day.stop_time) == (8.42285, 20)
    assert simline.cross_check(day, simline.evaluate(line, "AAABBB", seed=1)) == 12
    again = studies.replicate(line, "AAABBB", replications=5)
    assert again.to_dict()["stop_time"] == days.to_dict()["stop_time"]
    assert days.to_dict()["stop_time"]["mean"] == pytest.approx(41.2089662)


@pytest.mark.parametrize("name", sorted(identity.UNUSED))
def test_a_pickle_from_before_any_argument_existed_opens(name):
    line = worked_example()
    state = {key: v for key, v in line.__getstate__().items() if key.lstrip("_") != name}
    (older := object.__new__(simline.Scenario)).__setstate__(state)
    assert older.replace() == line
    assert simline.evaluate(older, "AAABBB").cost == 13
