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
