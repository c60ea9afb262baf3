"""Replanning: on the small week, against enumeration, and on the shared days."""

import random
from itertools import pairwise, permutations
from pathlib import Path

import pandas as pd
import pytest

import simline
from simline import Hold, Scenario
from simline.planning.disruption import prepare
from simline.planning.replan import judge
from tests.common import shared
from tests.planning.small_week import NAMES, READING, rewrite_orders

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::simline.SimlineWarning")]

REPLAN = "replan --plan monday/sequence.csv --iterations 20000 --threads 1"


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False).set_index("order")


def fewest_moves(old, new):
    """The length less that of the longest common subsequence, by the textbook's table."""
    row = [0] * (len(new) + 1)
    for name in old:
        above, row = row, [0]
        for at, other in enumerate(new):
            row.append(above[at] + 1 if name == other else max(above[at + 1], row[at]))
    return len(new) - row[-1]


def test_with_nothing_changed_the_old_plan_comes_back_without_a_search(command):
    report = command(
        "replan --plan monday/sequence.csv --now 07:10 --time-limit 600 --json --out o"
    )
    assert (report["sequence"], report["moved"], report["changes"]) == (NAMES, 0, [])
    assert Path("o/sequence.csv").read_text() == Path("monday/sequence.csv").read_text()


def test_a_held_order_waits_and_no_other_moves(command):
    report = command(f"{REPLAN} --now 06:40 --hold 004 --until 2027-01-12 --json --out out")
    assert (report["moved"], report["hard_rules_kept"], report["kept"]) == (0, True, 2)
    assert [name for name in report["sequence"] if name != "004"] == [*NAMES[:3], *NAMES[4:]]
    (row,) = table("out/changes.csv").itertuples()
    assert row[:3] == ("004", "held", "4")
    assert row.old_launch_at == "2027-01-11 07:30:00"
    assert row.new_launch_at == table("out/sequence.csv").loc["004", "launch_at"] > "2027-01-12"


@pytest.mark.parametrize("until", ["", "--until 2027-02-01", "--until 11"])
def test_a_hold_that_outlasts_the_plan_fills_the_backlog(command, until):
    """Nine others can be launched, so nothing could fill position 10."""
    report = command(f"{REPLAN} --launched 1 --hold seats=7 {until} --json --out out")
    assert report["sequence"] == [name for name in NAMES if name not in ("004", "006", "010")]
    assert table("out/backlog.csv").index.tolist() == ["004", "006", "010"]
    assert set(table("out/changes.csv")["change"]) == {"held"}
    assert any(
        "too late for what is already launched: 1 unit (001)" in n for n in report["notices"]
    )


def test_on_tuesday_launched_orders_may_be_gone_and_none_is_launched_twice(command):
    rewrite_orders(without=[*NAMES[:6], "011"], extra="013,blue,5,2027-01-12\n")
    report = command(f"{REPLAN} --begin 2027-01-12 --json --out tuesday")
    assert report["sequence"][:7] == NAMES[:7]  # 007 is launched, though the book still has it
    assert sorted(report["sequence"][7:]) == ["008", "009", "010", "012", "013"]
    assert report["sequence"].index("013") < report["sequence"].index("009")  # with the blue ones
    assert table("tuesday/changes.csv")["change"].to_dict() == {"013": "new", "011": "dropped"}
    assert table("tuesday/sequence.csv").head(7).equals(table("monday/sequence.csv").head(7))
    operations = [pd.read_csv(f"{day}/operations.csv").head(14) for day in ("monday", "tuesday")]
    assert operations[0].equals(operations[1])  # their work follows from the old plan's columns


def test_a_plan_that_a_spreadsheet_has_sorted_and_retyped_keeps_its_order_and_times(command):
    plan = pd.read_csv("monday/sequence.csv", parse_dates=["launch_at"]).sort_values("colour")
    plan.columns = plan.columns.str.replace("_", " ").str.title()
    plan.loc[plan["Position"] > 4, "Launch At"] += pd.Timedelta(minutes=15)
    plan.to_csv("monday/sequence.csv", index=False, sep=";", date_format="%d.%m.%Y %H:%M")
    report = command(f"{REPLAN} --now 08:40 --json")
    assert (report["sequence"], report["kept"], report["changes"]) == (NAMES, 4, [])


def test_a_line_that_is_behind_stays_so_in_the_next_replan(command):
    command(f"{REPLAN} --launched 2 --now 07:10 --out behind")
    times = table("behind/sequence.csv")["launch_at"]
    assert [moment[11:16] for moment in times[:5]] == ["06:00", "06:30", "07:10", "07:40", "08:40"]
    report = command("replan --plan behind/sequence.csv --now 07:35 --json --out again")
    assert report["kept"] == 3  # by the calendar alone it would be 4
    assert table("again/sequence.csv")["launch_at"].equals(times)


