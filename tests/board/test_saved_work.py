"""The plan survives a restart, a kill, a second tab, a second board and a full disk."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from simline import InputError
from simline.board.board import Board
from tests.board.boards import FILES, ORDERS, Client, serving, write_day
from tests.common import ROOT


def work_on(board):
    board.do("move", positions=[0, 1], to=10)
    board.do("pin", positions=[10], pinned=True)
    board.do("hold", positions=[], selection="colour=white", until="14:00")
    board.do("rule", key="sunroof: at most 1 in 3 #1", count="2")
    return board.do("now", now="06:05", launched="", freeze="")


def test_a_killed_board_comes_back_without_its_files(tmp_path):
    file, flags = write_day(tmp_path)
    command = [sys.executable, "-m", "simline", "board", file, "--no-browser", "--json"]
    command += ["--out", tmp_path / "out", *(f"--{flag}={path}" for flag, path in flags.items())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        try:
            plan = work_on(Client(json.loads(process.stdout.readline())["address"]))
        finally:
            process.kill()
    for name in FILES:
        (tmp_path / name).unlink()
    with serving(tmp_path / "out") as again:
        assert again.plan == plan
        assert plan["pins"] == [{"name": "V01", "position": 10}]
        assert plan["holds"] == [{"label": "colour=white", "until": "2027-01-11 14:00"}]
        for _ in range(5):
            again.do("undo")
        assert again.sequence == ORDERS
        assert "nothing to undo" in again.post("undo")["error"]
        for _ in range(5):
            again.do("redo")
        assert again.plan == plan


def test_the_same_command_goes_on_and_a_changed_file_keeps_the_plan(tmp_path):
    file, flags = write_day(tmp_path)
    with serving(tmp_path / "out", file, flags) as board:
        plan, sequence = work_on(board), board.sequence
    with serving(tmp_path / "out", file, flags) as board:
        assert (board.plan, board.get("api/state")["undo"]) == (plan, "Set what is launched")
    file.write_text(FILES["day.csv"].replace("window", "V99,red,,8,9\nwindow"))
    with serving(tmp_path / "out", file, flags) as board:
        assert (board.sequence, board.plan["pins"]) == ([*sequence, "V99"], plan["pins"])


def test_a_tab_that_is_behind_changes_nothing(board):
    seen = board.get("api/status")["revision"]
    board.do("move", positions=[0], to=23)
    assert board.post("move", positions=[1], to=5, revision=seen)["stale"]
    assert board.sequence == [*ORDERS[1:], "V01"]


def test_a_second_board_does_not_overwrite_the_first(board, tmp_path):
    with serving(tmp_path / "out") as second:
        board.do("move", positions=[0], to=23)
        assert "Another board" in second.post("move", positions=[1], to=5)["error"]
    assert Board(tmp_path / "out", {}).shown.sequence == [*ORDERS[1:], "V01"]


def test_a_change_that_cannot_be_saved_is_not_made(board, monkeypatch, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    files = set((tmp_path / "out").rglob("*"))
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in board.post("move", positions=[0], to=23)["error"]
    assert board.sequence == ORDERS
    assert set((tmp_path / "out").rglob("*")) == files


def test_a_failed_upload_or_search_leaves_the_plan(board, monkeypatch):
    plan = work_on(board)
    inputs = {"files": [board.upload("day.csv", "%PDF-1.7")], "arguments": {}}
    assert "day.csv: this is a PDF" in board.post("load", inputs=inputs, keep=False)["error"]
    monkeypatch.setattr("simline.board.jobs.solve", lambda *_, **__: 1 / 0)
    with pytest.raises(AssertionError, match="the plan is as it was"):
        board.do("search", seconds="1", moves=None)
    assert board.plan == plan


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 2}', "upgrade simline")]
)
def test_work_that_cannot_be_opened_is_left_as_it_is(tmp_path, text, cause):
    (index := tmp_path / "board/board.json").parent.mkdir()
    index.write_text(text)
    with pytest.raises(InputError, match=cause):
        Board(tmp_path, {})
    assert index.read_text() == text


def test_work_of_format_1_opens(tmp_path):
    shutil.copytree(ROOT / "tests/released/format-1/board", tmp_path / "board")
    with serving(tmp_path) as board:
        state = board.get("api/state")
        assert board.sequence[8:13] == ["V11", "V12", "V01", "V02", "V13"]
    plan = state["plan"]
    assert (plan["launched"], len(plan["pins"]), len(plan["holds"])) == (1, 1, 1)
    assert plan["rules"][-2]["title"] == "sunroof: at most 2 in 3"
    assert (len(state["releases"]), state["redo"]) == (1, "Move V24 to position 21")
