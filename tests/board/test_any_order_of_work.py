"""Random changes in any order: each is made or refused, and what is shown is what was saved."""

import random
from contextlib import suppress

import pytest

from simline import InputError
from simline.board import inputs
from simline.board.board import Board
from simline.board.views import state, unit
from tests.board.boards import FILES, write_day


def newer_book(board, rng):
    header, *rows = FILES["day.csv"].splitlines(keepends=True)
    orders = [row for row in rows[:24] if rng.random() < 0.9] + [f"N{rng.randrange(9)},red,,8,9\n"]
    file = inputs.added(board.work, "day.csv", "".join([header, *orders, *rows[24:]]).encode())
    given = board.shown.draft.inputs
    board.load(given._replace(files=(file, *given.files[1:])), keep=True)


def finished(board):
    if job := board.job:
        job.ended.wait()
    assert not board.news.bad, board.news.text


def change_something(board, rng):
    """Make one change, and return whether it may alter what is launched."""
    units = len(board.shown.sequence)
    some = rng.sample(range(units), rng.choice([1, 1, 3]))
    until = rng.choice(["", "14:20", "2027-01-12", "18"])
    now = {
        "now": rng.choice(["", "06:25", "07:00", "14:10"]),
        "launched": rng.choice(["", "", "4"]),
    }
    edits = {
        "move": {"positions": some, "to": rng.randrange(units)},
        "pin": {"positions": some, "pinned": rng.random() < 0.8},
        "hold": {
            "positions": some,
            "selection": rng.choice(["", "", "colour=red"]),
            "until": until,
        },
        "unhold": {"index": 0},
        "rule": {"key": "sunroof: at most 1 in 3 #1", "off": rng.random() < 0.3},
        "now": now | {"freeze": rng.choice(["", "2", "30 min"])},
    }
    name = rng.choice([*edits, "move", "book", "undo", "replan", "plan"])
    if name in edits:
        board.edit(name, edits[name])
    elif name == "book":
        newer_book(board, rng)
    elif name == "undo":
        board.step(-1)
    else:
        board.search(0.05, 0 if name == "replan" else None)
        finished(board)
    return name in ("now", "undo")


@pytest.mark.parametrize("seed", range(3))
def test_any_changes(tmp_path, seed, monkeypatch):
    monkeypatch.setattr("simline.board.jobs.Compiler.start", lambda *_: None)
    rng, board = random.Random(seed), Board(tmp_path / "out", {"threads": 1})
    board.begin(*write_day(tmp_path))
    for _ in range(25):
        before, may_relaunch = board.shown, False
        with suppress(InputError):
            may_relaunch = change_something(board, rng)
        shown, launched = board.shown, before.replanning.launched
        assert len(set(shown.sequence)) == len(shown.sequence)
        if not may_relaunch:
            assert shown.replanning.launched == launched
            assert shown.sequence[:launched] == before.sequence[:launched]
        unit.unit(shown, rng.randrange(len(shown.sequence)))
        plans = [state.state(each)["plan"] for each in (board, Board(tmp_path / "out", {}))]
        assert plans[0] | {"conflicts": []} == plans[1] | {"conflicts": []}
    assert board.revision > 10
