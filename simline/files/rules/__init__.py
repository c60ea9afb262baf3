"""Reads the tables beside the work: rules, shifts, stoppages and the units of the day before."""

from simline.files.rules.before import read_before
from simline.files.rules.shifts import read_shifts
from simline.files.rules.stoppages import read_stoppages
from simline.files.rules.table import read_rules

__all__ = ["read_before", "read_rules", "read_shifts", "read_stoppages"]
