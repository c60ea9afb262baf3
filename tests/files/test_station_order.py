"""Moving a task to another station does not reorder the line, or else the user hears of it."""

from itertools import product

import pytest

from tests.files.tables import doubts, read, with_sheets

WINDOWS = [70, 80, 90]


def task_lists(stations):
    """Two tasks at each station, with each in turn moved to each station."""
    for task, station in product(range(6), stations):
        places = [station if at == task else stations[at // 2] for at in range(6)]
        rows = (f"t{at},{place},{11 + 2 * at}" for at, place in enumerate(places))
        yield "\n".join(["task,station,time", *rows])


def test_numbered_stations_keep_their_order(tmp_path):
    for table in task_lists(["S9", "S10", "S11"]):
        scenario = read(tmp_path, table, window=WINDOWS, cycle_time=60)[0]
        assert scenario.stations == ("S9", "S10", "S11")


def test_a_sheet_of_stations_gives_the_order_and_each_keeps_its_tasks(tmp_path):
    moved = list(task_lists(["Roof", "Axle", "Door"]))[2]
    book = with_sheets(work=moved, stations="station,window / Roof,70 / Axle,80 / Door,90")
    scenario = read(tmp_path, book, cycle_time=60)[0]
    assert scenario.stations == ("Roof", "Axle", "Door")
    assert (scenario.times.tolist(), scenario.window.tolist()) == ([[13, 32, 51]], WINDOWS)


@pytest.mark.parametrize("relying", [{"window": WINDOWS}, {"window": 90, "overlap": 5}])
def test_no_setting_lands_on_another_station_without_a_warning(tmp_path, relying):
    names, reordered = ("Roof", "Axle", "Door"), 0
    for table in task_lists(names):
        scenario, said = doubts(tmp_path, table, cycle_time=60, **relying)
        if scenario.stations != names:
            reordered += 1
            assert ", ".join(map(repr, scenario.stations)) in said
    assert reordered
    assert "mixed" not in read(tmp_path, next(task_lists(names)), cycle_time=60, **relying)[1]
