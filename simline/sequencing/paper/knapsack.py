"""The bounded knapsack of YR-ex: the mix of classes that wastes least, and on a tie is longest.

A mix's *spare* time is its cycles less its work. Classes are added a bundle of 1, 2, 4 ... units at
a time, short ones first, so that the spare time of a useful mix is never negative on the way.
Each bundle gives a new *stage*: the list, by rising spare time, of the longest mix for each.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.paper.station import NONE
from simline.support.compiling import helper
from simline.support.ticks import Ints

_MOST_MIXES = 2**21  # in all stages together

_SPARE, _UNITS, _BASE, _BUNDLE = range(4)  # a mix is an earlier one, its base, and a bundle
_CLASS, _SIZE, _GAIN = range(3)  # of a bundle; its gain is the spare time that it adds


class Knapsack(NamedTuple):
    """Room to work in. `counts` holds each class's limit before `solve`, and its share after."""

    counts: Ints
    mixes: Ints
    bundles: Ints

    @classmethod
    def for_at_most(cls, classes: int, units: int) -> "Knapsack":
        bundles = min(units, classes * units.bit_length())
        return cls(
            np.empty(classes, np.int64),
            np.empty((max(_MOST_MIXES, 8 * bundles), 4), np.int64),
            np.empty((bundles, 3), np.int64),
        )


@helper
def solve(sack: Knapsack, time: Ints, cycle: int) -> int:
    """Choose the counts; they are all 0 if no mix fits. Returns the steps taken."""
    bundles = _make_bundles(sack, time, cycle)
    room = (len(sack.mixes) - 1) // max(1, bundles)
    usable = 0  # the spare time that the bundles still to come could fill
    for bundle in range(bundles):
        usable -= min(0, sack.bundles[bundle, _GAIN])

    _set(sack.mixes, 0, 0, 0, NONE, NONE)
    begin, end = 0, 1
    for bundle in range(bundles):
        usable += min(0, sack.bundles[bundle, _GAIN])
        begin, end = end, _add_stage(sack, begin, end, bundle, usable, room)

    for i in range(len(time)):
        sack.counts[i] = 0
    mix = begin if sack.mixes[begin, _UNITS] else begin + 1
    while mix < end and sack.mixes[mix, _UNITS]:
        bundle = sack.mixes[mix, _BUNDLE]
        sack.counts[sack.bundles[bundle, _CLASS]] += sack.bundles[bundle, _SIZE]
        mix = sack.mixes[mix, _BASE]
    return end + len(time)


@helper
def _make_bundles(sack: Knapsack, time: Ints, cycle: int) -> int:
    made = 0
    for long in (False, True):
        for i in range(len(time)):
            size, left = 1, sack.counts[i] if (time[i] > cycle) == long else 0
            while left:
                size = min(size, left)
                sack.bundles[made, _CLASS], sack.bundles[made, _SIZE] = i, size
                sack.bundles[made, _GAIN] = size * (cycle - time[i])
                made, left, size = made + 1, left - size, 2 * size
    return made


@helper
def _add_stage(sack: Knapsack, begin: int, end: int, bundle: int, usable: int, room: int) -> int:
    """Merge the last stage with its copy that takes the bundle, and return the new stage's end.

    Of the mixes with more spare time than is usable, only the first can win. Where there may be no
    room for all the others, they are kept a grain apart.
    """
    mixes, size, gain = sack.mixes, sack.bundles[bundle, _SIZE], sack.bundles[bundle, _GAIN]
    grain = 1
    if 2 * (end - begin) > room:
        grain += min(usable, mixes[end - 1, _SPARE] + max(0, gain)) // (room - 3)
    without = taking = begin
    while taking < end and mixes[taking, _SPARE] + gain < 0:
        taking += 1
    new, last_spare = end, -1
    while without < end or taking < end:
        spare, units = mixes[taking, _SPARE] + gain, mixes[taking, _UNITS] + size
        base, added = taking, bundle
        if taking == end or (without < end and mixes[without, _SPARE] <= spare):
            spare, units = mixes[without, _SPARE], mixes[without, _UNITS]
            base, added = mixes[without, _BASE], mixes[without, _BUNDLE]
            without += 1
        else:
            taking += 1
        if spare == last_spare:
            if units > mixes[new - 1, _UNITS]:
                _set(mixes, new - 1, spare, units, base, added)
        elif last_spare > usable:
            break
        elif last_spare <= 0 or spare >= last_spare + grain:
            _set(mixes, new, spare, units, base, added)
            new, last_spare = new + 1, spare
    return new


@helper
def _set(mixes: Ints, row: int, spare: int, units: int, base: int, bundle: int) -> None:
    mixes[row, _SPARE], mixes[row, _UNITS] = spare, units
    mixes[row, _BASE], mixes[row, _BUNDLE] = base, bundle
