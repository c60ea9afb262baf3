"""What only workbooks have: sheets, formats, formulas, and hidden and merged cells."""

import datetime as dt
import re
import zipfile

import pytest

from simline import InputError, load
from simline.files import read_scenario
from tests.files.tables import (
    ORDERS,
    PRODUCTS,
    orders,
    products,
    read,
    refusal,
    rewrite,
    save,
    with_sheets,
    workbook,
)

SHEET = "xl/worksheets/sheet1.xml"


def with_cell(value, number_format="General", address="C2", text=PRODUCTS):
    book = workbook(text)
    book.active[address] = value
    book.active[address].number_format = number_format
    return book


def test_the_sheet_with_the_table_is_found_or_named(tmp_path):
    book = with_sheets(Old=ORDERS, Notes="Read me\nRev,3", Monday=PRODUCTS, Tuesday=ORDERS)
    book["Old"].sheet_state = "hidden"
    book.active = 1
    scenario, notices = read(tmp_path, book)
    assert scenario == products()
    assert "Read sheet 'Monday', not 'Notes', 'Tuesday'" in notices
    assert read(tmp_path, book, sheet="tuesday")[0] == orders()
    assert "choose from 'Old', 'Notes'" in refusal(tmp_path, book, sheet="Friday")
    assert "no workbook" in refusal(tmp_path, PRODUCTS, sheet="Monday")


def test_a_fault_in_the_first_table_is_not_passed_over_for_the_next(tmp_path):
    book = with_sheets(Monday=PRODUCTS.replace("13.5", "x"), Tuesday=PRODUCTS)
    assert "sheet 'Monday', cell C2" in refusal(tmp_path, book)


@pytest.mark.parametrize(
    ("value", "number_format", "seconds"),
    [
        (dt.time(1, 5), "h:mm", 65),
        (dt.time(1, 5), "[$-409]hh:mm;@", 65),
        (dt.time(0, 1, 5), "mm:ss", 65),
        (dt.time(0, 1, 5), "h:mm:ss", 65),
        (dt.timedelta(seconds=65), "[h]:mm:ss", 65),
        (dt.timedelta(seconds=65.5), "mm:ss.0", 65.5),
        (dt.timedelta(minutes=75), "[mm]:ss", 4500),
        (dt.timedelta(hours=25, minutes=30), "[h]:mm", 1530),
        (65.25, '0 "seconds"', 65.25),
        (1250, "#,##0", 1250),
        (1.125, "0.00E+00", 1.125),
    ],
)
def test_a_time_is_read_as_it_is_displayed(tmp_path, value, number_format, seconds):
    assert read(tmp_path, with_cell(value, number_format))[0].times[0, 0] == seconds


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (dt.time(1, 5), "mm:ss", "hides a part"),
        (dt.time(0, 1, 5), "h:mm", "hides a part"),
        (dt.timedelta(hours=25, minutes=30), "[h]:mm:ss", "what Excel makes of 25:30"),
        (dt.time(1, 5), "h:mm AM/PM", "time of day"),
        (dt.date(2026, 5, 13), "d-mmm", "'2026-05-13'"),
        (True, "General", "'TRUE'"),
        ("=6+7.5", "General", "formula with no saved value"),
    ],
)
def test_a_cell_that_shows_no_clear_time_is_refused(tmp_path, value, number_format, cause):
    message = refusal(tmp_path, with_cell(value, number_format))
    assert "cell C2" in message and cause in message


def test_a_formula_counts_by_its_saved_value_but_not_by_a_placeholder(tmp_path):
    def saved_as(value):
        path = save(tmp_path, with_cell("=6+7.5"))
        return rewrite(path, SHEET, lambda xml: xml.replace("<v />", "<v/>").replace("<v/>", value))

    assert load(saved_as("<v>13.5</v>")) == products()
    with pytest.raises(InputError, match="no saved value"):
        load(saved_as("<v>0</v>"))


def test_a_totals_row_needs_no_saved_values(tmp_path):
    book = workbook(PRODUCTS + "Total,=SUM(B2:B3),=SUM(C2:C3),=SUM(D2:D3)")
    assert read(tmp_path, book)[0] == products()


