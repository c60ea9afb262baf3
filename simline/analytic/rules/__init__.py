"""The plant's rules, counted plainly. The search prices them its own way, and is held to this."""

from simline.analytic.rules.counter import count_violations
from simline.analytic.rules.ranking import rank

__all__ = ["count_violations", "rank"]
