"""Reading a rule table, and the units of the day before."""

from simline.files.rules.before import read_before
from simline.files.rules.table import read_rules

__all__ = ["read_before", "read_rules"]
