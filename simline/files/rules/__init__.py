"""Reads the tables beside the work: rules, shifts, stoppages and the units of the day before."""

from simline.files.rules.before import read_before
from simline.files.rules.tables import read_rules, read_shifts, read_stoppages

__all__ = ["read_before", "read_rules", "read_shifts", "read_stoppages"]
