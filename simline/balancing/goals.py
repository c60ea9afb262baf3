"""The three things that can be sought: the least cost, the fewest stations, the shortest cycle."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from simline.balancing import starts, textbook
from simline.balancing.alternation import Aim, CostSearch, Found
from simline.balancing.bounds import BalanceBounds
from simline.balancing.budget import SearchBudget
from simline.balancing.layout import Assignment
from simline.balancing.mending import NoStationLeft
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem, Proposal
from simline.balancing.result import Sought
from simline.errors import InputError
from simline.support.wording import counted, number, quoted


def reach(
    seek: Sought, problem: BalancingProblem, budget: SearchBudget
) -> tuple[BalancingProblem, Proposal]:
    """Return what a search finds, and the problem as it was searched."""
    is_new_line, plain = not problem.constraints.has_homes, None
    if seek == "stations":
        _refuse_hopeless_tasks(problem)
    if seek != "cost" and textbook.applies_to(problem):
        solver = textbook.fewest_stations if seek == "stations" else textbook.shortest_cycle
        plain = solver(problem, budget.part(1 if is_new_line else PARAMETERS.plain_filling_share))
        if plain and is_new_line:
            return problem, plain
    if is_new_line:
        problem, start = starts.on_new_line(problem, seek == "stations", budget)
    else:
        problem, start = starts.from_given(problem)
    problem.layout.line_of(problem.workload.days[0], start)  # refuses now what the judging would
    if seek == "cost":
        return problem, least_cost(problem, start, budget)

    search = fewest_stations if seek == "stations" else shortest_cycle
    proposal = search(problem, start, budget, plain.bound if plain else 0)
    if plain:  # it moves nearly every task, so it is only taken if it is better
        options = sorted([proposal.best, *proposal.fallbacks, plain.best], key=_size)
        proposal = Proposal(options[0], tuple(options[1:]), bound=plain.bound)
    return problem, proposal


def least_cost(problem: BalancingProblem, start: Assignment, budget: SearchBudget) -> Proposal:
    """Return the cheapest balance that is found, and some with fewer moves."""
    if not problem.limit:
        return Proposal(start)
    search, has_homes = CostSearch(problem, start, budget), problem.constraints.has_homes
    aim = Aim(problem.limit, enough=BalanceBounds(problem).cost(start.cycle_time))
    best = search.improved(
        search.start, aim, budget.part(PARAMETERS.cost_share if has_homes else 1)
    )
    best = _with_fewer_moves(search, best, aim, budget.part(PARAMETERS.all_fewer_moves_share))

    fewest, smaller = search.start.moves, []
    limits = {fewest + round((best.moves - fewest) * share) for share in PARAMETERS.tradeoff_points}
    limits = limits - {fewest, best.moves} if best.moves > fewest else set()
    found = search.start
    for done, limit in enumerate(sorted(limits)):
        part = budget.part(1 / (len(limits) - done))
        smaller.append(found := search.improved(found, aim._replace(limit=limit), part))
    best = min([best, *smaller], key=aim.rank)
    fewer = {each.moves: each.assignment for each in smaller if fewest < each.moves < best.moves}
    return Proposal(best.assignment, (start,), tuple(fewer.values()))


def fewest_stations(
    problem: BalancingProblem, start: Assignment, budget: SearchBudget, known: float
) -> Proposal:
    """Return the balance with the fewest stations that is found within the tolerance."""
    attempts, bound = _Attempts(problem, budget), max(int(known), BalanceBounds(problem).stations())
    attempts.succeed(start)
    while not attempts.successes:
        if attempts.are_over:
            return Proposal(attempts.latest.assignment, (start,))
        attempts.succeed(attempts.latest.assignment)
    tighter = _after_closing_one if problem.constraints.has_homes else _with_fewer_stations
    # Depth first, since a station that was easy to close may be needed once others are gone.
    path, tried = [tighter(problem, attempts.best, bound, attempts.budget)], set[bytes]()
    while (path or tried) and attempts.best.is_open.sum() > bound and not attempts.are_over:
        if not path:  # time is left to try again
            path, tried = [tighter(problem, attempts.best, bound, attempts.budget)], set()
        if (assignment := next(path[-1], None)) is None:
            path.pop()
        elif assignment.is_open.tobytes() not in tried:
            tried.add(assignment.is_open.tobytes())
            if attempts.succeed(assignment):
                path.append(tighter(problem, attempts.latest.assignment, bound, attempts.budget))
    earlier = (each.assignment for each in attempts.successes[-2::-1])
    return Proposal(attempts.finished(), (*earlier, start))


def shortest_cycle(
    problem: BalancingProblem, start: Assignment, budget: SearchBudget, known: float
) -> Proposal:
    """Return the balance with the shortest cycle time that is found within the tolerance."""
    attempts, bounds = _Attempts(problem, budget), BalanceBounds(problem)
    steps, best = bounds.steps_per_unit, _without_loss(problem, start)
    low = bound = round(max(known, bounds.cycle_time()) * steps)
    while bound < (high := round(best.cycle_time * steps)) and not attempts.are_over:
        # A failure takes far longer than a success, so the trial is nearer to the top.
        trial = high - max(1, (high - low) // 3)
        if attempts.succeed(best._replace(cycle_time=trial / steps)):
            best = min(attempts.best, _without_loss(problem, attempts.best), key=_size)
        else:
            low = trial + 1
    if attempts.successes:
        best = min(attempts.finished(), best, key=_size)
    # An unseen day may need a little more time.
    high = round(best.cycle_time * steps)
    longer = [high + 2**power for power in range(high.bit_length() + 1)]
    fallbacks = [best._replace(cycle_time=time / steps) for time in longer]
    options = sorted([start, best, *fallbacks], key=_size)
    return Proposal(options[0], tuple(options[1:]))


class _Attempts:
    """Searches on ever tighter lines, each for a balance within the tolerance."""

    def __init__(self, problem: BalancingProblem, budget: SearchBudget) -> None:
        self._problem, self._whole = problem, budget
        self._aim = Aim(problem.limit, problem.bearable_cost)
        self.budget = budget.part(PARAMETERS.seeking_share)
        self.successes: list[Found] = []  # each on a tighter line than the one before
        self.made = 0

    @property
    def best(self) -> Assignment:
        return self.successes[-1].assignment

    @property
    def are_over(self) -> bool:
        return self.budget.is_over

    def succeed(self, start: Assignment) -> bool:
        """Search on the line of a start, and return whether a balance there holds."""
        least = PARAMETERS.shortest_attempt / max(1e-9, 1 - self.budget.progress)
        part = self.budget.part(min(1, max(PARAMETERS.attempt_share, least)))
        line = f"{counted(start.is_open.sum(), 'station')} at {number(start.cycle_time)}"
        report = self._problem.report
        problem = self._problem._replace(report=lambda words: report(f"{line}, {words}"))
        search = CostSearch(problem, start, part, self.made)
        self.latest, self.made = search.improved(search.start, self._aim, part), self.made + 1
        has_succeeded = self._aim.is_met_by(self.latest)
        if has_succeeded and not (self.successes and _size(self.best) <= _size(start)):
            self.successes.append(self.latest)
            self._search = search
        return has_succeeded

    def finished(self) -> Assignment:
        """Return the last success, with as few moves as the rest of the time can find."""
        return _with_fewer_moves(
            self._search, self.successes[-1], self._aim, self._whole
        ).assignment


def _with_fewer_moves(search: CostSearch, best: Found, aim: Aim, budget: SearchBudget) -> Found:
    """Return a balance that is as good, with as few moves as are found."""
    is_cheap_enough, failures = aim.is_met_by(best), 0
    saving = max(1, best.moves // 2) if is_cheap_enough else 1
    patience = PARAMETERS.fewer_moves_patience if is_cheap_enough else 1
    while best.moves and failures < patience and not budget.is_over:
        tighter = Aim(best.moves - saving, max(aim.enough, best.cost))
        start = search.start if failures % 2 else best
        found = search.improved(start, tighter, budget.part(PARAMETERS.fewer_moves_share))
        if tighter.is_met_by(found):
            best, saving, failures = found, min(saving, max(1, found.moves // 2)), 0
        elif saving > 1:
            saving //= 2
        else:
            failures += 1
    return best


def _after_closing_one(
    problem: BalancingProblem, best: Assignment, _: int, budget: SearchBudget
) -> Iterator[Assignment]:
    """Yield starts with one station less. The stations that have the least work go first."""
    loads = np.bincount(best.stations, problem.workload.mean_times, len(best.is_open))
    for station in np.argsort(loads, kind="stable"):
        is_open = best.is_open & (np.arange(len(loads)) != station)
        if best.is_open[station] and not budget.is_over:
            constraints = problem.constraints.within(is_open)
            if (stations := starts.nearest(constraints, problem.limit, best.stations)) is not None:
                start = Assignment(stations, is_open, best.cycle_time)
                with suppress(InputError):  # a rule may name that station
                    problem.layout.line_of(problem.workload.days[0], start)
                    yield start


def _with_fewer_stations(
    problem: BalancingProblem, best: Assignment, bound: int, budget: SearchBudget
) -> Iterator[Assignment]:
    """Yield starts on a new line that is shorter: first by half of what might be saved."""
    count = int(best.is_open.sum())
    saving = 2 * ((count - bound + 1) // 2)
    while saving := saving // 2:
        with suppress(NoStationLeft):
            yield starts.filled(problem, np.arange(len(best.is_open)) < count - saving, budget)


def _without_loss(problem: BalancingProblem, balance: Assignment) -> Assignment:
    """Return a balance at the shortest cycle time at which no sequence loses any work."""
    bounds, workload = BalanceBounds(problem), problem.workload
    factors = workload.factors_at(balance.stations, len(balance.is_open))
    longest = (workload.kinds @ factors).max(axis=0).round(6)
    time = bounds.first_cycle_time(lambda time: all(bounds.steady_load(time) >= longest - 1e-9))
    return balance._replace(cycle_time=time)


def _size(assignment: Assignment) -> tuple[int, float]:
    """Return a key by which the balance with fewer stations or a shorter cycle is the lesser."""
    return assignment.is_open.sum(), assignment.cycle_time


def _refuse_hopeless_tasks(problem: BalancingProblem) -> None:
    """Refuse to seek a number of stations where a task alone is beyond the tolerance."""
    line, bounds = problem.workload.days[0], BalanceBounds(problem)
    too_long = bounds.beyond_the_windows(line.cycle_time)
    if sum(lost.mean() for lost in too_long.values()) * line.weight.min() > problem.bearable_cost:
        task = next(iter(too_long))
        time = number(problem.workload.longest_times[task])
        cause = (
            f"{quoted(line.tasks[task].name)} takes {time}, longer than every window that it may "
            "use, so no number of stations is enough; divide it, or allow its loss by `tolerance=`"
        )
        raise line.tasks.error(task, "time", cause)
