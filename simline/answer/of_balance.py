"""`answer_of_balance`: what a new balance of the line has to say, beside the given one."""

from collections.abc import Iterator

from simline.answer.figures import capitalised, share, with_unit
from simline.answer.of_line import cross_check
from simline.answer.record import Answer, BalanceEvidence, Comparison, Group, Item, tone_of
from simline.plan import joined
from simline.studies.measures import cost_unit, randomness_of
from simline.support.wording import counted, number, roughly, some

_GIVEN = "the given line"
_SOUGHT = {"cost": "cost", "stations": "station_count", "cycle-time": "cycle_time"}  # items' keys


def answer_of_balance(balance: BalanceEvidence) -> Answer:
    """Return the answer. It leads with what was sought, and says "optimal" of nothing else."""
    items = [*_costs(balance), *_changes(balance), *_rules(balance), *_replicated(balance)]
    if balance.seek != "cost":
        items.sort(key=lambda item: item.key != _SOUGHT[balance.seek])
    proof = "proven optimal" if balance.optimal else "not proven optimal"
    items = [
        item._replace(proof=proof) if item.key == _SOUGHT[balance.seek] else item for item in items
    ]
    check = cross_check(balance.operations_checked or None, "the days were not simulated")
    details = _bound(balance), check._replace(is_detail=True, tone="")
    sentences = _on_what_was_sought(balance), _on_the_cost(balance), _on_random_days(balance)
    return Answer(
        alarms=balance.alarms,
        headline=" ".join(filter(None, sentences)),
        groups=(Group(_heading(balance), (*items, *details)),),
        findings=balance.findings,
        caveats=balance.caveats,
    )


def subject(balance: BalanceEvidence) -> str:
    """Return the tasks and the orders that were balanced, in a few words."""
    line = balance.scenario
    tasks = counted(len(balance.assignment), "task")
    if line.units == 1:
        return f"{tasks} of one product"
    return f"{tasks}, for {counted(line.units, 'order' if line.is_order_list else 'unit')}"


def judged_days(balance: BalanceEvidence) -> str:
    """Return the days on which the costs were found, and whether the search saw them."""
    days = counted(len(balance.days), "day")
    if balance.searched_days:
        return f"{days} that the search never saw"
    return f"the {days.removeprefix('1 ')} that the balance was made for"


def tradeoff_table(balance: BalanceEvidence) -> dict[str, list[float]]:
    """Return the costs for each number of moves by their headings, if there is a choice."""
    rows, unit = balance.tradeoff, cost_unit(balance.scenario)
    if len(rows) < 2:
        return {}
    columns = {"cost": "cost"}
    if len(balance.days) > 1:
        columns |= {"best day": "lowest", "worst day": "highest"}
    return {"tasks moved": rows["moves"].tolist()} | {
        with_unit(heading, unit and f"({unit})"): [
            float(roughly(cost).replace(",", "")) for cost in rows[column]
        ]
        for heading, column in columns.items()
    }


def _heading(balance: BalanceEvidence) -> str:
    if not _tells_of_costs(balance):
        return ""
    cost = "the mean lost work of a well-sequenced day"
    if (balance.scenario.weight != 1).any():
        cost += ", weighted by station"
    return f"Judged on {judged_days(balance)}. A cost is {cost}, under abandon at standard times"


def _tells_of_costs(balance: BalanceEvidence) -> bool:
    """Whether days matter. In a textbook problem, one unit either fits the stations or does not."""
    return balance.scenario.units > 1 or balance.seek == "cost" or balance.cost > 0


def _cost(value: float, balance: BalanceEvidence) -> str:
    return with_unit(roughly(value), cost_unit(balance.scenario))


def _time(value: float, balance: BalanceEvidence) -> str:
    return with_unit(number(value), balance.scenario.time_unit)


def _on_what_was_sought(balance: BalanceEvidence) -> str:
    """Return a sentence on the stations or the cycle time, unless the cost was sought."""
    if balance.seek == "cost":
        return ""
    (item,) = (item for item in _changes(balance) if item.key == _SOUGHT[balance.seek])
    has = f"a cycle time of {item.text}"
    if balance.seek == "stations":
        has = counted(len(balance.scenario.stations), "station")
    if before := item.comparison:
        has += ", as before" if before.value == item.value else f" instead of {before.text}"
    known = f"; the lower bound is {_bound(balance).text}"
    if balance.optimal:
        known = ", which is proven optimal"
    if balance.tolerance:
        known += f" if a unit may cost {_cost(balance.tolerance, balance)} on average"
    return f"The new balance has {has}{known}."


def _on_the_cost(balance: BalanceEvidence) -> str:
    if not _tells_of_costs(balance):
        return ""
    before, after = balance.current_cost, _cost(balance.cost, balance)
    if before is None:
        stations = counted(len(balance.scenario.stations), "station")
        return capitalised(f"on {stations}, " * (balance.seek == "cost") + f"a day costs {after}.")
    done = [f"{counted(balance.moved, 'task') if balance.moved else 'no task'} moved"]
    for verb, names in _opened_and_closed(balance).items():
        done.append(f"{counted(len(names), 'station')} {verb}")
    if _cost(before, balance) == after:
        return f"With {joined(done)}, a day costs {after}, as before."
    return f"With {joined(done)}, a day costs {after} instead of {_cost(before, balance)}."


