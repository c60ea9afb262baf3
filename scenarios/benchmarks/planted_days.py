"""Synthetic days on which every rule can be kept, because each is built around a valid sequence.

Each generator makes the columns of that sequence, and rules that it keeps. The orders are then
shuffled, so that nothing of it is left but the certainty that 0 violations exist.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from simline import Scenario

Columns = dict[str, list[Any]]
Rules = list[dict[str, Any]]
Rng = np.random.Generator

COLOURS = ["white", "black", "grey", "red", "blue", "silver", "green", "yellow"]
COLOUR_SHARES = np.array([22, 19, 18, 13, 11, 8, 6, 3]) / 100
RATIOS = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5), (1, 4), (3, 5)]


def planted_day(kind: str, units: int = 1200, seed: int = 0) -> tuple[Scenario, list[str]]:
    """Return a day of this kind, and a sequence that has no violation on it."""
    rng = np.random.default_rng(seed)
    columns, rules = KINDS[kind](rng, units)
    order = _few_swaps(rng, units) if kind == "small-repair" else rng.permutation(units)
    details = {name: [values[unit] for unit in order] for name, values in columns.items()}
    rules = [{"priority": "hard"} | rule for rule in rules]
    day = Scenario(details=details, rules=rules)
    return day, [day.products[row] for row in np.argsort(order)]


def _few_swaps(rng: Rng, units: int) -> np.ndarray:
    order = np.arange(units)
    for first in rng.choice(units // 10, max(1, units // 60), replace=False) * 10:
        pair = [first, first + rng.integers(1, 10)]
        order[pair] = order[pair[::-1]]
    return order


def _ratios(rng: Rng, units: int) -> tuple[Columns, Rules]:
    """Five options, each at 85% to 95% of what its rule allows."""
    columns, rules = {}, []
    for number, chosen in enumerate(rng.choice(len(RATIOS), 5, replace=False), 1):
        (most, span), name, has = RATIOS[chosen], f"option{number}", []
        for _ in range(units):
            has.append(sum(has[-(span - 1) :]) < most and rng.random() < 0.74)
        columns[name] = ["x" * each for each in has]
        rules.append({"rule": "at most", "units": name, "count": most, "in": span})
    return columns, rules


def _colours(
    rng: Rng, units: int, shortest: int, longest: int, banned: np.ndarray | None = None
) -> tuple[Columns, Rules]:
    """Runs of one colour. `banned[a, b]` forbids the colour b directly after a."""
    banned = np.eye(len(COLOURS), dtype=bool) | (False if banned is None else banned)
    colours: list[int] = []
    while left := units - len(colours):
        shares = COLOUR_SHARES * (~banned[colours[-1]] if colours else 1)
        lengths = [n for n in range(shortest, longest + 1) if left == n or left - n >= shortest]
        colours += [rng.choice(len(COLOURS), p=shares / shares.sum())] * rng.choice(lengths)
    rules = [{"rule": "longest run", "units": "colour", "count": longest}]
    rules += [{"rule": "shortest run", "units": "colour", "count": shortest}] * (shortest > 1)
    return {"colour": [COLOURS[each] for each in colours]}, rules


def _due(rng: Rng, units: int, share: float, leeway: int) -> tuple[Columns, Rules]:
    """This share of the orders may lie at most `leeway` places from where they are."""
    positions, is_due = np.arange(1, units + 1), rng.random(units) < share
    ready = np.maximum(1, positions - rng.integers(0, leeway + 1, units))
    due = np.minimum(units, positions + rng.integers(0, leeway + 1, units))
    columns = {"ready": np.where(is_due, ready, ""), "due": np.where(is_due, due, "")}
    return columns, [{"rule": "within", "from": "ready", "to": "due"}]  # type: ignore[return-value]


def _together(*parts: tuple[Columns, Rules]) -> tuple[Columns, Rules]:
    columns = {name: values for part, _ in parts for name, values in part.items()}
    return columns, [rule for _, rules in parts for rule in rules]


def _lots(rng: Rng, units: int) -> tuple[Columns, Rules]:
    lots = [f"L{1 + 6 * unit // units}" * (rng.random() < 0.5) for unit in range(units)]
    rules = [
        {"rule": "all before", "units": f"lot=L{n}", "other": f"lot=L{n + 1}"} for n in range(1, 6)
    ]
    return {"lot": lots}, rules


def _two_in_five(rng: Rng, units: int) -> tuple[Columns, Rules]:
    vans = rng.permutation(["x", "x", "", "", ""]).tolist() * (units // 5)
    return {"van": vans}, [{"rule": "exactly", "units": "van", "count": 2, "in": 5}]


def _long_runs(rng: Rng, units: int) -> tuple[Columns, Rules]:
    return _colours(rng, units, units // 28, units // 20)


def _seven_kinds(rng: Rng, units: int) -> tuple[Columns, Rules]:
    others = ~np.eye(len(COLOURS), dtype=bool)
    banned = np.array([np.isin(range(8), rng.choice(8, 2, False, row / 7)) for row in others])
    rules: Rules = [
        {
            "rule": "never after",
            "units": f"colour={colour}",
            "other": "colour=" + "|".join(np.array(COLOURS)[before]),
        }
        for colour, before in zip(COLOURS, banned, strict=True)
    ]
    easy: list[str] = []
    for _ in range(units):
        easy.append("x" * (rng.random() < 0.04 or (len(easy) >= 5 and "x" not in easy[-5:])))
    rules.append({"rule": "at least", "units": "easy", "count": 1, "in": 6})
    models = [model for _ in range(units // 10) for model in rng.permutation(list("AAAAABBBCC"))]
    rules += [
        {"rule": "exactly", "units": f"model={model}", "count": count, "in": "each 10"}
        for model, count in zip("ABC", (5, 3, 2), strict=True)
    ]
    rules.append({"rule": "spread", "units": "engine", "count": 0})
    own = {"easy": easy, "model": models, "engine": _evenly_spread(rng, units)}, rules
    colours = _colours(rng, units, 1, 10, banned.T)
    return _together(colours, _ratios(rng, units), _due(rng, units, 0.3, 30), own)


def _evenly_spread(rng: Rng, units: int) -> list[str]:
    """Engines that never stray a whole unit from their shares, which are twentieths."""
    shares, engines = np.array([9, 5, 4, 2]), []
    while len(engines) < units:
        counts, period = np.zeros(4, int), []
        for position in range(1, 21):
            fits = np.abs((counts + np.eye(4, dtype=int)) * 20 - shares * position).max(1) < 20
            if not fits.any():
                break
            period.append(rng.choice(np.flatnonzero(fits)))
            counts[period[-1]] += 1
        engines += period * (len(period) == 20)
    return [("petrol", "diesel", "hybrid", "electric")[engine] for engine in engines]


def _small_repair(rng: Rng, units: int) -> tuple[Columns, Rules]:
    stay: Rules = [{"rule": "stay", "count": 20, "priority": 1}]
    return _together(_colours(rng, units, 4, 10), _ratios(rng, units), ({}, stay))


# The number of units must be a multiple of 20.
KINDS: dict[str, Callable[[Rng, int], tuple[Columns, Rules]]] = {
    "lots": _lots,
    "batches-of-five": lambda rng, units: _colours(rng, units, 5, 5),
    "two-in-five": _two_in_five,
    "long-runs": _long_runs,
    "small-repair": _small_repair,
    "all-due": lambda rng, units: _together(_ratios(rng, units), _due(rng, units, 1, 20)),
    "batches-due": lambda rng, units: _together(
        _colours(rng, units, 4, 10), _ratios(rng, units), _due(rng, units, 0.3, 30)
    ),
    "seven-kinds": _seven_kinds,
}
