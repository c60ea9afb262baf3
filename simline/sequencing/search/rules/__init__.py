"""The plant's rules, priced move by move. This shares no logic with the plain counter.

To add a kind of rule, write its tally in `tallies.py` and its entries in `entries.py`.
"""
