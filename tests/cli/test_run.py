"""`simline run` and `simline simulate`, on the design's worked example."""

import json
from pathlib import Path

import pytest

from simline.analytic import evaluator
from simline.cli import main
from simline.sequencing import auto
from tests.common import DAY


@pytest.fixture
def simline(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("day.csv").write_text(DAY)

    def command(line, status=0):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        if status == 2:
            return printed.err
        return json.loads(printed.out) if "--json" in line else printed.out

    return command


def test_json_is_one_object_and_writes_no_file(simline):
    report = simline("simulate day.csv --sequence A,A,A,B,B,B --json")
    expected = {"policy": "abandon", "lost_work": 9, "cost": 13, "idle_time": 14, "overloads": 4}
    assert report.items() >= expected.items()
    assert report["cross_check"] == {"agrees": True, "operations": 12}
    assert [(s["name"], s["lost_work"]) for s in report["stations"]] == [("S1", 5), ("S2", 4)]
    assert [path.name for path in Path().iterdir()] == ["day.csv"]


def test_run_keeps_what_is_launched_and_proves_the_rest(simline):
    report = simline("run day.csv --sequence A,A,A,B,B,B --keep 2 --json")
    assert report["sequence"] == list("AABABB") or report["sequence"] == list("AABBAB")
    assert (report["optimal"], report["lower_bound"]) == (True, report["cost"])
    assert (report["current_cost"], report["saving"]) == (13, 13 - report["cost"])


def test_the_default_run_writes_its_files_and_its_sequence_reads_back(simline):
    said = simline("run")
    assert "simline template" in said
    assert "proven optimal" in said
    assert "agree on all 64 operations" in said
    written = {path.name for path in Path("simline-out").iterdir()}
    assert written >= {"sequence.csv", "operations.csv", "stations.csv", "results.xlsx"}
    assert written >= {"gantt.png", "positions.png", "heatmap.png", "report.html"}
    assert simline("run --sequence simline-out/sequence.csv --json")["saving"] == 0


@pytest.mark.parametrize(
    ("policy", "words"), [("skip", "25 in 2 overloads"), ("stop", "Stop time 9 in 4 halts")]
)
def test_the_summary_speaks_of_the_policy(simline, policy, words):
    said = simline(f"simulate day.csv --sequence AAABBB --policy {policy} --format svg --units 2-5")
    assert words in " ".join(said.split())
    assert "units 2–5 of 6" in Path("simline-out/gantt.svg").read_text(encoding="utf-8")


def test_varying_times_give_one_drawn_day_or_the_mean_of_many(simline):
    one = simline("simulate day.csv --sequence AAABBB --cv 0.2 --seed 3 --json")
    first = simline("simulate day.csv --sequence AAABBB --cv 0.2 --seed 3 --replications 1 --json")
    assert first["replications"]["cost"]["mean"] == pytest.approx(one["cost"])
    assert first["cost"] == 13 != one["cost"]


def test_a_name_with_a_comma_is_quoted(simline):
    Path("day.csv").write_text(DAY.replace("A,3", '"A,1",1').replace("B,3", "B,1"))
    assert simline('simulate day.csv --sequence B,"A,1" --json')["sequence"] == ["B", "A,1"]


def test_the_time_unit_is_named_but_never_renamed(simline):
    assert simline("simulate day.csv --time-unit min --json")["units_per_hour"] == 6
    Path("day.csv").write_text(DAY + "time_unit,,s,\n")
    assert "are in s" in simline("simulate day.csv --time-unit min", status=2)


def test_a_failed_cross_check_exits_with_3_and_writes_nothing(simline, monkeypatch):
    schedule = evaluator.Schedule

    def one_tick_off(day, policy, log, *halts):
        log.idle[2, 1] += 1
        return schedule(day, policy, log, *halts)

    monkeypatch.setattr(evaluator, "Schedule", one_tick_off)
    check = simline("simulate day.csv --json --out out", status=3)["cross_check"]
    assert check["agrees"] is False
    assert "unit 3 ('A'), station 'S2'" in check["difference"]
    assert not list(Path("out").iterdir())


def test_ctrl_c_saves_the_best_so_far(simline, monkeypatch):
    def interrupted(problem, attempt):
        attempt.offer(attempt.current[[3, 0, 4, 1, 5, 2]])
        raise KeyboardInterrupt

    monkeypatch.setattr(auto, "run", interrupted)
    assert "Interrupted" in simline("run day.csv --sequence AAABBB")
    assert simline("simulate day.csv --sequence simline-out/sequence.csv --json")[
        "sequence"
    ] == list("BABABA")


def test_ctrl_c_during_the_replications_saves_the_sequence(simline, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    planned = simline("run day.csv --json")["sequence"]
    monkeypatch.setattr("simline.studies.replicate", interrupted)
    line = "run day.csv --cv 0.1 --replications 9 --plan-for standard"
    assert "replications are left out" in simline(line)
    saved = simline("simulate day.csv --sequence simline-out/sequence.csv --json")
    assert saved["sequence"] == planned


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("missing.csv", "missing.csv"),
        ("day.csv --sequence A,B,X", "unknown name: 'X'"),
        ("day.csv --sequence A,A,A,A,B,B", "'A' has 4 but needs 3 (1 too many)"),
        ("day.csv --sequence plan.csv", "plan.csv: there is no such sequence file"),
        ("day.csv --out day.csv/results", "cannot write there"),
        ("day.csv --policy halt", "unknown policy 'halt'"),
        ("day.csv --stations S3", "unknown station 'S3'"),
        ("day.csv --units 4", "--units takes FIRST-LAST"),
        ("day.csv --window wide", "'wide' is not a number"),
        ("day.csv --cycle-time 1:20", "such as 80 for 1:20"),
        ("day.csv --cv 2 --distribution normal --replications 9", "use lognormal or gamma"),
        ("day.csv --cv -1", "cannot be negative"),
        ("day.csv --replications 99999999999", "replications"),
    ],
)
def test_bad_input_is_refused_before_the_search(simline, monkeypatch, arguments, cause):
    monkeypatch.setattr(auto, "run", lambda *_: pytest.fail("the search began"))
    assert cause in simline(f"run {arguments}", status=2)


def test_a_book_of_two_days_serves_as_the_sequence_of_the_day_that_is_picked(simline):
    rows = ["W1,2031-03-04,red", "W2,2031-03-04,blue", "W3,2031-03-04,red", "W4,2031-03-05,red"]
    Path("book.csv").write_text("\n".join(["order,date,colour", *rows]))
    Path("rules.csv").write_text("rule,units\nchanges,colour\n")
    flags = "--rules rules.csv --demand 2031-03-04 --sequence book.csv --json"
    (rule,) = simline(f"run book.csv {flags}")["rules"]
    assert (rule["current_violations"], rule["violations"]) == (2, 1)
