"""Conflicts and their remedies, on days whose answers are worked out by hand."""

import json
import pickle
import threading
from dataclasses import replace

import pytest

from simline import Scenario, load, solve
from simline.planning.backlog import defer, kept_out_by_rules
from simline.planning.conflicts import Conflict, RemedyChange, explain, trying
from simline.planning.conflicts.changing import changed_day
from simline.planning.order_book import with_demand
from simline.scenario.rules.rule import FIXED, Rule
from simline.support.notices import collecting
from tests.common import shared


def hard(rule, name, **cells):
    return {"rule": rule, "name": name, "priority": "hard", **cells}


def electric(cars=4, others=8, ratio=(1, 3), arrival=7, **more):
    rules = [
        hard("longest run", "Runs", units="engine", count=50),
        hard("at most", "Ratio", units="engine=BEV", count=ratio[0], **{"in": ratio[1]}),
        hard("within", "Batteries", units="engine=BEV", **{"from": arrival}),
    ]
    details = {"engine": ["BEV"] * cars + ["petrol"] * others}
    return Scenario(details=details, rules=rules, **more)


def test_a_ratio_and_a_late_part_leave_too_little_room():
    (conflict,) = explain(electric())
    assert (conflict.rules, conflict.proven) == (("Ratio", "Batteries"), True)
    assert str(conflict) == (
        '"Ratio" and "Batteries" leave room for 2 of 4 units with engine=BEV from position 7 to '
        'the end. Defer 2 of them (P4, P3), let "Batteries" begin by position 3, '
        "or allow 2 in 3."
    )


def test_each_of_those_remedies_works_and_no_smaller_one_does():
    mended = (electric(cars=2), electric(arrival=3), electric(ratio=(2, 3)))
    assert all(solve(day).hard_rules_kept for day in mended)
    too_little = (electric(cars=3), electric(arrival=4), electric(ratio=(1, 2)))
    assert not any(solve(day).hard_rules_kept for day in too_little)


def test_deferring_shortens_the_plan_and_a_shorter_window_may_be_the_mildest_change():
    """Positions 21 to 40 hold 7 of 10. Without 4 of them, 21 to 36 hold the other 6."""
    (conflict,) = explain(electric(cars=10, others=30, arrival=21))
    assert conflict.remedies == (
        "defer 4 of them (P10, P9, P8 and 1 more)",
        'let "Batteries" begin by position 13',
        "allow 1 in 2",
    )


def test_with_a_calendar_the_remedy_has_a_time():
    line = {"times": [[1]] * 12, "cycle_time": 2, "window": 2, "time_unit": "min"}
    (conflict,) = explain(electric(arrival="06:12", begin="2027-01-11 06:00", **line))
    assert 'let "Batteries" begin by 2027-01-11 06:04 (position 3)' in conflict.remedies


def test_ranges_that_crowd_each_other_are_named_without_the_bystanders():
    rules = [
        hard("within", name, units=f"c={name}", to=last)
        for name, last in zip("abc", (3, 6, 3), strict=True)
    ]
    (conflict,) = explain(Scenario(details={"c": list("aabccddd")}, rules=rules))
    assert conflict.rules == ("a", "c")
    assert "room for 3 of 4 units from position 1 to position 3" in conflict.text


def test_separate_conflicts_are_all_reported():
    rules = [
        hard("shortest run", "Batch", units="c=r", count=3),
        hard("at least", "Often", units="c=g", count=1, **{"in": 2}),
    ]
    batch, often = explain(Scenario(details={"c": list("rrgbbbb")}, rules=rules))
    assert (batch.rules, batch.remedies) == (("Batch",), ('change the count of "Batch" to 2',))
    assert (often.rules, often.remedies) == (("Often",), ("ask for 1 in 4",))


def neighbours(colours):
    """Red and green may not meet, and nothing stands between them."""
    rules = [
        hard("never after", "No red after green", units="c=r", other="c=g"),
        hard("longest run", "Harmless", units="c", count=len(colours)),
        hard("never after", "No green after red", units="c=g", other="c=r"),
    ]
    return Scenario(details={"c": list(colours)}, rules=rules)


def test_a_conflict_that_counting_misses_is_proven_on_a_small_day():
    assert explain(neighbours("rgrg")) == ()
    (conflict,) = explain(neighbours("rgrg"), time_limit=60, threads=1)
    assert set(conflict.rules) == {"No red after green", "No green after red"}
    assert conflict.proven


