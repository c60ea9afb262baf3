"""Seeded generators of synthetic lines. Run it to rewrite the two tables in `scenarios/`."""

import csv
from pathlib import Path

import numpy as np

from simline import Scenario


def engine_line(units: int = 270, products: int = 9, stations: int = 21, seed: int = 0) -> Scenario:
    """A few products in volume, on stations loaded to 93-100% with little room to drift."""
    rng = np.random.default_rng(seed)
    cycle, window = 175, 195
    demand = 1 + rng.multinomial(units - products, rng.dirichlet(np.full(products, 5)))
    spread = rng.normal(0, 1, (products, stations)) * rng.uniform(6, 16, stations)
    times = spread - demand @ spread / units + cycle * rng.uniform(0.93, 1.0, stations)
    return Scenario(
        np.rint(times).clip(0, window),
        demand,
        cycle_time=cycle,
        window=window,
        products=[f"E{number}" for number in range(1, products + 1)],
        time_unit="s",
    )


def order_book(units: int = 500, stations: int = 40, seed: int = 0) -> Scenario:
    """Nearly unique orders: each picks its options, and each station fits a few of those."""
    rng = np.random.default_rng(seed)
    cycle, options = 60, max(8, stations // 2)
    chosen = rng.random((units, options)) < rng.uniform(0.1, 0.6, options)
    extra = np.zeros((options, stations))
    for station in range(stations):
        fitted = rng.choice(options, rng.integers(1, 4), replace=False)
        extra[fitted, station] = rng.integers(8, 25, len(fitted))
    load = cycle * rng.uniform(0.92, 0.995, stations)
    times = np.rint(chosen @ extra - (chosen @ extra).mean(axis=0) + load).clip(0)
    return Scenario(
        times,
        cycle_time=cycle,
        window=np.maximum(times.max(axis=0), rng.choice([72, 78, 84, 90], stations)),
        weight=rng.choice([1, 1, 2, 3], stations),
        products=[f"V{number:05}" for number in range(1, units + 1)],
        time_unit="s",
    )


def option_rules(units: int = 400, stations: int = 12, seed: int = 0) -> Scenario:
    """Car sequencing: each station allows H options in any N cars, and is 90-100% full."""
    rng = np.random.default_rng(seed)
    cycle = 120
    rules = np.array([(1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 6), (1, 10)])
    most, among = rules[rng.integers(len(rules), size=stations)].T
    counts = (units * most / among * rng.uniform(0.9, 1.0, stations)).astype(int)
    fitted = rng.permuted(np.arange(units)[:, np.newaxis] < counts, axis=0)
    return Scenario(
        cycle - cycle * most // among + cycle * fitted,
        cycle_time=cycle,
        window=cycle + cycle * most * (among - most) // among,
    )


def painted(units: int = 1000, seed: int = 0) -> Scenario:
    """An order book with twelve colours and five options, and a plant's rules for them."""
    rng = np.random.default_rng(seed)
    details = {"colour": [f"C{n}" for n in rng.choice(12, units, p=rng.dirichlet([2] * 12))]}
    rules = [
        {"rule": "longest run", "units": "colour", "count": 15, "priority": "hard"},
        {"rule": "changes", "units": "colour", "priority": 1},
    ]
    for most, among in (1, 2), (2, 3), (1, 3), (2, 5), (1, 5):
        option = f"option {len(details)}"
        details[option] = ["x" * int(y) for y in rng.random(units) < 0.7 * most / among]
        rules += [
            {"rule": "at most", "units": option, "count": most, "in": among, "priority": "hard"}
        ]
    return order_book(units, 20, seed).replace(details=details, rules=rules)


def under_quotas(units: int = 1200, seed: int = 0) -> Scenario:
    """A day without times: the fewest colour changes, under ratios and quotas for each block.

    Not every model comes in every colour, so the quotas keep the batches short.
    """
    rng = np.random.default_rng(seed)
    shares = {"petrol": 0.52, "hybrid": 0.2, "coupe": 0.13, "van": 0.09, "estate": 0.06}
    palettes = {"petrol": 9, "hybrid": 3, "coupe": 6, "van": 4, "estate": 3}
    models = rng.choice(list(shares), units, p=list(shares.values()))
    colours = np.zeros(units, int)
    for model, size in palettes.items():
        palette = rng.choice(11, size, replace=False)
        chosen = models == model
        colours[chosen] = rng.choice(palette, chosen.sum(), p=rng.dirichlet([3] * size))
    hard = [
        {"rule": "longest run", "units": "model=petrol|hybrid", "count": 10},
        {"rule": "at most", "units": "model=coupe", "count": 1, "in": 3},
        {"rule": "at most", "units": "model=van", "count": 1, "in": 7},
        {"rule": "at least", "units": "model=hybrid", "count": 1, "in": "each 10"},
        {"rule": "at least", "units": "model=petrol", "count": 1, "in": "each 10"},
        {"rule": "at least", "units": "model=estate", "count": 1, "in": "each 30"},
    ]
    rules = [rule | {"priority": "hard"} for rule in hard]
    rules.append({"rule": "changes", "units": "colour", "priority": 1})
    details = {"model": models.tolist(), "colour": [f"C{colour}" for colour in colours]}
    return Scenario(details=details, rules=rules)


def write(scenario: Scenario, path: Path) -> None:
    listed = scenario.is_order_list
    gap = [] if listed else [""]
    with path.open("w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([*(["order"] if listed else ["product", "demand"]), *scenario.stations])
        for row, name in enumerate(scenario.products):
            demand = [] if listed else [scenario.demand[row]]
            table.writerow([name, *demand, *scenario.times[row].astype(int)])
        table.writerow(["window", *gap, *scenario.window.astype(int)])
        table.writerow(["weight", *gap, *scenario.weight.astype(int)])
        table.writerow(["cycle_time", *gap, int(scenario.cycle_time)])
        table.writerow(["time_unit", *gap, scenario.time_unit])


if __name__ == "__main__":
    scenarios = Path(__file__).resolve().parents[1]
    write(engine_line(), scenarios / "engine-line.csv")
    write(order_book(units=400, stations=40), scenarios / "order-book.csv")
