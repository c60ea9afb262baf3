"""The summary, the report and the board show the same answer, and its figures are the engines'."""

import re
from html import unescape

import pytest

import simline
from simline.cli import summary
from simline.plots import overview
from tests.board.boards import ORDERS, serving, write_day

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

DAYS = {
    "weights": {"weight": [3, 2]},
    "skip": {"policy": "skip", "weight": [3, 2]},
    "a pool": {"policy": "skip", "pool": 1, "travel": 30},
    "stop": {"policy": "stop"},
    "replications": {"mtbf": 100, "mttr": 20, "cv": 0.1},
    "a replan": {},
}


def plain(text):
    return " ".join(unescape(re.sub("<[^>]*>", " ", text)).split())


@pytest.fixture
def released(tmp_path, monkeypatch):
    """Return the results of the board's releases, with the page that each wrote."""
    results, save = [], simline.Result.save

    def keep(result, *arguments, **options):
        results.append(result)
        return save(result, *arguments, **options)

    monkeypatch.setattr(simline.Result, "save", keep)
    for name in ("overview", "background"):
        monkeypatch.setattr(overview, name, lambda *_, **__: {})
    return results


@pytest.mark.parametrize("day", DAYS)
def test_all_three_show_the_same_answer(day, tmp_path, capsys, released):
    file, files = write_day(tmp_path)
    options = {"replications": 30} if day == "replications" else {}
    with serving(tmp_path / "out", file, files | DAYS[day], iterations=5000, **options) as board:
        board.do("move", orders=["V02"], to=9)
        if day == "a replan":
            board.do("release", force=True)
            board.do("now", day="2027-01-11", time="06:25")
            board.do("hold", orders=["V05"], position="12")
            board.do("search", seconds="1", moves="0")
        on_the_board, sequence = board.plan["figures"], board.sequence
        board.do("release", force=True)
    result = released[-1]
    answer = result.answer
    items = {item.key: item for item in answer.items}

    summary.show(result)
    printed = plain(capsys.readouterr().out)
    page = (tmp_path / f"out/version-{len(released):03}/report.html").read_text("utf-8")
    assert answer.headline in plain(page)
    for item in answer.items:
        assert f"{item.label} {item}" in printed
        assert f"{item.label} {item.text} {item.remark}".strip() in plain(page)
    assert {"hard", "priority_1", "stop_time" if day == "stop" else "cost"} <= {
        each["key"] for each in on_the_board
    }
    for each in on_the_board:
        assert (each["label"], each["value"]) == (items[each["key"]].label, items[each["key"]].text)

    line = {name: value for name, value in DAYS[day].items() if name != "policy"}
    scenario, policy = simline.load(file, **files, **line), DAYS[day].get("policy", "abandon")
    computed = simline.evaluate(scenario, sequence, policy)
    for key in {"cost", "lost_work", "stop_time", "unfinished_cost"} & items.keys():
        assert items[key].value == getattr(computed, key)
    if day == "weights":
        assert (items["cost"].unit, items["lost_work"].unit) == ("person-min", "min")
        assert items["saving"].comparison.value == simline.evaluate(scenario, ORDERS).cost
    if day == "a replan":
        assert (answer.items[0].label, answer.items[0].value) == ("Changes", result.moved)
    if day == "replications":
        runs = simline.studies.replicate(scenario, sequence, replications=30).runs
        first, _, last = answer.groups
        assert [item.value for item in first.items[:2]] == pytest.approx(
            [runs["cost"].mean(), runs["stop_time"].mean()]
        )
        assert answer.headline.startswith(
            "Over 30 days with varying times and breakdowns, the mean"
        )
        assert last.heading == "At standard times, without breakdowns"
        assert printed.index("Mean stop time") < printed.index(last.heading)


def test_date_rules_lead_with_orders_and_changes_with_their_number():
    day = simline.Scenario(
        details={"due": [1, 1, 1, 9], "ready": [4, 1, 1, 1], "paint": "rbrb"},
        rules=[
            {"rule": "within", "from": "ready", "to": "due", "name": "Dates"},
            {"rule": "changes", "units": "paint", "count": 5, "priority": "hard"},
            {"rule": "changes", "units": "paint", "count": 1, "priority": 2},
        ],
    )
    result = simline.run(day, None)
    assert [(item.label, item.text) for item in result.answer.items] == [
        ("Rules, hard", "0 violations"),
        ("Rules, priority 1", "2 orders late and 1 order early"),
        ("Rules, priority 2", "3 changes, 2 too many"),
    ]
    assert result.compliance.table()["result"][1] == "3 changes"
    assert result.answer.findings == (
        "Dates: 2 orders late, by at most 2 places; 1 order early, by at most 3 places.",
    )
