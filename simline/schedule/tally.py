"""A rule's result as a planner counts it: in late orders or in changes, and else in violations."""

from collections.abc import Mapping

from simline.plan import joined
from simline.support.wording import counted

# Amounts by what they count: one of these, or words such as "order late" and "unit early".
Tally = Mapping[str, int]

VIOLATIONS, CHANGES, TOO_MANY = "violation", "change", "too many"


def in_words(tally: Tally) -> str:
    """Return words such as "3 orders late and 2 violations", or "5 changes, 2 too many"."""
    parts = []
    for key, amount in tally.items():
        noun, _, when = key.partition(" ")
        if key != TOO_MANY and (amount or key == CHANGES):
            parts.append(f"{counted(amount, noun)} {when}".strip())
    too_many = f", {tally[TOO_MANY]:,} too many" if tally.get(TOO_MANY) else ""
    return joined(parts or [counted(0, VIOLATIONS)]) + too_many
