"""What a balance says, draws and writes."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from simline import InputError, plots
from simline.balancing.result import Replicated
from simline.plots import style
from simline.report import balance_html
from tests.balancing.by_hand import TASKS, by_hand
from tests.plots.looking import collisions, drawn, legend, shapes

CROWDED = {
    "violations": (3.5, 2),
    "replicated": (Replicated(60, 55, 65), Replicated(20, 18, 22)),
    "replications": 30,
    "alarms": ("It takes more than `moves=1`.",),
    "findings": tuple(f"Finding {n} {'is long ' * 20}." for n in range(12)),
    "caveats": ("The search left out the rules.",),
}


@pytest.fixture
def balance(tmp_path):
    return by_hand(tmp_path)


def said(balance):
    return {item.key: str(item) for item in balance.answer.items}


def test_the_answer_has_the_costs_with_their_ranges_and_the_days_that_they_are_of(balance):
    assert repr(balance) == "<Balance: With 1 task moved, a day costs 10 s instead of 40 s.>"
    assert "Judged on 2 days that the search never saw" in str(balance)
    assert said(balance)["cost"] == "10 s, from 8 to 12 on single days, not proven optimal"
    assert said(balance)["saving"] == "30 s or 75%, cheaper on 2 of 2 days"
    assert "the 2 days that the balance was made for" in str(replace(balance, searched_days=0))


def test_a_weighted_cost_is_not_in_seconds(balance):
    weighted = replace(balance, scenario=balance.scenario.replace(weight=[1, 2]))
    assert said(weighted)["cost"].startswith("10 person-s")


def test_only_what_was_sought_is_called_optimal(balance):
    faster = balance.scenario.replace(cycle_time=9)
    found = replace(balance, scenario=faster, seek="cycle-time", optimal=True, lower_bound=9)
    assert [key for key, text in said(found).items() if "optimal" in text] == ["cycle_time"]
    assert found.summary.startswith(
        "The new balance has a cycle time of 9 s instead of 10 s, which"
    )
    unproven = replace(found, optimal=False, lower_bound=8.5).summary
    assert "optimal" not in unproven and "the lower bound is 8.5 s" in unproven


def test_a_dearer_line_has_no_saving(balance):
    dearer = replace(balance, days=balance.days.assign(cost=[60, 40]))
    assert "saving" not in said(dearer)
    assert said(dearer)["worse_by"] == "10 s, cheaper on 1 of 2 days"


def test_alarms_come_first_and_rules_and_replications_have_both_sides(balance):
    crowded = replace(balance, scenario=balance.scenario.replace(cv=0.1), **CROWDED)
    assert str(crowded).startswith("It takes more") and crowded.notices[0] == crowded.alarms[0]
    assert crowded.summary.endswith("times, the mean cost of a day is 20 s instead of 60 s.")
    assert said(crowded)["violations"] == "2 a day (the given line has 3.5)"
    assert said(crowded)["mean_current_cost"] == (
        "60 s with varying times, over 30 replications of each day, 95% interval 55 to 65"
    )
    assert crowded.to_dict()["replications"]["cost"] == {"mean": 20, "low": 18, "high": 22}


def test_days_that_were_not_simulated_pass_no_cross_check(balance):
    hasty = replace(balance, operations_checked=0)
    assert said(hasty)["cross_check"].startswith("not made")
    assert hasty.to_dict()["cross_check"]["agrees"] is None


def test_notices_that_the_balance_settles_are_dropped(balance):
    for words in ("needs balancing", "`simline balance`", "as one day"):
        assert words in " ".join(balance.source.notices)
        assert words not in " ".join(balance.notices)
    one_day = replace(balance, days=balance.days[:1], searched_days=0)
    assert "as one day" in " ".join(one_day.notices)


def test_both_charts_have_one_scale_and_mark_the_moved_task(balance):
    before, after = drawn(plots.yamazumi, balance).figure.axes
    assert before.get_ylim() == after.get_ylim()
    for ax, station, span in ((before, 0, (9, 13)), (after, 1, (4, 8))):
        ((x, y),) = (corners.T for corners in shapes(ax, "moved option task"))
        assert (round(x.mean()), (y.min(), y.max())) == (station, span)
    assert "at 1 station" in before.get_title() and "is within" in after.get_title()
    assert not collisions(before.figure)


@pytest.mark.parametrize("rows", [1, 2])
def test_the_tradeoff_has_a_point_and_a_range_for_each_row(balance, rows):
    ax = drawn(plots.tradeoff, replace(balance, tradeoff=balance.tradeoff[-rows:]))
    assert ax.lines[0].get_xydata().tolist() == [[0, 40], [1, 10]][-rows:]
    assert shapes(ax, "best to worst day")[-1].tolist() == [[1, 8], [1, 12]]
    assert ("the given line" in legend(ax)) == (rows == 1)
    assert not collisions(ax.figure)


def test_the_files_and_the_plain_data_agree(balance, tmp_path):
    files = balance.save(tmp_path / "out", format="svg")
    names = "moves.csv tasks.csv tradeoff.csv yamazumi.svg tradeoff.svg report.html"
    assert [path.name for path in files] == names.split()
    data = json.loads(json.dumps(balance.to_dict(), allow_nan=False))
    assert data["moves"] == pd.read_csv(files[0]).to_dict("records")
    assert (data["moved"], data["cost"], data["current_cost"]) == (1, 10, 40)
    assert data["assignment"]["Roof"] == "S2" and data["files"] == list(map(str, files))
    assert "Roof,S2" in files[1].read_text()
    assert "<td>Roof</td><td>S1</td><td>S2</td>" in files[-1].read_text("utf-8")


def test_the_users_task_list_is_never_replaced(balance, tmp_path):
    with pytest.raises(InputError, match=r"tasks\.csv is an input"):
        balance.save(tmp_path)
    (other := tmp_path / "other").mkdir()
    (other / "tasks.csv").write_text(TASKS)
    with pytest.raises(InputError, match="your own work"):
        balance.save(other)
    assert [path.name for path in other.iterdir()] == ["tasks.csv"]
    assert (tmp_path / "tasks.csv").read_text() == TASKS


@pytest.mark.slow
def test_a_crowded_answer_still_takes_one_printed_page(balance, browser):
    crowded = replace(balance, scenario=balance.scenario.replace(cv=0.1), **CROWDED)
    with style.default_settings():
        html = balance_html(crowded, "<i>line", [])
    page = browser.new_page(viewport={"width": 688, "height": 950})  # what A4 and Letter both print
    page.set_content(html)
    page.emulate_media(media="print")
    boxes = [plot.bounding_box() for plot in page.query_selector_all("#answer img")]
    assert len(boxes) == 2 and all(box["height"] > 95 for box in boxes)
    assert boxes[-1]["y"] + boxes[-1]["height"] < 950
    assert len(re.findall(r"Finding \d+", page.inner_text("body"))) == 12
    assert page.inner_text("h1") == "A balance for <i>line"
