"""`simline check` shows what was read, and searches nothing."""

import json

import pytest

from simline.cli import main
from tests.files.plants import CONDITIONS, ORDER_BOOK, ORDER_TIMES, lines


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tasks.csv").write_text(lines(CONDITIONS))
    (tmp_path / "orders.csv").write_text(lines(ORDER_BOOK))

    def printed(flags):
        with pytest.raises(SystemExit) as stop:
            main(f"check tasks.csv --orders orders.csv --window 75 {flags}".split())
        assert stop.value.code == 0
        return capsys.readouterr().out

    return printed


def test_json_holds_what_was_read_and_no_file_is_written(check, tmp_path):
    report = json.loads(check("--cycle-time 60 --json"))
    assert dict(zip(report["products"], report["times"], strict=True)) == ORDER_TIMES
    assert (report["stations"], report["demand"], report["cycle_time"]) == (
        ["S1", "S2"],
        [1] * 4,
        60,
    )
    assert report["notices"][0].startswith("Read 4 orders")
    assert not (tmp_path / "simline-out").exists()


def test_the_loads_are_printed_and_drawn(check, tmp_path):
    said = " ".join(check("--cycle-time 50 --format svg").split())
    assert "S2 40 62 40 62 51 102.0% 75" in said
    assert "needs balancing. Its tasks: Seats, Third row." in said
    assert "Load by station" in (tmp_path / "simline-out" / "loads.svg").read_text()


def test_tasks_without_stations_have_no_loads_yet(check, tmp_path):
    (tmp_path / "tasks.csv").write_text("task,time,after\nSeats,40,\nBelts,30,Seats\n")
    assert check("--cycle-time 60").endswith("`simline balance` finds stations for the tasks.\n")


def test_readings_and_a_log_are_summed_up_and_drawn(check, tmp_path):
    times = [1] * 10 + [2] * 10 + [9]
    (tmp_path / "seen.csv").write_text(
        "station,standard,time" + "".join(f"\nS1,1,{t}" for t in times)
    )
    (tmp_path / "log.csv").write_text("station,start,end\nS2,0,100\nS2,700,1000")
    flags = "--cycle-time 60 --observed seen.csv --trim 3 --downtime log.csv"
    report = json.loads(check(f"{flags} --json"))
    assert report["observed"] == [
        {"station": "S1", "count": 20, "pace": 1.5, "cv": pytest.approx(1 / 3), "largest": 2},
        {"station": "S2", "count": 0, "pace": None, "cv": None, "largest": None},
    ]
    assert (report["mtbf"], report["mttr"]) == ([None, 300], [0, 200])
    assert "S1 20 1.5 0.333 2" in " ".join(check(flags).split())
    assert (tmp_path / "simline-out/observed.png").exists()
