"""The flow bound's linear program, solved by a first-order method that can stop at any step.

    Minimise the cost of the flow on all arcs, such that
    balance: no state sends out more than it gets, but for one unit from each station's start;
    tie:     each run carries the same flow at every station;
    demand:  the runs that end in a kind add up to its demand.

The method is the primal-dual hybrid gradient with diagonal steps, reflected Halpern averaging
and restarts. Unlike the simplex method, it has useful prices long before it is done.
"""

import math
from typing import NamedTuple

import numpy as np

from simline.analytic.flow.network import Network
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Floats, Ints

_FIRST_STEP_RATIO = 20  # times the ratio of a typical cost to a typical flow


class Point(NamedTuple):
    """The flows, and a price for each constraint. Tables by kind are flattened."""

    flow: Floats  # states by kinds
    runs: Floats  # histories by kinds: the flow that all stations share
    balance: Floats  # per state
    tie: Floats  # contexts by kinds
    demand: Floats  # per kind


class Model(NamedTuple):
    network: Network
    cost: Floats
    demand: Floats
    steps: Point  # one over the number of entries in each column and row
    step_ratio: float  # prices take steps this much longer, and flows this much shorter


class Blend(NamedTuple):
    """A value moves `stride` times its step, and is then pulled a little to the anchor."""

    stride: float
    pull: float


class Program:
    def __init__(self, network: Network, demand: Ints) -> None:
        cost = network.cost.astype(float).ravel()
        step_ratio = _FIRST_STEP_RATIO * max(cost.mean(), 1e-9) * network.histories / demand.sum()
        self._model = Model(network, cost, demand.astype(float), _steps(network), step_ratio)
        self.now, self._anchor, self._excess = (_zeros(network) for _ in range(3))
        self.iterations = self._restarted = 0

    @property
    def estimate(self) -> float:
        """The cost of the present flow, which tends to the program's optimum."""
        return float((self._model.cost * self.now.flow).sum())

    def iterate(self, count: int) -> None:
        first = self.iterations - self._restarted + 2
        self._run(2.0, 1 / np.arange(first, first + count))
        self.iterations += count

    def restart(self) -> None:
        """Settle on a plain step, anchor there, and even out how fast flows and prices move."""
        self._run(1.0, np.zeros(1))
        moved = []
        for now, anchor, steps in zip(self.now, self._anchor, self._model.steps, strict=True):
            moved.append(((now - anchor) ** 2 / steps).sum())
            anchor[:] = now
        flows, prices = sum(moved[:2]), sum(moved[2:])
        if flows > 0 and prices > 0:
            step_ratio = math.sqrt(self._model.step_ratio * math.sqrt(prices / flows))
            self._model = self._model._replace(step_ratio=step_ratio)
        self._restarted = self.iterations

    def _run(self, stride: float, pulls: Floats) -> None:
        _iterate(self._model, self.now, self._anchor, self._excess, stride, pulls)


def _zeros(network: Network) -> Point:
    states, kinds = network.head.shape
    runs = network.histories * kinds
    return Point(*map(np.zeros, (states * kinds, runs, states, network.stations * runs, kinds)))


def _steps(network: Network) -> Point:
    states, kinds = network.head.shape
    steps = _zeros(network)
    in_context = np.bincount(network.context, minlength=network.stations * network.histories)
    steps.flow[:] = 1 / 3
    steps.runs[:] = 1 / (network.stations + 1)
    steps.balance[:] = 1 / (kinds + np.bincount(network.head.ravel(), minlength=states))
    steps.tie[:] = 1 / (1 + np.repeat(in_context, kinds))
    steps.demand[:] = 1 / network.histories
    return steps


@lean_kernel
def _iterate(
    model: Model, now: Point, anchor: Point, excess: Point, stride: float, pulls: Floats
) -> None:
    """`excess` collects by how much the flows, looking one step ahead, break each constraint."""
    for pull in pulls:
        blend = Blend(stride, pull)
        for start in model.network.first_state[:-1]:
            excess.balance[start] -= 1
        for kind, wanted in enumerate(model.demand):
            excess.demand[kind] -= wanted
        _move_flow(model, now, anchor, excess, blend)
        _move_runs(model, now, anchor, excess, blend)
        for part in range(2, 5):
            lowest = 0 if part == 2 else -math.inf  # balance is an inequality
            prices, excesses = now[part], excess[part]
            for i, step in enumerate(model.steps[part]):
                change = max(lowest - prices[i], model.step_ratio * step * excesses[i])
                prices[i], excesses[i] = _blended(prices[i], change, anchor[part][i], blend), 0


@helper
def _move_flow(model: Model, now: Point, anchor: Point, excess: Point, blend: Blend) -> None:
    states, kinds = model.network.head.shape
    step = model.steps.flow[0] / model.step_ratio
    for state in range(states):
        here, sent = now.balance[state], 0.0
        first_tie = model.network.context[state] * kinds
        for kind in range(kinds):
            arc, tie = np.uint64(state * kinds + kind), np.uint64(first_tie + kind)
            head, flow = model.network.head[state, kind], now.flow[arc]
            change = max(-flow, step * (now.balance[head] - here - now.tie[tie] - model.cost[arc]))
            ahead = flow + 2 * change
            sent += ahead
            excess.balance[head] -= ahead
            excess.tie[tie] += ahead
            now.flow[arc] = _blended(flow, change, anchor.flow[arc], blend)
        excess.balance[state] += sent


@helper
def _move_runs(model: Model, now: Point, anchor: Point, excess: Point, blend: Blend) -> None:
    runs, step = len(now.runs), model.steps.runs[0] / model.step_ratio
    for run, flow in enumerate(now.runs):
        kind = run % len(now.demand)
        gain = -now.demand[kind]
        for station in range(len(model.network.first_state) - 1):
            gain += now.tie[np.uint64(station * runs + run)]
        change = max(-flow, step * gain)
        for station in range(len(model.network.first_state) - 1):
            excess.tie[np.uint64(station * runs + run)] -= flow + 2 * change
        excess.demand[kind] += flow + 2 * change
        now.runs[run] = _blended(flow, change, anchor.runs[run], blend)


@helper
def _blended(value: float, change: float, anchor: float, blend: Blend) -> float:
    return (1 - blend.pull) * (value + blend.stride * change) + blend.pull * anchor
