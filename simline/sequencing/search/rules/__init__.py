"""The plant's rules, priced move by move. This shares no logic with the plain counter.

Each rule becomes one or more *constraints* (`constraints.py`), and each constraint belongs to a
*family*: a function that counts its violations near a move (`families.py`).
"""
