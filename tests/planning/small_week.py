"""A small plant with a calendar, whose launch times can be read off by hand.

A unit is launched every 30 min from 06:00 to 10:00, with a break from 08:00 to 08:30. So a day has
seven: at 06:00, 06:30, 07:00, 07:30, 08:30, 09:00 and 09:30.
"""

from pathlib import Path

ORDERS = """\
order,colour,seats,due
001,red,7,2027-01-11
002,red,5,2027-01-11
003,red,5,2027-01-11
004,red,7,2027-01-11
005,blue,5,2027-01-11
006,blue,7,2027-01-12
007,blue,5,2027-01-12
008,blue,5,2027-01-12
009,white,5,2027-01-12
010,white,7,2027-01-12
011,white,5,2027-01-12
012,white,5,2027-01-12
"""
FILES = {
    "orders.csv": ORDERS,
    "tasks.csv": "task,station,time (min),when\nSeats,Trim,24,\nThird row,Trim,12,seats=7\n"
    "Wheels,Final,28,\nwindow,,40,\ncycle_time,,30,\n",
    "rules.csv": "rule,units,count,in,to,priority\nat most,seats=7,1,2,,hard\n"
    "within,,,,due,1\nchanges,colour,,,,2\n",
    "shifts.csv": "shift,days,from,to,breaks\nEarly,Mon-Fri,06:00,10:00,08:00-08:30\n",
}
NAMES = [f"{number:03}" for number in range(1, 13)]
READING = {
    "orders": "orders.csv",
    "rules": "rules.csv",
    "shifts": "shifts.csv",
    "begin": "2027-01-11",
}
FLAGS = "tasks.csv " + " ".join(f"--{name} {value}" for name, value in READING.items())


def write_files():
    for name, text in FILES.items():
        Path(name).write_text(text)


def rewrite_orders(without=(), extra=""):
    lines = [line for line in ORDERS.splitlines() if line[:3] not in without]
    Path("orders.csv").write_text("\n".join(lines) + "\n" + extra)
