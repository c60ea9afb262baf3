"""Which task is done at which station. `balance`, in `rebalance.py`, is the place to start."""