def test_launched_units_keep_their_day_through_several_delays(command):
    command(f"{REPLAN} --launched 2 --now 2027-01-12 --out stood")
    command("replan --plan stood/sequence.csv --launched 4 --now 2027-01-13 --out again")
    days = [int(day[-2:]) for day in table("again/sequence.csv")["day"]]
    assert days == [11] * 2 + [12] * 2 + [13] * 7 + [14]
    assert pd.read_csv("again/periods.csv")["units"].tolist() == [2, 2, 7, 1]


def test_the_begin_is_the_old_plans_if_none_is_given(command):
    result = simline.replan(
        "tasks.csv", "monday/results.xlsx", now="07:10", **READING | {"begin": None}
    )
    assert (result.plan.sequence, result.plan.kept) == (NAMES, 3)


def test_frozen_units_close_up_behind_a_held_one(command):
    report = command(f"{REPLAN} --launched 1 --freeze 1h --hold 002 --until 9 --json")
    assert (report["sequence"][:2], report["kept"]) == (["001", "003"], 2)


def test_frozen_units_keep_their_positions_if_closing_up_breaks_a_hard_rule(command):
    report = command(f"{REPLAN} --launched 3 --freeze 3 --hold 005 --until 9 --json")
    assert [report["sequence"].index(name) for name in ("004", "006")] == [3, 5]
    assert (report["hard_rules_kept"], report["moved"]) == (True, 1)


def test_a_frozen_order_whose_material_comes_after_the_plan_is_deferred(command):
    Path("rules.csv").write_text("rule,units,from,priority\nwithin,order=003,2027-02-01,hard\n")
    report = command(f"{REPLAN} --launched 1 --freeze 3 --json")
    assert (report["sequence"], report["kept"]) == ([*NAMES[:2], *NAMES[3:]], 3)
    assert [(row["order"], row["change"]) for row in report["changes"]] == [("003", "deferred")]
    assert report["hard_rules_kept"]


def test_what_launched_units_break_is_reported_apart_but_not_what_frozen_ones_break(command):
    Path("monday/sequence.csv").write_text("\n".join(["001", "004", "002", "003", *NAMES[4:]]))
    report = command(f"{REPLAN} --launched 2 --json")
    assert (report["hard_rules_kept"], report["moved"]) == (True, 0)
    assert report["launched_violations"] == [{"name": "seats=7: at most 1 in 2", "violations": 1}]
    assert not command(f"{REPLAN} --launched 1 --freeze 1 --json")["hard_rules_kept"]


def test_moves_are_spent_only_where_they_pay(command):
    old = [*NAMES[:2], *NAMES[3:5], "003", *NAMES[5:]]  # one red car among the blue
    Path("monday/sequence.csv").write_text("\n".join(old))
    for moves, colour_changes in ((0, 4), (1, 2)):
        report = command(f"{REPLAN} --moves {moves} --json")
        assert (report["moved"], report["rules"][2]["violations"]) == (moves, colour_changes)


def test_holds_and_pins_are_kept_even_without_time_to_search(command):
    flags = "--hold 001 --until 9 --pin 012=2 --time-limit 0 --json"
    sequence = command(f"replan --plan monday/sequence.csv {flags}")["sequence"]
    assert (sequence[1], sequence.index("001") >= 8) == ("012", True)


def test_the_tables_own_keep_order_is_used_and_spares_held_orders(command):
    Path("rules.csv").write_text("rule,count,priority\nkeep order,0,3\n")
    report = command(f"{REPLAN} --hold 002 --until 9 --json")
    own = [(r["priority"], r["violations"]) for r in report["rules"] if r["rule"] == "keep order"]
    assert own == [(3, 0)]


def test_nothing_of_the_old_plan_is_overwritten(command):
    before = {path: path.read_bytes() for path in Path("monday").glob("[!.]*")}
    assert "the new one is sequence-2.csv" in command(f"{REPLAN} --hold 004 --out monday")
    assert {path: path.read_bytes() for path in before} == before
    assert len(table("monday/sequence-2.csv")) == 11
    assert Path("monday/report-2.html").exists()


def test_a_sequence_made_by_hand_is_judged_without_a_search(command):
    replanning = prepare("tasks.csv", NAMES, launched=2, moves=None, **READING)
    result = judge(replanning, by_hand := [*NAMES[:2], *NAMES[3:], "003"], by="me")
    assert result.plan.method == "me"
    assert (result.schedule.sequence, result.moved) == (by_hand, 1)
    assert result.changes.rows[0][:4] == ("003", "moved", 3, 12)


