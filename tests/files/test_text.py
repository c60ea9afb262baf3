"""Encodings, separators and the spelling of numbers."""

import random
import unicodedata

import pytest

from tests.files.tables import PRODUCTS, products, read, refusal

EUROPEAN = PRODUCTS.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "text",
    [
        EUROPEAN,
        EUROPEAN.replace(";", "\t"),
        PRODUCTS.replace(",", "\t"),
        PRODUCTS.replace(",", " | "),
        PRODUCTS.replace("13.5", '"13,5"'),
        PRODUCTS.replace("\n", "\r\n"),
        PRODUCTS.replace("\n", "\r"),
        PRODUCTS.replace("13.5", "1.35E+01"),
        PRODUCTS.replace("13.5", "\uff11\uff13.\uff15"),
        PRODUCTS.replace("A,", '"A" ,').replace("B,", "B\x00,") + "\x1a",
        "sep=;\n" + EUROPEAN,
        pytest.param(PRODUCTS + ",,,\r\n" * 2**20, id="formatted to the last row"),
        "\ufeffSEP=~\r\n" + PRODUCTS.replace(",", "~"),
        "Plan for Monday, Tuesday, Wednesday, Thursday, Friday\n" + EUROPEAN,
    ],
)
def test_any_separator_and_spelling_gives_the_same_scenario(tmp_path, text):
    assert read(tmp_path, text)[0] == products()


@pytest.mark.parametrize(
    ("encoding", "name", "is_guess"),
    [
        *((code, "Größe 车", False) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "Coupé Größe", True),
        ("cp1251", "Седан люкс", True),
        ("gbk", "轿车运动型", True),
        ("cp932", "セダン標準", True),
        ("cp949", "승용차 화물차 고급형 기본형 소형 대형", True),
    ],
)
def test_common_encodings_are_read_and_a_guess_is_announced(tmp_path, encoding, name, is_guess):
    scenario, notices = read(tmp_path, PRODUCTS.replace("A,", f"{name},").encode(encoding))
    assert scenario == products(products=[name, "B"])
    assert (f"read as {encoding}" in notices) == is_guess


def test_an_unclear_encoding_is_refused_until_it_is_named(tmp_path):
    data = PRODUCTS.replace("B,", "세단,").encode("cp949")
    message = refusal(tmp_path, data)
    assert "line 3" in message and "'세단' in cp949" in message
    assert read(tmp_path, data, encoding="cp949")[0].products == ("A", "세단")
    assert "not valid ascii" in refusal(tmp_path, data, encoding="ascii")
    assert "no encoding called" in refusal(tmp_path, data, encoding="korean-ish")


def test_a_stray_byte_does_not_garble_a_utf8_file(tmp_path):
    data = PRODUCTS.replace("A,", "Größe,").encode().replace(b"B,", b"Coup\xe9,")
    assert "line 3: the text is not UTF-8" in refusal(tmp_path, data)


def test_accents_are_composed(tmp_path):
    text = unicodedata.normalize("NFD", PRODUCTS.replace("A,", "Coupé,"))
    assert read(tmp_path, text)[0].products[0] == "Coup\xe9"


def times_of(folder, cells, separator=";", **options):
    rows = [f'V{row}{separator}"{cell}"' for row, cell in enumerate(cells)]
    text = "\n".join([f"order{separator}S1", *rows])
    scenario, _ = read(folder, text, window=9000, cycle_time=10, **options)
    return scenario.times[:, 0].tolist(), scenario.time_unit


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1,250", "12,5"], {}, [1.25, 12.5]),
        (["1,250", "0,950"], {}, [1.25, 0.95]),
        (["1,250", "12.5"], {}, [1250, 12.5]),
        (["1.250", "1.234,5"], {}, [1250, 1234.5]),
        (["1\xa0234,5", "1'250"], {}, [1234.5, 1250]),
        (["1,250", "900"], {"decimal": ","}, [1.25, 900]),
        (["1,250", "900"], {"decimal": "."}, [1250, 900]),
        (["1.250", "900"], {"separator": ","}, [1.25, 900]),
        (["1.250", "2"], {"separator": "\t"}, [1.25, 2]),
    ],
)
def test_the_other_numbers_settle_the_decimal_mark(tmp_path, cells, options, expected):
    assert times_of(tmp_path, cells, **options)[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        'order,S1\nV1,"1,250"\nV2,900',
        "order;S1\nV1;1,250\nV2;900",
        "order;S1\nV1;1.250\nV2;900",
        "order\tS1\nV1\t1.250\nV2\t900",
        "order;S1\nV1;1,250\nV2;1.5\nV3;1,5",
    ],
)
def test_a_lone_1_250_is_ambiguous(tmp_path, text):
    message = refusal(tmp_path, text, window=9000, cycle_time=10)
    assert all(part in message for part in ("cell B2", "ambiguous", "1250", "1.25", "`decimal="))


def test_a_named_decimal_mark_is_enforced(tmp_path):
    assert "cell C2" in refusal(tmp_path, PRODUCTS, decimal=",")


def test_a_decimal_comma_that_splits_a_cell_is_caught(tmp_path):
    message = refusal(tmp_path, PRODUCTS.replace("13.5", "13,5"))
    assert "cell E2" in message and "decimal comma" in message


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1:05", "0:58,5", "75:00", "1:00:05", "45"], ([65, 58.5, 4500, 3605, 45], "s")),
        (["65 s", "1.5 min"], ([65, 90], "s")),
        (["1.5 min", "2min"], ([1.5, 2], "min")),
    ],
)
def test_durations_are_minutes_and_seconds(tmp_path, cells, expected):
    assert times_of(tmp_path, cells) == expected


@pytest.mark.parametrize(
    "text",
    [
        "order,S1\nV1,1:30\nV2,2\ntime_unit,min",
        "order,S1 (min)\nV1,1:30\nV2,2",
        "order,S1\n,[min]\nV1,90 s\nV2,2",
    ],
)
def test_durations_are_turned_into_the_tables_unit(tmp_path, text):
    scenario, _ = read(tmp_path, text, window=3, cycle_time=2)
    assert (scenario.times.tolist(), scenario.time_unit) == ([[1.5], [2]], "min")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("order,S1\nV1,1:65\nV2,2", "not a number"),
        ("order,S1\nV1,10²\nV2,2", "not a number"),
        ("order,S1\nV1,1_0\nV2,2", "not a number"),
        ("order,S1\nV1,1.5 min\nV2,80", "other times have no unit"),
        ("order,S1\nV1,1:05\ntime_unit,beats", "cannot be turned into"),
        ("order,S1 (s),S2 (min)\nV1,60,1", "mixes the time units"),
        ("order,S1 (s)\nV1,60\ntakt,1,min", "mixes the time units"),
    ],
)
def test_unclear_times_are_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text, window=99, cycle_time=2)


def test_an_open_quotation_mark_does_not_swallow_rows(tmp_path):
    text = 'order,S1,note\nV1,1,ok\nV2,2,"17 inch\nV3,3,ok\n'
    assert "line 3: a quotation mark" in refusal(tmp_path, text, window=9, cycle_time=5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (random.Random(0).randbytes(2000), "binary"),
        (bytes(2000), "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old XLS"),
        (b"%PDF-1.7\n", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"Dear team\nplease see below\n", "single column"),
        (b"order,S1\n" + b"x" * 200_000, "too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)
