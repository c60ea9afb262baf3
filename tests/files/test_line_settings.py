"""Overlap, teams and the pool, as rows of a table or as arguments."""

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
