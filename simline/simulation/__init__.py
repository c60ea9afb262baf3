"""The SimPy engine. It shares no logic with the analytic one: here, lost work *happens*."""

from simline.simulation.plant import simulate

__all__ = ["simulate"]
