"""What `balance` promises on lines that are too large to enumerate."""

import _thread
import threading
from statistics import fmean

import pandas as pd
import pytest

import simline
from simline import Scenario
from simline.balancing.check import breaches
from simline.data.trim_line import line_tables
from simline.scenario.tasks import Task
from tests.balancing.small_lines import small_line
from tests.common import shared

QUICK = {"iterations": 300_000, "threads": 2}
MORE_ELECTRIC = {"engine=EV": 0.5}

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")


def trim_line(days=4, **settings):
    tables = line_tables(tasks=40, stations=5, days=days, orders=40)
    work, book = (pd.DataFrame(rows[1:], columns=rows[0]) for rows in tables.values())
    return simline.load(work, orders=book, **settings)


def one_product(*tasks):
    fields = [dict(zip(("name", "station", "time", "after"), task, strict=True)) for task in tasks]
    stations = sorted({task[1] for task in tasks})
    return Scenario(tasks=fields, demand={"P": 20}, stations=stations, cycle_time=10, window=10)


def test_the_figures_are_those_of_days_that_the_search_never_saw():
    book = trim_line(days=8)
    found = simline.balance(book, days="day", share=MORE_ELECTRIC, moves=6, **QUICK)

    assert found.days["day"].tolist() == ["D4", "D8"] and found.searched_days == 6
    for line, cost in ((book, found.current_cost), (found.scenario, found.cost)):
        days = [line.split("day")[name].with_shares(MORE_ELECTRIC) for name in ("D4", "D8")]
        plans = [simline.solve(day, "search", iterations=10**6, threads=1) for day in days]
        assert cost == fmean(simline.simulate(*each).cost for each in zip(days, plans, strict=True))
    assert found.cost < found.current_cost / 2 and 0 < found.moved <= 6
    assert found.operations_checked == 2 * 2 * 40 * 5
    assert found.tradeoff.iloc[0].tolist()[:2] == [0, found.current_cost]
    assert found.tradeoff.iloc[-1].tolist()[:2] == [found.moved, found.cost]
    assert len(found.tradeoff) > 2


def test_a_judged_day_has_no_part_in_the_search():
    book = trim_line()
    engines = ["EV" if n % 3 else "petrol" for n in range(120)]

    def assignment(last_day):
        details = dict(book.details) | {"engine": engines + last_day}
        return simline.balance(
            book.replace(details=details, tasks=list(book.tasks)), days="day", moves=4, **QUICK
        ).assignment

    assert assignment(["EV"] * 28 + ["petrol"] * 12) == assignment(["EV"] * 25 + ["petrol"] * 15)


def test_a_balance_that_fails_on_the_judged_day_is_not_given():
    tasks = [
        {"name": "Base", "station": "S1", "time": 8, "fixed": True},
        {"name": "Roof", "station": "S1", "time": 4, "when": "a"},
        {"name": "Hook", "station": "S2", "time": 10, "when": "b", "fixed": True},
    ]
    details = {"a": ["x"] * 4, "b": ["", "", "", "x"]}
    book = Scenario(tasks=tasks, products=[*"1234"], details=details, cycle_time=10, window=10)
    found = simline.balance(book, days=4, no_precedence=True, **QUICK)
    assert (found.moved, found.cost, found.current_cost) == (0, 2, 2)
    assert "did not prove itself" in " ".join(found.caveats)


@pytest.mark.slow
def test_the_same_iterations_give_the_same_balance():
    first, again, other = (
        simline.balance(
            trim_line(), days=2, share=MORE_ELECTRIC, cycle_time=112, seed=seed, **QUICK
        )
        for seed in (3, 3, 4)
    )
    assert first.assignment == again.assignment != other.assignment
    assert first.searched_days == 0 and "made for" in str(first)


@pytest.mark.parametrize("way", ["ctrl-c", "event", "callback"])
def test_a_search_that_is_stopped_is_still_judged(way):
    stop, reports = threading.Event(), []

    def progress(doing, *_):
        if " with " in doing and not reports:
            reports.append(doing)
            if way == "callback":
                raise KeyboardInterrupt
            (stop.set if way == "event" else _thread.interrupt_main)()

    book = trim_line(cycle_time=112)
    found = simline.balance(book, share=MORE_ELECTRIC, time_limit=500, progress=progress, stop=stop)
    assert reports[0].startswith("Balancing for up to 500 s: cost")
    assert found.interrupted and found.operations_checked
    assert found.cost < found.current_cost


def test_ctrl_c_during_the_judging_keeps_the_balance():
    def progress(doing, *_):
        if doing.startswith("Simulating"):
            raise KeyboardInterrupt

    found = simline.balance(trim_line(), share=MORE_ELECTRIC, progress=progress, **QUICK)
    assert found.interrupted and found.moved and not found.operations_checked
    assert "not simulated" in str(found) and "passed" not in str(found)


