"""What the report says, read from its HTML."""

import json
import re
from datetime import datetime
from html import unescape

import pandas as pd
import pytest
from scipy import stats

from scenarios.benchmarks.synthetic import order_book
from simline import Scenario, evaluate, load, replan, run
from simline.plan import Plan
from simline.plots.overview import overview
from simline.studies import replicate
from tests.common import shared
from tests.plots.looking import SHIFTS, stopped_day
from tests.report.pages import report


def text(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def section(page, name):
    return re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]


def answer(schedule, **parts):
    return text(section(report(schedule, **parts), "answer"))


def rows(page, name):
    found = re.findall("<tr>(.*?)</tr>", section(page, name))
    return [[text(cell) for cell in re.findall("<t[dh]>(.*?)</t[dh]>", row)] for row in found]


def plan_of(schedule, bound):
    return Plan(schedule.sequence, 6, bound, bound == 6, "search", 1, 13, False, ())


def test_the_answer_gives_the_cost_the_saving_the_gap_and_the_cross_check(example):
    schedule = evaluate(example, list("AABBAB"))
    said = answer(schedule, plan=plan_of(schedule, 4), current=evaluate(example, list("AAABBB")))
    assert "Cost 6 of lost work, weighted by station; at most 2 above the optimum" in said
    assert "Saving 7 or 53.8%; the current sequence costs 13" in said
    assert "agree on all 12 operations" in said
    assert "proven" not in said


def test_only_a_proof_is_called_one_and_level_is_not_called_the_current_order(example):
    said = " ".join(map(str, run(example, "level").answer.items))
    assert "0 of lost work, weighted by station, proven optimal" in said
    assert "an even spread of the products costs 0" in said


def test_a_sequence_that_is_worse_is_not_shown_as_a_saving(example):
    said = answer(evaluate(example, list("AAABBB")), current=evaluate(example, list("AABBAB")))
    assert "Worse by 7" in said
    assert "Saving" not in said


def test_under_stop_the_saving_is_stop_time_and_the_proof_is_put_in_its_place(example):
    schedule, current = (evaluate(example, list(s), "stop") for s in ("AABBAB", "AAABBB"))
    said = answer(schedule, plan=plan_of(schedule, 6), current=current)
    assert "Stop time 4 " in said
    assert "Saving 5 " in said
    assert "Objective 6 of cost under abandon; proven optimal" in said


def test_replications_are_given_with_their_interval(example):
    days = replicate(example.replace(cv=0.2), "AAABBB", replications=30)
    said = answer(evaluate(example.replace(cv=0.2)), replications=days.to_dict())
    assert said.index("Over 30 days") < said.index("At standard times")
    shown = re.search(r"Mean cost (\S+) 95% interval (\S+) to (\S+)", said)
    interval = stats.ttest_1samp(days.runs["cost"], 0).confidence_interval()
    expected = [days.runs["cost"].mean(), *interval]
    assert list(map(float, shown.groups())) == pytest.approx(expected, abs=0.01)


def test_a_day_of_random_times_is_called_one(example):
    assert "drawn at random" in answer(evaluate(example.replace(cv=0.2), seed=1))
    assert "drawn at random" not in answer(evaluate(example.replace(cv=0.2)))


def test_stations_are_ranked_by_cost_and_not_by_lost_work(example):
    table = rows(report(evaluate(example, list("AAABBB"))), "stations")
    assert [row[:5] for row in table] == [
        ["Station", "Cost", "", "Lost work", "Overloads"],
        ["S2", "8", "", "4", "2"],
        ["S1", "5", "", "5", "2"],
    ]


def test_the_launch_list_carries_the_details_and_names_each_overload():
    scenario = Scenario(
        {"007": [13], "008": [13], "009": [6]},
        cycle_time=10,
        window=14,
        time_unit="s",
        details={"paint": ["red", "blue", "grey"]},
    )
    assert rows(report(evaluate(scenario, ["008", "007", "009"])), "launch") == [
        ["No.", "Launch (s)", "Order", "paint", "Overloads (s)"],
        ["1", "0", "008", "blue", ""],
        ["2", "10", "007", "red", "S1: 2"],
        ["3", "20", "009", "grey", ""],
    ]


