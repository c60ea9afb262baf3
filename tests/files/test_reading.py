"""`load` itself: DataFrames, warnings, paths and the limits."""

import io
import subprocess
import sys
import tracemalloc
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest

from simline import InputError, SimlineWarning, evaluate, load
from simline.files.options import Options
from simline.files.table.size_estimate import refuse_too_many_operations
from simline.support import limits
from tests.common import ROOT, shared
from tests.files.tables import ORDERS, PRODUCTS, orders, products, refusal, save, workbook


@pytest.mark.parametrize("options", [{}, {"index_col": 0}, {"dtype": str}])
def test_a_dataframe_reads_like_its_file(options):
    assert load(pd.read_csv(io.StringIO(PRODUCTS), **options)) == products()


def test_a_dataframe_may_have_any_types_and_a_filtered_index():
    frame = pd.DataFrame(
        {
            "order": pd.Categorical(["007", "x", "003", "010"]),
            "S1": pd.to_timedelta([13.5, 0, 6, 9], unit="s"),
            "S2": pd.array([8, None, 12, 9], dtype="Int64"),
            "rush": [True, True, False, False],
        }
    ).drop(index=1)
    expected = orders(time_unit="s", details={"rush": ["True", "False", "False"]})
    assert load(frame, window=[14, 12], cycle_time=10) == expected


def test_a_dataframes_numbers_keep_their_digits():
    frame = pd.DataFrame({"order": [2**60, 2**60 + 1], "S1": np.float32([100.1, 1.125])})
    scenario = load(frame, window=200, cycle_time=1)
    assert scenario.products == (str(2**60), str(2**60 + 1))
    assert scenario.times.tolist() == [[100.1], [1.125]]


@pytest.mark.parametrize("bad", [-1, np.inf, "x"])
def test_a_fault_in_a_dataframe_names_its_place(bad):
    frame = pd.DataFrame({"S1": [1, 2], "S2": [3, bad]}, index=["A", "B"])
    with pytest.raises(InputError, match=r"DataFrame, iloc\[1, 1\]: the time of 'B' at .*'S2'"):
        load(frame, window=9, cycle_time=5)


def test_load_warns_of_doubts_and_of_nothing_else(tmp_path):
    with pytest.warns(SimlineWarning, match="1 empty time cell") as caught:
        load(save(tmp_path, ORDERS.replace("9,9", "9,")))
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert load(save(tmp_path, f"Monday\n{PRODUCTS}Total,5,19.5,20")) == products()


def test_what_is_no_source_is_refused(tmp_path):
    for source, cause in [
        (tmp_path / "missing.csv", "missing.csv: there is no such file"),
        (tmp_path, "no ROADEF instance"),
        ("x" * 5000, "cannot be read"),
        ([[1, 2]], "a path or a pandas DataFrame is needed"),
        (pd.DataFrame(), "empty"),
    ]:
        with pytest.raises(InputError, match=cause):
            load(source)


def test_reading_csv_loads_neither_openpyxl_nor_pandas(tmp_path):
    code = "import sys, simline; simline.load(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, save(tmp_path, PRODUCTS)]
    modules = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert "simline.files" in modules.split()
    assert not {"openpyxl", "pandas", "numba"} & set(modules.split())


def test_the_renault_day_loses_its_published_work():
    scenario = load(shared("instances/plant/renault-1260.csv"))
    assert scenario.products[0] == "024033810148"
    assert evaluate(scenario).lost_work == 3861


def order_list(rows, stations):
    header = "order," + ",".join(f"S{k}" for k in range(stations))
    times = ",1" * stations
    return "\n".join([header, *(f"V{row}{times}" for row in range(rows)), "window,2", "takt,1"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lambda: PRODUCTS.replace("A,3", "A,99999"), "100,001 units"),
        (lambda: order_list(1, 1001), "1,001 stations"),
        (lambda: order_list(1, 5000), "1,000 stations"),
        (
            lambda: order_list(1, 101).replace("order,", "x,qty,").replace("V0", "V,1e5"),
            "operations",
        ),
        (lambda: order_list(10_500, 1000), "about 10,3"),
        (lambda: order_list(150_000, 1), "too large"),
        (lambda: "order,S1" + "," * 100_000 + "\n" + "V,1\n" * 1000, "too large"),
    ],
)
def test_a_day_past_the_limits_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text())


@pytest.mark.parametrize("shape", [(100_000, 100), (10_000, 1000)])
def test_the_early_estimate_lets_the_largest_day_pass(shape):
    assert refuse_too_many_operations(order_list(*shape), "day.csv", Options()) is None


def test_the_most_stations_are_read(tmp_path):
    assert load(save(tmp_path, order_list(3, limits.MAX_STATIONS))).times.shape == (3, 1000)


def test_a_file_past_the_limit_is_refused_before_memory_is_spent(tmp_path):
    packed, plain = save(tmp_path, workbook()), save(tmp_path, PRODUCTS)
    load(packed)  # so that imports are not measured
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/filler.xml", bytes(limits.MAX_FILE_BYTES))
    with plain.open("ab") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)

    tracemalloc.start()
    try:
        for path in (packed, plain):
            with pytest.raises(InputError, match="limit of 100 MB"):
                load(path)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()
