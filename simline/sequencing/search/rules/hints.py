"""What the scans are told of batches, ranges of positions, and which units are alike."""

import numpy as np

from simline.scenario.kinds import kinds_of
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import NONE, Hints
from simline.support.ticks import Ints

NO_HINTS = Hints(
    colours=np.zeros(0, np.int32),
    changes=NONE,
    change_price=0,
    earliest=np.zeros(0, np.int32),
    latest=np.zeros(0, np.int32),
    range_price=0,
    likeness=np.zeros(0, np.int64),
    chain_row=NONE,
)


def hints_for(builder: ConstraintBuilder, examples: Ints) -> Hints:
    """Return the hints for kinds with these example units, and note them in the constraints."""
    labels = builder.labels[:, examples]
    hints = _with_batches(NO_HINTS, builder, labels)
    hints = _with_ranges(hints, builder, labels)
    hints = _with_likeness(hints, builder, labels)
    chains = builder.constraints[builder.are_of(families.keep_order)]
    return hints._replace(chain_row=int(chains["row"][0]) + 1) if len(chains) else hints


def _with_batches(hints: Hints, builder: ConstraintBuilder, labels: np.ndarray) -> Hints:
    """Add the batches: the runs of the dearest `changes` rule, or else `shortest run` rule."""
    constraints = builder.constraints
    changes = builder.are_of(families.changes) & builder.cover_the_day
    minimums = builder.are_of(families.runs) & builder.cover_the_day & (constraints["least"] > 1)
    candidates = np.flatnonzero(changes if changes.any() else minimums)
    if not len(candidates):
        return hints._replace(colours=labels[0].copy())  # a row in which all units are alike
    number = int(candidates[constraints["weight"][candidates].argmax()])
    dearest = constraints[number]
    if changes.any():
        dearest["is_estimated"] = True
        hints = hints._replace(changes=number)
    colours = labels[dearest["row"]].copy()
    return hints._replace(colours=colours, change_price=int(dearest["weight"]))


def _with_ranges(hints: Hints, builder: ConstraintBuilder, labels: np.ndarray) -> Hints:
    """Add each kind's range, which each range rule narrows as far as the dearer ones allow."""
    is_range = builder.are_of(families.ranges)
    builder.constraints["is_estimated"] |= is_range
    cheapest_first = np.sort(builder.constraints[is_range], order="weight")
    earliest = np.zeros_like(labels[0])
    latest = np.full_like(labels[0], builder.end)
    for row in cheapest_first["row"][::-1]:
        earliest, latest = labels[row : row + 2].clip(earliest, latest)
        latest = np.maximum(earliest, latest)
    price = int(cheapest_first["weight"][0]) if is_range.any() else 0
    return hints._replace(earliest=earliest, latest=latest, range_price=price)


def _with_likeness(hints: Hints, builder: ConstraintBuilder, labels: np.ndarray) -> Hints:
    """Add which kinds are alike for the *rigid* rules: those that nearly any other swap breaks."""
    constraints = builder.constraints
    is_rigid = builder.are_of(families.blocks, families.spread, families.order, families.gaps)
    is_rigid |= builder.are_of(families.runs, families.windows) & (constraints["least"] > 0)
    is_rigid &= ~constraints["is_estimated"]
    rows = np.unique(constraints["row"][is_rigid])
    seen = np.vstack([labels[rows], labels[rows + 1]]).astype(np.int64)
    return hints._replace(likeness=kinds_of(seen.T))
