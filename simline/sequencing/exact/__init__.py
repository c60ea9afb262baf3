"""The methods that prove: dynamic programming, and the assignment model on HiGHS."""
