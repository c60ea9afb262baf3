import runpy
import sys

import matplotlib.pyplot as plt
import pytest

from tests.common import ROOT

# Only S2 is tight.
TABLE = "product,demand,S1,S2\nA,3,5,13\nB,3,4,6\nwindow,,14,13\ncycle_time,,10,\n"

ANSWERS = {
    "which_station": "Lengthen S2 first",
    "belt_speed": "less than 1% of the day down to a cycle time of 10.\nWith cv = 0.03",
    "best_when_times_vary": "With cv = 0.16:",
    "workers_or_stop": "abandon  skip  stop",
}


@pytest.mark.filterwarnings("error:.*failed")
@pytest.mark.parametrize("script", sorted((ROOT / "scenarios").glob("*.py")), ids=lambda p: p.stem)
def test_each_script_answers_its_question_with_a_figure(script, tmp_path, monkeypatch, capsys):
    (tmp_path / "line.csv").write_text(TABLE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [script.name, "line.csv"])
    runpy.run_path(str(script))
    plt.close("all")
    assert ANSWERS[script.stem] in capsys.readouterr().out
    assert plt.imread(f"{script.stem}.png").std() > 0