@pytest.mark.slow
def test_on_a_large_day_it_is_only_found():
    (conflict,) = explain(neighbours("rg" * 30), time_limit=2, threads=1)
    assert set(conflict.rules) == {"No red after green", "No green after red"}
    assert not conflict.proven
    assert "not a proof" in conflict.text


def test_rules_that_can_be_kept_and_a_stopped_search_give_no_conflict():
    stop = threading.Event()
    stop.set()
    with collecting() as notices:
        assert explain(neighbours("rgbrg"), time_limit=60, threads=1) == ()
        assert explain(neighbours("rg" * 30), time_limit=60, stop=stop) == ()
    assert "do not conflict" in notices[0]
    assert notices[1].startswith("Interrupted")


def test_kept_units_that_leave_a_lot_unfinished_are_the_cause():
    day = Scenario(
        demand={"A": 3, "B": 1}, rules=[{"rule": "changes", "units": "product"}], lots=True
    )
    (conflict,) = explain(day, sequence="AABA", keep=3)
    assert conflict.text.endswith("cannot hold: the kept units leave A unfinished.")


def test_quotas_that_ask_for_more_units_than_there_are_get_new_counts():
    rules = [
        hard("exactly", "Early", units="van", count=3, to=5),
        hard("exactly", "Late", units="van", count=3, **{"from": 6}),
    ]
    (conflict,) = explain(Scenario(details={"van": [1] * 5 + [0] * 5}, rules=rules))
    assert conflict.remedies == (
        'change the count of "Early" to 2',
        'change the count of "Late" to 2',
    )


def due_by(last, names):
    return [hard("within", name, units=f"c={name}", to=last) for name in names]


def test_of_two_counted_conflicts_the_smaller_comes_first_in_any_order_of_the_rules():
    """a, b and c crowd the first two positions, and d and e the last one."""
    late = [hard("within", name, units=f"c={name}", **{"from": 8}) for name in "de"]
    rules = due_by(2, "abc") + late
    for turn in range(len(rules)):
        day = Scenario(details={"c": list("abcdefff")}, rules=rules[turn:] + rules[:turn])
        pair, triple = explain(day)
        assert (set(pair.rules), set(triple.rules)) == (set("de"), set("abc"))
        assert pair.smallest
        assert triple.text.endswith("Counting shows no smaller set.")


def test_a_set_with_too_many_smaller_ones_is_not_called_smallest():
    names = [f"n{n}" for n in range(14)]
    rules = due_by(11, names[:12]) + due_by(14, names[12:])
    (conflict,) = explain(Scenario(details={"c": names}, rules=rules))
    assert (conflict.rules, conflict.smallest) == (tuple(names[:12]), False)
    assert conflict.text.endswith("another, smaller set may clash too.")


def test_the_search_goes_on_from_three_rules_that_clash_to_two():
    """a, b and c cannot each precede the next in a circle; nor can d and e."""
    pairs = ["ab", "bc", "ca", "de", "ed"]
    rules = [hard("all before", a + b, units=f"c={a}", other=f"c={b}") for a, b in pairs]
    circle = Scenario(details={"c": list("cbbaade")}, rules=rules[:3])
    (conflict,) = explain(circle, time_limit=60, threads=1)
    assert conflict.text.endswith("Any fewer rules can be kept.")
    (conflict,) = explain(circle.replace(rules=rules), time_limit=60, threads=1)
    assert (set(conflict.rules), conflict.smallest) == ({"de", "ed"}, True)


def one_in_three(engines, *more, **columns):
    """An order per letter, of which E is electric."""
    rules = [hard("at most", "Ratio", units="engine=E", count=1, **{"in": 3}), *more]
    return Scenario(details={"engine": list(engines), **columns}, rules=rules)


def test_a_launched_unit_takes_room_from_those_that_follow():
    """After E, six units have room for two more, and five or four for one."""
    (conflict,) = explain(one_in_three("EEEEppp"), keep=1)
    assert conflict.remedies[0] == "defer 2 of them (P4, P3)"


def test_the_orders_that_are_due_last_are_deferred_and_the_data_has_them_all():
    due = {"rule": "within", "to": "due"}
    day = one_in_three("E" * 8 + "p" * 4, due, due=[30, "", 5, 20, 3, 40, 1, 9] + [""] * 4)
    (conflict,) = explain(day)
    assert conflict.remedies[0] == "defer 5 of them (P2, P6, P1 and 2 more)"
    data = json.loads(json.dumps(conflict.to_dict()))
    assert data.pop("defer") == [{"order": f"P{n}", "units": 1} for n in (2, 6, 1, 4, 8)]
    assert data == json.loads(json.dumps(conflict._asdict()))


