"""Simulated annealing. docs/search.md explains how its moves are priced."""
