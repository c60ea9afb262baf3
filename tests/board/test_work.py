"""A planner's work through the board's requests, held to the library's public functions."""

import io
import time

import pandas as pd
import pytest

import simline
from simline.board.board import Board
from tests.board.boards import FILES, ORDERS, library_figures, serving, write_day
from tests.common import DAY

RATIO = "sunroof: at most 1 in 3 #1"


def figures(plan):
    return {each["label"]: each["value"] for each in plan["figures"]}


def test_an_effect_is_what_the_move_then_does(board, tmp_path):
    effect = board.post("effect", positions=[1, 2], to=14)
    assert board.sequence == ORDERS
    plan = board.do("move", positions=[1, 2], to=14)
    moved = ["V01", *ORDERS[3:16], "V02", "V03", *ORDERS[16:]]
    assert board.sequence == moved
    titles = ("sunroof: at most 1 in 3", "colour changes", "Cost (min)")
    shown = {row["title"]: (float(row["before"]), float(row["after"])) for row in effect["rows"]}
    expected = zip(library_figures(tmp_path, ORDERS), library_figures(tmp_path, moved), strict=True)
    assert shown == dict(zip(titles, expected, strict=True))
    assert figures(plan)["Cost"] == f"{shown['Cost (min)'][1]:g} min"


def test_a_day_of_trouble_from_plan_to_export(board, tmp_path):
    assert "It was not released" in board.post("release")["error"]
    plan = board.do("search", seconds="0.5", moves=None)
    assert (figures(plan)["Rules, hard"], library_figures(tmp_path, board.sequence)[0]) == (
        "0 violations",
        0,
    )
    board.do("release")
    first = board.sequence

    board.do("now", now="06:35", launched="", freeze="1")
    held = next(at for at in range(5, 12) if first[at] > "V06")
    board.do("hold", positions=[held], selection="", until="2027-01-12 06:00")
    board.do("pin", positions=[20], pinned=True)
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
    board.do("now", now="06:25", launched="", freeze="")
    board.do("pin", positions=[9], pinned=True)
    rows = FILES["day.csv"].splitlines(keepends=True)
    newer = "".join([rows[0], "V99,red,,8,9\n", *rows[3:10], *rows[11:]])  # without V01, V02, V10
    inputs = board.get("api/state")["inputs"]
    inputs["files"][0] = board.upload("day.csv", newer)
    plan = board.do("load", inputs=inputs, keep=True)
    assert board.sequence == [*ORDERS[:9], *ORDERS[10:], "V99"]
    assert (plan["launched"], plan["pins"]) == (3, [])
    assert "V10" in board.get("api/state")["news"]["text"]
    assert plan["marks"]["0"] == [0]  # its sunroof is still known


def test_a_rule_can_be_changed_and_switched_off_and_the_release_says_so(board, tmp_path):
    plan = board.do("rule", key=RATIO, span="5")
    assert plan["conflicts"][0]["heading"] == "This rule cannot be kept"
    assert "whole number" in board.post("rule", key=RATIO, count="many")["error"]
    plan = board.do("rule", key=RATIO, off=True)
    assert (plan["alarm"], plan["conflicts"], plan["rules"][0]["on"]) == ("", [], False)
    board.do("release")
    assert "is switched off" in (tmp_path / "out/version-001/report.html").read_text("utf-8")


def test_a_stopped_search_keeps_its_best(tmp_path):
    flags = {"rules": (tmp_path / "rules.csv")}
    flags["rules"].write_text("rule,units,count,in\nat most,sunroof,1,4\nchanges,colour,,\n")
    file = simline.__path__[0] + "/../scenarios/paint-day.csv"
    with serving(tmp_path / "out", tmp_path / file, flags) as board:
        before = figures(board.plan)
        board.post("search", seconds="600", moves=None)
        while figures(board.plan) == before:
            time.sleep(0.05)
        assert "busy" in board.post("move", positions=[0], to=9)["error"]
        total = [
            int(figures(plan)["Rules, priority 1"].split()[0])
            for plan in (board.plan, board.do("stop"))
        ]
        assert total[1] <= total[0] < int(before["Rules, priority 1"].split()[0])


def test_products_move_by_position_and_a_pin_needs_an_order(tmp_path):
    (file := tmp_path / "day.csv").write_text(DAY)
    with serving(tmp_path / "out", file, {"sequence": "A,A,A,B,B,B", "policy": "stop"}) as board:
        assert figures(board.plan)["Stop time"] == "9"
        board.do("move", positions=[3], to=1)
        assert board.sequence == list("ABAABB")
        assert (
            "a pin takes an order or a lot"
            in board.post("pin", positions=[0], pinned=True)["error"]
        )


@pytest.mark.slow
def test_loading_compiles_in_another_process(tmp_path):
    board = Board(tmp_path / "out", {})
    board.begin(*write_day(tmp_path))
    assert board.compiler.is_busy
    assert board.compiler._process.wait() == 0
