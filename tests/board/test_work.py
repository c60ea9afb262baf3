"""A planner's work through the board's requests, held to the library's public functions."""

import io
import json
import time
from pathlib import Path

import pandas as pd
import pytest

import simline
from simline.board.board import Board
from simline.board.draft import FILE_ROLES
from simline.board.views import reading, words
from simline.files.options import READING_OPTIONS
from tests.board.boards import (
    MONDAY,
    ORDERS,
    RATIO,
    TUESDAY,
    book,
    library_figures,
    serving,
    write_day,
)
from tests.common import DAY

pytestmark = pytest.mark.slow


def figures(plan):
    return {each["label"]: each["value"] for each in plan["figures"]}


def test_an_effect_is_what_the_move_then_does(board, tmp_path):
    effect = board.post("effect", orders=["V02", "V03"], to=14)
    assert board.sequence == ORDERS
    plan = board.do("move", orders=["V02", "V03"], to=14)
    moved = ["V01", *ORDERS[3:16], "V02", "V03", *ORDERS[16:]]
    assert board.sequence == moved
    titles = ("sunroof: at most 1 in 3", "colour changes", "Cost (min)")
    shown = {row["title"]: (float(row["before"]), float(row["after"])) for row in effect["rows"]}
    expected = zip(library_figures(tmp_path, ORDERS), library_figures(tmp_path, moved), strict=True)
    assert shown == dict(zip(titles, expected, strict=True))
    assert figures(plan)["Cost"] == f"{shown['Cost (min)'][1]:g} min"


def test_a_day_of_trouble_from_plan_to_export(board, tmp_path, no_plots):
    assert "It was not released" in board.post("release")["error"]
    plan = board.do("search", seconds="0.5", moves=None)
    assert (figures(plan)["Rules, hard"], library_figures(tmp_path, board.sequence)[0]) == (
        "0 violations",
        0,
    )
    board.do("release")
    first = board.sequence

    board.do("now", day=MONDAY, time="06:35", freeze="1")
    held = next(at for at in range(5, 12) if first[at] > "V06")
    board.do("hold", orders=[first[held]], day=TUESDAY, time="06:00")
    board.do("pin", orders=[first[20]])
    plan = board.do("search", seconds="0.5", moves="0")
    second = board.sequence
    assert (plan["launched"], plan["kept"], plan["alarm"]) == (4, 5, "")
    assert (second[:5], second[20]) == (first[:5], first[20])
    assert second.index(first[held]) >= 15  # Monday has 9 and 6 units
    assert {"order": first[held], "change": "held"}.items() <= next(
        row for row in plan["changes"]["rows"] if row["order"] == first[held]
    ).items()

    board.do("release")
    for number, sequence in ((1, first), (2, second)):
        launch_list = pd.read_csv(io.BytesIO(board.send(f"versions/{number}/sequence.csv").data))
        assert launch_list["order"].tolist() == sequence
    revision = board.get("api/status")["revision"]
    asked = f'{{"version": 2, "day": "2027-01-12", "format": "csv", "revision": {revision}}}'
    assert (
        pd.read_csv(io.BytesIO(board.send("api/export", asked).data))["order"].tolist()
        == second[15:]
    )


def test_a_newer_order_book_launches_no_order_twice(board):
    board.do("now", day=MONDAY, time="06:25")
    board.do("pin", orders=["V10"])
    newer = board.with_files(book(without=["V01", "V02", "V10"], more="V99,red,,8,9\n"))
    assert board.preview("load", **newer) == {"dropped": 1, "new": 1, "pins": 1, "retimed": 14}
    plan = board.do("load", **newer)
    assert board.sequence == [*ORDERS[:9], *ORDERS[10:], "V99"]
    assert (plan["launched"], plan["pins"], plan["dropped"]) == (3, [], ["V10"])
    assert plan["marks"]["0"] == [0]  # its sunroof is still known


