"""What is given: the line, the units, their rules and their variation."""

from simline.scenario.scenario import Scenario

__all__ = ["Scenario"]
