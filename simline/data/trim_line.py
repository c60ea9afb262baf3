"""A synthetic trim line with its tasks and their precedences, and some days of its orders.

Each station has tasks for one option, and is loaded to about nine tenths by today's mix.
"""

from random import Random
from typing import NamedTuple

CYCLE_TIME = 120  # seconds

_WINDOW = 170
_MEAN_LOAD = (0.87, 0.93)  # of the cycle time, the least and the most
_OPTION_WORK = (45, 65)  # at a station, for an order that has its option
_LONGEST_LINK = 10  # a task follows only tasks that are at most so far before it
_CONDITIONS = {"engine=EV": 0.25, "sunroof": 0.3, "towbar": 0.2, "seats=7": 0.15}  # with shares
_OPTION_PARTS = {"engine=EV": "HV", "sunroof": "Roof", "towbar": "Tow", "seats=7": "Bench"}
_PARTS = ("Loom", "Carpet", "Dash", "Pedals", "Pipes", "Glass", "Seats", "Trim", "Doors", "Lamps")
_COLOURS = ("white", "silver", "black", "blue", "red")


class _Task(NamedTuple):
    name: str
    station: int
    time: int
    when: str


def line_tables(
    tasks: int = 100, stations: int = 12, days: int = 8, orders: int = 240, seed: int = 1
) -> dict[str, list[list[str]]]:
    """Return the rows of the tasks, and of so many days with so many orders each."""
    random = Random(seed)
    work = _tasks(random, tasks, stations)
    return {"tasks": _task_rows(random, work, stations), "orders": _orders(random, days, orders)}


def _tasks(random: Random, count: int, stations: int) -> list[_Task]:
    """Return tasks in an order in which they can be done."""
    turns = ["engine=EV", "sunroof", "towbar", "engine=EV", "seats=7", "sunroof"]
    tasks: list[_Task] = []
    for station in range(stations):
        own = count * (station + 1) // stations - len(tasks)
        when, option_work = turns[station % len(turns)], random.uniform(*_OPTION_WORK)
        common_work = random.uniform(*_MEAN_LOAD) * CYCLE_TIME - _CONDITIONS[when] * option_work
        for_option = max(1, own // 3)
        work = [(time, when) for time in _divided(random, option_work, for_option)]
        work += [(time, "") for time in _divided(random, common_work, own - for_option)]
        for time, condition in random.sample(work, len(work)):
            part = _OPTION_PARTS.get(condition, _PARTS[len(tasks) * len(_PARTS) // count])
            tasks.append(_Task(f"{part} {len(tasks) + 1}", station, time, condition))
    return tasks


def _divided(random: Random, work: float, parts: int) -> list[int]:
    sizes = [random.uniform(1, 3) for _ in range(parts)]
    return [max(1, round(work * size / sum(sizes))) for size in sizes]


def _task_rows(random: Random, tasks: list[_Task], stations: int) -> list[list[str]]:
    rows = [["task", "station", "time (s)", "when", "after", "allowed", "fixed"]]
    names = [f"S{number:0{len(str(stations))}}" for number in range(1, stations + 1)]
    for at, task in enumerate(tasks):
        station = task.station
        nearby = [each.name for each in tasks[max(0, at - _LONGEST_LINK) : at]]
        after = random.sample(nearby, min(len(nearby), random.choice([0, 1, 1, 2])))
        first, last = names[max(0, station - 1)], names[min(stations - 1, station + 1)]
        chance = random.random()  # that it needs a fixture, or a tool that reaches only so far
        allowed, fixed = f"{first}..{last}" if chance > 0.9 else "", "x" if chance < 0.06 else ""
        cells = [str(task.time), task.when, "|".join(after), allowed, fixed]
        rows.append([task.name, names[station], *cells])
    for setting, seconds in (("window", _WINDOW), ("cycle_time", CYCLE_TIME)):
        rows.append([setting, "", str(seconds), "", "", "", ""])
    return rows


def _orders(random: Random, days: int, orders: int) -> list[list[str]]:
    rows = [["order", "day", "engine", "sunroof", "towbar", "seats", "colour"]]
    for number in range(days * orders):
        is_electric, sunroof, towbar, seven = (random.random() < s for s in _CONDITIONS.values())
        options = ["EV" if is_electric else "petrol", "x" if sunroof else "", "x" if towbar else ""]
        options += ["7" if seven else "5", random.choice(_COLOURS)]
        rows.append([f"V{10_001 + number}", f"D{number // orders + 1}", *options])
    return rows
