"""`simline paper`, on the first program of each block."""

import json

import pandas as pd
import pytest

from simline.cli import main
from simline.data.paper import instances
from simline.studies import paper_experiment

pytestmark = pytest.mark.slow


@pytest.fixture
def paper(monkeypatch, tmp_path, capsys):
    sample = [case for case in instances() if case.program in (1, 5, 11, 18, 22)]
    monkeypatch.setattr(paper_experiment, "instances", lambda: sample)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["paper", *arguments])
        return ended.value.code, capsys.readouterr().out

    return run


def test_it_prints_the_tables_and_writes_a_table_and_a_figure(paper, tmp_path):
    """The published figures stand beside ours, and the figure shows the gaps that are printed."""
    status, text = paper("--format", "svg")
    assert status == 0
    assert all(heading in text for heading in ("Table 1: ud1-ex", "Table 2: yr-ex", "Table 3"))
    assert "published 0.74 0.58 0.35 0.47 0.56 0.54 25.0" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= 100

    runs = pd.read_csv(tmp_path / "simline-out/paper.csv").query("method == 'yr-ex' and idle_term")
    gap = f"{100 * (runs.lost_work.sum() / runs.least_lost_work.sum() - 1):.1f}"
    assert f"yr-ex with {gap}" in " ".join(text.split())
    assert f">{gap}%<" in (tmp_path / "simline-out/paper.svg").read_text()


def test_json_is_one_object_and_writes_nothing(paper, tmp_path):
    """It holds the totals and every table."""
    status, text = paper("--json")
    report = json.loads(text)
    assert (status, report["instances"], report["cross_check"]["agrees"]) == (0, 25, True)
    assert [len(report[table]) for table in ("cells", "wins", "gaps")] == [50, 20, 13 * 11]
    assert not list(tmp_path.iterdir())


def test_an_unusable_folder_is_refused(paper, tmp_path):
    """That is bad input, and nothing is printed on standard output."""
    (tmp_path / "taken").touch()
    assert paper("--out", "taken") == (2, "")
