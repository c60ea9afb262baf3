"""What was launched stays on record, whatever happens to the shifts, the book or the file."""

import warnings
from datetime import datetime, timedelta

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

EARLY = {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "10:00"}
LATE = {"shift": "Late", "days": "Mon-Fri", "from": "10:00", "to": "14:00"}
NO_TUESDAY = [EARLY, {"days": "2027-01-12"}]
FEW_CHANGES = {"rule": "changes", "units": "colour"}


def hourly(names="ABCDEFGHIJ", shifts=(EARLY,), rules=(FEW_CHANGES,), **details):
    """Orders that are launched on the hour, four to a shift, from Monday the 11th."""
    return Scenario(
        products=list(names),
        details={"colour": ["red"] * len(names)} | details,
        rules=list(rules),
        shifts=list(shifts),
        begin="2027-01-11",
        cycle_time=60,
        time_unit="min",
    )


def planned(scenario):
    return simline.run(scenario, None).launch_list()


def replan(scenario, plan, **arguments):
    return simline.replan(scenario, plan, iterations=5000, threads=1, **arguments)


def times(table):
    table = table if hasattr(table, "iloc") else table.launch_list()
    return [f"{moment:%a %H:%M}" for moment in table["launch_at"]]


def on(day, *hours):
    return [f"{day} {hour:02}:00" for hour in hours]


def said(result, words):
    return any(words in notice for notice in result.notices)


@pytest.mark.parametrize("when", [{"now": "2027-01-12"}, {"begin": "2027-01-12"}])
@pytest.mark.parametrize("columns", [None, ["order", "launch_at"]])
def test_the_orders_of_a_closed_day_are_built_on_the_next(when, columns):
    old = planned(hourly())
    result = replan(hourly(shifts=NO_TUESDAY), old[columns] if columns else old, **when)
    assert (result.plan.kept, result.plan.sequence) == (4, list("ABCDEFGHIJ"))
    assert times(result) == on("Mon", 6, 7, 8, 9) + on("Wed", 6, 7, 8, 9) + on("Thu", 6, 7)


def test_closing_the_first_day_launches_nothing():
    result = replan(hourly(shifts=[EARLY, {"days": "2027-01-11"}]), planned(hourly()))
    assert (result.plan.kept, times(result)[0]) == (0, "Tue 06:00")


def test_units_that_would_be_launched_in_a_pause_are_counted_in_a_warning():
    closed, old = hourly(shifts=NO_TUESDAY), planned(hourly())
    result = replan(closed, old, now="2027-01-13")
    assert said(result, "4 units are taken to be launched at times when the shifts have a pause")
    assert said(result, "`launched=`")
    assert times(result)[7:] == ["Tue 09:00", *on("Wed", 6, 7)]
    assert not said(replan(closed, old, now="2027-01-13", launched=4), "pause")


@pytest.mark.parametrize(
    ("shifts", "more"),
    [
        (NO_TUESDAY, {"day": "2027-01-13"}),
        ([EARLY | {"breaks": "07:20-07:35"}], {}),
        ([EARLY | {"to": "08:00"}, LATE | {"from": "08:00", "to": "10:00"}], {}),
        ([EARLY | {"to": "12:00"}], {"now": "07:00"}),
        ([EARLY | {"from": "05:00"}], {"launched": 1}),
    ],
)
def test_a_plan_for_other_shifts_is_not_exported(shifts, more):
    with pytest.raises(InputError, match=r"made for other shifts.*Replan it"):
        simline.export(hourly(shifts=shifts), planned(hourly()), force=True, **more)


def test_launched_units_need_not_fit_todays_shifts_in_an_export():
    table = simline.export(hourly(shifts=NO_TUESDAY), planned(hourly()), now="2027-01-13")
    assert (times(table), table.attrs["launched"]) == (on("Wed", 6, 7), 8)


@pytest.mark.parametrize("as_given", [lambda result: result.launch_list(), lambda r: r.plan])
def test_a_shift_quota_counts_by_the_recorded_shifts_after_a_delay(as_given):
    vans = {"rule": "at most", "units": "van", "count": 1, "in": "each shift", "priority": "hard"}
    day = hourly(shifts=[EARLY, LATE], rules=[vans], van=list("0010010000"))
    delayed = replan(day, planned(day), now="10:00", launched=2, pin={"F": 7})
    assert delayed.hard_rules_kept
    again = replan(day, as_given(delayed), now="11:00", pin={"F": 5})
    assert again.launch_list()["shift"].tolist()[:5] == ["Early"] * 2 + ["Late"] * 3
    assert not again.hard_rules_kept
    assert set(again.conflicts[0].rules) == {"van: at most 1 in each shift", "pin F at position 5"}


def test_a_line_that_is_ahead_changes_no_earlier_time():
    material = {"rule": "within", "from": "material", "priority": "hard"}
    day = hourly(rules=[material], material=[""] * 4 + ["2027-01-12"] + [""] * 5)
    result = replan(day, planned(day), now="2027-01-12 07:30", launched=8)
    assert times(result)[:9] == on("Mon", 6, 7, 8, 9) + on("Tue", 6, 7) + ["Tue 07:30"] * 3
    assert (result.plan.rules[0].violations, said(result, "2 units are ahead")) == (0, True)
    again = replan(day, result.launch_list(), now="2027-01-12 07:30")
    assert (again.plan.kept, times(again)) == (8, times(result))
    assert times(simline.export(day, result.launch_list())) == times(result)


def test_units_that_are_ahead_after_a_shift_belong_to_that_shift():
    result = replan(hourly(), planned(hourly()), now="10:15", launched=5)
    assert times(result)[4:6] == ["Mon 10:15", "Tue 06:00"]
    assert result.periods()["units"].tolist() == [5, 4, 1]