def _on_random_days(balance: BalanceEvidence) -> str:
    """Return a sentence on the replications, whose costs may be far above the others."""
    means = [item.text for item in _replicated(balance)]
    if not means:
        return ""
    what = joined(randomness_of(balance.scenario))
    return f"With {what}, the mean cost of a day is {' instead of '.join(reversed(means))}."


def _costs(balance: BalanceEvidence) -> Iterator[Item]:
    if not _tells_of_costs(balance):
        return
    days, before, unit = balance.days, balance.current_cost, cost_unit(balance.scenario)

    def mean(key: str, label: str, value: float) -> Item:
        low, high = roughly(days[key].min()), roughly(days[key].max())
        spread = "" if low == high else f"from {low} to {high} on single days"
        return Item(key, label, value, _cost(value, balance), unit, note=spread)

    if before is None:
        yield mean("cost", "Cost", balance.cost)
        return
    saving = round(before - balance.cost, 9)
    yield mean("current_cost", "Cost before", before)
    yield mean("cost", "Cost after", balance.cost)
    key, label = ("saving", "Saving") if saving >= 0 else ("worse_by", "Worse by")
    item = Item(key, label, abs(saving), _cost(abs(saving), balance), unit, tone=tone_of(0, saving))
    if saving > 0:
        item = item._replace(qualifier=f"or {share(saving, before)}")
    if saving and len(days) > 1:
        cheaper = (days["cost"] < days["current_cost"]).sum()
        item = item._replace(note=f"cheaper on {cheaper:,} of {len(days):,} days")
    yield item


def _changes(balance: BalanceEvidence) -> Iterator[Item]:
    """Yield the moved tasks, and the stations and the cycle time. What stays is a detail."""
    old, new = balance.given, balance.scenario
    has_before = balance.current_cost is not None
    if has_before:
        tasks = f"of {len(balance.assignment):,}"
        yield Item("moved", "Tasks moved", balance.moved, f"{balance.moved:,}", qualifier=tasks)

    count, changed = len(new.stations), _opened_and_closed(balance)
    note = joined([f"{some(names, 3)} {verb}" for verb, names in changed.items()] or [""])
    stations = Item("station_count", "Stations", count, f"{count:,}", note=note and f"with {note}")
    cycle_time = Item(
        "cycle_time", "Cycle time", new.cycle_time, _time(new.cycle_time, balance), new.time_unit
    )
    for item, before in (
        (stations, Comparison(_GIVEN, len(old.stations), f"{len(old.stations):,}")),
        (cycle_time, Comparison(_GIVEN, old.cycle_time, _time(old.cycle_time, balance))),
    ):
        is_news = item.key == _SOUGHT[balance.seek] or before.value != item.value or item.note
        if has_before:
            yield item._replace(comparison=before) if is_news else item._replace(is_detail=True)
        else:
            yield item


def _opened_and_closed(balance: BalanceEvidence) -> dict[str, list[str]]:
    old, new = balance.given.stations, balance.scenario.stations
    changed = {
        "opened": [name for name in new if name not in old],
        "closed": [name for name in old if name not in new],
    }
    has_before = balance.current_cost is not None
    return {verb: names for verb, names in changed.items() if names and has_before}


def _rules(balance: BalanceEvidence) -> Iterator[Item]:
    if balance.violations is None:
        return
    before, after = balance.violations
    item = Item("violations", "Rule violations", after, roughly(after), qualifier="a day")
    if balance.current_cost is not None:
        comparison = Comparison(_GIVEN, before, roughly(before))
        item = item._replace(comparison=comparison, tone=tone_of(after, before))
    yield item


def _replicated(balance: BalanceEvidence) -> Iterator[Item]:
    if balance.replicated is None:
        return
    before, after = balance.replicated
    unit, what = cost_unit(balance.scenario), joined(randomness_of(balance.scenario))
    over = f"with {what}, over {counted(balance.replications, 'replication')} of each day"
    for key, label, found in (
        ("mean_current_cost", "Random days, before", before),
        ("mean_cost", "Random days, after" if before else "Random days", after),
    ):
        if found is not None:
            mean, low, high = found
            note = f"95% interval {roughly(low)} to {roughly(high)}"
            text = _cost(mean, balance)
            yield Item(key, label, mean, text, unit, over, note=note)


def _bound(balance: BalanceEvidence) -> Item:
    bound = balance.lower_bound
    text, of = {
        "cost": (_cost(bound, balance), "the cost"),
        "stations": (number(bound), "the number of stations"),
        "cycle-time": (_time(bound, balance), "the cycle time"),
    }[balance.seek]
    is_detail = balance.seek == "cost"
    return Item("lower_bound", "Lower bound", bound, text, "", f"on {of}", is_detail=is_detail)
