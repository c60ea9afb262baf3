"""The whole experiment, against the reference optima and totals."""

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from simline import CrossCheckError, InputError, evaluate, plots, solve, studies
from simline.data.paper import structure
from simline.studies import paper_experiment
from tests.common import shared

pytestmark = pytest.mark.slow


def spacing(line):
    """A user's method that has a procedure's name. It builds each product in one batch."""
    return [name for name, n in zip(line.products, line.demand, strict=True) for _ in range(n)]


@pytest.fixture(scope="module")
def reported():
    return []


@pytest.fixture(scope="module")
def results(reported):
    return studies.paper(lambda *step: reported.append(step), methods=[spacing], workers=1)


def test_exact_proves_the_reference_optima(results):
    """All 225, weighted and unweighted, and bound C."""
    reference = pd.read_csv(shared("paper/optima.csv"))
    found = results.runs[reference.columns].drop_duplicates(ignore_index=True)
    pd.testing.assert_frame_equal(found, reference, check_exact=True)


def test_the_totals_are_the_reference_totals(results):
    """They hold without the reference files too."""
    assert results.totals == {
        "instances": 225,
        "bound_c": 242.66,
        "least_lost_work": 261.25,
        "least_cost": 2503.009,
        "optimum_at_bound": 64,
    }


@pytest.mark.parametrize(
    ("method", "idle_term", "reference"),
    [
        ("ud1-ex", True, 292.27),
        ("ud1-ex", False, 274.79),
        ("yr-ex", True, 288.59),
        ("yr-ex", False, 303.84),
    ],
)
def test_the_procedures_lose_what_an_independent_reading_does(
    results, method, idle_term, reference
):
    """Within the 1% by which tie-breaks move the totals."""
    overall = results.gaps.set_index(["by", "method", "idle_term"]).loc[
        [("all", method, idle_term)]
    ]
    assert overall.lost_work.item() == pytest.approx(reference, rel=0.01)
    assert overall.lost_work_gap.item() == pytest.approx(100 * (reference / 261.25 - 1), abs=1.2)


def test_no_procedure_beats_the_optimum(results):
    """Neither in lost work nor in cost."""
    runs = results.runs
    assert (runs.lost_work >= runs.least_lost_work).all()
    assert (runs.cost >= runs.least_cost).all()


def test_a_cell_by_hand(results):
    """Structure 2, block 1 under YR-ex, from its four sequences."""
    runs = results.runs.query("method == 'yr-ex' and idle_term and structure == 2 and block == 1")
    above = []
    for run in runs.itertuples():
        scenario = structure(2, [13 if program == run.program else 1 for program in (1, 2, 3, 4)])
        lost = evaluate(scenario, run.sequence).lost_work
        above.append((lost - run.bound_c) / (scenario.demand @ scenario.times).sum())
    cell = results.cells.query("method == 'yr-ex' and structure == 2 and block == 1")
    assert cell.delta.item() == pytest.approx(100 * sum(above) / 4)
    assert cell.at_bound.item() == 25 * above.count(0)
    assert (cell.delta_published.item(), cell.at_bound_published.item()) == (2.591, 25)


def test_a_tie_is_a_win_for_both(results):
    """Table 3 for structure 4, counted from the runs, stands beside its published figure."""
    runs = results.runs.query("idle_term and structure == 4")
    lost = runs.pivot(index="program", columns="method", values="lost_work")
    wins = results.wins.query("by == 'structure' and number == 4").set_index("method")
    assert wins.wins["ud1-ex"] == pytest.approx(100 * (lost["ud1-ex"] <= lost["yr-ex"]).mean())
    assert wins.wins["yr-ex"] == pytest.approx(100 * (lost["yr-ex"] <= lost["ud1-ex"]).mean())
    assert wins.wins_published.to_dict() == {"ud1-ex": 86.67, "yr-ex": 15.56}


def test_a_users_method_stands_beside_the_procedures(results, reported):
    """Its lost work on each instance is what the other engine finds for its sequence."""
    own = results.runs.query("method == 'spacing 2'").set_index(["structure", "program"])
    lost = {
        (each.structure, each.program): evaluate(each.scenario, spacing(each.scenario)).lost_work
        for each in studies.paper_instances()
    }
    assert len(lost) == 225
    assert own.lost_work.to_dict() == pytest.approx(lost)
    overall = results.gaps.query("by == 'all' and method == 'spacing 2'")
    assert overall.lost_work_gap.item() == pytest.approx(100 * (sum(lost.values()) / 261.25 - 1))
    assert reported == [(done, 450) for done in range(1, 451)]


def test_the_plot_tells_a_users_method_from_the_procedures(results):
    ax = plots.paper(results)
    *procedures, own = (bar.get_facecolor() for bar in ax.patches)
    assert ax.get_yticklabels()[-1].get_text() == "spacing 2"
    assert own not in procedures
    plt.close(ax.figure)


def test_a_users_method_runs_in_workers_and_resumes(tmp_path):
    """A method that calls `exact` has no gap. Were it run again, its files would be rewritten."""
    methods = {"mine": lambda line: solve(line, "exact")}
    first = studies.paper(methods=methods, workers=2, save=tmp_path)
    saved = {file: file.stat().st_mtime_ns for file in tmp_path.glob("plan-*")}
    again = studies.paper(methods=methods, workers=2, save=tmp_path)
    assert first.gaps.query("method == 'mine'").optimal.eq(100).all()
    assert again.runs.equals(first.runs)
    assert len(saved) == 225
    assert saved == {file: file.stat().st_mtime_ns for file in tmp_path.glob("plan-*")}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": ["level"]}, "`methods=` takes functions, not 'level'"),
        ({"progress": [spacing]}, "give your own methods as `methods=`"),
        ({"methods": {"short": lambda _: ["P1"]}}, "short failed on structure 1, program 1: .*P"),
        ({"methods": {"odd": lambda _: 1 / 0}}, "odd failed on structure 1, .*ZeroDivisionError"),
    ],
)
def test_a_bad_method_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        studies.paper(**arguments, workers=1)


def test_a_simulation_that_differs_stops_the_experiment(monkeypatch):
    """Every sequence is cross-checked."""

    def on_a_faster_belt(scenario, sequence):
        return evaluate(scenario.replace(cycle_time=0.99), sequence)

    monkeypatch.setattr(paper_experiment, "simulate", on_a_faster_belt)
    with pytest.raises(CrossCheckError):
        studies.paper()
