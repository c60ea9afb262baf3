"""A board on the loopback address, a client for it, and a small day to load."""

import json
import threading
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import simline
from simline.board.board import Board
from simline.board.server import Server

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
        """Make a change, wait for any work that it starts, and return the plan."""
        answer = self.post(action, **body)
        assert "error" not in answer, answer["error"]
        while self.get("api/status")["busy"]:
            time.sleep(0.02)
        state = self.get("api/state")
        assert not state["news"]["bad"], state["news"]["text"]
        return state["plan"]

    def upload(self, name, text):
        return json.loads(self.send(f"api/upload?name={name}", text.encode()).data)

    @property
    def plan(self):
        return self.get("api/state")["plan"]

    @property
    def sequence(self):
        names = self.get("api/book")["columns"][0]["texts"]
        return [names[row] for row in self.plan["rows"]]
