"""Another mix, the days of a book, and another speed of the belt, against plain counts."""

import random
from collections import Counter
from itertools import product
from math import ceil, floor

import pytest

import simline
from simline import InputError, Scenario
from simline.files import read_scenario
from tests.common import DAY


def book(cars, **more):
    """Orders with the options that each word lists, as in "er" for electric with a roof."""
    return Scenario(
        [[5 + 4 * ("e" in car), 6 + n % 3] for n, car in enumerate(cars)],
        products=[f"{n:04}" for n in range(len(cars))],
        details={
            "engine": ["EV" if "e" in car else "PHEV" if "p" in car else "ICE" for car in cars],
            "roof": ["x" * ("r" in car) for car in cars],
        },
        cycle_time=10,
        window=14,
        **more,
    )


def rows(scenario):
    columns = (scenario.products, scenario.times.tolist(), *scenario.details.values())
    return {name: rest for name, *rest in zip(*columns, strict=True)}


def fewest_replaced(have, shares):
    """Try every number of units for each combination of two options."""
    kinds, units = list(have), sum(have.values())
    allowed = [range(floor(round(s * units, 6)), ceil(round(s * units, 6)) + 1) for s in shares]
    return min(
        (
            sum(max(0, count - have[kind]) for kind, count in zip(kinds, counts, strict=True))
            for counts in product(range(units + 1), repeat=len(kinds))
            if sum(counts) == units
            and all(
                sum(count * kind[at] for kind, count in zip(kinds, counts, strict=True)) in within
                for at, within in enumerate(allowed)
            )
        ),
        default=None,
    )


@pytest.mark.parametrize("seed", range(40))
def test_shares_are_met_with_the_fewest_whole_orders(seed):
    rng = random.Random(seed)
    cars = rng.choices(rng.sample(["", "e", "r", "er"], rng.randint(2, 4)), k=rng.randint(4, 11))
    shares = {
        name: rng.randrange(0, 101, 5) / 100 for name in ("engine=EV", "roof")[: 1 + seed % 2]
    }
    old = book(cars)
    have = Counter(tuple(mark in car for mark in "er"[: len(shares)]) for car in cars)
    fewest = fewest_replaced(have, shares.values())
    if fewest is None:
        with pytest.raises(InputError, match="cannot have a share of"):
            old.with_shares(shares, seed)
        return
    new = old.with_shares(shares, seed)
    counts = new.details["engine"].count("EV"), new.details["roof"].count("x")
    assert all(abs(n - s * len(cars)) < 1 for n, s in zip(counts, shares.values(), strict=False))
    assert (new.units, sum("#" in name for name in new.products)) == (len(cars), fewest)
    assert all(row == rows(old)[name[:4]] for name, row in rows(new).items())
    assert all("#" in a or a == b for a, b in zip(new.products, old.products, strict=True))
    assert new == old.with_shares(shares, seed)


def test_no_order_is_repeated_twice_before_each_is_once_and_the_seed_decides_which():
    old = book(["e"] * 4 + [""] * 16)
    mixes = [old.with_shares({"engine=EV": "50%"}, seed) for seed in range(3)]
    assert sorted(Counter(name[:4] for name in mixes[0].products if name < "0004").values()) == [
        2,
        2,
        3,
        3,
    ]
    assert {"0000#2", "0003#2"} < set(mixes[0].products)
    assert len({mix.products for mix in mixes}) == 3
    again = mixes[0].with_shares({"engine=EV": 1})
    assert len(set(again.products)) == 20


def test_a_table_of_products_gets_another_demand(example):
    assert example.replace(demand=[5, 5]).with_shares({"product=A": 0.8}).demand.tolist() == [8, 2]


@pytest.mark.parametrize(
    ("shares", "cause"),
    [
        ({"engine=LPG": 0.2}, "'engine=LPG' cannot have a share of 20%: no order has it"),
        ({"engine": 0.5}, "every order has it"),
        (
            {"roof": 0.5, "engine=EV": 0.7, "engine=PHEV": 0.4},
            "'engine=PHEV' cannot have a share of 40%: with 'engine=EV' at 70%, .* from 0% to 30%",
        ),
        ({"roof": 40}, "such as 40% or 0.4, not 40"),
        ({"rof": 0.4}, "the share of 'rof': unknown column 'rof'"),
    ],
)
def test_shares_that_cannot_be_had_say_why(shares, cause):
    with pytest.raises(InputError, match=cause):
        book(["e", "er", "p", "pr", "", "r", "", "", "", ""]).with_shares(shares)


def test_a_book_is_split_by_a_column_or_into_equal_parts():
    whole = book(["e", "", "p", "", "e", "", ""], before=None, start=[2, 0])
    days = whole.split("Engine")
    assert {name: day.products for name, day in days.items()} == {
        "EV": ("0000", "0004"),
        "ICE": ("0001", "0003", "0005", "0006"),
        "PHEV": ("0002",),
    }
    parts = whole.split(3)
    assert [(name, day.units, day.start[0]) for name, day in parts.items()] == [
        ("1", 3, 2),
        ("2", 2, 0),
        ("3", 2, 0),
    ]
    assert [row for day in parts.values() for row in rows(day).items()] == [*rows(whole).items()]
    for days, cause in ((8, "from 1 to 7"), ("week", "unknown column"), ("roof", "has no day")):
        with pytest.raises(InputError, match=cause):
            whole.split(days)


def test_each_day_begins_on_its_date_or_where_the_one_before_ends(example):
    assert [day.demand.tolist() for day in example.split(3).values()] == [[1, 1]] * 3
    dated = book([""] * 4, begin="2027-01-11", time_unit="h")
    dated = dated.replace(details={"day": ["2027-01-12", "2027-01-14"] * 2})
    assert [str(day.begin) for day in dated.split("day").values()] == ["2027-01-12", "2027-01-14"]
    assert str(dated.split(2)["2"].begin) == "2027-01-11 20:00:00"


def test_windows_scale_with_the_cycle_time_or_a_note_says_that_they_do_not(tmp_path):
    (day := tmp_path / "day.csv").write_text(DAY + "overlap,,2,\nstart,,1,4\nwalk,,1,1\n")
    own = simline.load(day)
    scaled = own.replace(cycle_time=15, scale_windows=True)
    assert scaled == own.replace(cycle_time=15, window=[21, 18], overlap=3, start=[1.5, 6])
    assert simline.load(day, cycle_time=15, scale_windows=True) == scaled
    assert simline.run(own, None, cycle_time=15, scale_windows=True).schedule.scenario == scaled
    for source in (day, own):
        one_given = simline.run(source, None, cycle_time=15, window={"S2": 16}, scale_windows=True)
        assert one_given.schedule.scenario.window.tolist() == [21, 16]
        notices = simline.run(source, None, cycle_time=15).notices
        assert any("15 in place of 10, but the windows are as they were" in n for n in notices)
    for given in ({"cycle_time": 10}, {"cycle_time": 15, "window": 20}):
        assert not [n for n in read_scenario(day, **given).notices if "windows" in n]
    with pytest.warns(simline.SimlineWarning, match="does nothing"):
        simline.load(day, scale_windows=True)