def test_names_are_read_as_displayed(tmp_path):
    book = with_cell(7, "000", "A2", ORDERS)
    book.active["A3"] = 240338101480
    assert read(tmp_path, book)[0].products == ("007", "240338101480", "010")


def test_dates_and_shares_are_details(tmp_path):
    book = workbook()
    for row, cells in enumerate([("Promised", "Take rate"), *[(dt.date(2026, 5, 13), 0.6)] * 2], 1):
        book.active.cell(row, 5, cells[0])
        book.active.cell(row, 6, cells[1]).number_format = "0%"
    details = {"Promised": ["2026-05-13"] * 2, "Take rate": ["60%"] * 2}
    assert read(tmp_path, book)[0] == products(details=details)


def test_hidden_rows_and_columns_count_and_are_pointed_out(tmp_path):
    book = workbook()
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["D"].hidden = True
    scenario, notices = read(tmp_path, book)
    assert scenario == products()
    assert "Hidden rows were read like the others: 3" in notices
    assert "Hidden columns were read like the others: D" in notices


def test_a_merged_number_stands_for_all_its_cells(tmp_path):
    book = workbook("Plan for Monday\n" + PRODUCTS)
    for cells in ("A1:D1", "D3:D4", "A7:B7", "C7:D7"):
        book.active.merge_cells(cells)
    assert read(tmp_path, book)[0] == products(times=[[13.5, 8], [6, 8]])


def test_a_stray_cell_far_away_costs_nothing(tmp_path):
    assert read(tmp_path, with_cell("x", address="XFD1048576"))[0] == products()


def test_shared_and_rich_strings_are_read_without_their_pronunciation(tmp_path):
    path = save(tmp_path, workbook())
    strings = "<sst><si><r><t>Se</t></r><r><t>dan_x0021_</t></r><rPh><t>x</t></rPh></si></sst>"
    link = '<Relationship Id="own" Type="a/sharedStrings" Target="own.xml"/></Relationships>'
    rewrite(path, "xl/own.xml", lambda _: strings)
    rewrite(path, "xl/_rels/workbook.xml.rels", lambda xml: xml.replace("</Relationships>", link))

    def shared(xml):
        return re.sub(r'<c r="A2".*?</c>', '<c r="A2" t="s"><v>0</v></c>', xml)

    assert load(rewrite(path, SHEET, shared)).products == ("Sedan!", "B")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml[: len(xml) // 2],
        lambda xml: xml.replace("13.5", "thirteen"),
        lambda xml: '<!DOCTYPE x [<!ENTITY a "aaaa">]>' + xml,
    ],
)
def test_a_damaged_workbook_is_refused(tmp_path, change):
    with pytest.raises(InputError, match=r"day\.xlsx: the workbook is damaged"):
        read_scenario(rewrite(save(tmp_path, workbook()), SHEET, change))


def test_the_contents_tell_the_format_whatever_the_name(tmp_path):
    assert load(save(tmp_path, workbook(), "day.csv")) == products()
    assert load(save(tmp_path, PRODUCTS, "day.xlsx")) == products()


def test_a_merged_demand_or_task_time_is_never_counted_twice(tmp_path):
    book = workbook()
    book.active.merge_cells("B2:B3")
    assert "cell B2: one merged demand stands for 'A', 'B'" in refusal(tmp_path, book)
    book = workbook("station,A,B,window\nS1,1,2,9\ndemand,3\ntakt,5")
    book.active.merge_cells("B3:C3")
    assert "cell B3: one merged demand" in refusal(tmp_path, book)
    book = workbook("station,task,time\nS1,a,4\n,b,")
    book.active.merge_cells("C2:C3")
    assert "cell C2: one merged time" in refusal(tmp_path, book, window=9, cycle_time=5)


@pytest.mark.parametrize("minutes", ['0.00 "min"', '0.0\\ "mins"', "0\\ \\m\\i\\n"])
def test_units_in_number_formats_count(tmp_path, minutes):
    book = workbook("product,demand,S1\nA,3,0.9\nwindow,,75\ntakt,,60")
    book.active["C2"].number_format = minutes
    assert read(tmp_path, book)[0].time_unit == "min"
    assert "far below the cycle time" in read(tmp_path, book)[1]
    book.active["C3"].number_format = book.active["C4"].number_format = '0 "s"'
    scenario, _ = read(tmp_path, book)
    assert (scenario.times.item(), scenario.cycle_time, scenario.time_unit) == (54, 60, "s")
    assert read(tmp_path, book, window=75, cycle_time=60)[0] == scenario


