"""Sequencing: the methods, one a file, and `solve`, which runs any of them."""

from simline.sequencing.solver import solve

__all__ = ["solve"]
