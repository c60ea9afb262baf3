"""The plan survives a restart, a kill, a second tab, a second board and a full disk."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import pytest

from simline import InputError
from simline.board.board import Board
from tests.board.boards import FILES, MONDAY, ORDERS, RATIO, Client, book, serving, write_day
from tests.common import ROOT

pytestmark = pytest.mark.slow

STORED = ROOT / "tests/released/format-1"


def work_on(board):
    board.do("move", orders=["V01", "V02"], to=10)
    board.do("pin", orders=["V01"])
    board.do("hold", selection="colour=white", day=MONDAY, time="14:00")
    board.do("rule", key=RATIO, count="2")
    return board.do("now", day=MONDAY, time="06:05")


@contextmanager
def started(folder):
    """Yield the process of `simline board`, and a client of it."""
    file, flags = write_day(folder)
    command = [sys.executable, "-m", "simline", "board", file, "--no-browser", "--json"]
    command += ["--out", folder / "out", *(f"--{flag}={path}" for flag, path in flags.items())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        try:
            yield process, Client(json.loads(process.stdout.readline())["address"])
        finally:
            process.kill()


def test_a_killed_board_comes_back_without_its_files(tmp_path):
    with started(tmp_path) as (_, board):
        plan = work_on(board)
    for name in FILES:
        (tmp_path / name).unlink()
    with serving(tmp_path / "out") as again:
        assert again.plan == plan
        assert plan["pins"] == [{"name": "V01", "position": 10}]
        assert [(each["label"], each["until"]) for each in plan["holds"]] == [
            ("colour=white", "2027-01-11 14:00")
        ]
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
        assert (board.plan, board.get("api/state")["undo"]) == (
            plan,
            "Set the time to Mon 11 Jan 06:05",
        )
    file.write_text(FILES["day.csv"].replace("window", "V99,red,,8,9\nwindow"))
    with serving(tmp_path / "out", file, flags) as board:
        assert (board.sequence, board.plan["pins"]) == ([*sequence, "V99"], plan["pins"])
    file.write_text(book(without=["V20"])["day.csv"])
    with serving(tmp_path / "out", file, flags) as board:  # it would drop orders, so the page asks
        assert board.sequence == [*sequence, "V99"]
        newer = {"inputs": board.get("api/state")["unread"], "keep": True}
        assert board.preview("load", **newer)["dropped"] == 2
        board.do("load", **newer)
        plan = board.do("load", **board.with_files(book(without=["V20", "V21"])))
    with serving(tmp_path / "out", file, flags) as board:
        assert (board.plan, board.get("api/state")["unread"]) == (plan, None)


@pytest.mark.skipif(os.name != "posix", reason="Windows has neither signal")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_keeps_the_best_plan_of_a_running_search(tmp_path, name):
    with started(tmp_path) as (process, board):
        board.post("search", seconds="600", moves=None)
        while board.sequence == ORDERS:
            time.sleep(0.05)
        assert board.get("api/status")["busy"]
        process.send_signal(getattr(signal, name))
        assert process.wait() == 0
    assert Board(tmp_path / "out", {}).shown.sequence != ORDERS


def test_a_tab_that_is_behind_changes_nothing(board):
    seen = board.get("api/status")["revision"]
    board.do("move", orders=["V01"], to=23)
    assert board.post("move", orders=["V02"], to=5, revision=seen)["stale"]
    assert board.sequence == [*ORDERS[1:], "V01"]


def test_a_second_board_does_not_overwrite_the_first(board, tmp_path):
    with serving(tmp_path / "out") as second:
        board.do("move", orders=["V01"], to=23)
        assert "Another board" in second.post("move", orders=["V02"], to=5)["error"]
    assert Board(tmp_path / "out", {}).shown.sequence == [*ORDERS[1:], "V01"]


def test_a_change_that_cannot_be_saved_is_not_made(board, monkeypatch, tmp_path):
    def full(_):
        raise OSError(28, "No space left on device")

    files = set((tmp_path / "out").rglob("*"))
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in board.post("move", orders=["V01"], to=23)["error"]
    assert board.sequence == ORDERS
    assert set((tmp_path / "out").rglob("*")) == files


def test_a_failed_upload_or_search_leaves_the_plan(board, monkeypatch):
    plan = work_on(board)
    inputs = {"files": [board.upload("day.csv", "%PDF-1.7") | {"role": "day"}], "arguments": {}}
    assert "day.csv: this is a PDF" in board.post("load", inputs=inputs, keep=False)["error"]
    monkeypatch.setattr("simline.board.jobs.solve", lambda *_, **__: 1 / 0)
    with pytest.raises(AssertionError, match="the plan is as it was"):
        board.do("search", seconds="1", moves=None)
    assert board.plan == plan


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 3}', "upgrade simline")]
)
def test_work_that_cannot_be_opened_is_left_as_it_is(tmp_path, text, cause):
    (index := tmp_path / "board/board.json").parent.mkdir()
    index.write_text(text)
    with pytest.raises(InputError, match=cause):
        Board(tmp_path, {})
    assert index.read_text() == text


def test_work_of_format_1_opens(tmp_path):
    shutil.copytree(STORED / "board", tmp_path / "board")
    with serving(tmp_path) as board:
        state = board.get("api/state")
        assert board.sequence[8:13] == ["V11", "V12", "V01", "V02", "V13"]
    plan = state["plan"]
    assert (plan["launched"], len(plan["pins"]), len(plan["holds"])) == (1, 1, 1)
    assert plan["rules"][-2]["title"] == "sunroof: at most 2 in 3"
    assert (len(state["releases"]), state["redo"]) == (1, "Move V24 to position 21")


@pytest.mark.parametrize("sample", ["board-with-a-delay", "board-with-a-later-begin"])
def test_each_step_of_format_1_shows_what_it_showed(tmp_path, sample):
    """shown.json has what release 0.3.0 showed at each step."""
    shutil.copytree(STORED / sample, tmp_path / "board")
    shown = json.loads((STORED / sample / "shown.json").read_text())
    with serving(tmp_path) as board:
        while board.get("api/state")["redo"]:
            board.do("redo")
        for number, step in reversed([*enumerate(shown)]):
            plan = board.plan
            assert board.sequence == step["sequence"].split()
            assert plan["clock"] == [each[3:] for each in step["times"].split()]
            assert (plan["launched"], plan["kept"]) == (step["launched"], step["kept"])
            assert [order for order, _ in plan["backlog"]] == step["backlog"]
            if number:
                board.do("undo")
        for version in board.get("api/state")["releases"]:
            assert "days" in board.post("export-choices", version=version["number"])
        board.do("redo")
        plan = board.do("pin", orders=[board.sequence[-2]])
    with serving(tmp_path) as board:  # which now has drafts of both formats
        assert board.plan == plan
        board.do("undo")
        assert board.sequence == shown[1]["sequence"].split()


def test_a_damaged_draft_costs_only_its_own_step(tmp_path):
    with serving(tmp_path / "out", *write_day(tmp_path)) as board:
        for name in ("V01", "V02", "V03"):
            board.do("move", orders=[name], to=23)
    steps = json.loads((tmp_path / "out/board/board.json").read_text())["steps"]
    damaged = [tmp_path / f"out/board/drafts/{steps[at]['draft']}.gz" for at in (1, 3)]
    for path in damaged:
        path.write_bytes(b"damaged")
    with serving(tmp_path / "out") as board:
        news = board.get("api/state")["news"]
        assert news["bad"] and damaged[1].name in news["text"]
        assert "This is the plan after 'Move V02" in news["text"]
        assert board.sequence == [*ORDERS[2:], "V01", "V02"]
        board.do("undo")
        assert board.sequence == ORDERS
        board.do("pin", orders=["V05"])
    assert [path.read_bytes() for path in damaged] == [b"damaged"] * 2


def refuse(monkeypatch, method, times):
    """Let a method of `Path` be refused so many times for each file, as under a virus scanner."""
    tries, real = Counter(), getattr(Path, method)

    def as_on_windows(path, *arguments):
        tries[path] += 1
        if tries[path] <= times and "out" in path.parts:
            raise PermissionError(13, "Access is denied")
        return real(path, *arguments)

    monkeypatch.setattr(Path, method, as_on_windows)
    monkeypatch.setattr("simline.files.folder._PAUSES", (0, 0, 0))


def test_a_file_that_is_held_for_a_moment_costs_nothing(board, monkeypatch, tmp_path, no_plots):
    (left_by_a_kill := tmp_path / "out/.version-001-0a").mkdir()
    for method in ("replace", "rename", "read_bytes"):
        refuse(monkeypatch, method, 2)
    board.do("move", orders=["V01"], to=23)
    board.do("release", force=True)
    assert board.launch_list(1) == board.listed
    assert not left_by_a_kill.exists()
    assert not list((tmp_path / "out").glob(".*"))


def test_a_file_that_stays_held_is_not_called_damaged(board, monkeypatch, tmp_path):
    refuse(monkeypatch, "read_bytes", 99)
    with pytest.raises(InputError, match="cannot be read: Access is denied"):
        Board(tmp_path / "out", {})


def test_a_version_is_built_with_the_usual_permissions(board, monkeypatch, tmp_path):
    """On Windows, files inherit those of the folder in which they are made."""
    modes = []

    def save(_, folder, **__):
        folder.mkdir()
        modes.extend(each.stat().st_mode for each in (folder, folder.parent, tmp_path / "out"))

    monkeypatch.setattr("simline.Result.save", save)
    board.do("release", force=True)
    assert len(modes) == 3 and len(set(modes)) == 1
