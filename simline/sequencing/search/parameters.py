"""The constants of the search. They are the same for every day."""

from typing import NamedTuple

from simline.sequencing.search.proposals import MoveMix
from simline.sequencing.search.rules.focus import Penalties


class SearchParameters(NamedTuple):
    """Every number by which the search is tuned. A *step* is the usual effect of one move."""

    # Stages, phases and rounds
    stage_growth: int = 8  # each stage is this many times as long as the one before
    shortest_stage: float = 2e-5  # seconds per unit
    next_priority_share: float = 0.6  # of the time that the priority before it gets
    stalled_share: float = 0.2  # of its usual time, for a priority that last made no progress
    reserve: float = 4  # a priority that is at its bound keeps this many times what that took
    least_reserve: float = 0.03  # and at least this share of the time
    round_seconds: float = 0.01
    fewest_rounds: int = 40  # per phase
    smallest_round: int = 5_000  # moves
    independent_rounds: int = 8  # then all threads go on from the cheapest copy
    shortest_segment: int = 600  # units; a shorter sequence is copied for each thread instead
    shortest_batch_segment: int = 1500  # the same for batches under quotas, which trade units afar

    # Cooling. Pairs are the values at the start and at the end of a phase.
    uphill_rates: tuple[float, float] = (5e-4, 3e-7)  # accepted uphill moves per move, lost work
    capped_from: float = 0.4  # from this far into a phase, no hotter than the median station's step
    rule_temperatures: tuple[float, float] = (0.15, 0.05)  # in violations
    batch_temperatures: tuple[float, float] = (0.11, 0.06)  # in changes of colour
    line_temperatures: tuple[float, float] = (0.12, 0.01)  # in steps
    mean_temperatures: tuple[float, float] = (0.03, 0.006)  # in steps, where times vary
    quench_from: float = 0.985  # from this far into a phase, no uphill move is accepted

    # Priorities on one scale
    priority_ratio: int = 100  # so many steps are worth the least step of the priority before
    scaled_priorities: int = 3  # those further back weigh no more than the last of these
    finest_weight: int = 64  # parts into which a priority's least weight may be divided

    # Penalties on violations that persist
    penalties: Penalties = Penalties(patience=3000, rise=0.17, fading=0.0035)
    penalties_until: float = 0.85  # from this far into a phase, there are none
    penalised_temperatures: tuple[float, float] = (0.16, 0.1)  # in violations

    # The repair of a nearly valid sequence
    repair_share: float = 0.7  # of a stage
    shortest_repair: float = 3e-5  # seconds per unit
    longest_repair: float = 0.25  # of the whole budget
    repair_temperatures: tuple[float, float] = (0.12, 0.08)  # in violations
    local_repairs: int = 75  # per cent of the swaps; its other moves are all local
    free_move_price: float = 0.45  # in steps, for each unit that `keep order` lets move

    # Moves. Rules such as `within` and `spread` *place* units, or tie them to positions.
    for_lost_work: MoveMix = MoveMix(28, 38, 10)
    for_line_models: MoveMix = MoveMix(22, 38, 22, reach=40)
    for_rules: MoveMix = MoveMix(35, 35, 10, at_violations=30, like_for_like=50)
    for_batches: MoveMix = MoveMix(12, 45, 25, 15, at_batches=85, longest_block=8)
    for_batches_in_place: MoveMix = MoveMix(10, 28, 22, 35, 95, longest_block=8, reach=50)
    for_placed_units: MoveMix = MoveMix(
        80, 2, 2, 4, local=25, at_violations=80, like_for_like=70, hope=1
    )
    for_placed_batches: MoveMix = MoveMix(
        40, 15, 15, 15, 70, longest_block=8, local=50, at_violations=80, like_for_like=50
    )
    for_kept_order: MoveMix = MoveMix(
        30, 3, 50, 5, 20, local=30, at_violations=50, like_for_like=30
    )


PARAMETERS = SearchParameters()
