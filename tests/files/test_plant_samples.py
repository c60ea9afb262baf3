"""The shared tables in plants' layouts give their stated results."""

import pytest

from simline import InputError, count_violations, solve
from simline.files import read_scenario
from tests.common import shared
from tests.files.plants import LINE

THREE = [[55, 62, 48], [68, 51, 70]]
TWO = [[55, 62], [68, 51]]
FOUR = [[55, 62, 48, 50], [68, 51, 70, 61]]
TIMES = {
    "long.csv": THREE,
    "tasks-marked.csv": [[30, 40], [55, 62], [30, 62]],
    "tasks-station-once.csv": [[30, 40], [57, 66]],
    "tasks-by-model.csv": [[6, 12], [13, 8]],
    "tasks-one-product.csv": [[13, 8]],
    "tasks-numbered.csv": [[30, 0, 40], [30, 25, 40]],
    "times-and-orders.xlsx": [*THREE, THREE[0], THREE[0]],
    "demand-by-shift.csv": THREE,
    "left-right.csv": FOUR,
    "zones.csv": FOUR,
    "takt-as-tt.csv": [*THREE, THREE[0]],
    "stations-down.csv": [[55, 62, 48, 48], [68, 51, 70, 70], [50] * 4],
    "idle-column.csv": THREE,
    "changeover-row.csv": [[9, 8], [7, 9]],
    "comment-column.csv": TWO,
    "japanese.csv": TWO,
    "option-flags.csv": [*TWO, TWO[0]],
    "time-per-model.csv": [[8], [13]],
    "units-in-formats.xlsx": [[54, 63], [69, 51]],
    "hours-and-minutes.xlsx": [[65, 50], [45, 70]],
    "plain-time.xlsx": [[65, 62], [68, 51]],
    "strict-time.xlsx": [[65, 62], [68, 51]],
    **{
        f"{name}.xlsx": TWO
        for name in ("inline-and-value", "part-case", "backslash", "no-strings-part")
    },
}


def sample(name, **options):
    return read_scenario(shared(f"instances/tables/{name}"), **LINE, **options)


@pytest.mark.parametrize("name", TIMES)
def test_a_sample_gives_its_times(name):
    assert sample(name).scenario.times.tolist() == TIMES[name]


@pytest.mark.parametrize(
    ("name", "options", "demand"),
    [
        ("plan-and-times.xlsx", {"demand": "Tue"}, [28, 22]),
        ("demand-by-day.csv", {"demand": "Wed"}, [35, 15]),
        ("demand-by-date.xlsx", {"demand": "2026-12-22"}, [28, 22]),
        ("mix.csv", {"total": 10}, [6, 4]),
    ],
)
def test_a_sample_asks_for_what_settles_it(name, options, demand):
    with pytest.raises(InputError, match=f"`{next(iter(options))}="):
        sample(name)
    scenario = sample(name, **options).scenario
    assert (scenario.times.tolist(), scenario.demand.tolist()) == (THREE, demand)


def test_the_remaining_tables_give_their_results():
    book = shared("instances/tables/options-orders.csv")
    times = sample("options-tasks.csv", orders=book).scenario.times.tolist()
    assert times == [[70, 45], [70, 70], [40, 45], [40, 70]]
    assert sample("surrogates.xlsx").scenario.products[0] == "A\U0001f697"
    for name, asked in (("merged-demand.xlsx", "merged"), ("csplib-several.txt", "`instance=`")):
        with pytest.raises(InputError, match=asked):
            sample(name)


@pytest.mark.parametrize(
    ("name", "violations"),
    [
        ("csplib-keepable.txt", 0),
        ("csplib-impossible.txt", 1),
        ("roadef-long-rules", 0),
        ("roadef-paint-limit", 0),
    ],
)
def test_a_public_format_is_solved_by_its_own_rules(name, violations):
    scenario = read_scenario(shared(f"instances/tables/{name}")).scenario
    counts = count_violations(scenario, solve(scenario, iterations=2000).sequence)
    assert counts[0].violations == violations
