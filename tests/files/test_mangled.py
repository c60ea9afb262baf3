"""Seeded properties: mangled files give results or clean errors; untidy ones, the right result."""

import csv
import io
import random
import re
from collections import Counter
from functools import partial

import pytest

from simline import InputError, Scenario, load, load_sequence
from simline.files.options import LAYOUTS, ROLES
from simline.files.vocabulary import SETTINGS
from tests.files.plants import CONDITIONS, FOREIGN, LINE, ORDER_BOOK, PLANS, WORK, lines
from tests.files.tables import ORDERS, PRODUCTS, products, save, with_sheets, workbook
from tests.files.test_layout import SAME_ORDERS, SAME_PRODUCTS
from tests.files.test_public_formats import CSPLIB

pytestmark = pytest.mark.filterwarnings("error", "ignore::simline.SimlineWarning")

JUNK = [
    *(
        "",
        "",
        " ",
        "-",
        "0",
        "1",
        "-1",
        "1e999",
        "1e308",
        "nan",
        "1,250",
        "1.250",
        "2,5",
        "1:05",
        "5%",
    ),
    *("3 min", "s", "#REF!", "# x", "#", "=A1", '"', ";", "\n", "é", "A", "S1", "9" * 400),
    *("product", "order", "station", "demand", "window", "weight", "start", "cv", "takt"),
    *("time_unit", "total", "max", "seq", "no"),
    *("task", "time", "when", "model", "x", "Mon", "Tue", "mix", "Sedan", "a=b", "&", "all", "TT"),
]
TABLES = [lines(text) for text in (*SAME_PRODUCTS.values(), *SAME_ORDERS.values())]
SEQUENCES = [
    "position,product,qty\n1,B,1\n2,A,1\n3,A,1\n4,B,1\n5,A,1",
    "B\nA\nA\nB\nA",
    "B,A,A,B,A",
]
BESIDE = {
    "rules": "rule,units,count,in,priority / at most,sunroof,1,3,hard / changes,colour,,,1",
    "before": "position,order,sunroof,colour / 1,98,,blue / 2,99,x,red",
}


def as_text(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@pytest.fixture(params=[120, pytest.param(600, marks=pytest.mark.slow)])
def rounds(request):
    return request.param


def mangled(rng, text):
    rows = [row or [""] for row in csv.reader(io.StringIO(text))]
    for _ in range(rng.randint(1, 4)):
        row, width = rng.choice(rows), max(map(len, rows))
        at = rng.randrange(width + 1)
        match rng.randrange(8):
            case 0 if len(rows) > 1:
                rows.remove(row)
            case 1:
                rows.insert(rng.randrange(len(rows) + 1), list(row))
            case 2:
                rows = [row[:at] + row[at + 1 :] or [""] for row in rows]
            case 3:
                rows = [[row[k] if k < len(row) else "" for row in rows] for k in range(width)]
            case 4:
                row.insert(at, rng.choice(JUNK))
            case _:
                row[at : at + 1] = [rng.choice(JUNK)]
    return as_text(rows)


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at : at + rng.randint(0, 2)] = rng.choice([rng.randbytes(1), b"0", b" ", b"\n", b'"'])
    return bytes(data)


def outcome(reader, path):
    try:
        reader(path)
    except InputError as error:
        assert path.name in str(error) and "\n" not in str(error)
        return "refused"
    except Exception as error:
        pytest.fail(f"{error!r} on {path.read_bytes()[:500]!r}")
    return "read"


@pytest.mark.parametrize(
    ("samples", "reader"),
    [(TABLES, load), (SEQUENCES, lambda path: load_sequence(path, products()))],
    ids=["tables", "sequences"],
)
def test_mangled_files_give_results_or_clean_errors(tmp_path, rounds, samples, reader):
    rng, outcomes = random.Random(1), Counter()
    for round in range(rounds):
        text = mangled(rng, rng.choice(samples))
        content = workbook(text.replace("9" * 400, "9")) if round % 25 == 0 else text
        outcomes[outcome(reader, save(tmp_path, content))] += 1
    assert min(outcomes["read"], outcomes["refused"]) > rounds / 20


def test_mangled_plant_data_gives_results_or_clean_errors(tmp_path, rounds):
    rng, outcomes = random.Random(4), Counter()
    works = [(text, None) for text in WORK.values()] + [*FOREIGN.values()]
    for round in range(rounds):
        (work, layout), (plan, options) = rng.choice(works), rng.choice([*PLANS.values()])
        if round % 4 == 0:
            work, layout, plan, options = CONDITIONS, None, ORDER_BOOK, {}
        tables = {
            "work": work,
            "orders": plan,
            "stations": "station,window / S1,75 / S2,75 / takt,60",
        }
        victim = rng.choice(["work", "orders"] if round % 10 else [*tables])
        tables[victim] = mangled(rng, lines(tables[victim]))
        if round % 10:
            path = save(tmp_path, lines(tables["work"]))
            orders = rng.choice(
                [None, *[save(tmp_path, lines(tables["orders"]), "day.csv.plan")] * 3]
            )
            options = options | LINE | {"orders": orders}
        else:
            path = save(
                tmp_path,
                with_sheets(
                    **{name: text.replace("9" * 400, "9") for name, text in tables.items()}
                ),
            )
        outcomes[outcome(partial(load, layout=layout, **options), path)] += 1
    assert min(outcomes["read"], outcomes["refused"]) > rounds / 20


