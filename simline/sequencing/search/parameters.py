"""Every number by which the search is tuned. They are the same for every day.

docs/reference/search.md explains the terms. Two recur here. A *step* is the usual effect of one
move on the cost: a rule's weight, or the excess of a station's long jobs. *Effort* is work, counted
in estimates of a move. It is what `iterations` limits.
"""

from typing import NamedTuple


class MoveMix(NamedTuple):
    """How moves are drawn. Shares are in per cent, and lengths in units."""

    # The kinds of move. What these four shares leave is for small moves of any kind.
    swaps: int  # The share of moves that swap two units.
    reversals: int  # The share that reverse a piece.
    insertions: int  # The share that take a piece out and put it in elsewhere.
    piece_swaps: int = 0  # The share that swap two pieces of the same length.

    # Their size
    at_batches: int = 0  # The share of pieces that are a batch, or one end of it.
    longest_piece: int = 4  # Any other piece is one unit, or as often, up to this many.
    longest_batch: int = 60  # A batch is followed this far from the unit, to either side.
    longest_small_move: int = 8  # A small move changes up to this many neighbouring units.
    scan_length: int = 64  # A scan estimates up to this many places for a move's other end.
    reach: int = 1000  # An insertion or a reversal goes this far, as it shifts all units between.
    local: int = 0  # The share of scans that stay near the unit.
    local_reach: int = 16  # So many places count as near.

    # Where a move begins
    at_costly_units: int = 33  # The share of moves that look for a unit which has a cost.
    costly_tries: int = 8  # They look at up to this many units.
    at_moved_units: int = 75  # Under `keep order`, the share that begin at a unit already moved.
    at_violations: int = 0  # The share of moves that begin at a violation.
    near_violations: int = 40  # The share of those that begin near it instead.

    # What a scan lets pass
    like_for_like: int = 0  # The share of swaps whose units must be alike for the rigid rules.
    credit: int = 35  # The share of moves taken to mend their violation, if scans cannot see it.
    penalty_credit: int = 60  # A scan expects up to this share of the violation's penalty back.
    keep_batches: int = 70  # Under `shortest run`, the share of scans that avoid new batches.
    strictness: int = 1  # A scan lets pass the allowed rise, divided by this.
    lenient: int = 0  # The share of scans that allow a step or so more, for what they cannot see.

    # When pricing gives a move up
    steps_to_save: int = 2  # The rules still to be counted are taken to save at most so many steps.
    penalties_to_save: int = 2  # They may also save so many times the violation's penalty.


class Penalties(NamedTuple):
    """How often violations are listed, and what each listing does to their penalties."""

    patience: int = 5_000  # A list lasts for this much effort for each violation in it.
    least_patience: int = 25_000  # It lasts for this much more, however short it is.
    listing_ratio: int = 8  # It lasts at least so many times the effort of making it.
    rise: float = 0.25  # A listed violation grows dearer by this share of its weight.
    fading: float = 0.08  # Every penalty falls by this share of itself.
    many: int = 15  # With fewer violations than this, penalties fade more slowly in proportion.


class Temperatures(NamedTuple):
    """The temperature at the start of a phase and at its end, in steps."""

    first: float
    last: float


class CautiousCopy(NamedTuple):
    """One of the stations with fixed times that stand in for a station with varying times."""

    longer_jobs: float  # Its jobs are longer by so many standard deviations.
    shorter_window: float  # Its window is shorter by so many.
    weight: float  # It has this share of the station's weight.