def test_a_table_of_products_is_replanned_unit_by_unit(example):
    fewer = example.replace(demand={"A": 1, "B": 4})
    result = simline.replan(fewer, list("ABABAB"), launched=3, iterations=1000, threads=1)
    assert result.plan.sequence == list("ABABBB")  # both launched As stay
    assert [row[:4] for row in result.changes.rows] == [
        ("B", "new", None, 6),
        ("A", "dropped", 5, None),
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--launched 3 --pin 002=9", "--pin 002=9: it is already launched, at position 2"),
        ("--freeze 3 --pin 002=9", "already frozen"),
        ("--launched 3 --pin 009=2", "the free positions are 4 to 12"),
        ("--pin 009=4 --pin 008=4", "'009' is pinned there too"),
        ("--pin 099=4", "unknown order '099'"),
        ("--pin 004=5 --hold 004 --until 8", "before the end of the hold 004 until position 8"),
        ("--pin 004=5 --hold 004", "it is in the backlog"),
        ("--hold seats=9", "--hold seats=9 selects no order"),
        ("--hold late.csv", "--hold late.csv: it is no order and no file"),
        ("--hold colour", "no order can be launched"),
        ("--until 9", "needs --hold"),
        ("--hold 004 --until soon", "--until: 'soon' is no time"),
        ("--now 1/2/2027", "--dates dmy"),
        ("--launched 13", "--launched"),
        ("--freeze long", "--freeze takes a number of units, or a duration"),
        ("--moves -1", "--moves"),
        ("--method level", "level would ignore holds and pins"),
        ("--plan absent.csv", "absent.csv: there is no such file"),
        ("--plan twice.csv", "twice.csv, cell A4: the order '001' is in the plan twice"),
        ("--plan other.csv", "has no order in common with the order book"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(command, flags, cause):
    Path("twice.csv").write_text("order\n001\n002\n001\n")
    Path("other.csv").write_text("order\nX1\nX2\n")
    assert cause in command(f"{REPLAN} {flags}", status=2)
    assert not list(Path().glob("simline-out/*"))


@pytest.mark.parametrize("seed", range(25))
def test_a_replan_is_as_good_as_enumeration_finds(seed):
    rng = random.Random(seed)
    old, launched = rng.sample("abcdefg", 7), rng.randrange(3)
    book = [name for name in sorted(old) if rng.random() < 0.9] + ["n"] * rng.randrange(2)
    roof = {name: rng.random() < 0.4 for name in [*old, "n"]}
    free = [name for name in book if name not in old[:launched]]
    units = launched + len(free)
    held, pinned = next(name for name in old if name in free), free[-1]
    until = rng.randint(launched + 2, units - 1)
    pins = {pinned: launched + 1} if pinned != held and rng.random() < 0.5 else {}
    scenario = Scenario(
        products=book,
        details={"roof": [int(roof[name]) for name in book]},
        rules=[{"rule": "at most", "units": "roof", "count": 1, "in": 2, "priority": "hard"}],
    )
    plan = pd.DataFrame({"order": old, "roof": [int(roof[name]) for name in old]})
    result = simline.replan(
        scenario, plan, launched=launched, hold=[Hold([held], until)], pin=pins, threads=1
    )

    def score(new):
        others = [name for name in new if name not in (held, "n", *pins)]
        return sum(roof[a] and roof[b] for a, b in pairwise(new)), fewest_moves(old, others)

    allowed = [
        new
        for new in ([*old[:launched], *rest] for rest in permutations(free))
        if new.index(held) + 1 >= until and all(new[at - 1] == name for name, at in pins.items())
    ]
    assert result.plan.sequence in allowed
    assert score(result.plan.sequence) == min(map(score, allowed))
    assert result.moved == score(result.plan.sequence)[1]


@pytest.mark.parametrize(("day", "colour_changes"), [("0219", 204), ("0223", 165)])
@pytest.mark.parametrize("moves", [0, 12])
def test_twelve_cars_wait_and_at_most_twelve_others_move(day, colour_changes, moves):
    plan = shared(f"instances/replan/plan-{day}.csv")
    result = simline.replan(
        plan,
        plan,
        rules=shared(f"instances/rules/day-{day}-rules.csv"),
        launched=300,
        hold="part=late",
        until=620,
        moves=moves,
        iterations=200_000,
        threads=1,
    )
    old, new = table(plan), result.launch_list().set_index("order")
    late = old.index[old["part"] == "late"]
    assert result.hard_rules_kept
    assert new.index[:300].equals(old.index[:300])
    assert new.loc[late, "position"].min() >= 620
    assert result.moved == fewest_moves(old.index.drop(late), new.index.drop(late)) <= 12
    if moves:
        assert sum(a != b for a, b in pairwise(new["colour"])) <= colour_changes


def test_a_lot_is_held_and_pinned_in_one_piece():
    lots = Scenario(
        demand={"W1": 3, "W2": 2, "W3": 2, "W4": 1},
        details={"colour": ["red", "red", "blue", "blue"]},
        rules=[{"rule": "changes", "units": "colour"}],
        lots=True,
    )
    result = simline.replan(
        lots,
        lots.current_sequence,
        launched=2,
        hold="W2",
        until=7,
        pin={"W3": 5},
        threads=1,
        iterations=1000,
    )
    assert result.plan.sequence == ["W1"] * 3 + ["W4"] + ["W3"] * 2 + ["W2"] * 2