def test_a_rule_can_be_changed_and_switched_off_and_the_release_says_so(board, tmp_path, no_plots):
    plan = board.do("rule", key=RATIO, span="5")
    assert plan["conflicts"][0]["heading"] == "This rule cannot be kept"
    assert "whole number" in board.post("rule", key=RATIO, count="many")["error"]
    plan = board.do("rule", key=RATIO, off=True)
    assert (plan["alarm"], plan["conflicts"], plan["rules"][0]["on"]) == ("", [], False)
    board.do("hold", orders=["V09"])
    board.do("release")
    report = (tmp_path / "out/version-001/report.html").read_text("utf-8")
    assert "is switched off" in report and "day.csv, version 1" in report
    off, backlog = board.get("api/state")["releases"][0]["notes"]
    assert "is switched off" in off and backlog == "The backlog has 1 order: V09."


def test_a_stopped_search_keeps_its_best(tmp_path):
    flags = {"rules": (tmp_path / "rules.csv")}
    flags["rules"].write_text("rule,units,count,in\nat most,sunroof,1,4\nchanges,colour,,\n")
    file = simline.__path__[0] + "/../scenarios/paint-day.csv"
    with serving(tmp_path / "out", tmp_path / file, flags) as board:
        before = figures(board.plan)
        board.post("search", seconds="600", moves=None)
        while figures(board.plan) == before:
            time.sleep(0.05)
        assert "busy" in board.post("move", orders=board.sequence[:1], to=9)["error"]
        total = [
            int(figures(plan)["Rules, priority 1"].split()[0])
            for plan in (board.plan, board.do("stop"))
        ]
        assert total[1] <= total[0] < int(before["Rules, priority 1"].split()[0])


def test_products_move_by_position_and_a_pin_needs_an_order(tmp_path):
    (file := tmp_path / "day.csv").write_text(DAY)
    with serving(tmp_path / "out", file, {"sequence": "A,A,A,B,B,B", "policy": "stop"}) as board:
        assert figures(board.plan)["Stop time"] == "9"
        board.do("move", orders=["B"], nth=[0], to=1)
        assert board.sequence == list("ABAABB")
        assert "a pin takes an order or a lot" in board.post("pin", orders=["A"])["error"]


def test_loading_compiles_in_another_process(tmp_path):
    board = Board(tmp_path / "out", {})
    board.begin(*write_day(tmp_path))
    assert board.compiler.is_busy
    assert board.compiler._process.wait() == 0


def test_each_figure_stands_beside_that_of_the_plan_that_the_plant_knows(board, tmp_path):
    plan = board.do("move", orders=["V02"], to=12)
    hard, changes, cost = library_figures(tmp_path, ORDERS)
    against = [each["against"] for each in plan["figures"] if each["against"]]
    assert against == [f"{hard} violations", f"{changes} changes", f"{cost:g} min"]
    assert plan["against"] == "the table’s own order"


def remedies(plan):
    return [each for conflict in plan["conflicts"] for each in conflict["remedies"]]


@pytest.mark.parametrize(
    "rules",
    [
        "at most,sunroof,1,6,,hard",
        "at most,sunroof,1,3,,hard\nwithin,sunroof,,,2027-01-11 07:00,hard",
        "at most,sunroof,1,3,,hard\nwithin,,,,due,hard",
    ],
)
def test_each_remedy_can_be_applied_and_ends_its_conflict(tmp_path, rules):
    dues = [f"{name},{'x,9' if name < 'V07' else ',24'}\n" for name in ORDERS]
    (file := tmp_path / "day.csv").write_text("order,sunroof,due\n" + "".join(dues))
    (table := tmp_path / "rules.csv").write_text(f"rule,units,count,in,to,priority\n{rules}\n")
    flags = {"rules": table, "cycle_time": 10, "time_unit": "min", "begin": "2027-01-11 06:00"}
    with serving(tmp_path / "out", file, flags) as board:
        offered = remedies(board.plan)
        assert len(offered) >= 2
        for each in offered:
            plan = board.do("remedy", remedy=each["remedy"])
            assert plan["conflicts"] == []
            with serving(tmp_path / "out") as again:
                assert again.plan == plan
            board.do("undo")


def test_a_remedy_defers_some_units_of_a_product(tmp_path):
    (file := tmp_path / "day.csv").write_text(DAY)
    (table := tmp_path / "rules.csv").write_text(
        "rule,units,count,in,priority\nat most,product=A,1,3,hard"
    )
    with serving(tmp_path / "out", file, {"rules": table}) as board:
        deferral = next(each["remedy"] for each in remedies(board.plan) if "1 of A" in each["text"])
        assert board.preview("remedy", remedy=deferral) == {"deferred": 1}
        plan = board.do("remedy", remedy=deferral)
        assert (sorted(board.sequence), plan["conflicts"]) == (list("AABBB"), [])
        board.do("lift", orders=plan["holds"][0]["orders"])
        assert sorted(board.sequence) == list("AAABBB")


