import runpy
import sys
from functools import partial

import matplotlib.pyplot as plt
import pytest

import simline
from simline.sequencing import solve
from simline.studies import steps
from tests.common import ROOT

# Only S2 is tight.
TABLE = "product,demand,S1,S2\nA,3,5,13\nB,3,4,6\nwindow,,14,13\ncycle_time,,10,\n"

ANSWERS = {
    "which_station": "Lengthen S2 first",
    "belt_speed": "less than 1% of the day down to a cycle time of 10.\nWith cv = 0.03",
    "best_when_times_vary": "With cv = 0.16:",
    "workers_or_stop": "abandon  skip  stop",
    "utility_workers": "With cv = 0.04: 1\n",
    "buffer_size": "Without a buffer after S1",
    "calibration": "measured times, logged stops: ",
    "store_size": "places wins back",
    "hurrying_operators": "Working up to 5% faster saves",
    "one_more_operator": "of rework, and is paid for 26,160.",
    "colour_changes": "1 changes: a cost of 6\n",
}


def briefly(*arguments, **settings):
    return solve(*arguments, **settings | {"iterations": 2000, "time_limit": None})


@pytest.fixture
def answer(tmp_path, monkeypatch, capsys):
    """Runs a script on a table, with short searches, and returns what it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(steps, "solve", briefly)
    monkeypatch.setattr(simline, "solve", briefly)
    monkeypatch.setattr(simline, "balance", partial(simline.balance, iterations=500_000))
    monkeypatch.setattr("simline.studies.running.runner.usable_cores", lambda: 1)

    def run(script, table):
        (tmp_path / "line.csv").write_text(table)
        (tmp_path / "rules.csv").write_text("rule,units\nchanges,product\n")
        rules = ["rules.csv"] if script == "colour_changes" else []
        files = [] if script == "one_more_operator" else ["line.csv", *rules]  # it needs tasks
        monkeypatch.setattr(sys, "argv", [script, *files])
        with plt.rc_context():  # a script may change Matplotlib's settings
            runpy.run_path(str(ROOT / "scenarios" / f"{script}.py"))
        plt.close("all")
        return capsys.readouterr().out

    return run


@pytest.mark.slow
@pytest.mark.filterwarnings("error:.*failed")
@pytest.mark.parametrize("script", sorted(path.stem for path in (ROOT / "scenarios").glob("*.py")))
def test_each_script_answers_its_question_with_a_figure(script, answer):
    assert ANSWERS[script] in answer(script, TABLE)
    assert plt.imread(f"{script}.png").std() > 0


def test_a_halt_costs_the_time_of_every_team(answer):
    """Five people stand for 5 × 3 of a day of 60, which is the time of 1.25 people."""
    table = "product,demand,S1,S2\nA,6,13,30\nwindow,,13,40\nteams,,1,4\ncycle_time,,10,\n"
    at_cv_0 = answer("workers_or_stop", table).splitlines()[3].split()
    assert (at_cv_0[0], at_cv_0[-1]) == ("0.00", "1.25")
