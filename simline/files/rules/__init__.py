"""Reads the tables that outlive a day, rules and shifts, and the units of the day before."""

from simline.files.rules.before import read_before
from simline.files.rules.shifts import read_shifts
from simline.files.rules.table import read_rules

__all__ = ["read_before", "read_rules", "read_shifts"]
