"""Random small task lists, and what enumeration says of them. It uses no part of simline."""

from functools import cache
from itertools import permutations, product
from random import Random
from typing import NamedTuple

from simline import Scenario

CYCLE = 10


class Station(NamedTuple):
    name: str
    stretch: int
    window: int
    weight: int
    walk: int
    teams: int


class Line(NamedTuple):
    tasks: list[dict]
    stations: list[Station]
    orders: tuple[str, ...]  # each is the letters of its options

    def scenario(self, days=1):
        orders = self.orders * days
        stretches = [None, *(station.stretch for station in self.stations)]
        return Scenario(
            tasks=self.tasks,
            products=[f"O{number}" for number in range(len(orders))],
            details={option: ["x" * (option in order) for order in orders] for option in "ab"},
            stations=[station.name for station in self.stations],
            cycle_time=CYCLE,
            beside=[
                int(s.stretch == before)
                for s, before in zip(self.stations, stretches, strict=False)
            ],
            **{
                name: [getattr(station, name) for station in self.stations]
                for name in ("window", "weight", "walk", "teams")
            },
        )

    def opened(self, name, after):
        at = [station.name for station in self.stations].index(after)
        model = self.stations[at]
        earlier = [s for s in self.stations if s.stretch <= model.stretch]
        later = [s._replace(stretch=s.stretch + 1) for s in self.stations[len(earlier) :]]
        new = model._replace(name=name, stretch=model.stretch + 1)
        return self._replace(stations=[*earlier, new, *later])

    @property
    def given(self):
        return {task["name"]: task["station"] for task in self.tasks}

    def moves(self, balance):
        return sum(balance[name] != station for name, station in self.given.items())

    def keeps_constraints(self, balance):
        names = [station.name for station in self.stations]
        stretch = {station.name: station.stretch for station in self.stations}
        for task in self.tasks:
            here = balance[task["name"]]
            first, _, last = task["allowed"].partition("..")
            if first and here not in names[names.index(first) : names.index(last or first) + 1]:
                return False
            if task["fixed"] and here != task["station"]:
                return False
            if task["side"] and here[-1] in "LR" and here[-1] != task["side"]:
                return False
            for other in self.tasks:
                there = balance[other["name"]]
                if task["group"] and task["group"] == other["group"] and there != here:
                    return False
                if other["name"] in task["after"] and there != here:
                    is_as_given = (here, there) == (task["station"], other["station"])
                    if stretch[there] > stretch[here] - (not is_as_given):
                        return False
        return True

    def balances(self, closed=()):
        usable = [station.name for station in self.stations if station.name not in closed]
        for stations in product(usable, repeat=len(self.tasks)):
            if self.keeps_constraints(balance := dict(zip(self.given, stations, strict=True))):
                yield balance

    def cost(self, balance, cycle=CYCLE):
        """The least over all sequences, with windows that scale with the cycle time."""

        def times_at(station):
            own = [task for task in self.tasks if balance[task["name"]] == station.name]
            return tuple(sum(t["time"] for t in own if t["when"] in order) for order in self.orders)

        losses = [
            _losses(station, times_at(station), self.orders, cycle) for station in self.stations
        ]
        return round(min(map(sum, zip(*losses, strict=True))), 4)


@cache
def _losses(station, times, orders, cycle):
    """A station's cost in each different sequence."""
    time_of, window, costs = (
        dict(zip(orders, times, strict=True)),
        station.window * cycle / CYCLE,
        [],
    )
    for sequence in sorted(set(permutations(orders))):
        ready, lost = [0] * station.teams, 0
        for place, order in enumerate(sequence):
            end = ready[place % station.teams] + time_of[order]
            lost += max(0, end - window)
            turn = station.teams * cycle - station.walk
            ready[place % station.teams] = max(0, min(end, window) - turn)
        costs.append(station.weight * lost)
    return costs


def small_line(seed, load=1.0, may_break=True):
    """A line of three stations and six tasks, with some of every feature."""
    random = Random(seed)
    names = random.choice([["S1", "S2", "S3"], ["S1", "S2L", "S2R"], ["S1L", "S1R", "S2"]])
    stations = [
        Station(
            name,
            int(name[1]),
            window=random.choice([10, 12, 13, 16]),
            weight=random.choice([1, 1, 2]),
            walk=random.choice([0, 0, 1]),
            teams=random.choice([1, 1, 1, 1, 2]),
        )
        for name in names
    ]
    homes = sorted(random.choices(range(3), k=6))
    tasks = []
    for number, home in enumerate(homes):
        is_wrong = may_break and random.random() < 0.08
        ends = sorted([random.randrange(3), random.randrange(3) if is_wrong else home])
        limit = random.choices(["", "allowed", "fixed", "side", "group"], [8, 2, 1, 2, 1])[0]
        side = random.choice("LR") if is_wrong or len(names[home]) == 2 else names[home][-1]
        tasks.append(
            {
                "name": f"T{number}",
                "station": names[random.randrange(3) if is_wrong else home],
                "time": max(1, round(random.randint(2, 9) * load)),
                "when": random.choice(["", "", "a", "b"]),
                "after": [f"T{other}" for other in range(number) if random.random() < 0.25],
                "allowed": "..".join(names[end] for end in ends) if limit == "allowed" else "",
                "fixed": limit == "fixed",
                "side": side if limit == "side" else "",
                "group": "",
            }
        )
        if limit == "group" and number and (may_break or home == homes[number - 1]):
            tasks[-1]["group"] = tasks[-2]["group"] = tasks[-2]["group"] or f"G{number}"
    return Line(tasks, stations, ("a", "b", *random.choices(["", "a", "b", "ab"], k=3)))