@pytest.mark.slow
def test_the_judging_has_all_that_the_search_leaves_out():
    rules = [{"rule": "at most", "units": "sunroof", "count": 1, "in": 5}]
    book = trim_line(overlap=30, cv=0.1, buffer={"S5": 0}, rules=rules, teams={"S2": 2}, walk=3)
    found = simline.balance(book, days="day", share=MORE_ELECTRIC, **QUICK)

    day = found.scenario.split("day")["D4"].with_shares(MORE_ELECTRIC)
    plan = simline.solve(day, "search", iterations=10**6, threads=1)
    assert found.cost == simline.simulate(day, plan).cost < found.current_cost
    assert found.violations[1] == sum(rule.violations for rule in plan.rules)
    varying = simline.studies.replicate(day, plan, replications=found.replications)
    assert found.replicated[1].mean == pytest.approx(varying.runs["cost"].mean())
    assert "overlaps" in " ".join(found.caveats)


def test_a_chain_moves_as_one():
    line = one_product(
        *(("A", "S1", 10, ""), ("B", "S1", 2, "A"), ("C", "S1", 0, "B"), ("D", "S1", 0, "C")),
        ("E", "S2", 8, "D"),
    )
    assert simline.balance(line, **QUICK).moves["task"].tolist() == ["B", "C", "D"]
    assert simline.balance(line, moves=2, **QUICK).moved == 0


def test_the_rows_of_one_task_move_together_and_count_once():
    tasks = [
        {"name": "Base", "station": "S1", "time": 9, "fixed": True},
        {"name": "Seat", "station": "S1", "time": {"van": 6}, "after": "Base"},
        {"name": "Seat", "station": "S1", "time": {"car": 2.5}},
        {"name": "Door", "station": "S2", "time": 4, "products": "van|car"},
    ]
    line = Scenario(tasks=tasks, demand={"van": 3, "car": 4}, cycle_time=10, window=10)
    found = simline.balance(line, moves=1, **QUICK)
    assert found.scenario.times.tolist() == [[9, 10], [9, 6.5]]
    assert (found.moved, found.cost, found.current_cost, found.optimal) == (1, 0, 21, True)


def test_what_no_balance_can_mend_is_named():
    line = one_product(("Glass", "S1", 13, ""), ("Mats", "S2", 9, "Glass"))
    found = simline.balance(line, **QUICK)
    assert (found.cost, found.lower_bound, found.optimal) == (60, 60, True)
    assert "'Glass' (13)" in found.findings[0] and "at least 60 a day" in found.findings[0]
    assert "too little time for the work, by 40 a day" in found.findings[1]


def test_as_many_breaches_are_mended_as_the_moves_allow():
    line = one_product(
        ("A", "S2", 1, ""), ("B", "S1", 1, "A"), ("C", "S2", 1, ""), ("D", "S1", 1, "C")
    )
    for moves, left in ((0, "2 constraints"), (1, "1 constraint:"), (2, None)):
        found = simline.balance(line, moves=moves, **QUICK)
        assert found.moved == moves
        assert left in found.alarms[0] if left else not found.alarms


def test_a_new_line_is_written_and_read_with_all_that_names_its_stations(tmp_path):
    (tmp_path / "line.csv").write_text(
        "task,station,time,after,allowed,window,buffer\n"
        "A,S1,4,,S1..S2,11,0\nB,S2,4,A,S2..S4,12,3\nC,S3,9,B,S2|S3,13,0\nD,S4,4,C,,14,0\n"
        "cycle_time,,10\n"
    )
    found = simline.balance(tmp_path / "line.csv", open={"S3b": "S3"}, close="S2", **QUICK)
    found.save(tmp_path / "out")

    line = simline.load(tmp_path / "out" / "tasks.csv")
    assert line.stations == ("S1", "S3", "S3b", "S4")
    assert (line.window.tolist(), line.buffer.tolist()) == ([11, 13, 13, 14], [3, 0, 0, 0])
    assert [task.allowed for task in line.tasks] == [("S1",), ("S3..S4",), ("S3",), ()]
    assert simline.balance(line, moves=0, **QUICK).assignment == found.assignment


@pytest.mark.parametrize("seek", ["cost", "stations", "cycle-time"])
@pytest.mark.slow
def test_a_mixed_list_gets_its_first_stations(seek):
    book = trim_line(days=1)
    tasks = [task._replace(station="", fixed=False, allowed=()) for task in book.tasks]
    tasks[20] = tasks[20]._replace(allowed=("S03",))
    line = Scenario(
        tasks=tasks, products=book.products, details=book.details, cycle_time=120, window=170
    )
    count = None if seek == "stations" else 5
    found = simline.balance(line, seek=seek, station_count=count, **QUICK)

    at = found.assignment
    assert all(at[other] <= at[task.name] for task in tasks for other in task.after)
    assert at[tasks[20].name] == "S03"
    # The list was made for five stations that are nine tenths full.
    assert (found.station_count, found.cost, found.current_cost) == (5, 0, None)
    assert found.cycle_time <= 120 and found.scenario.window[0] / found.cycle_time == pytest.approx(
        17 / 12
    )


