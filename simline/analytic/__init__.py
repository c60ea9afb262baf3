"""The closed-form engine, and the lower bounds. It shares no logic with the simulation."""

from simline.analytic.evaluator import evaluate

__all__ = ["evaluate"]
