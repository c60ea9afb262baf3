"""What happened: the log, and the figures that follow from it."""

from simline.schedule.schedule import Schedule

__all__ = ["Schedule"]
