"""The parts of `search`. docs/search.md explains the identity on which they rest."""
