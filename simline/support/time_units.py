"""The time units that simline knows by name. Any other is just a label."""

SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    "ms": 0.001,
    "cmin": 0.6,
    "tmu": 0.036,
}


def seconds_in(unit: str) -> float | None:
    """Return the length of a time unit in seconds, or `None` if the name is not known."""
    return SECONDS_IN.get(unit.strip(" .()[]").lower())


def unit_of(seconds: float) -> str:
    """Return the usual name of the unit that is this long."""
    return next(name for name, length in SECONDS_IN.items() if length == seconds)
