"""`simline.run` and its result, on the worked example."""

import json
import threading
from io import StringIO
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest

import simline
from simline import InputError, SimlineWarning
from simline.files.output import results, xlsx_out
from simline.planning import replay
from tests.common import DAY


@pytest.fixture
def day(tmp_path):
    (tmp_path / "day.csv").write_text(DAY)
    return tmp_path / "day.csv"


def ctrl_c(*_, **__):
    raise KeyboardInterrupt


def names_in(folder):
    return {path.name for path in folder.glob("[!.]*")}


def test_a_path_a_frame_and_a_scenario_give_the_same(day, example, capsys):
    for source in (day, str(day), pd.read_csv(StringIO(DAY)), example):
        result = simline.run(source, sequence="AAABBB")
        assert (result.plan.cost, result.plan.current_cost, result.schedule.cost) == (0, 13, 0)
        assert json.loads(json.dumps(result.to_dict()))["saving"] == 13
    assert capsys.readouterr() == ("", "")


def test_without_a_method_the_sequence_is_replayed_on_the_line_as_changed(day, example):
    for source in (day, example):
        result = simline.run(source, None, sequence=list("AAABBB"), window=[16, 12])
        assert result.plan is None
        assert result.schedule.stations["lost_work"].tolist() == [3, 4]


def test_a_plan_that_pays_for_its_rules_is_not_called_the_cheapest(example):
    assert str(simline.run(example, policy="stop").plan) == "stop time 0 by auto, proven optimal"
    plan = simline.run(example, policy="stop", rules=[{"rule": "changes", "units": "product"}]).plan
    assert plan.objective.value > 0
    assert str(plan).endswith("proven optimal for the rules and the stop time together")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sheet": "Monday"}, "`sheet=` is for reading a table"),
        ({"sequence": Path("absent.csv")}, "absent.csv"),
        ({"sequence": 7}, "a list of names"),
        ({"time_limt": 1}, "did you mean 'time_limit'"),
    ],
)
def test_bad_arguments_are_named(example, arguments, cause):
    with pytest.raises(InputError, match=cause):
        simline.run(example, **arguments)


def test_the_pictures_ignore_the_users_settings(example, tmp_path):
    result = simline.run(example, None)
    result.save(tmp_path / "plain", format="svg")
    with mpl.rc_context({"text.usetex": True, "font.size": 30, "axes.facecolor": "black"}):
        for path in result.save(tmp_path / "odd", format="svg"):
            if path.suffix != ".xlsx":
                assert path.read_bytes() == (tmp_path / "plain" / path.name).read_bytes()
        assert mpl.rcParams["text.usetex"]
    assert 'alt="Load by station' in (tmp_path / "odd" / "report.html").read_text("utf-8")


def test_a_day_of_rules_alone_gets_their_plot_and_no_replay(tmp_path):
    cars = pd.DataFrame({"order": [1, 2, 3], "colour": ["red", "blue", "red"]})
    result = simline.run(cars, None, rules=[{"rule": "changes", "units": "colour"}])
    assert [path.name for path in result.save(tmp_path, format="svg")] == [
        *("sequence.csv", "violations.csv", "results.xlsx", "rules.svg", "report.html")
    ]
    assert 'id="replay"' not in (tmp_path / "report.html").read_text("utf-8")
    assert result.to_dict()["rules"][0]["violations"] == 2


@pytest.mark.parametrize("step", ["simulate_day", "cross_check"])
def test_ctrl_c_during_the_replay_keeps_the_sequence_and_claims_no_check(
    example, tmp_path, monkeypatch, no_plots, step
):
    monkeypatch.setattr(replay, step, ctrl_c)
    result = simline.run(example, sequence="AAABBB", cv=0.1, replications=5, plan_for="standard")
    result.save(tmp_path)
    assert simline.load_sequence(tmp_path / "sequence.csv", example) == result.plan.sequence
    assert result.to_dict()["cross_check"] == {"agrees": None, "operations": 0}
    assert "Agrees" not in (tmp_path / "report.html").read_text("utf-8")


