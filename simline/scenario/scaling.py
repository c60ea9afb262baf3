"""A belt at another speed: the stations keep their lengths, so their times scale."""

from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np

from simline.support.notices import notify, warn
from simline.support.wording import number

LENGTHS = frozenset(("window", "overlap", "start"))  # the settings that are stretches of the belt


def window_factor(
    old: float | None, new: object, scale_windows: bool, given: Collection[str]
) -> float:
    """Return the factor on `LENGTHS` for a new cycle time, and say if they stay as they are.

    `given` are the settings that the user changes at the same time.
    """
    if not (old and old > 0 and isinstance(new, Real) and float(new) > 0):
        if scale_windows:
            warn("`scale_windows=` does nothing: it needs `cycle_time=` to replace the line's own.")
        return 1
    if not scale_windows and new != old and "window" not in given:
        notify(
            f"The cycle time is {number(float(new))} in place of {number(old)}, but the windows "
            "are as they were. If the stations keep their lengths, give `scale_windows=True`."
        )
    return float(new) / old if scale_windows else 1


def scaled(times: Any, factor: float) -> Any:
    """Return times multiplied by a factor, as exactly as the simulation takes them."""
    return times if factor == 1 else np.round(np.multiply(times, factor), 6)
