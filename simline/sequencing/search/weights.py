"""Whole-number weights that put several priorities on one scale."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.sequencing.ranked_objective import Priority
from simline.sequencing.search.parameters import PARAMETERS
from simline.support.ticks import Floats


class PriorityWeights(NamedTuple):
    """The weights of the rules and of the line's loss, in one phase."""

    rules: dict[int, int]  # by the rules' numbers
    loss: int
    unit: Fraction | None  # what 1 is worth at the last priority; `None` if weights were rounded

    def steps(self, priority: Priority) -> Floats:
        """Return the usual effects of one move on a priority: one for each rule and station."""
        of_rules = [self.rules[rule] for rule in priority.rules]
        return np.concatenate([of_rules, priority.loss.sizes * self.loss if priority.loss else []])


def weigh(priorities: Sequence[Priority], units: int) -> PriorityWeights:
    """Return weights by which a priority's least step outweighs a move's gain at the next one."""
    heaviest = 2**58 // (units + 1) ** 2  # so that no cost overflows
    rules: dict[int, int] = {}
    loss = 0
    unit = None
    least = 1  # the least weight at the priority in hand
    for back, priority in enumerate(reversed(priorities)):
        terms = list(priority.rules.values())
        if priority.loss:
            terms.append(priority.loss_weight * priority.loss.unit)
        ratios = [term / min(terms) for term in terms]
        if back == 0:
            parts = math.lcm(*(ratio.denominator for ratio in ratios))
            least = min(parts, PARAMETERS.finest_weight)
            if parts == least and max(ratios) * least <= heaviest:
                unit = min(terms) / parts
        whole = [min(heaviest, round(ratio * least)) for ratio in ratios]
        rules |= dict(zip(priority.rules, whole, strict=False))
        if priority.loss and not loss:
            loss = whole[-1]
        if back < PARAMETERS.scaled_priorities:
            step = PriorityWeights(rules, loss=whole[-1], unit=None).steps(priority).max()
            least = math.ceil(PARAMETERS.priority_ratio * step)
    return PriorityWeights(rules, loss, unit)
