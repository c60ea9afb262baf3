"""Which units were moved between two sequences."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable


def moved(old: Iterable[Hashable], new: Iterable[Hashable]) -> list[int]:
    """Return the fewest units that must be taken out and put back to turn `old` into `new`.

    They are given by their indices in `new`. A unit that is in only one of the two does not count.
    Where a name occurs several times, its n-th unit is matched with its n-th.
    """
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for position, name in enumerate(old):
        waiting[name].append(position)
    former = {at: waiting[name].popleft() for at, name in enumerate(new) if waiting[name]}

    # Those that stay are a longest increasing subsequence of the former positions.
    least_ends: list[int] = []  # for each length, the least position with which one can end
    length_at = {}
    for at, position in former.items():
        length_at[at] = bisect_left(least_ends, position)
        least_ends[length_at[at] : length_at[at] + 1] = [position]
    wanted, others = len(least_ends) - 1, []
    for at in reversed(former):
        if length_at[at] == wanted:
            wanted -= 1
        else:
            others.append(at)
    return others[::-1]
