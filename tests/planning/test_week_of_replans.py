"""A week of replans and exports, checked from the written files alone.

The checks read the shift table themselves, and use none of the calendar's code.
"""

import csv
import json
import random
from collections import Counter
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from simline.cli import main

pytestmark = pytest.mark.slow

MONDAY = date(2027, 1, 11)
CYCLE = timedelta(minutes=50, seconds=30)
BREAK = (time(8), time(8, 20))
RULES = """\
rule,units,count,in,from,to,priority,name
at most,model=Van,1,each shift,,,hard,vans
at most,colour=red,3,each day,,,2,reds
within,,,,material,,hard,material
within,,,,,due,1,due
"""


def read(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def at(row):
    return datetime.fromisoformat(row["launch_at"])


def record(row):
    return row["order"], row["day"], row["shift"], row["launch_at"]


class Week:
    """A plant whose orders and shifts change, and the plan that it last made."""

    def __init__(self, rng, capsys):
        self.rng, self.capsys, self.step = rng, capsys, 0
        self.orders, self.book, self.dropped = {}, set(), set()
        self.hours, self.closed = {"Early": (6, 10), "Late": (10, 13)}, set()
        self.now, self.launched, self.pins = datetime.combine(MONDAY, time(5)), [], {}
        for _ in range(32):
            self.take_order()
        Path("rules.csv").write_text(RULES)
        self.plan = self.plan_with("run", f"--begin={MONDAY}")

    def take_order(self):
        rng, name = self.rng, f"O{len(self.orders):02}"
        material = datetime.combine(MONDAY, time(6)) + timedelta(hours=rng.randrange(60))
        self.book.add(name)
        self.orders[name] = {
            "order": name,
            "model": "Van" if rng.random() < 0.2 else "Car",
            "colour": rng.choice(["red", "blue"]),
            "material": str(material) if rng.random() < 0.15 else "",
            "due": str(MONDAY + timedelta(days=rng.randrange(7))),
        }

    def shift_at(self, moment):
        """The shift that works at a moment, or None in a pause."""
        if moment.date() in self.closed or moment.weekday() > 4:
            return None
        if BREAK[0] <= moment.time() < BREAK[1]:
            return None
        return next((n for n, (a, b) in self.hours.items() if a <= moment.hour < b), None)

    def working_time(self, start, end):
        steps = (end - start) // timedelta(seconds=30)
        moments = (start + timedelta(seconds=30 * step) for step in range(steps))
        return sum(self.shift_at(moment) is not None for moment in moments) * timedelta(seconds=30)

    def command(self, name, *flags):
        with Path("book.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(self.orders["O00"]))
            writer.writeheader()
            writer.writerows(self.orders[order] for order in sorted(self.book))
        shifts = [
            f"{shift},Mon-Fri,{a}:00,{b}:00,{'08:00-08:20' * (a < 8)}"
            for shift, (a, b) in self.hours.items()
        ]
        rows = ["shift,days,from,to,breaks", *shifts, *(f",{day},,," for day in self.closed)]
        Path("shifts.csv").write_text("\n".join(rows))
        day = "book.csv --rules rules.csv --shifts shifts.csv --cycle-time 3030 --time-unit s"
        with pytest.raises(SystemExit) as stop:
            main([name, *day.split(), *flags])
        printed = self.capsys.readouterr()
        return stop.value.code, printed.out if stop.value.code == 0 else printed.err

    def plan_with(self, name, *flags):
        search = ["--iterations=20000", "--threads=1", "--time-limit=0.2"]
        status, said = self.command(name, *flags, *search, "--json", f"--out={self.step + 1}")
        assert status == 0, said
        self.step += 1
        self.report, self.file = json.loads(said), f"{self.step}/sequence.csv"
        return read(self.file)

    def pass_time(self):
        """Return the flags that say where the line stands, and how many units are launched."""
        rng, before = self.rng, len(self.launched)
        if rng.random() < 0.3:
            day = self.now.date() + timedelta(days=1)
            self.now = datetime.combine(day, time(self.hours["Early"][0]))
            return [f"--now={day}"], max(before, sum(row["day"] < str(day) for row in self.plan))
        self.now += timedelta(minutes=rng.randrange(1, 300))
        while not self.shift_at(self.now):
            self.now += timedelta(minutes=7)
        planned = sum(at(row) < self.now for row in self.plan)
        if rng.random() < 0.5:
            return [f"--now={self.now}"], planned
        launched = min(max(before, planned + rng.randint(-3, 3)), len(self.plan))
        return [f"--now={self.now}", f"--launched={launched}"], launched

    def change_shifts(self):
        """Change them for a replan. Days that have begun are not closed."""
        chance = self.rng.random()
        if chance < 0.25:
            self.closed ^= {self.now.date() + timedelta(days=self.rng.randint(1, 2))}
        elif chance < 0.45:
            start, change, end = (self.rng.choice(hours) for hours in ([6, 7], [10, 11], [12, 15]))
            self.hours = {"Early": (start, change), "Late": (change, end)}

    def change_book(self, launched):
        names = [row["order"] for row in self.plan]
        if self.rng.random() < 0.5:
            self.book -= set(names[:launched])
        if self.rng.random() < 0.5 and names[launched + 3 :]:
            self.dropped.add(cancelled := self.rng.choice(names[launched + 3 :]))
            self.book.remove(cancelled)
        for _ in range(self.rng.randrange(4) or not self.book):  # an empty book is refused
            self.take_order()

    def holds_and_pins(self, launched):
        rng, names = self.rng, [row["order"] for row in self.plan]
        free = [name for name in names[launched:] if name in self.book]
        flags, self.pins = [], {}
        if len(free) > 10:
            held, pinned = rng.sample([n for n in free if not self.orders[n]["material"]], 2)
            until = [f"--until={self.now + timedelta(hours=rng.randrange(60))}"]
            flags += [f"--hold={held}", *until[: rng.randrange(2)]] * rng.randrange(2)
            self.pins = {pinned: launched + rng.randint(1, 4)} if rng.random() < 0.5 else {}
        return flags + [f"--pin={name}={position}" for name, position in self.pins.items()]


def counts_by_hand(plan):
    vans = Counter((row["day"], row["shift"]) for row in plan if row["model"] == "Van")
    reds = Counter(row["day"] for row in plan if row["colour"] == "red")
    early = sum(
        later["launch_at"] < row["material"]
        for position, row in enumerate(plan)
        for later in plan[position:]
    )
    late = sum(
        earlier["day"] > row["due"]
        for position, row in enumerate(plan)
        for earlier in plan[: position + 1]
    )
    return {
        "vans": sum(max(0, count - 1) for count in vans.values()),
        "reds": sum(max(0, count - 3) for count in reds.values()),
        "material": early,
        "due": late,
    }


def check_replan(week, old, launched):
    plan, names = week.plan, [row["order"] for row in week.plan]
    assert [*map(record, plan[: len(week.launched)])] == week.launched
    for was, row in zip(old[:launched], plan, strict=False):
        is_early = at(was) > week.now and row["launch_at"] == str(week.now)
        assert record(row) == record(was) or (is_early and row["order"] == was["order"])
    week.launched = [*map(record, plan[:launched])]

    deferred = [row["order"] for row in read(f"{week.step}/backlog.csv")]
    assert sorted([*names, *deferred, *week.dropped]) == sorted(week.orders)
    assert all(names[position - 1] == name for name, position in week.pins.items())

    future = plan[launched:]
    assert all(week.shift_at(at(row)) == row["shift"] for row in future)
    assert all(row["day"] == row["launch_at"][:10] and at(row) >= week.now for row in future)
    for earlier, later in pairwise(future[:7]):
        assert week.working_time(at(earlier), at(later)) == CYCLE

    reported = {rule["name"]: rule["violations"] for rule in week.report["rules"]}
    for name, count in counts_by_hand(plan).items():
        # An order whose material comes after the plan's end is early by more places than it has.
        is_beyond = name == "material" and any(r[name] > plan[-1]["launch_at"] for r in plan)
        assert reported[name] >= count if is_beyond else reported[name] == count, name
    periods = {(r["day"], r["shift"]): int(r["units"]) for r in read(f"{week.step}/periods.csv")}
    assert periods == Counter((row["day"], row["shift"]) for row in plan)


def check_export(week, where):
    """The export lists the plan's open units as they stand, or refuses times that do not fit."""
    status, said = week.command("export", f"--plan={week.file}", *where, "--force", "--out=mes.csv")
    future = week.plan[len(week.launched) :]
    if all(week.shift_at(at(row)) == row["shift"] for row in future) and status == 0:
        assert [*map(record, read("mes.csv"))] == [*map(record, future)]
    else:
        assert status == 2 and ("Replan it" in said or not future), said
    return status == 0 or not future


@pytest.mark.parametrize(
    "seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 10))]
)
def test_no_order_is_lost_or_misplaced(seed, tmp_path, monkeypatch, capsys, no_plots):
    monkeypatch.chdir(tmp_path)
    week = Week(random.Random(seed), capsys)
    for _ in range(7):
        week.change_shifts()
        if week.launched:
            check_export(week, [f"--launched={len(week.launched)}"])
        where, launched = week.pass_time()
        week.change_book(launched)
        old, flags = week.plan, week.holds_and_pins(launched)
        week.plan = week.plan_with("replan", f"--plan={week.file}", *where, *flags)
        assert week.report["kept"] == launched
        check_replan(week, old, launched)
        assert check_export(week, where)
