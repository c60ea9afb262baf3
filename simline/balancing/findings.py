"""What a balance has to say besides its figures: what it cannot mend, and what it leaves out."""

from collections.abc import Iterator, Sequence

import numpy as np

from simline.answer.figures import with_unit
from simline.balancing.bounds import BalanceBounds
from simline.balancing.parameters import PARAMETERS
from simline.balancing.pricing import LANES
from simline.balancing.problem import BalancingProblem
from simline.balancing.result import Sought
from simline.plan import joined
from simline.scenario import Scenario
from simline.support.wording import counted, listed, number, quoted, roughly, some


def on_breaches(given: Sequence[str], left: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return findings on what the given balance breaks, and alarms on what is not mended."""

    def told(breaches: Sequence[str]) -> str:
        more = f"; and {len(breaches) - 5:,} more" if len(breaches) > 5 else ""
        return f"{counted(len(breaches), 'constraint')}: {'; '.join(breaches[:5])}{more}."

    findings, alarms = [], []
    if given and len(left) < len(given):
        mended = "" if left else " The new balance mends that, whatever it costs."
        findings.append(f"The given balance breaks {told(given)}{mended}")
    if left:
        alarms.append(
            f"Like the given balance, the new one breaks {told(left)} No way to mend that was "
            "found within the moves and the other constraints."
        )
    return findings, alarms


def beyond_any_balance(problem: BalancingProblem, cycle_time: float, count: int) -> Iterator[str]:
    """Yield a sentence for each cause of lost work that no balance of so many stations removes."""
    bounds, line = BalanceBounds(problem), problem.workload.days[0]
    if too_long := bounds.beyond_the_windows(cycle_time):
        times = problem.workload.longest_times
        names = some(f"{quoted(line.tasks[t].name)} ({_time(times[t], line)})" for t in too_long)
        lost = _time(sum(each.mean() for each in too_long.values()), line)
        yield (
            f"Some work is longer than every window that it may use: {names}. That loses at "
            f"least {lost} a day, until a task is divided or a window is made longer."
        )
    if groups := bounds.groups_beyond_the_windows(cycle_time):
        yield (
            f"The tasks of these groups must stay together, and are then longer than every window "
            f"that they may use: {listed(groups)}."
        )
    if excess := bounds.beyond_the_line(cycle_time, count).mean().round(6):
        yield (
            f"The stations together have too little time for the work, by "
            f"{_time(excess, line)} a day. No balance can mend that; another station or a "
            "longer cycle time can."
        )
    tied = bounds.beyond_single_stations(cycle_time).mean(axis=0).round(6)
    if tied.any() and count > 1:
        stations = listed(problem.layout.stations[at] for at in np.flatnonzero(tied))
        yield (
            f"The tasks that cannot leave {stations} are too much for a day there, by "
            f"{_time(tied.sum(), line)}. No balance can mend that."
        )


def on_the_tolerance(problem: BalancingProblem, cost: float, seek: Sought, lacking: float) -> str:
    """Return the alarm for a cost beyond the tolerance. The bound is `lacking` above the result."""
    advice = "A longer search, more moves or a greater `tolerance=` may help."
    if seek == "stations" and lacking > 0:
        advice = f"That takes at least {counted(int(lacking), 'more station')}."
    per_unit = number(cost / problem.workload.units.mean(), 3)
    return (
        f"No balance was found in which a unit costs at most {number(problem.tolerance)} on "
        f"average; in this one it costs {per_unit}. {advice}"
    )


def on_mean_loads(days: Sequence[Scenario]) -> Iterator[str]:
    """Yield a sentence if a line holds only because its days are short."""
    line = days[0]
    loads = np.average([day.mean_load for day in days], 0, [day.units for day in days])
    if len(over := np.flatnonzero(loads.round(9) > line.cycle_time)):
        yield (
            f"The mean load is above the cycle time at {listed(line.stations[at] for at in over)}, "
            f"up to {number(loads.max(), 3)}. Longer days than these would lose more of each unit."
        )


def left_out(problem: BalancingProblem, seek: Sought) -> Iterator[str]:
    """Yield what the search or the judging takes to be simpler than it is."""
    days = problem.workload.days
    line, simplified = days[0], []
    if line.overlap.any():
        simplified.append("the overlaps between stations left out")
    if max(day.units for day in days) > PARAMETERS.longest_lane:
        simplified.append(f"stretches of {PARAMETERS.longest_lane} units in place of whole days")
    if len(days) > LANES:
        simplified.append(f"sequences for {LANES} of its days, and only the mix of the others")
    if simplified:
        yield f"The search priced its moves with {joined(simplified)}, unlike the judging."
    if line.is_random or line.disturbances:
        also = " Only the replications have all of that." if line.is_random else ""
        lacking = joined(["varying times"] * line.times_vary + [*line.disturbances], "or")
        yield f"The search and the costs are for one belt without {lacking}.{also}"
    if len(free := np.flatnonzero(line.weight == 0)):
        stations = listed(line.stations[at] for at in free)
        yield f"With a weight of 0, any work that is lost at {stations} costs nothing."
    if seek == "cycle-time" and (problem.tolerance or (line.window != line.cycle_time).any()):
        step = with_unit(number(1 / BalanceBounds(problem).steps_per_unit), line.time_unit)
        yield (
            f"The cycle time and its bound are in whole steps of {step}. The stations keep their "
            "lengths, so the windows scale with it."
        )
    layout = problem.layout
    unknown = np.array(layout.stations)[layout.has_neighbour & (layout.sides == "")].tolist()
    if unknown and any(task.side in ("L", "R") for task in line.tasks):
        yield (
            f"No task with a side was moved to {listed(unknown)}, since only a last L or R in a "
            "station's name tells its side."
        )


def _time(time: float, line: Scenario) -> str:
    return with_unit(roughly(time), line.time_unit)
