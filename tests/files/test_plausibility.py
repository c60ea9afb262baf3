"""In any language, what is no station and no order is pointed out, and what is one is not."""

import pytest

from tests.files.plants import LINE, lines
from tests.files.tables import doubts, read, refusal

ORDERS = "order,S1,S2 / V1,55,62 / V2,68,41 / V3,45,62"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("VIN,Katto,Weld / V1,1,55 / V2,0,58", "only 0 and 1: 'Katto'"),
        ("VIN,Ovet,Weld / V1,4,55 / V2,2,58", "far from the cycle time: 'Ovet'"),
        ("VIN,Weld,Paino / V1,55,1400 / V2,58,1550", "far from the cycle time: 'Paino'"),
        ("VIN,Weld,Trim / V1,55,0.9 / V2,58,1.1 / window,75,75", "'Trim'. Check their units"),
        ("VIN,Weld,Trim,Kaikki / V1,55,40,95 / V2,58,50,108", "sums of their neighbours: 'Kaikki'"),
        ("VIN,Kaikki,Weld,Trim / V1,95,55,40 / V2,108,58,50", "sums of their neighbours: 'Kaikki'"),
        (
            "Malli,Ma,Ti,S1,S2 / A,30,28,55,62 / B,20,22,68,51",
            "not named like the others: 'Ma', 'Ti'",
        ),
        ("Malli,Määrä,Weld,Trim / A,30,55,62 / B,20,68,51", "`demand=`"),
        ("Station,A1,A2 / S1,55,62 / S2,68,51 / Määrä,30,20", "not named like the others: 'Määrä'"),
        ("Vaihe,Sedan,Wagon / Weld,55,62 / Trim,68,51", "`layout='stations'`"),
        ("Vaihe,Sedan,Wagon / V10,55,62 / V20,68,51", "`layout='stations'`"),
        ("order,S1,S2 / V1,0.9,1.1 / V2,1,0.8", "Every time is far below the cycle time"),
        (f"{ORDERS} / Tahti,60,60", "look like settings or totals: 'Tahti'"),
        (f"{ORDERS} / Keskiarvo,56,55", "look like settings or totals: 'Keskiarvo'"),
        ("order,S1,S2 / Ann,55,62 / Bo,68,41 / Vaihto,3,0", "settings or totals: 'Vaihto'"),
        ("order,S1,S2 / Ann,55,62 / Bo,68,41 / Ikkuna,75,75", "settings or totals: 'Ikkuna'"),
        (f"{ORDERS} / Changeover,3,0", "Left aside, being no orders: 'Changeover'"),
        ("Model,Qty,Weld,Trim,Suurin / A,3,55,61,61 / B,2,64,62,64", "other columns: 'Suurin'"),
        ("Model,Qty,Weld,Trim,Tahti / A,3,55,61,60 / B,2,64,62,60", "other columns: 'Tahti'"),
        ("Model,Qty,Backlog,Weld / A,30,28,55 / B,20,22,50", "could count units: 'Backlog'"),
        ("Model,Qty,Weld / A,30,55 / B,20,64 / Yhteensä,50,119", "sum up the rows above"),
        ("Model,Qty,Weld / A,30,55 / B,20,64 / Painotettu,50,58.6", "sum up the rows above"),
        ("Task,Station,A,B / a,S1,830,690 / b,S2,1100,900", "Every time is far above"),
        ("Task,Station,Edeltäjä,A,B / 1,S1,,50,52 / 2,S2,1,55,60", "totals: 'Edeltäjä'"),
        ("Task,Station,A,B,Átlag / a,S1,50,52,51 / b,S2,54,60,57", "totals: 'Átlag'"),
        ("Task,Station,Time,A,B / a,S1,50,x,igen / b,S2,54,x,nem", "Left aside: 'B'"),
        ("Model,Qty,Late,Weld / A,3,55,62 / B,2,68,41", "stations, though they are headed like"),
        ("order,1/2,Weld / V1,55,62 / V2,68,41", "stations, though they are headed like"),
        ("Zone,Station,Task,Time / T,1,a,30 / T,2,b,25 / F,1,c,30 / F,2,d,30", "their 'Zone'"),
        ("Station,Side,A,B / S1,L,50,52 / S1,R,55,44", "their 'Side'"),
        ("Model,Osuus,Weld / A,60,55 / B,40,68", "add up to 100, as shares do: 'Osuus'"),
        ("Model,Qty,Yield (%),Weld / A,3,70,55 / B,2,65,68", "as percentages: 'Yield (%)'"),
        ("Model,Station,Time / A,S1,55 / A,S3,62 / B,S2,68", "'S3' stands before 'S2'"),
        ("Model,Station,Seq,Time / A,Doors,2,55 / A,Frame,1,62", "'Doors' stands before 'Frame'"),
        ("Model,Station,Time / A,S1,55 / A,S2,62 / B,S2,68", "no work, for 1 pair"),
        ("Model,Qty,Cycle time / A,4,48 / B,2,63", "read as the times of one station"),
    ],
)
def test_what_makes_no_sense_earns_a_warning(tmp_path, text, expected):
    assert expected in doubts(tmp_path, lines(text), **LINE)[1]


