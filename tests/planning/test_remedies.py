"""Every remedy that is offered, held to enumeration on small days that combine all features."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations
from random import Random
from typing import NamedTuple

import numpy as np
import pytest

from simline import InputError, Scenario
from simline.analytic.rules.counter import count_rule
from simline.analytic.rules.launched import launched_violations
from simline.planning.conflicts import explain, keeping
from simline.scenario.rules.rule import FIXED, Rule
from tests.analytic.rules.days import ALL_KINDS, SHIFTS

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

WORDS = ("defer", "begin", "last", "allow", "ask", "count", "broken")  # one for each kind
LINE = {"cycle_time": 4, "time_unit": "min", "shifts": SHIFTS, "begin": "2027-01-11"}
MONDAY = [f"2027-01-11 {at}" for at in ("06:00", "06:04", "14:00", "14:04", "14:08")]
LAUNCHES = [*MONDAY, "2027-01-12 06:00", "2027-01-12 06:04"]


class Day(NamedTuple):
    """A day as its planner would write it down. Each rule's name is its own."""

    rows: dict[str, dict[str, str]]
    sequence: list[str]
    keep: int
    rules: list[Rule]
    has_demand: bool
    more: dict

    def scenario(self):
        names = [name for name in self.rows if name in self.sequence]
        rules = [
            replace(rule, orders=orders)
            for rule in self.rules
            if (orders := tuple(name for name in rule.orders if name in names)) or not rule.orders
        ]
        return Scenario(
            products=names,
            demand=list(map(self.sequence.count, names)) if self.has_demand else None,
            details={key: [self.rows[name][key] for name in names] for key in self.rows["A"]},
            rules=[*rules, Rule("changes", "colour", name="soft")],
            **self.more,
        )

    def without(self, units):
        """Return the day without these open units, and without the backlog that follows."""
        rest = self.sequence[self.keep :][::-1]
        for name in units:
            rest.remove(name)
        day = self._replace(sequence=self.sequence[: self.keep] + rest[::-1])
        late = day.too_late()
        return day.without([name for name in rest if name in late]) if late else day

    def too_late(self):
        """Return the open orders that wait beyond the plan, or beyond all that can precede them."""
        scenario, rest = self.scenario(), self.sequence[self.keep :]
        late = set()
        for each in scenario.applied_rules:
            if each.rule.rule == "within" and each.rule.is_hard:
                waiting = scenario.names_of(np.flatnonzero(each.group >= 0))
                held = sum(map(rest.count, waiting)) if each.rule.name == "hold" else 1
                too_far = each.earliest > scenario.units - held
                late |= set(scenario.names_of(np.flatnonzero(too_far))) & {*waiting} & {*rest}
        return late

    def with_rule(self, old, *new):
        return self._replace(rules=[*(rule for rule in self.rules if rule != old), *new])

    def can_keep(self, titles, adjust=lambda applied: applied):
        """Return whether any sequence breaks these hard rules no more than the kept units do."""
        scenario = self.scenario()
        current = np.array(list(map(scenario.products.index, self.sequence)))
        limits = [
            (each, launched_violations(each, current, current, self.keep))
            for each in map(adjust, scenario.applied_rules)
            if each.is_lots or (each.rule.is_hard and each.rule.name in titles)
        ]
        kept, rest = current[: self.keep].tolist(), current[self.keep :].tolist()
        return any(
            all(count_rule(each, rows, current).violations <= most for each, most in limits)
            for rows in (np.array([*kept, *order]) for order in set(permutations(rest)))
        )


