"""What the summary, the JSON, the files and the report say of rules, the pool and varying times."""

import json
import re
from dataclasses import replace
from html import unescape
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from scipy import stats

import simline
from simline.cli import main, summary
from simline.plan import Objective
from simline.plots import overview
from simline.studies import replicate
from tests.common import DAY

pytestmark = pytest.mark.slow

CARS = "order,colour,roof\n1,red,1\n2,red,1\n3,blue,0\n4,red,0\n5,blue,1\n6,blue,0\n"
RULES = "name,rule,units,count,in,priority\nroofs,at most,roof,1,2,hard\npaint,changes,colour,,,1\n"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("overview", "background"):
        monkeypatch.setattr(overview, name, lambda *_, **__: {})
    for name, text in {"day.csv": DAY, "cars.csv": CARS, "rules.csv": RULES}.items():
        Path(name).write_text(text)

    def said(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr()
        assert stop.value.code == 0, printed.err
        return json.loads(printed.out) if "--json" in line else " ".join(printed.out.split())

    return said


def answer():
    page = Path("simline-out/report.html").read_text("utf-8")
    section = re.search('<section id="answer">(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(unescape(re.sub("<[^>]*>", " ", section)).split())


def test_a_broken_hard_rule_is_said_first_and_marked_where_it_is(command):
    said = command("simulate cars.csv --rules rules.csv")
    for text in (said, answer()):
        assert text.startswith("This sequence breaks 1 hard rule: roofs (1 violation).")
    assert "nothing is simulated" in said
    marks = pd.read_csv("simline-out/sequence.csv", keep_default_na=False)["broken_rules"]
    assert marks.tolist() == ["roofs", "roofs", "", "", "", ""]  # few changes is an aim, not a rule
    places = pd.read_csv("simline-out/violations.csv")[["name", "from", "to"]].to_numpy().tolist()
    assert places == [["roofs", 1, 2], ["paint", 2, 3], ["paint", 3, 4], ["paint", 4, 5]]
    assert not Path("simline-out/operations.csv").exists()


def test_violations_stand_beside_those_before(command):
    line = "simulate cars.csv --rules rules.csv --sequence 1,4,2,3,5,6"
    expected = [["roofs", "at most", "hard", 0, 1], ["paint", "changes", 1, 1, 3]]
    report = command(f"{line} --json")
    assert [list(rule.values()) for rule in report["rules"]] == expected
    assert report["hard_rules_kept"] is True
    assert "priority 1 1 change (the current sequence has 3 changes)" in command(line)
    assert "priority 1 1 change the current sequence has 3" in answer()
    _, *rows = openpyxl.load_workbook("simline-out/results.xlsx")["rules"].values
    assert list(map(list, rows)) == expected


@pytest.mark.parametrize("file", ["sequence.csv", "results.xlsx"])
def test_a_marked_launch_list_reads_back_as_the_sequence_and_as_the_day_before(command, file):
    command("simulate cars.csv --rules rules.csv --sequence 3,4,6,1,2,5 --out monday")
    again = command(f"simulate cars.csv --rules rules.csv --sequence monday/{file} --json")
    assert again["sequence"] == list("346125")
    tuesday = command(f"simulate cars.csv --rules rules.csv --before monday/{file} --json")
    assert [rule["violations"] for rule in tuesday["rules"]] == [2, 4]  # each one more, overnight
    assert tuesday["hard_rules_kept"] is False


def test_the_pool_and_the_overlap_give_the_worked_figures(command):
    line = "simulate day.csv --sequence AABBAB --policy skip --pool 1 --travel 30"
    report = command(f"{line} --json")
    keys = ("helped_cost", "unfinished_cost", "calls", "unanswered_calls")
    assert [report[key] for key in keys] == [13, 4, 2, 1]
    said = command(line)
    assert "Unfinished 4 of the cost Cost 17" in said
    assert "Helped 13, as a pool of 1 answered 1 of 2 calls" in said
    assert "Unfinished 4 of the cost" in answer()
    page = re.sub("<[^>]*>", " ", Path("simline-out/report.html").read_text("utf-8"))
    assert "answered 1 of 2 calls" in " ".join(page.split())
    assert pd.read_csv("simline-out/calls.csv")["answered"].tolist() == [True, False]
    endless = command(f"{line.replace('--pool 1', '--pool inf')} --json")
    assert [endless[key] for key in keys] == [37, 0, 2, 0]

    line = "simulate day.csv --sequence AAABBB --overlap S1=4 --pool 1"
    blocked = command(f"{line} --json")["blocked_time"]
    assert blocked == 3 + 3 + 2  # the As reach S2 at 3, 4 and 4, and its operator is at 0, 1 and 2
    assert f"Blocked time {blocked:g}" in (said := command(line))
    assert "Cost 17" in said
    assert "not used under abandon" in said
    assert "not used under abandon" in answer()


def test_under_skip_the_saving_is_the_policys_and_the_proof_names_its_subject(command):
    said = command("run day.csv --sequence AAABBB --policy skip --plan-for standard")
    assert (
        "under skip, weighted by station Saving 37 or 100% (the current sequence costs 37)" in said
    )
    assert "Objective 0 of cost under abandon, proven optimal" in said


def test_where_times_vary_the_mean_saving_comes_first(command, example):
    line = "run day.csv --sequence AAABBB --cv 0.2 --plan-for standard"
    report = command(f"{line} --json")
    saving = report["mean_saving"]
    ours, theirs = (
        replicate(example.replace(cv=0.2), sequence, replications=saving["days"]).runs["cost"]
        for sequence in (report["sequence"], "AAABBB")
    )
    paired = stats.ttest_rel(theirs, ours).confidence_interval()
    assert (saving["low"], saving["high"]) == pytest.approx(paired)
    assert saving["high"] < report["saving"]
    said = command(line)
    assert said.index("Mean saving") < said.index("95% interval") < said.index("At standard times")
    assert re.match(r"As times vary, the mean cost is [\d.]+ below", answer())
    assert answer().index("Mean saving") < answer().index("At standard times")


@pytest.mark.parametrize("plan_for", ["standard", "line"])
def test_with_a_pool_the_mean_unfinished_work_comes_before_the_cost(command, example, plan_for):
    line = "run day.csv --sequence AAABBB --cv 0.2 --policy skip --pool 1 --travel 30"
    line += f" --method level --plan-for {plan_for}"
    report = command(f"{line} --json")
    varying, days = example.replace(cv=0.2, pool=1, travel=30), report["mean_saving"]["days"]
    ours, theirs = (
        replicate(varying, sequence, "skip", replications=days).runs
        for sequence in (report["sequence"], "AAABBB")
    )
    for key, total in (("mean_unfinished_saving", "unfinished_cost"), ("mean_saving", "cost")):
        paired = stats.ttest_rel(theirs[total], ours[total]).confidence_interval()
        assert (report[key]["low"], report[key]["high"]) == pytest.approx(paired)
    said = command(line)
    assert said.index("Mean unfinished cost") < said.index("Mean saving")
    assert answer().startswith("As times vary, the mean unfinished cost")


def test_replications_with_a_pool_give_the_mean_unfinished_work(command, example):
    varying = example.replace(cv=0.2, pool=1, travel=30)
    mean = replicate(varying, "AAABBB", "skip", replications=20).runs["unfinished_cost"].mean()
    line = "simulate day.csv --sequence AAABBB --cv 0.2 --policy skip --pool 1 --travel 30"
    for text in (command(f"{line} --replications 20"), answer()):
        said = re.search(r"Mean unfinished cost ([\d.]+),? 95%", text)[1]
        assert float(said) == pytest.approx(mean, rel=1e-3)


def test_the_objective_has_its_five_keys(command):
    sought = command("run day.csv --sequence AAABBB --policy stop --json")["objective"]
    assert sought == {
        "name": "stop time",
        "value": 0,
        "current": 9,
        "lower_bound": 0,
        "optimal": True,
    }


def test_a_day_without_stations_has_a_proof_for_its_rules_and_no_station_to_plot(command, capsys):
    said = command("run cars.csv --rules rules.csv")
    assert "6 orders, no stations" in said
    assert "Proof proven optimal for the rules Sequence" in said
    with pytest.raises(SystemExit):
        main(["run", "cars.csv", "--rules", "rules.csv", "--stations", "S1"])
    assert "has no stations" in capsys.readouterr().err


def test_a_proof_or_a_bound_names_the_rules_and_the_pool_that_rank_first(command):
    Path("rules.csv").write_text("rule,units\nchanges,product\n")
    said = command("run day.csv --rules rules.csv")
    assert "station, proven optimal for the rules and the cost together" in said
    assert "Lower bound 0, rules aside" in said
    compared = command("compare day.csv --rules rules.csv --method auto")
    assert "proven optimal for the rules and the cost together" in compared
    assert "Cost 13 " in answer()  # ABABAB costs 0, so this is no least cost
    assert "proven optimal for the rules and the cost together" in answer().lower()

    said = command("run day.csv --rules rules.csv --policy skip --pool 1")
    for text in (said, answer()):
        assert "for the rules, unfinished work and the cost under skip together" in text

    said = command("run day.csv --rules rules.csv --policy stop --method level")
    assert "0 halts, the least of any sequence, though fewer violations may be" in said
    assert "though fewer violations may be possible" in answer()
    for text in (said, answer()):
        assert "level ignores the rules and the policy stop" in text


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        (
            Objective("stop time", 4, 9, None, False),
            "4 of stop time, not proven optimal: there is no",
        ),
        (Objective("stop time", 4, 9, 1, False), "4 of stop time, at most 3 above the optimum"),
        (Objective("mean stop time", 4, 4.1, None, False, (-1, 1.2), 9), "so it may be chance"),
    ],
)
def test_the_standard_proof_is_not_lent_to_another_objective(example, capsys, objective, words):
    result = simline.run(example, policy="stop", plan_for="standard")
    assert result.plan.optimal
    result.plan = replace(result.plan, objective=objective)
    result.means = (objective,) if objective.days else ()
    summary.show(result)
    assert words in (said := capsys.readouterr().out)
    assert "proven optimal" not in said.replace("not proven optimal", "")
