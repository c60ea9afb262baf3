import runpy
import sys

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
    "colour_changes": "1 changes: a cost of 6\n",
}


def briefly(*arguments, **settings):
    return solve(*arguments, **settings | {"iterations": 2000, "time_limit": None})


@pytest.mark.filterwarnings("error:.*failed")
@pytest.mark.parametrize("script", sorted((ROOT / "scenarios").glob("*.py")), ids=lambda p: p.stem)
def test_each_script_answers_its_question_with_a_figure(script, tmp_path, monkeypatch, capsys):
    (tmp_path / "line.csv").write_text(TABLE)
    (tmp_path / "rules.csv").write_text("rule,units\nchanges,product\n")
    monkeypatch.chdir(tmp_path)
    rules = ["rules.csv"] if script.stem == "colour_changes" else []
    monkeypatch.setattr(sys, "argv", [script.name, "line.csv", *rules])
    monkeypatch.setattr(steps, "solve", briefly)
    monkeypatch.setattr(simline, "solve", briefly)
    monkeypatch.setattr("simline.studies.running.runner.usable_cores", lambda: 1)
    runpy.run_path(str(script))
    plt.close("all")
    assert ANSWERS[script.stem] in capsys.readouterr().out
    assert plt.imread(f"{script.stem}.png").std() > 0