class SearchParameters:
    """The numbers that are read as a search runs, so that a benchmark can vary them."""

    # --- The steps of a pipeline. Shares are of the time limit. ---
    # The standard cost gets this share if the line's own objective follows.
    standard_share: float = 0.1
    # It gets this share instead on a day with rules.
    standard_share_with_rules: float = 0.2
    # On a line with overlaps or teams, this part of that share goes to a start that ignores them.
    plain_part: float = 0.1
    # A mean is approximated for this share, before it is estimated.
    approximation_share: float = 0.35
    # The standard cost is compared with what it was after this part of its time.
    early_part: float = 1 / 6
    # If it has since fallen by more than this share of itself, it still falls fast.
    fast_fall: float = 0.2
    # Lost work is then sought further, but the line's own objective keeps at least this share.
    least_line_share: float = 0.1

    # --- Proofs and bounds, in the method `auto` ---
    # An exact method is tried at once if it needs no more steps than this.
    quick_proof_steps: int = 10_000_000
    # The search has a first look before any bound is sought, for at most so many seconds.
    first_look_seconds: float = 0.2
    # That look takes at most this share of the time.
    first_look_share: float = 0.05
    # A proof or a bound gets this share of the time of all threads.
    proof_share: float = 0.25
    # A bound that knows nothing of the day's rules gets this share instead.
    rule_free_share: float = 0.04
    # The thread that seeks a bound does so for at most this share of the time.
    most_proof_share: float = 0.8
    # On a slow or busy machine, a bound may take so many times as long as was planned.
    proof_overrun: float = 1.5

    # --- Stages and phases ---
    # Each stage is so many times as long as the one before.
    stage_growth: int = 8
    # The first stage takes at least so many seconds for each unit.
    shortest_stage: float = 2e-5
    # A priority gets this share of the time that the one before it gets.
    next_priority_share: float = 0.6
    # It gets this share of its usual time if its last phase gained nothing.
    stalled_share: float = 0.2
    # A later priority that is at its bound is left so many times the time that this took.
    reserve: float = 4
    # It is left at least this share of the stage's remaining time.
    least_reserve: float = 0.03
    # It is left at most this share.
    most_reserve: float = 0.3

    # --- Rounds and threads ---
    # A round takes about so many seconds.
    round_seconds: float = 0.01
    # A phase has at least so many rounds, so that it cools smoothly.
    fewest_rounds: int = 40
    # A round has at least this much effort.
    smallest_round: int = 5_000
    # A round is made longer if its threads must copy more numbers than this.
    copied_in_a_round: int = 20_000
    # A thread's segment has at least so many units. A shorter day is copied for each thread.
    shortest_segment: int = 600
    # It has at least so many under quotas per block or `spread`, where few units can trade places.
    shortest_rigid_segment: int = 1500
    # So many units stay on each side of a border, so that segments hardly affect each other.
    segment_margin: int = 8
    # A border moves by up to this share of a segment from round to round, so that units can cross.
    border_jitter: float = 0.4
    # After so many rounds, all threads go on from the cheapest copy.
    independent_rounds: int = 2

    # --- Cooling ---
    # For lost work, so many uphill moves are accepted for each unit of effort at first.
    first_uphill_rate: float = 5e-4
    # The rate falls to this.
    last_uphill_rate: float = 3e-7
    # Such a phase begins at this share of its ceiling, and heats up until it reaches the rate.
    first_heat: float = 0.25
    # From this far into such a phase, it is no hotter than the median station's step.
    capped_from: float = 0.4
    # These temperatures are for violations.
    rule_temperatures: Temperatures = Temperatures(first=0.15, last=0.05)
    # These are for changes of colour.
    batch_temperatures: Temperatures = Temperatures(first=0.11, last=0.06)
    # These are for violations that carry penalties.
    penalised_temperatures: Temperatures = Temperatures(first=0.16, last=0.1)
    # These are for the cost under `skip`, which comes in whole jobs and so freezes early.
    skip_temperatures: Temperatures = Temperatures(first=0.2, last=0.09)
    # These are for all else that a model of the line prices.
    line_temperatures: Temperatures = Temperatures(first=0.12, last=0.01)
    # These are for the estimate of a mean.
    mean_temperatures: Temperatures = Temperatures(first=0.03, last=0.006)

    # --- Priorities on one scale ---
    # The least step of a priority weighs as much as so many steps of the next.
    priority_ratio: int = 100
    # That holds for so many priorities back. Earlier ones weigh no more, lest a sum overflow.
    scaled_priorities: int = 3
    # A priority's least weight is divided into at most so many parts, to make its weights whole.
    finest_weight: int = 64
    # A ratio gets a surrogate station only if that needs no more slack than this.
    largest_surrogate_slack: int = 1000

    # --- Prices that steer the search, and are no part of the cost ---
    # Violations that persist are penalised so.
    penalties: Penalties = Penalties()
    # From this far into a phase, there are no penalties.
    penalties_until: float = 0.85
    # Each unit that `keep order` lets move for free costs so many steps, so that none is wasted.
    free_move_price: float = 0.45

    # --- The repair of a nearly valid sequence ---
    # A repair gets this share of a stage.
    repair_share: float = 0.7
    # It gets at least so many seconds for each unit.
    shortest_repair: float = 3e-5
    # It gets at most this share of the whole budget.
    longest_repair: float = 0.25
    # So many per cent of its swaps stay near their violation. All its other moves do.
    local_repairs: int = 75

    # --- The cautious line, on which the search for a mean begins ---
    # Each station is replaced by these.
    cautious_copies: tuple[CautiousCopy, ...] = (
        CautiousCopy(longer_jobs=0.1, shorter_window=0.0, weight=0.5),
        CautiousCopy(longer_jobs=0.5, shorter_window=1.0, weight=0.25),
    )
    # Its times are rounded, but an average slack keeps at least so many steps.
    coarsest_slack: int = 40

    # --- The start that exchanges look-alikes ---
    # It is built only if the misplaced units times all units are no more than this.
    most_comparisons: int = 20_000_000
    # It counts trades exactly as long as trades × units × constraints stay below this.
    most_trade_steps: int = 400_000_000

    # --- Mixes of moves ---
    # This mix is for lost work alone.
    for_lost_work: MoveMix = MoveMix(swaps=28, reversals=38, insertions=10)
    # This is for a model of the line, which is slow to follow a long shift.
    for_line_models: MoveMix = MoveMix(swaps=22, reversals=38, insertions=22, reach=40, lenient=6)
    # With batches, so many per cent of its pieces are cut at them.
    line_model_batches: int = 50
    # This is for `skip`, where an overload costs a whole job, and so far more than scans estimate.
    for_skipping: MoveMix = MoveMix(swaps=28, reversals=38, insertions=10, strictness=3)
    # This is for rules that look only at a unit's neighbours.
    for_rules: MoveMix = MoveMix(
        swaps=35, reversals=35, insertions=10, at_violations=30, like_for_like=50
    )
    # This is for batches.
    for_batches: MoveMix = MoveMix(
        swaps=12, reversals=45, insertions=25, piece_swaps=15, at_batches=85, longest_piece=8
    )
    # This is for rules that tie units to positions, which a long shift would break.
    for_placed_units: MoveMix = MoveMix(
        swaps=80,
        reversals=2,
        insertions=2,
        piece_swaps=4,
        local=25,
        at_violations=80,
        like_for_like=70,
        steps_to_save=1,
    )
    # This is for mending such rules, or others, among batches.
    for_placed_batches: MoveMix = MoveMix(
        swaps=40,
        reversals=15,
        insertions=15,
        piece_swaps=15,
        at_batches=70,
        longest_piece=8,
        local=50,
        at_violations=80,
        like_for_like=50,
    )
    # This is for improving batches while such rules hold.
    for_batches_in_place: MoveMix = MoveMix(
        swaps=10,
        reversals=28,
        insertions=22,
        piece_swaps=35,
        at_batches=95,
        longest_piece=8,
        reach=40,
    )
    # This is for `keep order`, under which an insertion moves the fewest units.
    for_kept_order: MoveMix = MoveMix(
        swaps=30,
        reversals=3,
        insertions=50,
        piece_swaps=5,
        at_batches=20,
        local=30,
        at_violations=50,
        like_for_like=30,
    )


PARAMETERS = SearchParameters()

# --- Numbers that are compiled into the kernels ---
# Where the temperature follows a rate, each uphill move lowers it by this share.
UPHILL_COOLING = 0.005
# To propose a move, to price it or to make it takes about this much effort.
MOVE_EFFORT = 8
# Each constraint adds this much to the effort of pricing.
CONSTRAINT_EFFORT = 2
# In a model of the line, a move is expected to save nothing beyond so many cycles after a cut.
SAVING_HORIZON = 3
# The estimate of a mean is back in an old state if it is within so many usual spreads of it.
REJOIN_TOLERANCE = 0.01
# That estimate passes a delay on through so many overlapping stations.
BLOCKING_PASSES = 3
# `keep order` takes a piece that is longer than this to be all in its old order.
LONGEST_COUNTED_PIECE = 8