@pytest.mark.parametrize("argument", BESIDE)
def test_mangled_rules_and_days_before_give_results_or_clean_errors(tmp_path, rounds, argument):
    rng, outcomes = random.Random(5), Counter()
    day = save(tmp_path, lines(ORDER_BOOK), "book.csv")
    given = {name: save(tmp_path, lines(text), f"{name}.csv") for name, text in BESIDE.items()}
    for round in range(rounds // 4):
        text = mangled(rng, lines(BESIDE[argument]))
        content = workbook(text.replace("9" * 400, "9")) if round % 25 == 0 else text
        try:
            load(day, **given | {argument: save(tmp_path, content)})
            outcomes["read"] += 1
        except InputError as error:  # a column that the day before lacks is the rule's fault too
            assert re.search(r"day\.|rules\.", str(error)) and "\n" not in str(error)
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > rounds / 80


def test_any_roles_and_settings_give_results_or_clean_errors(tmp_path, rounds):
    rng, outcomes = random.Random(6), Counter()
    works = [PRODUCTS, ORDERS, *map(lines, [*WORK.values(), CONDITIONS, ORDER_BOOK])]
    orders = save(tmp_path, lines(ORDER_BOOK), "day.orders.csv")
    for _ in range(rounds):
        text = rng.choice(works).rstrip()
        names = [*text.splitlines()[0].split(","), "B", "model"]
        role = {rng.choice(names): rng.choice(ROLES) for _ in range(rng.randint(1, 3))}
        for setting in rng.sample(SETTINGS, rng.randint(0, 2)):
            values = rng.choices(["", "", "2", "90", "1-3", "2027-01-11", "x"], k=rng.randint(0, 4))
            text += "\n" + ",".join([setting, *values])
        options = {
            "role": role,
            "layout": rng.choice([None, None, *LAYOUTS]),
            "orders": rng.choice([None, None, orders]),
            "lots": rng.random() < 0.2,
            **rng.choice([LINE, {"rules": [{"rule": "changes", "units": "product"}]}]),
        }
        try:
            load(save(tmp_path, text), **options)
            outcomes["read"] += 1
        except InputError as error:
            assert "\n" not in str(error)
            outcomes["refused"] += 1
        except Exception as error:
            pytest.fail(f"{error!r} on {text!r} with {options}")
    assert min(outcomes["read"], outcomes["refused"]) > rounds / 20


def test_damaged_bytes_give_results_or_clean_errors(tmp_path, rounds):
    rng = random.Random(2)
    samples = [text.encode() for text in (PRODUCTS, ORDERS, CSPLIB)]
    samples += [PRODUCTS.encode("utf-16"), save(tmp_path, workbook()).read_bytes()]
    paths = (save(tmp_path, damaged(rng, rng.choice(samples))) for _ in range(rounds))
    assert {outcome(load, path) for path in paths} == {"read", "refused"}


def random_scenario(rng):
    count, width = rng.randint(1, 5), rng.randint(1, 4)

    def times(least=0):
        return [rng.randint(least, 30) / rng.choice([1, 1, 2, 4]) for _ in range(width)]

    demand = rng.choice([None, [rng.randint(1, 4) for _ in range(count)]])
    names = rng.choice([["A", "B 2", "Coupé", "d-4", "E,5"], ["012", "7", "300", "41", "05"]])
    details = rng.choice([{}, {"trim": rng.choices(["red", "dark blue"], k=count)}])
    return Scenario(
        [times() for _ in range(count)],
        demand,
        products=names[:count],
        cycle_time=rng.randint(1, 20),
        window=times(1),
        weight=times(1),
        details=details,
    )


def untidy_rows(rng, scenario, mark):
    """The scenario's table with a random choice of the liberties that people take."""

    def spelled(numbers):
        return [f"{number:g}".replace(".", mark) for number in numbers]

    def any_of(*words):
        return rng.choice([str, str.upper, str.title, " {} ".format])(rng.choice(words))

    between = {} if scenario.is_order_list else {any_of("demand", "qty"): spelled(scenario.demand)}
    between |= scenario.details
    gap = [""] * len(between)
    body = [
        [name, *(column[row] for column in between.values()), *spelled(scenario.times[row])]
        for row, name in enumerate(scenario.products)
    ]
    line = [
        [any_of("window", "station length"), *gap, *spelled(scenario.window)],
        [any_of("weight", "workers"), *gap, *spelled(scenario.weight)],
        [any_of("cycle_time", "takt time"), *gap, *spelled([scenario.cycle_time])],
    ]
    if rng.random() < 0.3:
        units = [] if scenario.is_order_list else [str(scenario.units)]
        body.append(["Total", *units, *gap[len(units) :], *spelled(scenario.times.sum(axis=0))])
    flip = rng.random() < 0.3
    corner = any_of("station") if flip else any_of("product", "model", "order", "")
    rows = [[corner, *between, *scenario.stations], *rng.choice([body + line, line + body])]
    if flip:
        rows = [[row[k] if k < len(row) else "" for row in rows] for k in range(len(rows[0]))]
    rows.insert(rng.randrange(len(rows)), [])
    titles = rng.choice([[], [["Plan"]], [["Plan"], ["Printed", "Monday"], []]])
    margin = [""] * rng.randint(0, 2)
    return [margin + row for row in titles + rows]


def test_untidy_tables_are_read_exactly(tmp_path, rounds):
    rng = random.Random(3)
    for round in range(rounds):
        scenario, mark = random_scenario(rng), rng.choice(".,")
        rows = untidy_rows(rng, scenario, mark)
        text = as_text(rows, rng.choice(",;\t"))
        content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        content = workbook(as_text(rows)) if round % 25 == 0 else content
        try:
            assert load(save(tmp_path, content)) == scenario
        except (InputError, AssertionError) as error:
            pytest.fail(f"{error}\n{text}")
