"""Tables as people lay them out give the clean table's scenario, or name the cell at fault."""

import pytest

from tests.files.plants import lines
from tests.files.tables import ORDERS, PRODUCTS, orders, products, read, refusal, workbook


@pytest.fixture(params=[str, workbook], ids=["csv", "xlsx"])
def form(request):
    return request.param


BODY = "A,3,13.5,8 / B,2,6,12"
LINE = "window,,14,12 / weight,,1,2 / cycle_time,,10,"
HEAD = "product,demand,S1,S2"

SAME_PRODUCTS = {
    "clean": PRODUCTS,
    "synonyms": f"Model,Qty,S1,S2 / {BODY} / Station length,,14,12 / Workers,,1,2 / Takt time,,10",
    "letter case": f"PRODUCT,Demand,S1,S2 / {BODY} / WINDOW,,14,12 / Weight,,1,2 / CycleTime:,,10",
    "stray spaces": PRODUCTS.replace(",", " ,\xa0"),
    "demand as decimals": PRODUCTS.replace("A,3,", "A,3.0,"),
    "empty rows and columns": "\n,,\n" + "\n\n".join(f",{row},," for row in PRODUCTS.split()),
    "title": "Line 3: plan for Monday\n\n" + PRODUCTS,
    "export details": "Model,X5 / Exported,2026-03-01 / Rows,5 / Start,06:00 / " + PRODUCTS,
    "group names": ",,Body shop,Trim shop / " + PRODUCTS,
    "merged headings": f"product,demand,Times, / ,,S1,S2 / {BODY} / {LINE}",
    "headings on two rows": f"product,demand,Times, / ,per day,S1,S2 / {BODY} / {LINE}",
    "comments": f"# Monday, first shift / {HEAD} / {BODY} / # C,1,5,5 / {LINE}",
    "code fence": f"```csv / {PRODUCTS}```",
    "row of dashes": f"{HEAD} / ,-,-,- / {BODY} / {LINE}",
    "section and footnote": f"{HEAD} / Cars / {BODY} / {LINE} / Source: planning",
    "totals": f"{HEAD} / {BODY} / Total,5,19.5,20 / {LINE}",
    "totals last": f"{HEAD} / {BODY} / {LINE} / Grand total,5,44.5,34",
    "stale totals": f"{HEAD} / {BODY} / TOTAL:,9,1,1 / {LINE}",
    "totals without a label": f"{HEAD} / {BODY} / ,5,19.5,20 / {LINE}",
    "total work without a label": f"{HEAD} / {BODY} / ,5,52.5,48 / {LINE}",
    "subtotals": f"{HEAD} / A,3,13.5,8 / A total,3,13.5,8 / B,2,6,12 / B total,2,6,12 / {LINE}",
    "average": f"{HEAD} / {BODY} / Average,,9.75,10 / {LINE}",
    "average by demand": f"{HEAD} / {BODY} / Mean,5,10.5,9.6 / {LINE}",
    "total column": f"{HEAD},Total / A,3,13.5,8,21.5 / B,2,6,12,18 / window,,14,12,26 / "
    "weight,,1,2,3 / cycle_time,,10,,10",
    "header on every page": f"{HEAD} / A,3,13.5,8 / {HEAD} / B,2,6,12 / {LINE}",
    "settings first": f"{HEAD} / {LINE} / {BODY}",
    "cycle time above the header": f"Takt time,10 / {HEAD} / {BODY} / window,,14,12 / weight,,1,2",
    "windows above the header": f"window,,14,12 / {HEAD} / {BODY} / weight,,1,2 / takt,10",
    "cycle time beside its label": PRODUCTS.replace("cycle_time,,10,", "cycle_time,10"),
    "cycle time filled across": PRODUCTS.replace("cycle_time,,10,", "cycle_time,10,10,10"),
    "cycle time as a column": f"{HEAD},takt / A,3,13.5,8,10 / B,2,6,12,10 / window,,14,12 / "
    "weight,,1,2",
    "no corner": PRODUCTS.replace("product", ""),
    "own corner": PRODUCTS.replace("product", "Engine family"),
    "corner names the header": PRODUCTS.replace("product", "Station"),
    "names last": "S1,S2,demand,product / 13.5,8,3,A / 6,12,2,B / 14,12,,window / 1,2,,weight / "
    "10,,,cycle_time",
    "pandas index": f",{HEAD} / 0,A,3,13.5,8 / 1,B,2,6,12 / 2,window,,14,12 / 3,weight,,1,2 / "
    "4,cycle_time,,10,",
    "transposed": "product,A,B,window,weight,cycle_time / demand,3,2,,, / S1,13.5,6,14,1,10 / "
    "S2,8,12,12,2,",
    "stations down": "Station,Length,Workers,A,B / S1,14,1,13.5,6 / S2,12,2,8,12 / Qty,,,3,2 / "
    "Takt,10",
    "stations down, described": "No.,Station,Description,A,B,window,weight / "
    "1,S1,Doors,13.5,6,14,1 / 2,S2,Seats,8,12,12,2 / ,demand,,3,2 / ,cycle time,,10",
    "stations down, with totals": "Plan / ,A,B,Total,window,weight,takt / S1,13.5,6,19.5,14,1,10 / "
    "S2,8,12,20,12,2,10 / Total,21.5,18,39.5,26,3, / demand,3,2,5",
}

