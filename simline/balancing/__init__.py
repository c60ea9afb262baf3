"""Which task is done at which station. `balance`, in `rebalance.py`, is the place to start.

It checks the `request`, and turns the task list into a `problem`: the `workload` of some days, a
`layout` of stations, and the `constraints`. One of the `goals` then goes from one of the `starts`
through the `alternation` of the `annealer` and the sequencer. What it finds goes to the `judging`
on other days, and to a plain `check`. The `verdict` makes the `result` of that.
"""
