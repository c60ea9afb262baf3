"""The paper's section 5: at each position, try every kind, and predict what the rest would lose.

Any one-station procedure can be the predictor. Its prediction depends only on the station and on
the class tried there, so it is run once per class, not once per kind.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from simline.analytic.problem import Problem
from simline.errors import InputError
from simline.scenario.kinds import hand_back
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.open_problem import alone
from simline.sequencing.paper.station import NONE, NOTES, TRIAL, TrialBatch
from simline.support.ticks import Ints

# A procedure's kernel: `run_trials` with its `place_next` filled in.
Procedure = Callable[[Any, TrialBatch, int], int]


def construct(
    problem: Problem, incumbent: Incumbent[int], procedure: Procedure, aids: Any = None
) -> None:
    """Run the procedure on a line of one station, or else the look-ahead with it as predictor."""
    line = PartlySequenced(problem, procedure, aids)
    if len(problem.window) == 1:
        incumbent.offer(line.procedures_own_order())
        return
    worth_predicting = problem.can_lose[line.station]
    weight = problem.weight[line.station]
    while line.units_left:
        if incumbent.settings.is_stopped:
            return
        harm = line.overload_now() + line.predict(worth_predicting)["lost"]
        if incumbent.settings.idle_term:
            harm += line.idle_time_now()
        line.place(line.open_kinds[line.per_open_kind(weight * harm).argmin()])
    incumbent.offer(line.sequence)


def require_two_times(problem: Problem, method: str) -> None:
    distinct = 1 + np.count_nonzero(np.diff(np.sort(problem.times, axis=0), axis=0), axis=0)
    if distinct.max() > 2:
        station = int(np.argmax(distinct > 2))
        raise InputError(
            f"the method {method!r} needs at most two distinct times at each station, but station "
            f"number {station + 1} has {distinct[station]}: use '{method}-ex'"
        )


class PartlySequenced:
    """The line after the units placed so far. Its arrays run over the classes of all stations."""

    def __init__(self, problem: Problem, procedure: Procedure, aids: Any) -> None:
        self._problem, self._procedure, self._aids = problem, procedure, aids
        own, classes = zip(*(alone(problem, k) for k in range(len(problem.window))), strict=True)
        sizes = [len(station.demand) for station in own]
        self._first_class = np.cumsum([0, *sizes], dtype=np.int64)
        self.station = np.repeat(np.arange(len(own)), sizes)
        self.time = np.concatenate([station.times[:, 0] for station in own])
        self.class_of = np.column_stack(classes) + self._first_class[:-1]  # kinds by stations
        self._demand = np.concatenate([station.demand for station in own])
        self._window = problem.window[self.station]
        self._kinds_left = problem.demand.copy()
        self._offset = problem.start
        self._order = np.empty(problem.units, np.int64)
        self.sequence = np.empty(problem.units, np.int64)
        self.units_left = problem.units

    @property
    def open_kinds(self) -> Ints:
        return np.flatnonzero(self._kinds_left)

    def per_open_kind(self, per_class: Ints) -> Ints:
        """Return for each open kind the sum over stations of an amount given per class."""
        return per_class[self.class_of[self.open_kinds]].sum(axis=1)

    def reach_now(self) -> Ints:
        """Return where the operator would finish a unit of each class, in an endless station."""
        return self._offset[self.station] + self.time

    def overload_now(self) -> Ints:
        """Return the overload of a unit of each class: the paper's (11)."""
        return np.maximum(0, self.reach_now() - self._window)

    def idle_time_now(self) -> Ints:
        """Return the idle time that a unit of each class leaves: the paper's (12)."""
        return np.minimum(np.maximum(0, self._problem.cycle - self.reach_now()), self.time)

    def predict(self, wanted: Any = True) -> np.ndarray:
        """Return for each class the trial that begins with it, or zeros where none is wanted."""
        trials = np.zeros(len(self.time), TRIAL)
        trials["station"] = self.station
        trials["first"] = np.arange(len(trials)) - self._first_class[self.station]
        trials["offset"] = self._offset_after()
        tried = wanted & (self._demand > 0)
        trials[tried] = self._run(trials[tried])
        return trials

    def place(self, kind: int) -> None:
        classes = self.class_of[kind]
        self._offset = self._offset_after()[classes]
        self._demand[classes] -= 1
        self._kinds_left[kind] -= 1
        self.sequence[-self.units_left] = kind
        self.units_left -= 1

    def procedures_own_order(self) -> Ints:
        """Return the kinds in the order that the procedure gives them on a line of one station."""
        trial = np.zeros(1, TRIAL)
        trial["first"], trial["offset"] = NONE, self._offset
        self._run(trial)
        units = np.repeat(np.arange(len(self._kinds_left)), self._kinds_left)
        return hand_back(self._order, units, self.class_of[:, 0])

    def _offset_after(self) -> Ints:
        return np.maximum(0, np.minimum(self.reach_now(), self._window) - self._problem.cycle)

    def _run(self, trials: np.ndarray) -> np.ndarray:
        batch = TrialBatch(
            trials=trials,
            units=self.units_left,
            cycle=self._problem.cycle,
            window=self._problem.window,
            first_class=self._first_class,
            time=self.time,
            demand=self._demand,
            left=np.empty_like(self._demand),
            order=self._order,
            notes=np.empty(NOTES, np.int64),
        )
        done = 0
        while done < len(trials):
            done = self._procedure(self._aids, batch, done)
        return trials