SAME_ORDERS = {
    "clean": ORDERS,
    "synonym": ORDERS.replace("order", "Order no."),
    "totals": ORDERS + "Total,28.5,29",
    "footnote": ORDERS + "Printed on Monday",
    "zeros kept by a formula": ORDERS.replace("007", '"=""007"""'),
    "transposed": "order,007,003,010,window,cycle_time / S1,13.5,6,9,14,10 / S2,8,12,9,12,",
    "stations down": "station,007,003,010,window / S1,13.5,6,9,14 / S2,8,12,9,12 / cycle_time,10",
}


@pytest.mark.parametrize("text", SAME_PRODUCTS.values(), ids=SAME_PRODUCTS)
def test_a_product_table_reads_the_same_in_any_layout(tmp_path, form, text):
    assert read(tmp_path, form(lines(text)))[0] == products()


@pytest.mark.parametrize("name", SAME_ORDERS)
def test_an_order_list_keeps_its_order_and_its_zeros(tmp_path, form, name):
    saved = str if "formula" in name else form
    scenario, _ = read(tmp_path, saved(lines(SAME_ORDERS[name])))
    assert scenario == orders()
    assert scenario.current_sequence == ["007", "003", "010"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("13.5", "-1", ["C2", "negative"]),
        ("13.5", "NaN", ["C2", "'NaN'", "not a number"]),
        ("13.5", "#REF!", ["C2", "'#REF!'"]),
        ("13.5", "about 13", ["C2", "'A' at station 'S1'"]),
        ("13.5", "2000000000", ["C2", "limit"]),
        ("13.5", "50%", ["C2", "percentage"]),
        ("B,2", "B,2.5", ["B3", "whole number"]),
        ("B,2", "B,", ["B3", "demand of 'B' is empty"]),
        ("B,2", "B,1:05", ["B3", "duration"]),
        ("B,2", "B,200000", ["B3", "limit"]),
        ("B,2", "A,2", ["A3", "'A' is used twice", "A2"]),
        ("B,2", ",2", ["A3", "name is missing"]),
        ("B,2", "#REF!,2", ["A3", "spreadsheet's error"]),
        ("S2", "S1", ["D1", "'S1' is used twice"]),
        ("S2", "", ["D2", "no heading"]),
        ("S2", "qty", ["D1", "could be the demand"]),
        ("window,,14,12\n", "", ["no window", "`window=`"]),
        ("window,,14,12", "window,,14,0", ["D4", "more than 0"]),
        ("window,,14,12", "window,,14,x", ["D4", "window of station 'S2'"]),
        ("window,,14,12", "window,14,12", ["B4", "under its station"]),
        ("weight,,1,2", "weight,1,2", ["B5", "under its station"]),
        ("weight,,1,2", "weight,3,1,2", ["B5", "under its station"]),
        ("weight,,1,2", "length,,1,2", ["A5", "twice", "A4"]),
        ("weight,,1,2", "walk,,1,11", ["D5", "longer than the cycle time"]),
        ("cycle_time,,10,\n", "", ["no cycle time", "`cycle_time=`"]),
        ("cycle_time,,10,", "cycle_time,,10,11", ["D6", "one value", "C6"]),
        ("cycle_time,,10,", "cycle_time,,0,", ["C6", "more than 0"]),
        ("product,demand,S1,S2\n", "", ["A1", "header"]),
        ("A,3,13.5,8\nB,2,6,12\n", "", ["no product"]),
    ],
)
def test_bad_input_names_the_cell_and_the_cause(tmp_path, form, old, new, expected):
    message = refusal(tmp_path, form(PRODUCTS.replace(old, new)))
    assert all(part in message for part in expected), message


