"""Simulated annealing. docs/search.md explains it."""
