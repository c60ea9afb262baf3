"""What the scans are told of batches, ranges of positions, and the labels of each kind of unit."""

import numpy as np

from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import Hints
from simline.support.ticks import Ints

_NONE = np.zeros(0, np.int32)
NO_HINTS = Hints(_NONE, -1, 0, _NONE, _NONE, 0, np.zeros(0, np.int64), 0, -1)
_TRAIT_BITS, _MOST_BITS_A_RULE = 62, 8


def hints_for(builder: ConstraintBuilder, one_of_each: Ints) -> Hints:
    """Return the hints for kinds with these example units, and note them in the constraints."""
    labels = builder.labels[:, one_of_each]
    batches = _batches(builder, labels)
    chains = builder.constraints["row"][builder.are_of(families.keep_order)] + 1
    chain_row = int(chains[0]) if len(chains) else -1
    return Hints(*batches, *_ranges(builder, labels), *_traits(builder, labels), chain_row)


def _batches(builder: ConstraintBuilder, labels: np.ndarray) -> tuple[np.ndarray, int, int]:
    """Batches are the runs of the dearest `changes` rule or, failing that, `shortest run` rule."""
    constraints, whole = builder.constraints, builder.cover_the_day
    changes = builder.are_of(families.changes) & whole
    minimums = builder.are_of(families.runs) & whole & (constraints["least"] > 1)
    if not (changes | minimums).any():
        return labels[0].copy(), -1, 0
    number = int((constraints["price"] * (changes if changes.any() else minimums)).argmax())
    chosen = constraints[number]
    chosen["is_estimated"] = changes.any()
    return labels[chosen["row"]].copy(), number if changes.any() else -1, int(chosen["price"])


def _ranges(builder: ConstraintBuilder, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """Each range rule narrows a unit's positions as far as the dearer ones allow."""
    is_range = builder.are_of(families.ranges)
    builder.constraints["is_estimated"] |= is_range
    ranges = np.sort(builder.constraints[is_range], order="price")
    earliest, latest = np.zeros_like(labels[0]), np.full_like(labels[0], builder.end)
    for row in ranges["row"][::-1]:
        earliest, latest = (
            labels[row].clip(earliest, latest),
            labels[row + 1].clip(earliest, latest),
        )
        latest = np.maximum(earliest, latest)
    return earliest, latest, int(ranges["price"][0]) if len(ranges) else 0


def _traits(builder: ConstraintBuilder, labels: np.ndarray) -> tuple[Ints, int]:
    """Each rule gets a few bits. If they run out, rules share them, which only blunts the hint."""
    constraints, traits, used = builder.constraints, np.zeros(labels.shape[1], np.int64), 0
    labelled = ~builder.are_of(families.ranges, families.keep_order)
    for row in np.unique(constraints["row"][labelled]).tolist():
        pairs = 2 * np.maximum(labels[row], -1).astype(np.int64) + (labels[row + 1] >= 0)
        codes = np.unique(pairs, return_inverse=True)[1].astype(np.int64)
        width = min(_MOST_BITS_A_RULE, int(codes.max()).bit_length())
        used *= used + width <= _TRAIT_BITS
        traits ^= codes % 2**width << used
        constraints["trait_bits"][constraints["row"] == row] = 2**width - 1 << used
        used += width
    rigid = builder.are_of(families.blocks, families.spread, families.order, families.gaps)
    rigid |= builder.are_of(families.runs, families.windows) & (constraints["least"] > 0)
    rigid &= constraints["is_estimated"] == 0
    return traits, int(np.bitwise_or.reduce(constraints["trait_bits"][rigid], initial=0))
