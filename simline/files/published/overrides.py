"""What the user's options change in a line that a public format brings."""

from typing import Any

import numpy as np

from simline.errors import FieldError
from simline.files.options import Options
from simline.files.table.headings import by_heading, matching
from simline.scenario import fields
from simline.support.wording import unknown


def kept_stations(names: list[str], options: Options, noun: str) -> list[int]:
    for name in options.exclude:
        if not matching(name, names):
            raise FieldError(f"cannot exclude {unknown(noun, name, names)}")
    excluded = {at for name in options.exclude for at in matching(name, names)}
    return [at for at in range(len(names)) if at not in excluded]


def line_settings(
    stations: list[str], window: np.ndarray, cycle_time: float, options: Options
) -> dict[str, Any]:
    """Return arguments for `Scenario`: the format's, overridden by the user's."""
    settings = {"stations": stations, "cycle_time": cycle_time, "window": window}
    for name, given in options.line.items():
        own = dict(zip(stations, window.tolist(), strict=True)) if name == "window" else {}
        settings[name] = own | by_heading(given, stations) if fields.is_named(given) else given
    return settings
