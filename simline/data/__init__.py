"""What ships with simline: the figures of the paper, the example, and the starter table."""
