"""The flow bound, which sees stations that want opposite things. The manual derives it."""

from simline.analytic.flow.bound import FlowBound

__all__ = ["FlowBound"]
