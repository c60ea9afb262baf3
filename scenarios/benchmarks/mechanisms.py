"""What each mechanism of the search is worth: the same search with it and without it.

Each row takes one thing out, on a synthetic day of the kind that it is meant for. Budgets are in
iterations, so the figures repeat on any machine. A cell has the mean over the seeds, by priority,
and after ± the standard error of the last figure. Less is better.
"""

import argparse
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import synthetic
from planted_days import planted_day
from rules import totals

import simline
from simline import Scenario
from simline.sequencing import pipeline
from simline.sequencing.search import losses
from simline.sequencing.search.parameters import PARAMETERS, MoveMix, Temperatures
from simline.sequencing.search.repair import Repair
from simline.sequencing.search.stations.packing import Stations

Change = AbstractContextManager[Any]


class Day(NamedTuple):
    make: Callable[[], Scenario]
    millions: int  # of iterations
    policy: str = "abandon"


def ratios() -> Scenario:
    rng = np.random.default_rng(0)
    details, rules = {}, []
    for most, among in (1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 4), (3, 5), (1, 6):
        name = f"option {len(details)}"
        details[name] = rng.permutation(np.arange(300) < 0.95 * 300 * most / among).tolist()
        rules.append({"rule": "at most", "units": name, "count": most, "in": among})
    return Scenario(details=details, rules=rules)


def kept_order(free: int) -> Scenario:
    keep = {"rule": "keep order", "count": free, "priority": 1}
    changes = {"rule": "changes", "units": "colour", "priority": 2}
    day = planted_day("small-repair", 400)[0]
    return day.replace(rules=[*day.rules[:-1], keep, changes])  # in place of its `stay`


DAYS = {
    "order book": Day(synthetic.order_book, 30),
    "option rules": Day(lambda: synthetic.option_rules(1200), 20),
    "orders, skip": Day(synthetic.order_book, 20, "skip"),
    "orders, mean": Day(lambda: synthetic.order_book(300, 16).replace(cv=0.05), 10),
    "engines, stop": Day(synthetic.engine_line, 15, "stop"),
    "overlaps": Day(lambda: synthetic.engine_line().replace(overlap=20), 20),
    "ratios": Day(ratios, 20),
    "painted": Day(synthetic.painted, 30),
    "quotas": Day(lambda: synthetic.under_quotas(seed=1), 30),
    "lots": Day(lambda: planted_day("lots")[0], 10),
    "all-due": Day(lambda: planted_day("all-due")[0], 30),
    "batches-due": Day(lambda: planted_day("batches-due")[0], 30),
    "seven-kinds": Day(lambda: planted_day("seven-kinds")[0], 80),
    "kept order": Day(lambda: kept_order(free=0), 15),
    "30 free moves": Day(lambda: kept_order(free=30), 15),
}
MIXES = [name for name in dir(PARAMETERS) if isinstance(getattr(PARAMETERS, name), MoveMix)]


def setting(**values: Any) -> Change:
    return mock.patch.multiple(PARAMETERS, **values)


def in_every_mix(**shares: int) -> Change:
    return setting(**{name: getattr(PARAMETERS, name)._replace(**shares) for name in MIXES})


def replaced(name: str, by: str) -> Change:
    return setting(**{name: getattr(PARAMETERS, by)})


def no_small_moves() -> Change:
    def rest_for_swaps(mix: MoveMix) -> MoveMix:
        return mix._replace(swaps=100 - mix.reversals - mix.insertions - mix.piece_swaps)

    return setting(**{name: rest_for_swaps(getattr(PARAMETERS, name)) for name in MIXES})


def no_line_surrogate() -> Change:
    return mock.patch.object(
        losses, "_surrogate", lambda day, _: Stations.none(len(day.scenario.products))
    )


def penalties(**values: float) -> Change:
    return setting(penalties=PARAMETERS.penalties._replace(**values))


def no_starts() -> Change:
    return mock.patch.object(pipeline, "constructed_starts", lambda *_: [])


def no_uphill_moves(temperatures: str) -> Change:
    return setting(**{temperatures: Temperatures(first=0, last=0)})