@pytest.mark.parametrize(
    ("calendar", "advice"), [(True, "`now='2027-01-12 08:00'`"), (False, "`launched=6`")]
)
def test_a_book_that_lacks_the_next_orders_is_taken_for_a_later_one(calendar, advice):
    def day(names):
        return (
            hourly(names)
            if calendar
            else hourly(names).replace(shifts=None, begin=None, cycle_time=None)
        )

    old = planned(day("ABCDEFGHIJ"))
    assert said(replan(day("GHIJ"), old, launched=1), f"probably built: if so, give {advice}.")
    assert not said(replan(day("GHIJ"), old, launched=2), "probably built")


@pytest.mark.parametrize(("pin", "position"), [("14:00", 9), ("13:01", 9), (9, 9), ("08:00", 3)])
def test_a_pin_takes_a_time(pin, position):
    day = hourly(shifts=[]).replace(begin="2027-01-11 06:00")
    result = replan(day, list("ABCDEFGHIJ"), launched=2, pin={"F": pin})
    assert result.plan.sequence.index("F") + 1 == position


@pytest.mark.parametrize("pin", [4, "09:00"])
def test_a_frozen_order_keeps_no_pin(pin):
    result = replan(hourly(), planned(hourly()), launched=1, freeze=3, hold="B", pin={"D": pin})
    assert result.plan.sequence[:3] == list("ACD")
    assert said(result, "their pins are lifted: 'D'")


@pytest.mark.parametrize(
    ("row", "moves", "moved"),
    [
        ({"units": "seats=7", "priority": "hard"}, {"moves": 0}, 0),
        ({"units": "seats=7", "priority": "hard"}, {}, 0),
        ({"to": 2}, {}, 0),
        ({"weight": 0}, {}, 0),
        ({"count": 2}, {"moves": 0}, 0),
        ({"count": 2}, {"moves": 1}, 1),
        ({"count": 2}, {}, 2),
    ],
)
def test_a_row_keep_order_lets_no_more_orders_move_than_it_was_asked_to(row, moves, moved):
    rules = [FEW_CHANGES | {"priority": 2}, {"rule": "keep order"} | row]
    day = hourly(rules=rules, colour=["red", "blue"] * 5, seats=list("7755555555"))
    assert replan(day, list("ABCDEFGHIJ"), **moves).moved == moved


@pytest.mark.parametrize("cycle", [57, 119.5, 25])
def test_times_that_lost_their_seconds_count_the_same_units(cycle, tmp_path):
    day = hourly([f"O{n}" for n in range(150)], [EARLY | {"breaks": "06:30-06:45"}])
    day = day.replace(cycle_time=cycle, time_unit="s")
    exact = replan(day, planned(day), now="06:12", launched=4).launch_list()
    exact.to_csv(file := tmp_path / "sequence.csv", index=False, date_format="%d.%m.%Y %H:%M")
    for seconds in range(10, 3300, 470):
        now = datetime(2027, 1, 11, 6, 12) + timedelta(seconds=seconds)
        left = simline.export(day, file, now=now)["launch_at"].tolist()
        assert left == exact["launch_at"][exact["launch_at"] >= now].tolist()
    assert replan(day, file, now="06:20").launch_list()["launch_at"].equals(exact["launch_at"])


def test_launch_dates_without_times_launch_no_whole_day():
    old = planned(hourly())
    result = replan(hourly(), old.assign(launch_at=old["day"]), now="07:30")
    assert (result.plan.kept, said(result, "has only dates")) == (2, True)


@pytest.mark.parametrize(
    ("when", "cause"),
    [
        ({"now": "9999-12-31", "launched": 2}, "`now=`: 9999-12-31 is 7,972 years after the plan"),
        ({"now": "9999-12-31 23:59"}, "`now=`: 9999-12-31 23:59 is 7,972 years after"),
        ({"begin": "2200-01-01"}, "`begin=`: 2200-01-01 is 173 years after"),
        ({"now": "2026-01-11 08:00", "launched": 2}, "but the plan begins at 2027-01-11 06:00"),
    ],
)
def test_a_time_far_from_the_plan_is_named(when, cause):
    with pytest.raises(InputError, match=cause):
        replan(hourly(), planned(hourly()), **when)


def test_a_time_long_after_the_plan_earns_a_warning():
    assert said(replan(hourly(), planned(hourly()), now="2028-01-11"), "363 days after the plan")


def test_deferred_orders_that_will_be_late_are_counted_beside_their_rule():
    rules = [
        {"rule": "within", "from": "material", "priority": "hard"},
        {"rule": "within", "to": "due", "name": "Due"},
    ]
    due = ["2027-01-12", "2027-01-29", "2027-03-01", "", "-1", "2027-01-20", *[""] * 4]
    day = hourly(rules=rules, material=["2027-02-01"] * 5 + [""] * 5, due=due)
    result = simline.run(day, iterations=1000, threads=1)
    assert (len(result.backlog), result.plan.rules[1].violations) == (5, 0)
    assert "Due: 2 deferred orders will be late." in result.notices
    for until, late in ((None, 2), ("2027-01-21", 3)):
        again = replan(day, result.plan, hold="F", until=until).to_dict()["lateness"]
        assert again == [{"name": "Due", "text": f"{late} deferred orders will be late"}]


def test_a_column_day_of_the_users_own_is_no_record():
    old = planned(hourly())[["order", "launch_at"]]
    for own in ("Monday", pd.Timestamp("2027-02-01")):
        with warnings.catch_warnings(action="error"):
            assert replan(hourly(), old.assign(day=own), now="2027-01-12").plan.kept == 4
