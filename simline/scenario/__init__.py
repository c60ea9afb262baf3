"""What is given: the line, the units, their rules and their variation."""

from typing import TYPE_CHECKING

from simline.support.lazy import on_first_use

if TYPE_CHECKING:
    from simline.scenario.scenario import Scenario

__all__ = ["Scenario"]

# Loaded late, so that `--help` can read `settings` and `policy` without NumPy.
if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = on_first_use(__name__, {"Scenario": "scenario"})
