"""`capacity`, against published rules, a worked example and plain counts."""

import json
import random
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario, studies
from simline.cli import main
from simline.studies.option_limits import RatioRule, tightest_allowed
from tests.common import shared

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

QUICK = {"iterations": 2000, "threads": 1}


def line(roofs, tasks, window=14, vans=None, **more):
    """Orders of which those marked x have a roof. Each task is (station, time, condition)."""
    return Scenario(
        details={"roof": [mark.strip(".") for mark in roofs]} | ({"van": vans} if vans else {}),
        tasks=[{"station": at, "time": time, "when": when} for at, time, when in tasks],
        cycle_time=10,
        window=window,
        **more,
    )


def row(result):
    (option,) = result.to_dict()["options"]
    return option


def test_a_worked_example():
    """S1: h = 12 + 1 and b = 7 + 1, so 2 / 5. Its slack of 5 holds one roof, in 1 + ⌈3 / 2⌉."""
    tasks = [("S1", 7, ""), ("S1", 5, "roof"), ("S2", 8, ""), ("S2", 3, "roof")]
    result = studies.capacity(line("xx....x.x...", tasks, walk=[1, 0]), days=2, **QUICK)
    expected = {"share": 1 / 3, "highest_share": 0.4, "station": "S1", "count": 1, "in": 3}
    assert row(result) == {"option": "roof"} | expected
    assert result.stations.round(3).values.tolist() == [["S1", 9.667, 13, 0], ["S2", 9, 11, 0]]
    assert result.days["current"].tolist() == [1, 0]  # the second roof in a row needs 3 + 12
    assert result.test == {"current": 0.5, "rules_only": 0, "times": 0}
    assert result.rules.values.tolist() == [["at most", "roof", 1, 3, 1]]
    assert "is a ceiling" in result.notices[-1]


def test_a_station_with_two_teams_has_two_cycles():
    tasks = [("S1", 16, ""), ("S1", 8, "roof")]
    found = row(studies.capacity(line("x...x...", tasks, window=28, teams=2), **QUICK))
    assert (found["highest_share"], found["count"], found["in"]) == (0.5, 2, 4)


@pytest.mark.parametrize(
    ("roofs", "base", "extra", "expected", "note"),
    [
        ("x...", 6, 4, (1, None, None), ""),
        ("x...", 10, 2, (0, None, None), "No rule on 'roof' can help at 'S1'"),
        ("x.x.xx..x.x.", 9, 4, (0.25, 1, 2), "needs at most 1 in 4, but has 50% of its busiest"),
        ("xxxx", 6, 5, (None, None, None), "Every order has 'roof'"),
    ],
)
def test_options_that_get_no_rule_or_a_looser_one(roofs, base, extra, expected, note):
    result = studies.capacity(line(roofs, [("S1", base, ""), ("S1", extra, "roof")]), **QUICK)
    assert tuple(row(result)[key] for key in ("highest_share", "count", "in")) == expected
    assert note in " ".join(result.notices)


def test_only_stations_with_a_task_for_the_option_give_its_rule():
    tasks = [("S1", 8, "roof"), ("S1", 5, ""), ("S2", 9, ""), ("S2", 5, "van")]
    day = line("x...x.....", tasks, vans="1000100001")
    roof = studies.capacity(day, **QUICK).to_dict()["options"][0]
    assert (roof["station"], roof["count"], roof["in"]) == ("S2", 1, 2)  # every roof is on a van


