"""Reads the tables beside the work: rules, shifts, stoppages, readings and the day before."""

from simline.files.rules.before import read_before
from simline.files.rules.readings import observed_on, read_readings
from simline.files.rules.tables import read_rules, read_shifts, read_stoppages

__all__ = [
    "observed_on",
    "read_before",
    "read_readings",
    "read_rules",
    "read_shifts",
    "read_stoppages",
]
