"""The line that commands use when they are given no file."""

from simline.data.paper import structure
from simline.scenario import Scenario


def bundled_example() -> Scenario:
    """The paper's structure 2, with four units of each product."""
    return structure(2, [4, 4, 4, 4])
