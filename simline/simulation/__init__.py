"""The SimPy engine. It shares no logic with the analytic one: here, losses and halts *happen*."""

from simline.simulation.plant import Plant
from simline.simulation.run import simulate
from simline.simulation.users_policy import Job, Operator

__all__ = ["Job", "Operator", "Plant", "simulate"]
