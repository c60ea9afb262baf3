"""The settings of each beam search. They are drawn at random, as no one choice suits all lines."""

import numpy as np

from simline.balancing.filling.beam import Beam
from simline.balancing.filling.bounds import rounded_sizes, tails_of
from simline.balancing.filling.graph import Graph
from simline.balancing.filling.loads import Question
from simline.balancing.filling.states import bytes_a_slot

_MOST_BYTES = 64 << 20  # for the states of one search
_SCORE_A_STATION = 1 << 30  # scores are whole numbers, so that adding and removing is exact
_NODES = 200  # for listing the loads of one state, in the narrowest search


def attempt(
    graph: Graph, count: int, capacity: int, width: int, direction: int, rng: np.random.Generator
) -> Beam:
    """Return a search for a balance with at most `count` stations of this capacity."""
    tasks = len(graph.times)
    shares = graph.times / capacity
    tails = tails_of(graph, capacity)
    sizes, room = rounded_sizes(graph.times, capacity)
    urgency = tails / max(1, tails.max())
    priority = shares / shares.max() + 2 * rng.random() * urgency + 0.2 * rng.random(tasks)
    worth = shares * (1 + 0.2 * rng.random() * shares + 0.002 * rng.random(tasks))
    question = Question(
        stations=count,
        capacity=capacity,
        sizes=sizes,
        room=room,
        spans=-(-(tails + graph.times) // capacity),
        ranking=np.argsort(-priority, kind="stable"),
        worth=(worth * _SCORE_A_STATION).astype(np.int64),
        most_nodes=int(_NODES * width**0.25),
    )
    widest = max(1, _MOST_BYTES // bytes_a_slot(tasks, count))
    return Beam(graph, question, min(width, widest), direction)