# What is taken out, how, and on which day
TRIALS: list[tuple[str, Change, str]] = [
    ("constructed starts", no_starts(), "lots"),
    ("scans", in_every_mix(scan_length=1), "order book"),
    ("surrogates of rules", setting(largest_surrogate_slack=0), "ratios"),
    ("the surrogate of a line model", no_line_surrogate(), "orders, skip"),
    ("lenient scans", in_every_mix(lenient=0), "engines, stop"),
    ("small moves", no_small_moves(), "order book"),
    ("pieces cut at batches", in_every_mix(at_batches=0), "quotas"),
    ("moves at costly units", in_every_mix(at_costly_units=0), "option rules"),
    ("moves at moved units", in_every_mix(at_moved_units=0), "kept order"),
    ("moves at violations", in_every_mix(at_violations=0), "seven-kinds"),
    ("moves near violations", in_every_mix(near_violations=0), "all-due"),
    ("local scans", in_every_mix(local=0), "seven-kinds"),
    ("swaps of like for like", in_every_mix(like_for_like=0), "seven-kinds"),
    ("credit for mending", in_every_mix(credit=0, penalty_credit=0), "seven-kinds"),
    ("scans that keep batches", in_every_mix(keep_batches=0), "batches-due"),
    ("penalties", penalties(rise=0.0), "seven-kinds"),
    ("the price of free moves", setting(free_move_price=0), "30 free moves"),
    ("repair", mock.patch.object(Repair, "is_due", lambda _: False), "kept order"),
    ("the cautious line", setting(approximation_share=0), "orders, mean"),
    ("uphill moves for lost work", setting(first_heat=0), "order book"),
    ("uphill moves for rules", no_uphill_moves("rule_temperatures"), "ratios"),
    ("uphill moves under `skip`", no_uphill_moves("skip_temperatures"), "orders, skip"),
    ("uphill moves for other models", no_uphill_moves("line_temperatures"), "engines, stop"),
    ("`batch_temperatures`", replaced("batch_temperatures", by="rule_temperatures"), "quotas"),
    (
        "`penalised_temperatures`",
        replaced("penalised_temperatures", by="rule_temperatures"),
        "all-due",
    ),
    ("`skip_temperatures`", replaced("skip_temperatures", by="line_temperatures"), "orders, skip"),
    ("`line_temperatures`", replaced("line_temperatures", by="skip_temperatures"), "overlaps"),
    ("`mean_temperatures`", replaced("mean_temperatures", by="line_temperatures"), "orders, mean"),
    ("`for_line_models`", replaced("for_line_models", by="for_lost_work"), "engines, stop"),
    ("`for_skipping`", replaced("for_skipping", by="for_lost_work"), "orders, skip"),
    ("`for_batches`", replaced("for_batches", by="for_batches_in_place"), "painted"),
    ("`for_batches_in_place`", replaced("for_batches_in_place", by="for_batches"), "quotas"),
    ("`for_placed_units`", replaced("for_placed_units", by="for_rules"), "seven-kinds"),
    ("`for_placed_batches`", replaced("for_placed_batches", by="for_placed_units"), "batches-due"),
    ("`for_kept_order`", replaced("for_kept_order", by="for_placed_batches"), "kept order"),
]


@cache
def scenario_of(name: str) -> Scenario:
    return DAYS[name].make()


def figures(name: str, seed: int) -> list[float]:
    """Return the weighted violations of each priority, and then what the line pays."""
    day, scenario = DAYS[name], scenario_of(name)
    plan = simline.solve(
        scenario,
        "search",
        iterations=day.millions * 10**6,
        seed=seed,
        threads=1,
        plan_for="line",
        policy=day.policy,
    )
    found = totals(scenario, plan.sequence, with_cost=False)
    return (
        [*found, plan.objective.value if plan.objective else plan.cost]
        if scenario.stations
        else found
    )


def cell(name: str, seeds: int, change: Change) -> str:
    with change:
        runs = np.array([figures(name, seed) for seed in range(seeds)])
    means = "/".join(f"{mean:,.1f}".removesuffix(".0") for mean in runs.mean(axis=0))
    return f"{means} ± {runs[:, -1].std(ddof=1) / np.sqrt(seeds):,.1f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the rows that have one of these")
    parser.add_argument("--seeds", type=int, default=5)
    flags = parser.parse_args()
    as_it_is = cache(lambda name: cell(name, flags.seeds, nullcontext()))
    print("| taken out | day | with it | without it |\n|---|---|--:|--:|")
    for taken_out, change, name in TRIALS:
        if not flags.words or any(word in taken_out for word in flags.words):
            without = cell(name, flags.seeds, change)
            print(f"| {taken_out} | {name} | {as_it_is(name)} | {without} |", flush=True)