@pytest.mark.parametrize(("takt", "minutes"), [(60, 65), (1, 65 / 60)])
def test_the_cycle_time_tells_hours_from_minutes(tmp_path, takt, minutes):
    book = with_cell(dt.time(1, 5), "h:mm", "B2", f"order,S1\nA,1\nwindow,99\nTakt (min),{takt}")
    assert read(tmp_path, book)[0].times.item() == pytest.approx(minutes)


@pytest.mark.parametrize(
    ("cell", "stored", "seconds"),
    [
        ('t="d"', "<v>01:05:00.000</v>", 65),
        ('t="d"', "<v>1899-12-30T01:05:00</v>", 65),
        ('t="d"', "<v>PT1H5M</v>", 65),
        ('t="inlineStr"', "<v>55</v><is><t>55</t></is>", 55),
        ('t="inlineStr"', "<is><r><t>5</t></r><r><t>5</t></r></is><v>55</v>", 55),
    ],
)
def test_other_writers_cells_are_read(tmp_path, cell, stored, seconds):
    path = save(tmp_path, with_cell(dt.time(1, 5), "h:mm"))
    new = f'<c r="C2" s="1" {cell}>{stored}</c>'
    rewrite(path, SHEET, lambda xml: re.sub(r'<c r="C2".*?</c>', new, xml))
    assert read_scenario(path).scenario.times[0, 0] == seconds


def test_the_halves_of_an_escaped_letter_are_joined(tmp_path):
    book = workbook(PRODUCTS.replace("A,3", "A_xD83D__xDE97_,3").replace("B,2", "B_xD83D_,2"))
    assert read(tmp_path, book)[0].products == ("A\U0001f697", "B\ufffd")


@pytest.mark.parametrize(
    "renamed",
    [str.upper, lambda name: name.replace("/", "\\"), lambda name: name.replace("styles", "gone")],
)
def test_a_package_that_other_readers_open_is_read(tmp_path, renamed):
    with zipfile.ZipFile(save(tmp_path, workbook())) as packed:
        parts = {renamed(name): packed.read(name) for name in packed.namelist()}
    with zipfile.ZipFile(tmp_path / "other.xlsx", "w") as packed:
        for name, data in parts.items():
            packed.writestr(name, data)
    assert load(tmp_path / "other.xlsx") == products()


def test_a_module_of_macros_is_no_sheet(tmp_path):
    module = '<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    relations = 'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
    module = module.replace("<sheet ", f"<sheet {relations} ")
    path = save(tmp_path, workbook())
    rewrite(path, "xl/workbook.xml", lambda text: text.replace("</sheets>", module))
    assert load(path) == products()


@pytest.mark.parametrize(
    ("code", "names"),
    [('"S"00', ("S01", "S02")), (r"\O\P\-0", ("OP-1", "OP-2")), ('"St "0"L"', ("St 1L", "St 2L"))],
)
def test_a_format_with_a_prefix_makes_names(tmp_path, code, names):
    book = workbook()
    for number, cell in enumerate(book.active[1][2:], 1):
        cell.value, cell.number_format = number, code
    book.active["C3"].number_format = '"about "0'
    scenario = load(save(tmp_path, book))
    assert (scenario.stations, scenario.times.tolist()) == (names, [[13.5, 8], [6, 12]])


@pytest.mark.parametrize(
    "stored", ["PT00H01M04.999999999997S", "PT1M5.0000001S", "00:01:04.9999999997", "PT1M5S"]
)
def test_a_stored_time_with_many_decimals_keeps_its_seconds(tmp_path, stored):
    book = workbook(PRODUCTS.replace("14,12", "90,90"))
    book.active["C2"].number_format = "mm:ss"
    path = save(tmp_path, book)
    cell = re.compile(r't="n"><v>13.5</v>')
    rewrite(path, "xl/worksheets/sheet1.xml", lambda xml: cell.sub(f't="d"><v>{stored}</v>', xml))
    assert load(path).times[0, 0] == 65
