"""Lines that cannot be priced from two offsets, so that a move is re-evaluated step by step."""