def test_a_textbook_line_with_stations_is_shortened_with_few_moves():
    line = one_product(
        ("A", "S1", 4, ""), ("B", "S2", 5, "A"), ("C", "S3", 7, "B"), ("D", "S4", 8, "C")
    )
    found = simline.balance(line, seek="stations", **QUICK)
    assert (found.station_count, found.moved, found.optimal) == (3, 1, True)
    found = simline.balance(line, seek="cycle-time", **QUICK)
    assert (found.cycle_time, found.moved, found.optimal) == (8, 0, True)


@pytest.mark.parametrize(
    ("file", "arguments", "optimum"),
    [
        ("otto-100.alb", {"seek": "stations"}, 23),
        ("scholl/TONGE70.IN2", {"seek": "stations", "cycle_time": 176}, 21),
        ("scholl/BUXEY.IN2", {"seek": "cycle-time", "station_count": 7}, 47),
    ],
)
def test_published_optima_are_reached(file, arguments, optimum):
    found = simline.balance(shared(f"instances/balance/{file}"), **arguments, iterations=10**7)
    value = found.station_count if arguments["seek"] == "stations" else found.cycle_time
    assert found.lower_bound <= value == optimum
    assert found.scenario.times.max() <= found.cycle_time


@pytest.mark.parametrize("seed", range(40))
def test_the_plain_check_agrees_with_the_tests_own(seed):
    line = small_line(seed)
    tasks = [
        Task(**task | {"allowed": (task["allowed"],) * bool(task["allowed"])})
        for task in line.tasks
    ]
    names, stretches = zip(*(station[:2] for station in line.stations), strict=True)
    for number in range(0, 3**6, 7):
        balance = [names[number // 3**digit % 3] for digit in range(6)]
        keeps = line.keeps_constraints(dict(zip(line.given, balance, strict=True)))
        assert keeps == (not breaches(tasks, balance, names, stretches))


def test_tasks_and_groups_may_be_named_like_products(tmp_path):
    (tmp_path / "orders.csv").write_text("product,demand\nA,3\nB,1\n")
    (tmp_path / "line.csv").write_text(
        "task,station,time,after,group\nA,S1,30,,A\nB,S1,25,A,A\nC,S1,20,A,\nD,S2,20,B,B\nE,S2,10,B,B\n"
    )
    line = {"orders": tmp_path / "orders.csv", "window": 60, "cycle_time": 60}
    found = simline.balance(tmp_path / "line.csv", **line, **QUICK)
    assert found.scenario.times.tolist() == [[55, 50], [55, 50]]
    assert found.moves["task"].tolist() == ["C"]


def test_a_last_task_as_long_as_all_others_is_no_total(tmp_path):
    rows = "task,station,time,after\na,S1,1,\nb,S1,2,a\nc,S2,3,\nd,S3,6,\n"
    (tmp_path / "line.csv").write_text(rows)
    assert simline.load(tmp_path / "line.csv", window=9, cycle_time=9).times.tolist() == [[3, 3, 6]]


def test_a_balance_that_breaks_the_hard_rules_is_not_given():
    line = one_product(("A", "S1", 8, ""), ("B", "S1", 4, "A"), ("C", "S2", 4, "B"))
    assert simline.balance(line, **QUICK).cost == 0
    rule = {"rule": "at most", "units": "S2>=8", "count": 0, "priority": "hard"}
    found = simline.balance(line.replace(rules=[rule]), **QUICK)
    assert (found.moved, found.cost, found.violations, found.optimal) == (0, 40, (0, 0), False)


def test_a_cycle_time_that_an_unseen_day_needs_is_no_longer_than_it_must_be():
    tasks = [
        {"name": "Base", "station": "S1", "time": 100},
        {"name": "Rare", "station": "S1", "time": 21, "when": "a"},
    ]
    details = {"a": ["", "", "", "x"]}
    book = Scenario(tasks=tasks, products=[*"1234"], details=details, cycle_time=200, window=200)
    found = simline.balance(book, days=4, seek="cycle-time", no_precedence=True, **QUICK)
    assert (found.cycle_time, found.lower_bound, found.optimal) == (121, 121, True)


def test_a_group_that_fits_no_window_is_named():
    line = one_product(("A", "S1", 6, ""), ("B", "S1", 6, "A"), ("C", "S2", 1, "B"))
    line = line.replace(tasks={name: {"group": "loom"} for name in "AB"})
    assert "'loom'" in simline.balance(line, **QUICK).findings[0]
