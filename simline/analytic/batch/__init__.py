"""The batch evaluator: the totals of many days of one sequence, without keeping their logs."""

from simline.analytic.batch.evaluator import BatchEvaluator
from simline.analytic.batch.totals import Tally

__all__ = ["BatchEvaluator", "Tally"]