@pytest.mark.parametrize(
    "text",
    [
        ORDERS,
        "Tilaus,S1,S2 / V1,55,62 / V2,68,41",
        "order,Seats,Sun,Mon,Final / V1,55,0,40,61 / V2,68,70,45,58 / V3,60,60,60,60",
        "Model,Qty,Trim 1,Trim 2,Final / TT,3,60,60,60 / Idle,2,68,41,50",
        "Model,Qty,Early,Late / A,3,55,62 / B,2,68,41 / window,,75,75",
        "Malli,Station,Qty,S1,S2 / A,north,3,55,62 / B,north,2,68,41",
        "order,Station,Option,Weld,Trim / V1,north,roof,55,62 / V2,south,none,68,41",
        "order,Station,S1,S2 / V1,north,55,62 / V2,north,68,41",
    ],
)
def test_an_ordinary_table_earns_none(tmp_path, text):
    scenario, warned = doubts(tmp_path, lines(text), **LINE)
    assert (len(scenario.products), warned) == (text.count(" / ") - text.count("window"), "")


def test_products_may_be_named_like_the_columns_of_a_task_list(tmp_path):
    text = lines("Station,Element,Option / S1,55,62 / S2,68,41 / Qty,3,2")
    assert read(tmp_path, text, **LINE)[0].products == ("Element", "Option")


def test_what_is_unlike_the_stations_in_name_and_in_size_is_none(tmp_path):
    text = lines("VIN,Katto,Ovet,OP1,OP2,Paino / V1,1,4,55,62,1400 / V2,0,2,58,41,1550")
    scenario, warned = doubts(tmp_path, text, **LINE)
    assert (scenario.stations, scenario.details["Ovet"]) == (("OP1", "OP2"), ("4", "2"))
    assert "'Katto', 'Ovet', 'Paino'. If they are stations, give `layout='products'`" in warned
    assert len(read(tmp_path, text, layout="products", **LINE)[0].stations) == 5
    assert len(read(tmp_path, text, window=[75] * 5, cycle_time=60)[0].stations) == 5


def test_a_row_that_is_no_order_can_be_excluded(tmp_path):
    scenario, warned = doubts(tmp_path, lines(f"{ORDERS} / Tahti,60,60"), exclude="tahti", **LINE)
    assert (scenario.products, warned) == (("V1", "V2", "V3"), "")


def test_tt_is_the_takt_where_it_has_one_value(tmp_path):
    scenario, _ = read(tmp_path, lines(f"{ORDERS} / TT,60,60"), window=75)
    assert (scenario.units, scenario.cycle_time) == (3, 60)


def test_a_station_called_chassis_does_not_name_the_orders(tmp_path):
    scenario, _ = read(tmp_path, lines("Model,Chassis,Engine / A,55,62 / B,68,41"), **LINE)
    assert (scenario.products, scenario.stations) == (("A", "B"), ("Chassis", "Engine"))


@pytest.mark.parametrize(
    "text",
    [
        ORDERS.replace("41", "4l"),
        f"{ORDERS.replace('S2', 'S2,S3').replace(',62', ',62,9')} / window,75,75",
    ],
)
def test_no_refusal_advises_leaving_out_a_real_station(tmp_path, text):
    assert "`exclude=" not in refusal(tmp_path, lines(text), cycle_time=60)


@pytest.mark.parametrize(
    "text",
    [
        '{"cars": 10}',
        "n = 10;\nq = [1, 2];\n",
        "7\n1\n5\n4\n",
        "<line><station/></line>",
    ],
)
def test_other_formats_are_said_not_to_be_read(tmp_path, text):
    assert "a format that is not read" in refusal(tmp_path, text)


def test_an_argument_that_would_have_no_effect_is_refused(tmp_path):
    assert "`instance=` does not apply" in refusal(tmp_path, lines(ORDERS), instance="2", **LINE)
    assert "`total=` does not apply" in refusal(tmp_path, "2 1 1\n1\n2\n0 2 1\n", total=2)
