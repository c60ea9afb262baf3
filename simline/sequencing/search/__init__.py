"""Simulated annealing. docs/reference/search.md explains it.

From the outside in: `stages` runs a `phase` (built in `priorities`) on a `chain`, whose threads run
the `annealer`. That takes a move from `proposals` and `scans`, and has it priced by up to three
parts: `stations/`, `rules/` and `line/`. The constants are in `parameters`.
"""
