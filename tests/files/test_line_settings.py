"""Overlap, teams and the pool, as rows of a table or as arguments."""

import numpy as np
import pytest

from tests.files.tables import PRODUCTS, products, read, refusal, workbook


@pytest.fixture(params=[str, workbook], ids=["csv", "xlsx"])
def form(request):
    return request.param


LINE_SETTINGS = "overlap,,2,0\nteams,,1,2\npool,,3\ntravel,,0:30\n"


def test_the_real_line_is_described_in_rows_or_in_arguments(tmp_path, form):
    line = {"overlap": [2, 0], "teams": [1, 2], "pool": 3, "travel": 30}
    assert read(tmp_path, form(PRODUCTS + LINE_SETTINGS))[0] == products(**line, time_unit="s")
    assert read(tmp_path, form(PRODUCTS), **line)[0] == products(**line)
    assert read(tmp_path, form(PRODUCTS + LINE_SETTINGS), teams={"s1": 3})[0].teams.tolist() == [
        3,
        2,
    ]


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        ("overlap,,-1,0", "C7"),
        ("teams,,1,1.5", "D7"),
        ("teams,,0,1", "C7"),
        ("pool,,1.5", "C7"),
        ("pool,,1,2", "D7"),
        ("travel,,-5", "C7"),
    ],
)
def test_a_bad_setting_of_the_real_line_is_refused_by_cell(tmp_path, row, cell):
    assert f"cell {cell}" in refusal(tmp_path, PRODUCTS + row)


def test_breakdowns_buffers_and_drop_outs_are_rows_like_any_other(tmp_path):
    rows = "MTBF,,,500\nmttr,,,40\nbuffer,,4,\nfill,,1,\ndropout,,8%,\nstore,,2,\nwarm-up,,1,\n"
    given = {"buffer": [4, 0], "fill": {"S1": 1}, "dropout": 0.08, "store": 2, "warm_up": 1}
    expected = products(mtbf={"S2": 500}, mttr={"S2": 40}, delay=(1, 3), **given)
    for delay in ("delay,,1-3,\n", "delay,,1,3\n", "delay,,1-3,,paint shop 2\n"):
        assert read(tmp_path, PRODUCTS + rows + delay)[0] == expected


def test_a_value_beside_the_stations_serves_them_all(tmp_path):
    scenario = read(tmp_path, "mtbf,500\nmttr,40\n" + PRODUCTS)[0]
    assert scenario == products(mtbf=500, mttr=40)


def test_breakdowns_in_a_sheet_of_stations(tmp_path):
    book = workbook()
    sheet = book.create_sheet("stations")
    for row in (["station", "mtbf", "mttr", "buffer"], ["S1", None, None, 3], ["S2", 500, 40]):
        sheet.append(row)
    assert read(tmp_path, book)[0] == products(mtbf={"S2": 500}, mttr=[0, 40], buffer=[3, 0])


@pytest.mark.parametrize(
    ("row", "cell"),
    [("mtbf,,,5", "D7"), ("buffer,,1.5,", "C7"), ("delay,,4-2,", "C7"), ("dropout,,2,", "C7")],
)
def test_a_bad_new_setting_is_refused_with_its_cell(tmp_path, row, cell):
    assert f"cell {cell}: " in refusal(tmp_path, f"{PRODUCTS}{row}\n")


@pytest.mark.parametrize("name", ["Fill", "Buffer", "Store", "Delay", "Begin"])
def test_a_station_or_a_task_may_be_called_like_a_setting(tmp_path, name):
    for table in (
        f"product,demand,S1,{name}\nA,1,50,40\nB,1,55,40",
        f"station,A,B\nS1,50,55\n{name},40,40\ndemand,1,1",
        f"task,station,A,B\na,S1,50,55\nb,{name},40,40",
        f"station,task,A,B\nS1,a,45,50\n,{name},5,5\nS2,c,40,40",
        f"product,station,time\nA,S1,50\nA,{name},40\nB,S1,55\nB,{name},40",
    ):
        scenario = read(tmp_path, table, window=90, cycle_time=60)[0]
        assert scenario.times.tolist() == [[50, 40], [55, 40]], table


def test_breakdowns_are_columns_where_the_stations_run_down(tmp_path):
    expected = {"mtbf": [np.inf, 500], "mttr": [0, 40], "buffer": [3, 0]}
    for table in (
        "station,A,B,mtbf,mttr,buffer\nS1,50,55,,,3\nS2,40,41,500,40,\ndemand,1,2,,,",
        "task,station,time,mtbf,mttr,buffer\na,S1,30,,,3\nb,S1,20,,,3\nc,S2,40,500,40,",
    ):
        scenario = read(tmp_path, table, window=90, cycle_time=60)[0]
        assert {name: getattr(scenario, name).tolist() for name in expected} == expected
    rows = "task,station,time\na,S1,50\nbuffer,S1,3\nc,S2,40"
    assert "named like settings: 'buffer'" in read(tmp_path, rows, window=90, cycle_time=60)[1]
