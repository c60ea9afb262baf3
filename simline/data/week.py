"""A synthetic week of car orders, with shifts, due dates and late material."""

from datetime import date, timedelta
from random import Random

BEGIN = date(2027, 1, 11)  # a Monday

_FRIDAY = BEGIN + timedelta(days=4)
_ORDERS = 750
_PER_DAY = 174  # two shifts of 7 h 15 min, at a cycle time of 300 s
_SHARES = {
    "model": {"Sedan": 5, "Estate": 3, "Van": 2},
    "colour": {"white": 6, "silver": 5, "black": 4, "blue": 3, "red": 2},
    "engine": {"petrol": 3, "electric": 1},
    "sunroof": {"": 7, "x": 3},
    "towbar": {"": 4, "x": 1},
}

_TASKS = f"""\
task,station,time (s),when
Fit headliner,Roof,245,
Fit sunroof,Roof,140,sunroof
Lay harness,Wiring,255,
Lay battery cable,Wiring,75,engine=electric
Wire towbar,Wiring,45,towbar
Mount drive,Drive,240,
Mount battery,Drive,175,engine=electric
Fit front seats,Seats,265,
Fit third row,Seats,130,seats=7
Hang doors,Doors,260,
Hang sliding door,Doors,105,model=Van
Fit towbar,Doors,40,towbar
window,,450,
cycle_time,,300,
begin,,{BEGIN},
"""
_RULES = """\
rule,units,count,in,from,to,priority
within,,,,material,,hard
at most,engine=electric,1,3,,,hard
at most,sunroof,2,4,,,hard
at most,model=Van,24,each shift,,,hard
longest run,colour,12,,,,hard
within,,,,,due,1
changes,colour,,,,,2
"""
_SHIFTS = """\
shift,days,from,to,breaks
Early,Mon-Fri,06:00,14:00,09:00-09:15|11:30-12:00
Late,Mon-Thu,14:00,22:00,18:00-18:30|20:00-20:15
"""


def week_tables() -> dict[str, list[list[str]]]:
    """Return the rows of the week's tasks, orders, rules and shifts. They are always the same."""
    tasks, rules, shifts = (
        [line.split(",") for line in text.splitlines()] for text in (_TASKS, _RULES, _SHIFTS)
    )
    return {"tasks": tasks, "orders": _orders(), "rules": rules, "shifts": shifts}


def _orders() -> list[list[str]]:
    """Return orders that could be built in about the order of their numbers."""
    random = Random(1)
    rows = [["order", *_SHARES, "seats", "material", "due"]]
    for number in range(_ORDERS):
        options = [random.choices(list(each), list(each.values()))[0] for each in _SHARES.values()]
        seats = "7" if options[0] == "Estate" and random.random() < 0.3 else "5"
        day = BEGIN + timedelta(days=number // _PER_DAY)
        is_late = day > BEGIN and random.random() < 0.1
        hours = 3 if day == _FRIDAY else 6  # the last launch is on Friday morning
        material = f"{day} {6 + int(hours * random.random()):02}:00" if is_late else ""
        due = min(day + timedelta(days=int(3 * random.random())), _FRIDAY)
        rows.append([f"V{1001 + number}", *options, seats, material, str(due)])
    return rows
