"""A board on the loopback address, a client for it, and a small day to load."""

import csv
import json
import threading
import time
from collections import Counter
from contextlib import contextmanager
from datetime import date
from http.client import HTTPConnection
from urllib.parse import urlsplit

import simline
from simline.board.board import Board
from simline.board.server import Server
from simline.plots.clock import day_name

# A launch every 10 minutes from 06:00. The sunroofs come first, which breaks the hard rule.
ORDERS = [f"V{n:02}" for n in range(1, 25)]
COLOURS = ["red", "blue", "white"]
FILES = {
    "day.csv": "order,colour,sunroof,Roof,Seats\n"
    + "".join(
        f"{name},{COLOURS[n % 3]},{'x' if n < 6 else ''},{13 if n < 6 else 8},9\n"
        for n, name in enumerate(ORDERS)
    )
    + "window,,,14,12\ncycle_time,,,10,\ntime_unit,,,min,\nbegin,,,2027-01-11,\n",
    "rules.csv": "rule,units,count,in,priority\nat most,sunroof,1,3,hard\nchanges,colour,,,1\n",
    "shifts.csv": "shift,days,from,to\nEarly,Mon-Fri,06:00,07:30\nLate,Mon-Fri,14:00,15:00\n",
}
MONDAY, TUESDAY = "2027-01-11", "2027-01-12"  # Monday launches 15 units
RATIO = "sunroof: at most 1 in 3 #1"


def book(without=(), more=""):
    """Return a newer day.csv, which lacks some orders and has more rows."""
    header, *rows = FILES["day.csv"].splitlines(keepends=True)
    rows = [row for row in rows if row.split(",")[0] not in without]
    return {"day.csv": "".join([header, more, *rows])}


def counts(preview):
    found = Counter()
    for effect in preview["effects"]:
        found[effect["kind"]] += effect["number"]
    return found


def write_day(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder / "day.csv", {"rules": folder / "rules.csv", "shifts": folder / "shifts.csv"}


def library_figures(folder, sequence):
    """Return the violations of each rule and the cost, from the public functions."""
    day = simline.load(folder / "day.csv", rules=folder / "rules.csv")
    counts = [count.violations for count in simline.count_violations(day, sequence)]
    return *counts, simline.evaluate(day, sequence).cost


@contextmanager
def serving(out, file=None, flags=None, **options):
    server = Server(Board(out, {"threads": 1} | options))
    server.board.compiler.start = lambda *_: None  # one test has it; it costs a process each time
    server.board.begin(file, flags or {})
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield Client(server.address)
    finally:
        server.stop()
        thread.join()


class Client:
    """What a page does, without a browser."""

    def __init__(self, address):
        self.address, self.parts = address, urlsplit(address)

    def send(self, path, body=None, headers=None):
        """Return the response, with its `data`. A path that begins with a slash has no token."""
        connection = HTTPConnection(self.parts.netloc, timeout=300)
        path = path if path.startswith("/") else self.parts.path + path
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        response.data = response.read()
        connection.close()
        return response

    def get(self, path):
        return json.loads(self.send(path).data)

    def post(self, action, **body):
        body.setdefault("revision", self.get("api/status")["revision"])
        return json.loads(self.send(f"api/{action}", json.dumps(body)).data)

    def do(self, action, **body):
        """Make a change, confirm any preview, wait for any work, and return the plan."""
        answer = self.post(action, **body)
        if preview := answer.get("preview"):
            answer = self.post(action, **body, confirmed=preview["token"])
        assert "error" not in answer, answer["error"]
        state = self.when_idle()
        assert not state["news"]["bad"], state["news"]["text"]
        return state["plan"]

    def when_idle(self):
        while self.get("api/status")["busy"]:
            time.sleep(0.01)
        return self.get("api/state")

    def preview(self, action, **body):
        """Return the number of each kind of side effect that a change would have."""
        return counts(self.post(action, **body)["preview"])

    def with_files(self, files=(), **arguments):
        """Return the values of a request that puts newer files under the plan."""
        inputs = self.get("api/state")["inputs"]
        newer = {name: self.upload(name, text)["digest"] for name, text in dict(files).items()}
        for file in inputs["files"]:
            file["digest"] = newer.get(file["name"], file["digest"])
        inputs["arguments"] |= arguments
        return {"inputs": inputs, "keep": True}

    def launch_list(self, version):
        """Return a version's sequence.csv in the terms of `listed`."""
        rows = csv.DictReader(
            self.send(f"versions/{version}/sequence.csv").data.decode("utf-8-sig").splitlines()
        )
        return [
            (
                row["order"],
                row["launch_at"][11:16],
                f"{day_name(date.fromisoformat(row['day']))}, {row['shift']}".rstrip(", "),
            )
            for row in rows
        ]

    @property
    def listed(self):
        """The page's list: each unit's name, its time, and the day and shift that it is under."""
        plan = self.plan
        periods = [
            each["label"] for each in plan["periods"] for _ in range(each["first"], each["end"])
        ]
        return list(zip(self.sequence, plan["clock"], periods, strict=True))

    def upload(self, name, text):
        return json.loads(self.send(f"api/upload?name={name}", text.encode()).data)

    @property
    def plan(self):
        return self.get("api/state")["plan"]

    @property
    def sequence(self):
        names = self.get("api/book")["columns"][0]["texts"]
        return [names[row] for row in self.plan["rows"]]