@pytest.mark.parametrize("seed", range(12))
def test_a_published_ratio_rule_comes_back(seed, tmp_path):
    rng = random.Random(seed)
    ratios = [sorted(rng.sample(range(1, 9), 2)) for _ in range(3)]
    carrying = [set(rng.sample(range(40), rng.randint(1, 40 * h // n))) for h, n in ratios]
    rows = [[40, 3, 40], *zip(*ratios, strict=True)]
    rows += [[car, 1, *(int(car in each) for each in carrying)] for car in range(40)]
    (file := tmp_path / "cars.txt").write_text("\n".join(" ".join(map(str, r)) for r in rows))
    day = simline.load(file)
    found = studies.capacity(day, option=[rule.units for rule in day.rules], **QUICK).options
    assert found[["count", "in"]].values.tolist() == ratios
    assert found["station"].notna().all()


def test_renaults_own_rules_come_back():
    day = simline.load(shared("instances/formats/renault-024_38_3"))
    published = {rule.units: [rule.count, rule.span] for rule in day.rules if rule.span}
    found = studies.capacity(day, option=published, time_limit=0).options.set_index("option")
    fitting = [name for name, (h, n) in published.items() if found.loc[name, "share"] <= h / n]
    assert len(fitting) > 9
    assert found.loc[fitting, ["count", "in"]].values.tolist() == [*map(published.get, fitting)]


def test_the_shared_lines_highest_shares():
    folder = shared("instances/balance/line-297")
    book = simline.load(folder / "tasks.csv", orders=folder / "old-mix.csv")
    found = studies.capacity(book, days="day", time_limit=0).options.set_index("option")
    for option, share, highest, station in (
        ("electric", 0.278, 0.397, "S15"),
        ("sunroof", 0.543, 0.702, "S20"),
        ("towbar", 0.473, 0.575, "S22"),
    ):
        assert found.loc[option, "station"] == station
        assert [*found.loc[option, "share":"highest_share"]] == pytest.approx(
            [share, highest], abs=6e-4
        )


@pytest.mark.parametrize("seed", range(15))
def test_just_above_a_highest_share_the_named_station_is_overloaded(seed):
    rng = random.Random(seed)
    teams = rng.choices([1, 2], k=3)
    day = Scenario(
        [
            [rng.randint(50, 85) / 10 * n + rng.uniform(2, 9) * (car < 4) for n in teams]
            for car in range(10)
        ],
        details={"roof": "1111000000"},
        cycle_time=10,
        window=30,
        walk=rng.choices([0, 1], k=3),
        teams=teams,
    )
    found = row(studies.capacity(day, **QUICK))

    def overloaded(share):
        """Every order of each sort is repeated equally often, for 12,000 units in all."""
        with_roof = round(share * 1000)
        mix = day.replace(demand=[3 * with_roof] * 4 + [2 * (1000 - with_roof)] * 6)
        return {name for name, over in zip(day.stations, mix.needs_balancing, strict=True) if over}

    assert not overloaded(found["highest_share"] - 0.001)
    if found["station"] is None:
        assert found["highest_share"] == 1
    else:
        assert found["station"] in overloaded(found["highest_share"] + 0.001)


@pytest.mark.parametrize("with_option", range(1, 9))
def test_a_rule_has_room_if_some_sequence_keeps_it(with_option):
    def can_be_kept(most, among):
        return any(
            all(sum(first <= at < first + among for at in places) <= most for first in range(9))
            for places in combinations(range(9), with_option)
        )

    rules = [RatioRule(most, among) for among in range(2, 10) for most in range(1, among)]
    possible = [rule for rule in rules if can_be_kept(*rule)]
    assert [rule for rule in rules if rule.has_room(with_option, 9)] == possible
    short = [rule for rule in possible if rule.among <= 4]
    expected = min(short, key=lambda r: (r.most / r.among, r.most)) if short else possible[0]
    assert tightest_allowed(RatioRule(1, 4), [(with_option, 9)]) == expected


def test_without_conditions_the_options_are_the_products(example):
    found = studies.capacity(example, **QUICK).options
    assert found[["option", "station"]].values.tolist() == [
        ["product=A", "S1"],
        ["product=B", "S2"],
    ]
    assert found["highest_share"].tolist() == [4 / 7, 2 / 4]
    with pytest.raises(InputError, match="`option='product=C'`: no order has it"):
        studies.capacity(example, option="product=C")
    with pytest.raises(InputError, match="name the options"):
        studies.capacity(example.replace(demand=None))


def test_a_sweep_over_a_share_and_the_cycle_time():
    day = line("x..." * 5, [("S1", 8, ""), ("S1", 6, "roof")])
    axes = {"share": {"roof": [0.25, "50%"]}, "cycle_time": [10, 10.5]}
    table = studies.sweep(day, **axes, scale_windows=True, method="level", workers=1, seed=3)
    assert table["share_roof"].tolist() == [0.25, 0.5] * 2
    for case in table.itertuples():
        mix = day.with_shares({"roof": case.share_roof}, 3)
        mix = mix.replace(cycle_time=case.cycle_time, window=1.4 * case.cycle_time)
        assert simline.evaluate(mix, case.sequence).cost == pytest.approx(case.cost)
    assert table["cost"][1] > table["cost"][3] > 0 and "notices" not in table.attrs
    unscaled = studies.sweep(day, **axes, method="current", workers=1)
    assert "The windows are the same" in unscaled.attrs["notices"][0]
    with pytest.raises(InputError, match="no order has it"):
        studies.sweep(day, share={"roof=glass": [0, 0.5]})


@pytest.mark.slow
def test_the_command_writes_rules_that_run_reads(tmp_path, monkeypatch, capsys):
    def command(words):
        with pytest.raises(SystemExit) as stop:
            main(words.split())
        printed = capsys.readouterr()
        assert stop.value.code == 0, printed.err
        return json.loads(printed.out) if "--json" in words else printed.out

    monkeypatch.chdir(tmp_path)
    command("template line.xlsx --line")
    search = "--iterations 20000 --threads 1 --json"
    found = command(f"capacity line.xlsx --days 2 --share engine=EV:30% --out out {search}")
    assert [*found["options"][0]] == ["option", "share", "highest_share", "station", "count", "in"]
    assert [*found["stations"][0]] == ["name", "mean_load", "longest", "days_over"]
    assert (found["options"][0]["option"], found["options"][0]["share"]) == ("engine=EV", 0.3)
    assert found["test"]["current"] > max(found["test"]["rules_only"], found["test"]["times"])
    assert not any("as one day" in notice for notice in found["notices"])
    assert Path("out/capacity.png").exists()
    planned = command(
        f"run line.xlsx --demand D1 --rules out/rules.csv --share engine=EV:30% {search}"
    )
    assert len(planned["rules"]) == len(pd.read_csv("out/rules.csv")) == 4
    assert any("#2" in name for name in planned["sequence"])
