"""The plant's rules, counted plainly. The search prices them its own way, and is held to this."""

from simline.analytic.rules.bounds import RuleBound, least_violations
from simline.analytic.rules.counter import count_violations
from simline.analytic.rules.ranking import rank

__all__ = ["RuleBound", "count_violations", "least_violations", "rank"]