def test_a_fault_is_placed_where_the_file_has_it_after_flipping_and_trimming(tmp_path, form):
    text = lines("Plan /  / ,station,A,B,window / ,S1,1,2,9 / ,S2,3,-4,9 / ,takt,5")
    assert "cell D5" in refusal(tmp_path, form(text))


@pytest.mark.parametrize("window", ["window,14,12", "window,14,", ""])
@pytest.mark.parametrize("bad", ["x", "n/a", "#DIV/0!", "1O", "2026-03-01", "1,2,3"])
@pytest.mark.parametrize("good_rows", [1, 5])
def test_one_bad_cell_never_turns_a_station_into_text(tmp_path, window, bad, good_rows):
    rows = "".join(f"V{row},9,9\n" for row in range(good_rows))
    text = f'order,S1,S2\nW,9,"{bad}"\n{rows}{window}\n'
    assert "cell C2" in refusal(tmp_path, text, cycle_time=10, window=None if window else 14)


def test_a_column_of_nothing_but_errors_is_no_text(tmp_path):
    text = lines("order,S1,S2 / V1,9,#REF! / V2,9,#REF!")
    assert "cell C2" in refusal(tmp_path, text, cycle_time=10, window=14)


def test_a_stations_only_cell_may_be_the_bad_one(tmp_path):
    text = lines("order,S1,S2 / V1,9,12x / V2,9,")
    assert "cell C2" in refusal(tmp_path, text, cycle_time=10, window=14)


def test_windows_that_slipped_under_a_text_column_are_caught(tmp_path):
    text = lines("order,trim,S1,S2 / V1,GT,1,2 / V2,LX,3,4 / window,14,12 / takt,10")
    assert "cell B4: this window stands under 'trim'" in refusal(tmp_path, text)


@pytest.mark.parametrize("heading", ["ID", "Seq", "No."])
def test_where_models_repeat_the_orders_go_by_their_numbers(tmp_path, heading):
    text = lines(f"{heading},Model,S1 / 1,Van,3 / 2,Van,4 / ,window,9 / ,takt,5")
    scenario, _ = read(tmp_path, text)
    assert (scenario.products, scenario.details) == (("1", "2"), {"Model": ("Van", "Van")})


def test_text_columns_become_details_even_with_a_number_among_them(tmp_path, form):
    text = lines(
        "order,model,S1,Trim level,S2,colour / 007,CV,13.5,GT,8,12 / 003,Van,6,500,12,07 / "
        "010,Van,9,LX,9, / window,,14,,12,as measured / cycle_time,,10"
    )
    scenario, notices = read(tmp_path, form(text))
    details = {"model": ["CV", "Van", "Van"], "Trim level": ["GT", "500", "LX"]}
    assert scenario == orders(details=details | {"colour": ["12", "07", ""]})
    assert all(heading in notices for heading in scenario.details)


def test_a_numeric_column_is_noticed_and_can_be_excluded(tmp_path, form):
    text = lines(f"{HEAD},Kerb kg / A,3,13.5,8,1400 / B,2,6,12,1550 / {LINE}")
    assert "'Kerb kg' holds numbers but has no window" in refusal(tmp_path, form(text))
    assert "(S1, S2, Kerb kg)" in read(tmp_path, form(text), window=14)[1]
    scenario, notices = read(tmp_path, form(text), exclude=["kerb KG"])
    assert scenario == products()
    assert "Left aside as asked: 'kerb KG'" in notices
    assert "did you mean 'Kerb kg'" in refusal(tmp_path, form(text), exclude=["Kerb"])


def test_excluding_a_station_does_not_spread_its_neighbours_value(tmp_path):
    text = lines("order,S1,S2,S3 / V1,1,2,3 / window,9 / weight,2,3, / takt,5,,")
    scenario, _ = read(tmp_path, text, exclude="S1")
    assert (scenario.weight.tolist(), scenario.cycle_time) == ([3, 1], 5)
    assert read(tmp_path, text, exclude=["S1", "S2"])[0].weight.tolist() == [1]


def test_a_station_may_bear_a_familiar_name(tmp_path):
    text = lines("order,Start,Window / V1,1,2 / V2,3,4 / window,8,9 / cycle_time,5")
    scenario, _ = read(tmp_path, text)
    assert dict(zip(scenario.stations, scenario.window, strict=True)) == {"Start": 8, "Window": 9}
    bare = lines("order,Door,Window / V1,1,2 / V2,3,4")
    assert read(tmp_path, bare, window=9, cycle_time=5)[0].stations == ("Door", "Window")
    assert "stations or orders" in refusal(tmp_path, bare, cycle_time=5)


