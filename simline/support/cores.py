"""How many cores this process may use."""

import os

from simline.support.limits import MAX_THREADS, whole_number


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(asked: int | None) -> int:
    """Return the checked `threads` argument, by default one per core."""
    if asked is None:
        return min(usable_cores(), MAX_THREADS)
    return whole_number(asked, "`threads=`", 1, MAX_THREADS)
