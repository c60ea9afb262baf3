"""Every number by which the search for a balance is tuned. They are the same for every line.

A *round* is some annealing, after which one day is sequenced again. A *run* is many rounds that
cool down once. Temperatures are in *steps*: the work that an average task means on the days.
"""


class BalancingParameters:
    """The numbers that are read as a search runs, so that a benchmark can vary them."""

    # --- The days ---
    # The annealer prices at most so many units of a day.
    longest_lane: int = 600
    # An unseen day's mix is a seen one's, plus this share of the chance in drawing its orders anew.
    mix_spread: float = 0.8

    # --- Rounds ---
    # A round tries so many moves for each task.
    moves_per_task: int = 150
    # It tries at least so many.
    fewest_moves: int = 3_000
    # It then gives the sequencer so many iterations for each unit.
    iterations_per_unit: int = 700
    # So many of those take about as long as one move.
    iterations_per_move: int = 20
    # By the clock, the sequencer gets at most this share of a run, as rules may slow it down.
    longest_sequencing: float = 0.02

    # --- Runs ---
    # Short runs from the start get this share of a search. The best of them is then refined.
    exploring_share: float = 0.35
    # They are left out if the search has less time than it takes to sequence its days so often.
    time_to_explore: int = 30
    # Each has so many rounds, or one for each task if that is less.
    exploring_rounds: int = 40
    # They begin at these temperatures in turn.
    exploring_heats: tuple[float, ...] = (0.02, 0.01, 0.06)
    # Every second one first tries so many moves, at a temperature that takes nearly any.
    shaking_moves: int = 30
    shaking_heat: float = 100
    # A refining run begins at this temperature.
    refining_heat: float = 0.02
    # Every run ends at this one.
    last_heat: float = 0.0003
    # From this far into a run, no move goes uphill, and moves that gain nothing are taken back.
    frozen_from: float = 0.93
    # The fine for a move beyond the limit begins at so many steps.
    first_fine: float = 0.1

    # --- What is sought. Shares are of the time that is left. ---
    # The least cost gets this share.
    cost_share: float = 0.8
    # An attempt to do as well with fewer moves gets this share.
    fewer_moves_share: float = 0.25
    # Once the cost is low enough, so many attempts to save one more move may fail in a row.
    fewer_moves_patience: int = 4
    # All such attempts together get this share.
    all_fewer_moves_share: float = 0.7
    # The trade-off is sought at these shares of the moves.
    tradeoff_points: tuple[float, ...] = (0.1, 0.25, 0.5)
    # Filling the stations for a start gets this share.
    filling_share: float = 0.05
    # It gets this share if all units are alike, since it then does most of the work.
    plain_filling_share: float = 0.5
    # Fewer stations or a shorter cycle time get this share, and fewer moves the rest.
    seeking_share: float = 0.85
    # An attempt at one number of stations, or at one cycle time, gets this share.
    attempt_share: float = 0.25
    # It gets at least this share of all the time for attempts.
    shortest_attempt: float = 0.08
    # On a line with options, a cycle time has at least so many steps.
    cycle_time_steps: int = 50

    # --- The judging ---
    # The sequencer gets so many iterations for each unit of a day.
    judging_iterations: int = 25_000
    # It gets at most so many for a day.
    most_judging_iterations: int = 200_000_000
    # A day whose times vary is replicated so often.
    replications: int = 200


PARAMETERS = BalancingParameters()

# --- Numbers that are compiled into the kernels ---
# One move shifts at most so many tasks, besides those of a group.
LONGEST_CHAIN = 12
# It has at most so many shifts, of which each takes a task and its chain to one station.
MOST_SHIFTS = 4
# So many per cent of moves begin with a task that is away from its given station.
AT_MOVED_TASKS = 15
# Such a task is looked for among so many.
MOVED_TASK_TRIES = 200
# So many per cent of those moves send it back.
HOMEWARD = 70
# So many per cent of shifts may pass a neighbour in the graph, which must then come along.
PAST_NEIGHBOURS = 30
# So many per cent of those stay within `NEAR` stations of that neighbour.
STAYING_NEAR = 80
NEAR = 4
# After so many per cent of shifts, a task leaves the station that was reached.
ONWARD = 70
# So many per cent of those go to where the move began, as in a swap.
BACKWARD = 70
# The fine rises by this share with each try beyond the limit on moves, and falls so within it.
FINE_CHANGE = 3e-5
# Any moved task costs so many ticks, so that among equal costs fewer moves win.
TIE_BREAK = 1e-5
