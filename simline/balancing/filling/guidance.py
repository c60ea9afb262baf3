"""What guides a beam search. It is drawn at random, as no one choice suits all lines."""

from typing import NamedTuple

import numpy as np

from simline.balancing.filling.beam import BOTH, Beam
from simline.balancing.filling.bounds import rounded_sizes, tails_of
from simline.balancing.filling.graph import Graph
from simline.balancing.filling.loads import FitQuestion

_LENGTH_BONUS = (0.005, 1.5)  # low suits a line with little idle time, and high one of long tasks
_TAIL_BONUS = (0.0, 0.2)  # more would trade too much idle time for progress along the chains
_TAIL_PRIORITY = (0.0, 2.0)  # at 1, the longest tail counts as much as the longest time
_THOROUGHNESS = (0.25, 4.0)  # some lines need many states, and others many loads for each
_BONUS_NOISE = 0.003  # just enough to break ties between states
_PRIORITY_NOISE = 0.3  # the most that chance adds to a task's priority
_NODES = 500  # for listing the loads of one state, at an effort of 1
_NODE_GROWTH = 0.25  # the nodes grow as this power of the effort
_SCORE_A_STATION = 1 << 30  # scores are whole numbers, so that taking a task back is exact


class Guidance(NamedTuple):
    """The preferences of one search. A state's score is its placed work, with bonuses."""

    direction: int  # FRONT, BACK or BOTH
    length_bonus: float  # for placing long tasks, which keeps short ones to fill gaps later
    tail_bonus: float  # for placing tasks that much else waits for
    tail_priority: float  # for trying such tasks before long ones
    thoroughness: float  # multiplies the nodes for each state, and divides the width


def random_guidance(direction: int, rng: np.random.Generator) -> Guidance:
    """Return preferences from the ranges above."""
    return Guidance(
        direction=direction,
        length_bonus=np.exp(rng.uniform(*np.log(_LENGTH_BONUS))),
        tail_bonus=rng.uniform(*_TAIL_BONUS),
        tail_priority=rng.uniform(*_TAIL_PRIORITY),
        thoroughness=np.exp(rng.uniform(*np.log(_THOROUGHNESS))),
    )


def guided_beam(
    graph: Graph,
    count: int,
    capacity: int,
    effort: float,
    guidance: Guidance,
    rng: np.random.Generator,
) -> Beam:
    """Return a search for a balance with at most `count` stations of this capacity."""
    shares = graph.times / capacity
    tails = tails_of(graph, capacity)
    urgency = tails / max(1, tails.max())

    priority = shares / shares.max() + guidance.tail_priority * urgency
    priority += rng.uniform(0, _PRIORITY_NOISE) * rng.random(len(shares))

    ahead = urgency.max(axis=0) if guidance.direction == BOTH else urgency[guidance.direction]
    bonus = guidance.length_bonus * shares + guidance.tail_bonus * ahead
    bonus += _BONUS_NOISE * rng.random(len(shares))

    sizes, room = rounded_sizes(graph.times, capacity)
    question = FitQuestion(
        stations=count,
        capacity=capacity,
        sizes=sizes,
        room=room,
        spans=-(-(tails + graph.times) // capacity),
        ranking=np.argsort(-priority, kind="stable"),
        worth=(shares * (1 + bonus) * _SCORE_A_STATION).astype(np.int64),
        most_nodes=int(_NODES * guidance.thoroughness * effort**_NODE_GROWTH),
    )
    return Beam(graph, question, int(effort / guidance.thoroughness), guidance.direction)