def random_rule(rng, units, limits, is_timed):
    kind = rng.choice([*ALL_KINDS, *["at most", "within"] * 4, "at least", "exactly"])
    selections = ["ev", "ev", "ev", "colour", "colour=red"]
    row = {"rule": kind, "units": rng.choice(selections), "priority": "hard"}
    if kind == "within":
        cell, column = rng.choice([("from", "ready"), ("to", "due")])
        row |= {cell: rng.choice([column, column, rng.choice(limits)])}
        row |= rng.choice([{}, {}, {"units": ""}, {"from": "ready", "to": "due"}])
    elif rng.random() < 0.2:
        row[rng.choice(["from", "to"])] = rng.choice([*limits, -2])
    if kind in ("at most", "at least", "exactly"):
        span = rng.randint(2, 4)
        in_time = ["each shift", "each shift", f"{4 * span} min"] if is_timed else []
        row["in"] = rng.choice([span, span, span, f"each {span}", None, *in_time])
        row["count"] = rng.randint(1, span - 1)
    elif kind in ("never after", "all before"):
        row["other"] = rng.choice(["ev", "colour=blue", "colour=red"])
    elif kind != "within":
        row["count"] = rng.randint(kind.endswith("run") or kind == "gap", min(3, units // 2))
    return row


def random_day(seed):
    rng = Random(seed)
    keep, has_demand, is_timed = rng.choice([0, 0, 1, 2]), rng.random() < 0.35, rng.random() < 0.4
    units = keep + rng.randint(4, 5)
    limits = LAUNCHES[:units] if is_timed else [str(n + 1) for n in range(units)]

    def cells():
        return {"ev": rng.choice("110"), "colour": rng.choice(["red", "red", "blue", "white"])}

    names = list("ABCDEFG"[:units])
    sequence = sorted(["A", *rng.choices(names[:4], k=units - 1)]) if has_demand else names
    rows = {
        name: cells() | {key: rng.choice(limits) * rng.randint(0, 1) for key in ("ready", "due")}
        for name in sequence
    }
    more = LINE.copy() if is_timed else {}
    more["lots"] = has_demand and rng.random() < 0.6
    if before := [cells() for _ in range(rng.choice([0, 0, 1, 3]))]:
        more["before"] = {key: [each[key] for each in before] for key in before[0]}
    day = Day(rows, sequence, keep, [], has_demand, more)
    table = [random_rule(rng, units, limits, is_timed) for _ in range(rng.randint(1, 4))]
    table = [row | {"name": f"r{number}"} for number, row in enumerate(table)]
    rules = list(day.scenario().replace(rules=table).rules)
    at, chosen = rng.randint(keep + 1, units), rng.sample(sequence[keep:], 2)
    fixed = Rule("within", first=at, priority=FIXED, name="hold", orders=tuple({*chosen}))
    if rng.random() < 0.25:
        rules.append(fixed)
    elif rng.random() < 0.3 and not has_demand:
        rules.append(replace(fixed, last=at, name="pin", orders=(chosen[0],)))
    return day._replace(rules=rules).without([])


def after(day, change):
    if change.rule:
        return day.with_rule(change.rule, *change.becomes)
    return day.without(Counter(dict(change.defer)).elements())


def fewer_deferred(day, conflict, change):
    """Yield the day without every smaller choice among the units that the conflict's text means."""
    scenario, deferred = day.scenario(), dict(change.defer)
    stretch = [int(n) - 1 for n in re.findall(r"position (\d+)", conflict.text)]
    first, last = [*(stretch or [0]), scenario.units - 1][:2]
    earliest, latest = np.full((2, len(scenario.products)), [[day.keep], [scenario.units - 1]])
    is_meant = np.ones(len(scenario.products), bool)
    for each in (each for each in scenario.applied_rules if each.rule.name in conflict.rules):
        if each.rule.rule == "within":
            earliest = np.where(each.group < 0, earliest, np.maximum(earliest, each.earliest))
            latest = np.where(each.group < 0, latest, np.minimum(latest, each.latest))
        else:
            is_meant &= each.group == each.group[scenario.products.index(min(deferred))]
    if "no position" not in conflict.text:
        is_meant &= (earliest >= first) & (latest <= last)
    else:
        is_meant &= np.isin(scenario.products, list(deferred))
    meant = [name for name in day.sequence[day.keep :] if is_meant[scenario.products.index(name)]]
    assert not Counter(deferred) - Counter(meant)
    for size in range(sum(deferred.values())):
        for units in set(combinations(meant, size)):
            try:
                shorter = day.without(units)
            except InputError:  # nothing is left
                continue
            if not has_stranded_pin(day, shorter, units):
                yield shorter


def has_stranded_pin(day, shorter, deferred):
    pinned = {rule.orders[0] for rule in day.rules if rule.name == "pin"}
    return bool(pinned & {*day.sequence} - {*shorter.sequence, *deferred})


def milder_would_do(day, conflict, remedy):
    """Return whether a smaller change of the remedy's kind lets the conflict's rules be kept."""
    old, titles = remedy.change.rule, conflict.rules
    if old is None:
        return any(each.can_keep(titles) for each in fewer_deferred(day, conflict, remedy.change))
    new = remedy.change.becomes[-1]
    if not new.is_hard:
        return False
    if old.rule == "within":
        position = int(re.findall(r"position (\d+)", remedy)[-1]) - 1

        def widened_less(each):
            if each.rule != old:
                return each
            if "begin by" in remedy:
                return each._replace(earliest=each.earliest.clip(max=position + 1))
            return each._replace(latest=each.latest.clip(min=position - 1))

        return day.can_keep(titles, widened_less)
    cell = "count" if new.count != old.count else "span"
    given, offered = getattr(old, cell), getattr(new, cell)
    assert re.search(rf"\b{offered}\b", remedy)
    values = range(*sorted((given, offered)))
    milder = [replace(old, **{cell: n}) for n in values if n != offered]
    return any(day.with_rule(old, rule).can_keep(titles) for rule in milder)


def check_remedies(seeds, **search):
    """Check all remedies of these days, and return how many there were of each sort."""
    seen = Counter()
    for seed in seeds:
        try:
            day = random_day(seed)
        except InputError:  # such as a range that ends before it begins
            continue
        for conflict in explain(day.scenario(), sequence=day.sequence, keep=day.keep, **search):
            assert not day.can_keep(conflict.rules), seed
            for remedy in conflict.remedies:
                claim = f"seed {seed}: {conflict.text} {remedy}"
                assert ("at least" in remedy) != remedy.is_enough, claim
                assert not milder_would_do(day, conflict, remedy), claim
                if remedy.is_enough:
                    assert after(day, remedy.change).can_keep(conflict.rules), claim
                kind = re.search("|".join(WORDS), remedy)[0]
                way = "searched" if "every order" in conflict.text else "counted"
                seen.update([kind, way, "enough" if remedy.is_enough else "at least"])
                seen["backlog"] += "backlog" in remedy
    return seen


def days(quick, thorough):
    """Return the parameter `seeds`: a few for every run, and many more among the slow tests."""
    many = pytest.param(range(1000, 1000 + thorough), marks=pytest.mark.slow, id="many")
    return pytest.mark.parametrize("seeds", [pytest.param(quick, id="few"), many])


@days(range(40), 200)
def test_every_remedy_is_enough_and_no_milder_one_is(seeds):
    seen = check_remedies(seeds)
    assert all(seen[kind] for kind in (*WORDS, "backlog"))
    assert not seen["at least"]


@days(range(100, 125), 150)
def test_without_enumeration_a_remedy_that_is_not_shown_says_at_least(seeds, monkeypatch):
    """A large day has only counting and the constructions."""
    monkeypatch.setattr(keeping, "_MOST_OPEN_UNITS", -1)
    seen = check_remedies(seeds)
    assert seen["enough"] > seen["at least"] > 0


@days(range(125, 150), 100)
def test_the_same_holds_where_conflicts_and_remedies_are_searched(seeds, monkeypatch):
    monkeypatch.setattr(keeping, "_MOST_OPEN_UNITS", -1)
    assert check_remedies(seeds, time_limit=60, threads=1)["searched"]
