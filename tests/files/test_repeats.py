"""Repeated times of one job are added up with a warning, or averaged if the user says so."""

import pytest

from simline import InputError, load
from tests.common import shared
from tests.files.tables import answers, doubts, save

LINE = {"cycle_time": 200, "window": 200}


def table(text):
    return text.replace(" / ", "\n")


@pytest.mark.parametrize(
    ("text", "added", "averaged"),
    [
        (
            "product,station,time / Van,S1,61 / Car,S1,50 / Van,S1,67 / Van,S1, / Car,S2,10 / "
            "Van,S2,40 / Van,S2,42 / Van,S2,47",
            [[128, 129], [50, 10]],
            [[64, 43], [50, 10]],
        ),
        (
            "task,station,time / Pick,S1,20 / Fit,S1,30 / pick,S1,24 / Pick,S2,50",
            [[74, 50]],
            [[52, 50]],
        ),
        (
            "task,station,Van,Bus / Fit,S1,30, / Fit,S1,34,40 / Bolt,S2,50,60",
            [[64, 50], [40, 60]],
            [[32, 50], [40, 60]],
        ),
        (
            "task,station,time,Van,Bus / Fit,S1,30,x, / Fit,S1,34,x, / Fit,S1,40,,x",
            [[64], [40]],
            [[32], [40]],
        ),
    ],
)
def test_repeated_rows(tmp_path, text, added, averaged):
    scenario, warnings = doubts(tmp_path, table(text), **LINE)
    assert scenario.times.tolist() == added and "`repeated='mean'`" in warnings
    for repeated, times in (("sum", added), ("mean", averaged)):
        scenario, warnings = doubts(tmp_path, table(text), repeated=repeated, **LINE)
        assert scenario.times.tolist() == times and "repeated" not in warnings


@pytest.mark.parametrize(
    "text",
    [
        "station,element,obs 1,obs 2,obs 3 / S1,Pick,20,22,24 / S1,Fit,30,,34 / S2,Bolt,40,41,45",
        "station,Reading 1 (s),Reading 2 (s) / S1,50,58 / S2,40,44",
        "station,task,time 1,time 2 / S1,Fit,50,52 / S1,Fit,60, / S2,Bolt,40,44",
    ],
)
def test_the_advice_on_columns_of_readings_leads_to_their_means(tmp_path, text):
    assert answers(tmp_path, table(text), **LINE)["Average them"].times.tolist() == [[54, 42]]


def test_columns_with_the_role_of_times_are_averaged_and_a_job_is_one_task(tmp_path):
    text = table("station,task,Ann,Bo / S1,Fit,50,52 / S1,Fit,60, / S2,Bolt,40,44")
    roles = {"Ann": "time", "Bo": "time"}
    scenario, _ = doubts(tmp_path, text, role=roles, repeated="mean", **LINE)
    assert [(task.name, task.time) for task in scenario.tasks] == [("Fit", 54), ("Bolt", 42)]
    with pytest.raises(InputError, match="'sum' or 'mean', not 'median'"):
        load(save(tmp_path, text), repeated="median")


@pytest.mark.filterwarnings("ignore::simline.SimlineWarning")
@pytest.mark.parametrize(("name", "times"), [("readings", [64, 43]), ("study", [53, 48])])
def test_the_reference_studies(name, times):
    path = shared(f"instances/faults-0.3/time-study/{name}.csv")
    assert load(path, repeated="mean", **LINE).times.tolist() == [times]