def test_the_search_box_speaks_the_rules_language_and_looks_in_the_backlog(board):
    board.do("hold", orders=["V04"])
    for text, names in {
        "sunroof": ORDERS[:6],
        "colour!=red & sunroof": ["V02", "V03", "V05", "V06"],
        "v2": ORDERS[19:],
        "V1 blue": ["V11", "V14", "V17"],
    }.items():
        assert board.post("find", text=text)["names"] == names
    assert board.post("find", text="V04")["note"].startswith("1 order in the backlog: V04 (hold")
    assert "not understood" in board.post("find", text="color=red")["note"]


def test_an_overload_names_the_units_that_made_the_operator_late(board):
    board.do("move", orders=["V01", "V02"], to=10)  # between units of 8 min, in a cycle of 10
    assert board.post("unit", position=11)["reasons"][-1].endswith(
        "It takes 13 min, and the operator begins 3 min late, after units that take longer than "
        "the cycle: V01 (13 min, position 11)."
    )


def test_a_quota_marks_only_the_units_that_it_counts(board):
    quota = "rule,units,count,in\nat most,colour=red,2,each shift\n"
    plan = board.do("load", **board.with_files({"rules.csv": quota}))
    assert sorted(map(int, plan["marks"])) == [0, 3, 6, 15, 18, 21]


def test_an_export_says_what_it_leaves_out_or_changes(board, no_plots):
    board.do("now", day=MONDAY, time="06:25")
    board.do("load", **board.with_files(book(more="V99,+PK,,8,9\n")))
    board.do("release", force=True)

    def export(**choices):
        asked = {"version": 1, "format": "csv", "force": True, **choices}
        response = board.send("api/export", json.dumps(asked))
        return json.loads(response.getheader("X-Export")), response.data.decode()

    about, text = export()
    assert "leaves out 3 units" in str(about["notices"]) and "apostrophe" in str(about["notices"])
    assert ",'+PK" in text
    other, text = export(verbatim=True, day=TUESDAY)
    assert ",+PK" in text and "apostrophe" not in str(other["notices"])
    assert [about["name"], other["name"]] == [
        "version-001-export.csv",
        "version-001-export-2027-01-12.csv",
    ]


def test_the_plants_logs_get_their_roles_from_their_names(board, tmp_path, no_plots):
    log = "station,start,end\n" + "".join(
        f"Roof,{MONDAY} {start},{MONDAY} {end}\n"
        for start, end in (("06:20", "06:25"), ("14:10", "14:17"))
    )
    readings = "station,standard,time\n" + "".join(f"Seats,9,{8 + n / 15}\n" for n in range(30))
    texts = {"stoppages-monday.csv": log, "Downtime 2026.csv": log, "measured.csv": readings}
    files = [board.upload(name.replace(" ", "%20"), text) for name, text in texts.items()]
    assert [file["role"] for file in files] == ["stoppages", "downtime", "observed"]
    inputs = board.post("add", inputs=board.get("api/state")["inputs"], files=files)["inputs"]
    plan = board.do("load", inputs=inputs, keep=True)
    assert "These figures are for standard times" in plan["remarks"][-1]
    board.do("release", force=True)
    halts = pd.read_csv(tmp_path / "out/version-001/halts.csv")
    assert halts[halts["cause"] == "stoppage"]["length"].tolist() == [5, 7]
    plan = board.do("load", **board.with_files(book(more="V99,red,,8,9\n")))
    assert plan["changes"]["summary"].endswith(": 1 new; 0 other orders moved.")


def test_each_file_has_a_role_and_each_label_of_a_message_is_on_the_page():
    assert {each.name for each in READING_OPTIONS if each.type is Path} <= FILE_ROLES.keys()
    static = Path(simline.__path__[0], "board/static").iterdir()
    page = str(reading.FORM) + "".join(path.read_text("utf-8") for path in static)
    assert [label for label in words.LABELS.values() if label not in page] == []
