"""The search for the least cost on one line: it moves tasks and sequences days, in turn.

Sequences that were made for one balance flatter it. So the annealer takes only a few steps before
the next day is sequenced again, and the balance and the sequences grow together.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import NamedTuple

import numpy as np

from simline.balancing.annealer import Annealer
from simline.balancing.budget import ITERATIONS_A_SECOND, SearchBudget
from simline.balancing.constraints import Constraints
from simline.balancing.layout import Assignment
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem
from simline.balancing.sample import Sample
from simline.scenario.sequence import rows_of
from simline.sequencing.solver import solve
from simline.support.notices import collecting
from simline.support.ticks import Ints
from simline.support.wording import counted, roughly

_BETWEEN_REPORTS = 0.2  # seconds
_LONGEST_KERNEL_CALL = 50_000  # moves


class Found(NamedTuple):
    """A balance, with the sequences that were found for it."""

    cost: float  # of a day
    moves: int
    assignment: Assignment
    sequences: tuple[Ints, ...]  # one for each lane


class Aim(NamedTuple):
    """What one search is to reach."""

    limit: int  # on the moves
    enough: float  # a cost at which it stops

    def rank(self, found: Found) -> tuple[int, float, int]:
        """Return a key by which the better balance is the lesser."""
        return max(self.limit, found.moves), max(self.enough, found.cost), found.moves

    def is_met_by(self, found: Found) -> bool:
        return found.moves <= self.limit and found.cost <= self.enough + 1e-9


class CostSearch:
    """The search on the open stations and at the cycle time of `start`, with a worker a thread."""

    def __init__(
        self, problem: BalancingProblem, start: Assignment, budget: SearchBudget, number: int = 0
    ) -> None:
        """Searches with different numbers draw differently."""
        sample = Sample(problem, start)
        constraints = problem.constraints.within(start.is_open)
        self._report = problem.report
        self._workers = [
            _Worker(
                sample, constraints, start, np.random.default_rng([budget.seed, number, thread])
            )
            for thread in range(budget.threads)
        ]
        self.start = self._workers[0].settled(start.stations, budget)

    def improved(self, start: Found, aim: Aim, budget: SearchBudget) -> Found:
        """Return the best balance that is found from a start, which may have too many moves."""
        best = start
        if budget.left > PARAMETERS.time_to_explore * self._workers[0].settling_seconds:
            exploring = budget.part(PARAMETERS.exploring_share)
            best = self._best_of_all(_Worker.explore, best, aim, exploring)
            best = self._best_of_all(_Worker.refine, best, aim, budget.part(0.5))
        return self._best_of_all(_Worker.refine, best, aim, budget.part(1))

    def _best_of_all(
        self, job: Callable[..., Found], start: Found, aim: Aim, budget: SearchBudget
    ) -> Found:
        if aim.is_met_by(start) or budget.is_over:
            return start
        budgets = [budget.for_a_thread() for _ in self._workers]
        with ThreadPoolExecutor(len(budgets)) as pool:
            pairs = zip(self._workers, budgets, strict=True)
            jobs = [pool.submit(job, worker, start, aim, own) for worker, own in pairs]
            try:
                while wait(jobs, _BETWEEN_REPORTS).not_done:
                    self._show(min(worker.latest for worker in self._workers))
            except BaseException:
                budget.stop.set()
                raise
        budget.charge(max(own.spent for own in budgets))
        best = min((each.result() for each in jobs), key=aim.rank)
        self._show(best[:2])
        return best

    def _show(self, latest: tuple[float, int]) -> None:
        cost, moves = latest
        if cost < math.inf:
            moved = f" with {counted(moves, 'move')}" if moves else ""
            self._report(f"cost {roughly(cost)}{moved}")


class _Worker:
    """One thread's annealer and sequences."""

    def __init__(
        self, sample: Sample, constraints: Constraints, start: Assignment, rng: np.random.Generator
    ) -> None:
        self._sample, self._constraints, self._start, self._rng = sample, constraints, start, rng
        self._work = sample.work()
        key = rng.integers(2**64, size=2, dtype=np.uint64)
        self._annealer = Annealer(constraints, start.stations, self._work, key)
        self._sequences = [day.current_rows for day in sample.days]
        self._costs = np.zeros(len(sample.days))  # of each lane's day, by the sequencer
        self._next_lane = 0
        self.settling_seconds = 0.0  # how long it last took to sequence all days
        self.latest = (math.inf, 0)  # a cost and its moves, for the report of progress

    def explore(self, start: Found, aim: Aim, budget: SearchBudget) -> Found:
        """Return the best of many short runs, which end in different places."""
        best, heats = start, PARAMETERS.exploring_heats
        rounds = min(PARAMETERS.exploring_rounds, len(self._work.ticks))
        for run in count():
            if budget.is_over or aim.is_met_by(best):
                break
            origin = self._shaken(start, aim.limit, budget) if run % 2 else start
            end = self._run(origin, aim, heats[run % len(heats)], rounds, budget.part(1))
            best = min(best, origin, end, key=aim.rank)
        return best

    def refine(self, start: Found, aim: Aim, budget: SearchBudget) -> Found:
        """Return the better of a balance and the end of one long run from it."""
        end = self._run(start, aim, PARAMETERS.refining_heat, math.inf, budget)
        return min(start, end, key=aim.rank)

    def settled(self, stations: Ints, budget: SearchBudget) -> Found:
        """Return a balance with its cost, once every day has been sequenced for it."""
        sample, began = self._sample, budget.spent
        for _ in sample.days:
            self._resequence(stations, budget)
        self.settling_seconds = budget.spent - began
        cost = self._costs.reshape(-1, sample.distinct).min(axis=0).mean()
        if sample.foresees:  # the annealer's figure also knows the mixes of other days
            self._annealer.restart(stations)
            cost = max(cost, sample.cost_of_a_day(self._annealer.cost))
        moves = self._constraints.moves(stations)
        assignment = self._start._replace(stations=stations)
        return Found(round(float(cost), 9), moves, assignment, tuple(self._sequences))

    def _shaken(self, start: Found, limit: int, budget: SearchBudget) -> Found:
        """Return a balance some blind moves away, which perhaps only its own sequences favour."""
        annealer, heat = self._annealer, PARAMETERS.shaking_heat * self._work.step
        annealer.restart(start.assignment.stations)
        annealer.fine = PARAMETERS.shaking_heat * heat
        annealer.run(PARAMETERS.shaking_moves, heat, limit)
        return self.settled(annealer.stations, budget)

    def _run(
        self, start: Found, aim: Aim, heat: float, rounds: float, budget: SearchBudget
    ) -> Found:
        """Return where the annealer ends, which cools over so many rounds or over the budget."""
        annealer, sample = self._annealer, self._sample
        self._sequences = list(start.sequences)
        for lane, rows in enumerate(self._sequences):
            sample.show(self._work, lane, rows, self._rng)
        step, stations = self._work.step, start.assignment.stations
        annealer.fine, best = PARAMETERS.first_fine * step, stations
        seconds = max(budget.seconds - self.settling_seconds, budget.seconds / 2)
        for done in count():
            if budget.is_over or (progress := max(done / rounds, budget.spent / seconds)) >= 1:
                break
            temperature = step * heat * (PARAMETERS.last_heat / heat) ** progress
            annealer.restart(stations)
            self._anneal(temperature * (progress < PARAMETERS.frozen_from), aim.limit, budget)
            stations = annealer.stations
            if annealer.best_value < math.inf:
                best, cost = annealer.best, sample.cost_of_a_day(annealer.best_value)
                self.latest = (cost, self._constraints.moves(best))
                may_do = cost <= aim.enough + 1e-3 and done % len(sample.days) == 0
                if may_do and aim.is_met_by(found := self.settled(best, budget)):
                    return found
            self._resequence(stations, budget)
        annealer.restart(best)
        self._anneal(0, aim.limit, budget.for_a_thread(), at_least_once=True)
        return self.settled(annealer.best, budget)

    def _anneal(
        self, temperature: float, limit: int, budget: SearchBudget, at_least_once: bool = False
    ) -> None:
        left = max(PARAMETERS.fewest_moves, PARAMETERS.moves_per_task * len(self._work.ticks))
        while left and (at_least_once or not budget.is_over):
            moves, at_least_once = min(left, _LONGEST_KERNEL_CALL), False
            self._annealer.run(moves, temperature, limit)
            budget.charge(moves / ITERATIONS_A_SECOND)
            left -= moves

    def _resequence(self, stations: Ints, budget: SearchBudget) -> None:
        """Improve the next lane's sequence for a balance."""
        sample, lane = self._sample, self._next_lane
        iterations = PARAMETERS.iterations_per_unit * sample.days[lane].units
        seconds = None if budget.is_counted else PARAMETERS.longest_sequencing * budget.seconds
        with collecting():
            day = sample.day_with(lane, stations)
            plan = solve(
                day,
                "search",
                sequence=day.names_of(self._sequences[lane]),
                iterations=iterations,
                time_limit=seconds,
                seed=int(self._rng.integers(2**32)),
                threads=1,
                stop=budget.stop,
            )
        budget.charge(iterations / PARAMETERS.iterations_per_move / ITERATIONS_A_SECOND)
        self._sequences[lane], self._costs[lane] = rows_of(day, plan.sequence), plan.cost
        sample.show(self._work, lane, self._sequences[lane], self._rng)
        self._next_lane = (lane + 1) % len(self._sequences)
