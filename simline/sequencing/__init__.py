"""Sequencing: the methods, one a file, and `solve`, which runs any of them."""

from simline.sequencing.solver import solve
from simline.sequencing.spacing import spacing_violations
from simline.sequencing.station_optima import station_bound

__all__ = ["solve", "spacing_violations", "station_bound"]
