"""`simline balance` passes its flags on, and leaves the user's files alone."""

import json
from pathlib import Path

import pytest

import simline
from simline.cli import main
from tests.balancing.by_hand import TASKS, by_hand

LINE = "--orders orders.csv --window 20"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def printed(words, status=0):
        with pytest.raises(SystemExit) as stop:
            main(words.split())
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return out if status == 0 else err

    return printed


@pytest.fixture
def asked(tmp_path, monkeypatch):
    """The arguments of each call of `simline.balance`, which gives a known result at once."""
    calls, result = [], by_hand(tmp_path, alarms=("It takes more than `moves=1`.",))

    def balance(source, progress, **arguments):
        calls.append(arguments)
        return result

    monkeypatch.setattr(simline, "balance", balance)
    return calls


def test_the_flags_become_arguments_and_json_writes_no_files(command, asked):
    flags = (
        "--days 2 --moves 0 --open N=S1 --close S1 --close S2 --no-precedence --share sunroof:50%"
    )
    data = json.loads(command(f"balance tasks.csv {LINE} {flags} --json"))
    given = {"days": 2, "moves": 0, "open": {"N": "S1"}, "close": ["S1", "S2"]}
    assert asked == [given | {"no_precedence": True, "share": {"sunroof": "50%"}}]
    assert data["alarms"] == data["notices"][:1] == ["It takes more than --moves 1."]
    assert not Path("simline-out").exists()


def test_the_new_list_is_run_in_its_folder_but_not_balanced_onto_itself(command, asked):
    said = " ".join(command(f"balance tasks.csv {LINE} --format svg").split())
    assert said.startswith("It takes more than --moves 1.")
    assert "0 40 30 50 1 10 8 12" in said and "Roof S1 S2 8 sunroof" in said
    written = Path("simline-out/tasks.csv").read_text()

    refusal = command(f"balance simline-out/tasks.csv {LINE}", status=2)
    assert "is an input" in refusal and "--out" in refusal and len(asked) == 1
    command(f"simulate simline-out/tasks.csv {LINE} --format svg")
    assert Path("simline-out/tasks.csv").read_text() == written
    assert Path("tasks.csv").read_text() == TASKS


def test_a_textbook_problem_is_answered_without_days(command):
    Path("chain.IN2").write_text("4\n6\n4\n5\n5\n1,2\n2,3\n3,4\n-1,-1\n")
    said = command("balance chain.IN2 --cycle-time 10 --seek stations --time-limit 1 --format svg")
    assert "The new balance has 2 stations, which is proven optimal." in said
    assert "Judged" not in said and "moved" not in said
    assert "<td>10</td><td>3, 4</td>" in Path("simline-out/report.html").read_text("utf-8")