def test_stations_may_be_numbered(tmp_path, form):
    scenario, _ = read(tmp_path, form("Plan,Monday\n" + PRODUCTS.replace("S1,S2", "10,20")))
    assert scenario == products(stations=["10", "20"])


@pytest.mark.parametrize("name", ["CV", "Start", "Max", "Total Care", "Total", "#1", "NA", "nan"])
def test_a_product_may_bear_a_reserved_name(tmp_path, name):
    scenario, _ = read(tmp_path, PRODUCTS.replace("A,3", f"{name},3"))
    assert scenario == products(products=[name, "B"])


def test_a_product_is_no_total_just_because_its_demand_adds_up(tmp_path):
    text = lines(f"{HEAD} / Mini,2,5,5 / Midi,2,7,7 / Max,4,9,9 / {LINE}")
    assert read(tmp_path, text)[0].products == ("Mini", "Midi", "Max")
    series = lines("order,S1 / TOTAL-1,5 / TOTAL-2,5 / Max,5 / TOTAL-3,5 / window,9 / takt,5")
    assert read(tmp_path, series)[0].units == 4


def test_without_a_column_of_names_no_station_is_taken_for_one(tmp_path):
    assert "no column holds the names" in refusal(tmp_path, "S1,S2\n1,2\n3,4", window=9)


def test_an_empty_time_is_no_work_and_says_so(tmp_path, form):
    text = ORDERS.replace("13.5,8", "-,8").replace("010,9,9", "010,,")
    scenario, notices = read(tmp_path, form(text))
    assert scenario == orders(times=[[0, 8], [6, 12], [0, 0]])
    assert "3 empty time cells as no work, the first being cell B2" in notices


def test_a_single_value_stands_for_all_and_a_gap_for_the_default(tmp_path):
    text = lines("order,S1,S2,S3 / V1,1,2,3 / window,9 / walk,,1, / weight,2,,3 / cv,10% / takt,5")
    scenario, notices = read(tmp_path, text)
    assert scenario.window.tolist() == [9, 9, 9]
    assert (scenario.walk.tolist(), scenario.weight.tolist()) == ([1, 1, 1], [2, 1, 3])
    assert scenario.cv.tolist() == [0.1] * 3
    assert "The only walk, '1' in cell C4, stands for all" in notices


@pytest.mark.parametrize(
    ("row", "notice"),
    [("wieght,1,2", "'weight' may be meant"), ("Yhteensä,28.5,29", "sums of the rows above")],
)
def test_a_row_that_is_hardly_an_order_is_pointed_out(tmp_path, row, notice):
    assert notice in read(tmp_path, ORDERS + row)[1]


def test_rows_out_of_their_numbered_order_are_pointed_out(tmp_path):
    scenario, notices = read(tmp_path, "seq,order,S1\n2,X,1\n1,Y,2\n", window=9, cycle_time=5)
    assert scenario.current_sequence == ["X", "Y"]
    assert "not sorted by 'seq'" in notices


def test_options_override_the_table(tmp_path):
    assert read(tmp_path, PRODUCTS, window=20, cycle_time=9)[0] == products(window=20, cycle_time=9)
    assert read(tmp_path, PRODUCTS, window={"s2": 20})[0] == products(window=[14, 20])
    broken = PRODUCTS.replace("14,12", "#REF!,#REF!")
    assert read(tmp_path, broken, window=[14, 12])[0] == products()
    assert "cell" not in refusal(tmp_path, PRODUCTS, window=-1)
    assert "unknown station 'S9'" in refusal(tmp_path, PRODUCTS, window={"S9": 1})


@pytest.mark.parametrize(
    ("header", "stations"),
    [
        ("S10,,S20, / ,,L,R,L,R", "S10 L|S10 R|S20 L|S20 R"),
        ("Trim,Trim,Chassis,Chassis / ,,1,2,3,4", "Trim 1|Trim 2|Chassis 3|Chassis 4"),
        ("Doors,,Seats,Test / ,,left,right,,", "Doors left|Doors right|Seats|Test"),
    ],
)
def test_a_station_may_be_named_in_two_rows(tmp_path, form, header, stations):
    text = lines(f"Model,Qty,{header} / A,3,5,6,7,8 / window,,9 / takt,,7")
    assert read(tmp_path, form(text))[0].stations == tuple(stations.split("|"))
