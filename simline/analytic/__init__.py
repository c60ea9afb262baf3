"""The closed-form engine, and the lower bounds. It shares no logic with the simulation."""

from simline.analytic.bounds import unavoidable_idle_time, unavoidable_overload
from simline.analytic.evaluator import evaluate

__all__ = ["evaluate", "unavoidable_idle_time", "unavoidable_overload"]
