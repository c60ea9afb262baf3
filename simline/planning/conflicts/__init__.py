"""Conflicts: which hard rules cannot be kept together, and what would mend that."""

import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from simline.planning.conflicts.record import Conflict, Remedy, RemedyChange

if TYPE_CHECKING:
    from simline.scenario import Scenario

__all__ = ["Conflict", "Remedy", "RemedyChange", "explain"]


def explain(
    scenario: "Scenario",
    *,
    sequence: Iterable[str] | None = None,
    keep: int = 0,
    found: Iterable[str] | None = None,
    time_limit: float = 0,
    seed: int = 0,
    threads: int | None = None,
    stop: threading.Event | None = None,
) -> tuple[Conflict, ...]:
    """Return the conflicts among a scenario's hard rules.

    Counting comes first. If it shows none, one is searched for during `time_limit` seconds. That
    time also serves to show that a remedy is enough.

    sequence, keep, seed, threads, stop: as for `solve`.
    found: the best sequence known, from which the searches start.
    """
    from simline.planning.conflicts.counting import counted_conflicts  # loads numba
    from simline.planning.conflicts.hard_rules import HardRules

    hard = HardRules(scenario, sequence, keep)
    if not time_limit or not hard.rules:
        return tuple(counted_conflicts(hard, search=None))

    from simline.planning.conflicts.searching import Trials, searched_conflicts

    trials = Trials(hard, found, time_limit, seed, threads, stop)
    return tuple(counted_conflicts(hard, trials.keeps)) or tuple(searched_conflicts(trials))