def test_a_deferral_allows_for_the_backlog_of_the_shorter_plan():
    """Without two of four E, the plan ends before the last p may come. Then E, p, p, E is left."""
    material = hard("within", "Material", **{"from": "ready"})
    day = one_in_three("EEEEppp", material, ready=[""] * 6 + [7])
    remedy = explain(day)[0].remedies[0]
    assert remedy == "defer 2 of them (P4, P3; the shorter plan also leaves 1 unit in the backlog)"
    shorter = changed_day(day, remedy.change, day.current_sequence)
    assert shorter.sequence == ["P1", "P2", "P5", "P6"]
    assert [row.order for row in shorter.backlog] == ["P7"]


def test_no_deferral_is_offered_that_ends_the_plan_before_a_pin():
    pin = Rule("within", first=7, last=7, priority=FIXED, orders=("P7",))
    assert explain(one_in_three("EEEEppp", pin))[0].remedies == ("allow 1 in 2",)


def test_a_range_from_a_column_is_widened_only_for_the_orders_that_need_it():
    material = hard("within", "Material", **{"from": "ready"})
    day = one_in_three("EEEpppp", material, ready=[1, 6, 7, "", "", "", 5])
    (remedy,) = (each for each in explain(day)[0].remedies if "begin" in each)
    assert remedy == 'let "Material" begin by position 4'
    assert remedy.change.rule == day.rules[1]
    wider = changed_day(day, remedy.change, day.current_sequence).scenario
    others, early = wider.rules[1:]
    assert (others.first, early.first) == ("ready", 4)
    assert others.exempt == early.orders == ("P2", "P3", "P7")


def test_a_remedy_that_is_only_counted_says_at_least():
    """Lots of two fit 2 in 5 only if petrol cars part them. Counting overlooks that they cannot."""
    ratio = hard("at most", "Ratio", units="ev", count=2, **{"in": 6})
    day = Scenario(demand=[2, 2, 2, 2, 9], details={"ev": [1, 1, 1, 1, 0]}, rules=[ratio])
    assert explain(day)[0].remedies == ("defer 2 of them (1 of P4, 1 of P3)", "allow 2 in 5")
    assert explain(day.replace(lots=True))[0].remedies == (
        "defer at least 2 of them (2 of P4)",
        "at least allow 2 in 5",
    )


def test_a_search_shows_what_no_construction_does(monkeypatch):
    monkeypatch.setattr(trying, "by_construction", lambda _: "not found")
    day = one_in_three("E" * 10 + "p" * 10)
    assert not any(each.is_enough for each in explain(day)[0].remedies)
    assert all(each.is_enough for each in explain(day, time_limit=60, threads=1)[0].remedies)


def test_remedies_stay_strings_and_keep_their_data_in_a_pickle():
    (conflict,) = pickle.loads(pickle.dumps(explain(day := electric())))
    ratio = day.rules[1]
    assert conflict.remedies[-1] == "allow 2 in 3"
    assert conflict.remedies[-1].change == RemedyChange(
        rule=ratio, becomes=(replace(ratio, count=2),)
    )
    assert conflict.remedies[-1].is_enough
    older = Conflict(("Ratio",), "Too many.", ("defer 2 of them",), proven=True)
    assert older.to_dict()["defer"] == []


def test_on_a_week_the_deferral_ends_its_conflict_when_the_orders_leave_the_book():
    folder = shared("instances/week")
    files = {name: folder / f"{name}.csv" for name in ("orders", "rules", "shifts")}
    week = load(folder / "tasks.csv", begin="2027-01-11", **files)
    material, ratio, *others = week.rules
    week = week.replace(rules=[material, replace(ratio, span=5), *others])
    deferral = explain(week)[0].remedies[0]
    assert deferral.is_enough

    book = with_demand(week, {order: 0 for order, _ in deferral.change.defer})
    shorter, backlog = defer(book, kept_out_by_rules(book))
    assert f"leaves {len(backlog)} units in the backlog" in deferral
    assert explain(shorter) == ()
    electric_cars = shorter.details["engine"].count("electric")
    assert 5 * (electric_cars - 1) < shorter.units  # they fit at positions 1, 6, 11 and so on
    assert shorter.units - 1 <= 5 * electric_cars  # and one more would not
