"""Counts the plant's rules plainly. The search prices them its own way, and is checked by this."""

from simline.analytic.rules.bounds import RuleBound, least_violations
from simline.analytic.rules.compliance import compliance_of
from simline.analytic.rules.counter import count_violations
from simline.analytic.rules.ranking import rank
from simline.scenario.rules.moves import moved

__all__ = ["RuleBound", "compliance_of", "count_violations", "least_violations", "moved", "rank"]