def test_ctrl_c_while_writing_keeps_the_sequence_and_no_older_file(
    example, tmp_path, monkeypatch, no_plots
):
    simline.run(example, None, sequence="AAABBB").save(tmp_path)
    write = results.launch_list

    def interrupted_once(*_):
        monkeypatch.setattr(results, "launch_list", write)
        raise KeyboardInterrupt

    monkeypatch.setattr(results, "launch_list", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        simline.run(example, None, sequence="BBBAAA").save(tmp_path)
    assert names_in(tmp_path) == {"sequence.csv"}
    assert simline.load_sequence(tmp_path / "sequence.csv", example) == list("BBBAAA")


@pytest.mark.parametrize("name", ["sequence.csv", "results.xlsx"])
@pytest.mark.slow
def test_a_file_that_is_open_elsewhere_gets_a_twin(example, tmp_path, monkeypatch, no_plots, name):
    simline.run(example, None, sequence="AAABBB").save(tmp_path)
    before, twin, replace = names_in(tmp_path), name.replace(".", "-3."), Path.replace
    (mine := tmp_path / name.replace(".", "-2.")).write_text("mine")

    def as_on_windows(draft, target):
        if target.name == name:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    result = simline.run(example, None, sequence="BBBAAA")
    with monkeypatch.context() as locked, pytest.warns(SimlineWarning, match=f"run's is {twin}"):
        locked.setattr(Path, "replace", as_on_windows)
        result.save(tmp_path)
    assert simline.load_sequence(tmp_path / twin, example) == list("BBBAAA")
    assert twin in result.to_dict()["notices"][-1]
    assert twin in (tmp_path / "report.html").read_text("utf-8")

    result.save(tmp_path)
    assert names_in(tmp_path) == {*before, mine.name}
    assert mine.read_text() == "mine"


def test_only_what_is_known_to_be_an_earlier_runs_is_deleted(example, tmp_path, no_plots):
    simline.run(example, None, sequence="AAABBB").save(tmp_path)
    for name in ("unfinished.csv", "gantt.pdf", "notes.txt"):
        (tmp_path / name).write_text("mine")
    with pytest.warns(SimlineWarning) as said:
        result = simline.run(example, None, sequence=tmp_path / "sequence.csv", policy="stop")
        written = {path.name for path in result.save(tmp_path)}
    assert names_in(tmp_path) - written == {
        *("unfinished.csv", "gantt.pdf", "notes.txt", "sequence.csv")
    }
    assert str(said[-1].message).endswith(": gantt.pdf, unfinished.csv.")


def test_two_runs_into_one_folder_take_turns(example, tmp_path, monkeypatch, no_plots):
    first, second = (simline.run(example, None, sequence=each) for each in ("AAABBB", "BBBAAA"))
    rival, write = threading.Thread(target=second.save, args=[tmp_path]), xlsx_out.write_workbook

    def let_the_rival_overtake(*arguments):
        monkeypatch.setattr(xlsx_out, "write_workbook", write)
        rival.start()
        rival.join(1)  # without a lock it ends here, between sequence.csv and results.xlsx
        write(*arguments)

    monkeypatch.setattr(xlsx_out, "write_workbook", let_the_rival_overtake)
    first.save(tmp_path)
    rival.join()
    for name in ("sequence.csv", "results.xlsx"):
        assert simline.load_sequence(tmp_path / name, example) == list("BBBAAA")


def test_another_thread_can_stop_the_search(example):
    (stop := threading.Event()).set()
    result = simline.run(example, "search", cv=0.2, time_limit=600, stop=stop)
    assert result.plan.interrupted
    assert result.operations_checked == 12


def test_halts_and_sections_reach_the_json_and_the_files(example, tmp_path, no_plots):
    stoppages = [{"station": "S1", "unit": 3, "length": 25}]
    line = example.replace(buffer={"S1": 2}, fill={"S1": 1}, stoppages=stoppages)
    result = simline.run(line, None, sequence="AAABBB")
    result.save(tmp_path)
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (data["cost"], data["stop_time"], data["bottleneck"]) == (8, 15, 1)
    assert [(row["stoppage"], row["buffer_empty"]) for row in data["sections"]] == [
        (25, 0),
        (0, 15),
    ]
    assert pd.read_csv(tmp_path / "sections.csv")["standing_time"].tolist() == [25, 15]
    assert pd.read_csv(tmp_path / "halts.csv")["cause"].tolist() == ["stoppage", "buffer empty"]
