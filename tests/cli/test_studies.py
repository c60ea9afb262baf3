import csv
import json
import socket
import sys
from pathlib import Path

import pytest

import simline
from simline.cli import main
from simline.studies import steps
from simline.studies.running import cluster

pytestmark = pytest.mark.slow

TABLE = "product,demand,S1,S2\nA,3,13,8\nB,3,6,12\nwindow,,14,12\nweight,,1,2\ncycle_time,,10,\n"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line beside the worked example, and gives its status and both outputs."""
    monkeypatch.chdir(tmp_path)
    Path("day.csv").write_text(TABLE)

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return (ended.value.code, *capsys.readouterr())

    return run


def column(output, name):
    return [case[name] for case in json.loads(output)["cases"]]


def test_compare_prints_one_json_object_and_writes_nothing(command):
    Path("monday.txt").write_text("A\nA\nB\nB\nA\nB\n")
    command("compare day.csv --method level --policy stop --json")  # compiles, and says so
    status, out, err = command(
        "compare day.csv --method level --sequence A,A,A,B,B,B --sequence monday.txt "
        "--policy stop --json"
    )
    report = json.loads(out)
    assert (status, err) == (0, "")
    assert column(out, "candidate") == ["current", "level", "A,A,A,B,B,B", "monday.txt"]
    assert column(out, "stop_time") == [0, 0, 9, 4]
    assert (report["best"], report["ranked_by"]) == ("current", "stop_time")
    assert report["cross_check"] == {"agrees": True, "operations": 48}
    assert not Path("simline-out").exists()


def test_compare_names_ties_and_leaves_a_sequence_that_can_be_read_back(command):
    status, out, _ = command("compare day.csv --method level --sequence AAABBB --cv 0.1")
    assert status == 0
    assert "cannot tell current from level" in out
    best = simline.load_sequence("simline-out/best-sequence.csv", simline.load("day.csv"))
    assert best == list("ABABAB")
    assert Path("simline-out/compare.png").stat().st_size


@pytest.mark.parametrize(
    ("line", "is_said"),
    [
        ("compare day.csv --method auto --policy stop", True),
        ("sweep day.csv --cv 0,0.1 --replications 5", True),
        ("compare day.csv --method auto", False),
        ("sweep day.csv --policy stop --plan-for line --method level", False),
        ("sweep day.csv --policy stop --sequence current", False),
    ],
)
def test_a_study_says_when_its_plans_are_for_another_line(command, monkeypatch, line, is_said):
    monkeypatch.setattr("simline.cli.study.write", lambda *_: None)
    status, out, _ = command(line)
    assert (status, "add --plan-for line" in out) == (0, is_said)


def test_a_study_takes_away_its_own_older_files_and_no_other_commands(command):
    command("sweep day.csv --window 14,15 --sequence current")
    for format in ("pdf", "svg"):
        command(f"compare day.csv --method level --format {format}")
    assert {path.name for path in Path("simline-out").glob("[!.]*.*")} == {
        *("sweep.csv", "sweep.png", "compare.csv", "compare.svg", "best-sequence.csv")
    }


def test_compare_works_with_no_arguments(command):
    _, out, _ = command("compare --json")
    costs = dict(zip(column(out, "candidate"), column(out, "cost"), strict=True))
    assert costs["auto"] < costs["ud1-ex"] < costs["current"]


def test_sweep_takes_lists_ranges_and_named_stations(command):
    _, out, _ = command("sweep day.csv --window S1=14,19 --walk 0:0.3:0.1 --sequence AAABBB --json")
    assert json.loads(out)["axes"] == ["window_S1", "walk", "policy"]
    assert column(out, "walk") == [0, 0.1, 0.2, 0.3] * 2
    assert column(out, "cost")[::4] == [13, 8]


def test_compare_ranks_by_rules_and_writes_a_column_for_each(command):
    Path("rules.csv").write_text("rule,units,count,priority\nchanges,product,2,hard\n")
    _, out, _ = command("compare day.csv --rules rules.csv --sequence AAABBB --format svg")
    assert "AAABBB, under abandon" in out
    assert "the best keeps all" in out
    rows = csv.DictReader(Path("simline-out/compare.csv").read_text("utf-8-sig").splitlines())
    assert [list(row.values())[-1] for row in rows] == ["3", "0"]


def test_the_line_flags_reach_both_studies(command):
    _, out, _ = command("compare day.csv --overlap S1=4 --sequence AAABBB --json")
    assert column(out, "cost") == [6, 17]
    _, out, _ = command(
        "sweep day.csv --pool 1,inf --travel 30 --teams S1=1 --policy skip --sequence AABBAB --json"
    )
    assert column(out, "pool") == ["1", "unlimited"]
    assert column(out, "unfinished_cost") == [4, 0]


def test_sweep_supplies_what_the_table_lacks(command):
    Path("bare.csv").write_text("product,demand,S1\nA,3,13\nB,3,6\n")
    _, out, _ = command("sweep bare.csv --window 14,19 --cycle-time 10 --sequence AAABBB --json")
    assert column(out, "cost") == [5, 0]


def test_ctrl_c_says_how_to_resume_and_the_same_command_does(command, monkeypatch):
    line = "sweep day.csv --cycle-time 9,10 --sequence AAABBB --workers 1 --format svg"

    def interrupted(scenario, *rest):
        if scenario.cycle_time == 10:
            raise KeyboardInterrupt
        return simline.simulate(scenario, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(steps, "simulate", interrupted)
        status, _, err = command(line)
    assert status == 130
    assert "the same command resumes" in err

    assert "1 case from simline-out" in command(line)[1]
    rows = csv.DictReader(Path("simline-out/sweep.csv").read_text().splitlines())
    assert [row["cost"] for row in rows] == ["19", "13"]
    assert "<svg" in Path("simline-out/sweep.svg").read_text()


def test_a_failed_case_is_shown_beside_the_others(command):
    status, out, err = command("sweep day.csv --walk 1,11 --sequence AAABBB --json")
    assert (status, json.loads(out)["failed"], column(out, "lost_work")) == (0, 1, [13, None])
    assert "1 of 2 cases failed" in err


def test_a_failed_cross_check_exits_with_3(command, monkeypatch):
    wrong = simline.evaluate(simline.load("day.csv", window=13))
    monkeypatch.setattr(steps, "evaluate", lambda *_: wrong)
    assert command("compare day.csv --method current --json")[:2] == (3, "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep day.csv", "say what to vary"),
        ("sweep day.csv --window 14,wide", "'wide' is not a number"),
        ("sweep day.csv --window 1:05", "FIRST:LAST:STEP"),
        ("sweep day.csv --window 20:10:1", "must rise"),
        ("sweep day.csv --window 1:1e300:1e-300", "limit of 10,000"),
        ("sweep day.csv --window 1:999:1 --cycle-time 1:999:1", "limit of 10,000"),
        ("sweep day.csv --window 14 --window S1=15", "not both"),
        ("sweep day.csv --window S7=15", "unknown station"),
        ("sweep day.csv --walk 11 --method level", "no case could be run"),
        ("compare day.csv --method levle", "did you mean 'level'"),
        ("compare day.csv --cv 0.1 --replications 1000001", "from 1 to 1,000,000"),
        ("compare day.csv --cv 2 --distribution normal", "use lognormal or gamma"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(command, line, message):
    status, out, err = command(f"{line} --json")
    assert (status, out) == (2, "")
    assert message in err


@pytest.fixture
def deaf_address():
    """A loopback port that this test holds, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_a_scheduler_without_dask_names_the_extra(command, monkeypatch, deaf_address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = command(f"compare day.csv --scheduler {deaf_address}")
    assert status == 2
    assert "'.[cluster]'" in err


def test_a_scheduler_that_does_not_answer_gets_one_line(command, monkeypatch, deaf_address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT", 0.2)
    status, _, err = command(f"sweep day.csv --walk 1 --scheduler {deaf_address}")
    assert (status, len(err.splitlines())) == (2, 1)
    assert f"no Dask scheduler answers at {deaf_address}" in err


def test_sweep_varies_a_buffer_under_a_known_stoppage(command):
    Path("stops.csv").write_text("station,unit,length\nS1,3,25\n")
    line = "sweep day.csv --stoppages stops.csv --buffer S1=0,2 --sequence A,A,A,B,B,B"
    assert column(command(f"{line} --json")[1], "stop_time") == [25, 15]
    assert "stop time" in command(line)[1]


def test_sweep_writes_the_mean_violations_after_drop_outs(command):
    Path("rules.csv").write_text("rule,units,count,in\nat most,product=A,1,2\n")
    status, out, _ = command(
        "sweep day.csv --rules rules.csv --dropout 0.4 --delay 1-3 --store 0,3 "
        "--sequence current --replications 7"
    )
    with Path("simline-out/sweep.csv").open(encoding="utf-8-sig") as file:
        spoilt, restored = (float([*row.values()][-1]) for row in csv.DictReader(file))
    assert (status, restored) == (0, 0)
    assert spoilt % 1
    assert "7 replications with drop-outs" in out


def test_compare_claims_no_optimum_for_a_line_that_the_search_did_not_plan_for(command):
    assert "proven optimal" in command("compare day.csv --method exact")[1]
    out = command("compare day.csv --method exact --buffer S1=2")[1]
    assert "optimal" not in out
    assert "buffers" in out
