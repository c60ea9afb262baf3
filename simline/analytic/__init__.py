"""The closed-form engine, the rule counter and the bounds. None shares logic with simulation."""

from simline.analytic.bounds import unavoidable_idle_time, unavoidable_overload
from simline.analytic.evaluator import evaluate
from simline.analytic.rules import count_violations

__all__ = ["count_violations", "evaluate", "unavoidable_idle_time", "unavoidable_overload"]
