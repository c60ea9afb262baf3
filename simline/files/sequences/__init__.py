"""Sequence files, read against the names of a scenario."""
