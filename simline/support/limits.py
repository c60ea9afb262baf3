"""Sizes past which simline refuses at once, before memory is spent."""

from numbers import Integral

from simline.errors import FieldError, InputError

MAX_UNITS = 100_000
MAX_STATIONS = 1_000
MAX_OPERATIONS = 10_000_000
MAX_FILE_BYTES = 100_000_000  # unpacked
MAX_TIME = 1_000_000_000  # in millionths this is still a whole number for a float
MAX_WEIGHT = 1_000_000
MAX_CV = 5
MAX_TEAMS = 100
MAX_POOL = 1_000_000_000
MAX_SECTIONS = 100
MAX_PLACES = 10_000  # in one buffer
MAX_STOPPAGES = 200_000
MAX_STANDSTILLS = 2_000_000  # logged stops of every belt × sections
MAX_READINGS = 2_000_000
MAX_RECORD_CELLS = 20_000_000  # in a long table of readings or stops
MAX_TASKS = 100_000  # rows of a task list or a long table
MAX_BALANCED_TASKS = 20_000
MAX_TASK_CHECKS = 1_000_000_000  # tasks with a condition × orders
MAX_RULES = 1_000
MAX_RULE_WORK = 20_000_000  # units × the values that each rule counts apart, over all rules
MAX_RULE_NUMBER = 1_000_000  # a count, a window, a position or a priority
MAX_REPLICATIONS = 1_000_000
MAX_CASES = 10_000
MAX_PLACED_UNITS = 20_000_000  # cases × units: a study's table holds every sequence
MAX_PAIRED_CANDIDATES = 200
MAX_PAIRED_DAYS = 20_000_000
MAX_THREADS = 256
MAX_TICKS = 2**61  # any sum of a day's times stays inside 64 bits


def check_size(units: int, stations: int) -> None:
    """Refuse a day with too many units, stations or operations."""
    for count, limit, what in (
        (units, MAX_UNITS, "units"),
        (stations, MAX_STATIONS, "stations"),
        (units * stations, MAX_OPERATIONS, "operations (units × stations)"),
    ):
        if count > limit:
            raise FieldError(f"{count:,} {what} are more than the limit of {limit:,}", "size")


def whole_number(value: object, what: str, least: int = 0, most: int = 2**63 - 1) -> int:
    """Return a count, checked against its range. `what` names it, such as "`seed=`"."""
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)