def test_a_title_that_is_no_valid_text_can_still_be_written(example):
    assert b"<h1>caf?.csv</h1>" in report(evaluate(example), title="caf\udce9.csv").encode()


@pytest.mark.slow
def test_the_renault_day_is_whole_and_small():
    schedule = evaluate(load(shared("instances/plant/renault-1260.csv")))
    page = report(schedule, figures=overview(schedule))
    assert len(page.encode()) < 1_000_000
    assert len(rows(page, "launch")) == 1 + 1260
    assert "only part of the day" not in page


@pytest.mark.slow
@pytest.mark.parametrize("size", [(12_000, 30), (100, 300)])
def test_a_huge_day_stays_small_enough_to_mail_and_says_what_is_left_out(size):
    page = report(evaluate(order_book(*size)))
    recording = json.loads(re.search('type="application/json">(.*?)</script>', page)[1])
    assert len(page.encode()) < 5_000_000
    assert f"({len(recording['stations'])} worst of {size[1]} stations" in page
    assert ("Only the first 10,000 of 12,000 units" in page) == (size[0] > 10_000)


def test_a_cost_says_its_unit(example):
    timed = example.replace(time_unit="s")
    assert "Cost 13 person-s" in answer(evaluate(timed, "AAABBB"))
    assert "Cost 9 s" in answer(evaluate(timed.replace(weight=1), "AAABBB"))


def test_a_change_of_colour_that_is_only_minimised_breaks_no_rule():
    rules = [
        {"rule": "changes", "units": "paint"},
        {"rule": "longest run", "units": "paint", "count": 2, "priority": 2},
    ]
    result = run(Scenario(details={"paint": "rrb"}, rules=rules), None)
    page = report(result.schedule, compliance=result.compliance)
    assert "Every rule is kept. Rules, priority 1 1 change" in text(section(page, "answer"))
    assert rows(page, "launch")[0] == ["No.", "Order", "paint"]
    assert "<b>" not in section(page, "rules")


def test_the_planners_parts_come_first_and_show_the_day_the_shift_and_the_clock(example):
    line = example.replace(time_unit="min", shifts=SHIFTS, begin="2027-01-11 09:40")
    changes = pd.DataFrame(
        {"order": ["<i>"], "old_position": [None], "new_launch_at": [datetime(2027, 1, 11, 10)]}
    )
    page = report(evaluate(line, "ABABAB"), changes=changes, alarms=["These two rules clash."])
    assert re.findall('<section id="(.*?)"', page)[:4] == ["answer", "changes", "launch", "line"]
    assert text(section(page, "answer")).startswith("These two rules clash.")
    assert rows(page, "changes") == [["Order", "New launch at"], ["<i>", "Mon 11 Jan 10:00"]]
    assert rows(page, "launch")[2:4] == [
        ["2", "Mon 11 Jan", "Early", "09:50", "B"],
        ["3", "Mon 11 Jan", "Late", "10:00", "A"],
    ]


def test_a_line_with_a_buffer_has_its_delay_its_bottleneck_and_its_halts_by_cause():
    page = report(stopped_day())
    said = text(section(page, "answer"))
    assert "Halts delay the line by 29." in said and "Bottleneck S2" in said
    heading, first, second, *by_station = rows(page, "halts")
    assert dict(zip(heading, first, strict=True))["Buffer full"] == "13"
    assert dict(zip(heading, second, strict=True))["Stoppage"] == "25"
    assert by_station[1] == ["S2", "no seats", "1", "25"]


def test_launches_on_record_keep_their_day_and_shift(example):
    line = example.replace(demand=[1, 1], time_unit="min", shifts=SHIFTS, begin="2027-01-11")
    result = replan(line, ["A", "B"], launched=1, now="2027-01-12 10:30")
    assert [row[1:4] for row in rows(report(result.schedule), "launch")[1:]] == [
        ["Mon 11 Jan", "Early", "06:00"],
        ["Tue 12 Jan", "Late", "10:30"],
    ]
