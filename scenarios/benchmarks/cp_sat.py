"""A peer: the paper's assignment model on OR-Tools' CP-SAT. Needs the extra `bench`."""

from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from simline import Scenario
from simline.analytic.problem import Problem
from simline.sequencing.open_problem import OpenProblem
from simline.support.cores import usable_cores


class Found(NamedTuple):
    cost: float | None  # of its best sequence, if it found one
    optimal: bool


def cp_sat(scenario: Scenario, time_limit: float) -> Found:
    """Building the model does not count against the limit."""
    day = OpenProblem(scenario, scenario.current_rows, keep=0)
    model, placed = _model(day.problem)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = usable_cores()
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Found(None, False)
    kinds = np.array([[*map(solver.value, position)].index(1) for position in placed])
    return Found(float(day.cost_of(day.day_with(kinds))), status == cp_model.OPTIMAL)


def _model(problem: Problem) -> tuple[cp_model.CpModel, list[list[cp_model.IntVar]]]:
    """A variable per position and kind, and work done and offset per operation."""
    model = cp_model.CpModel()
    placed = [[model.new_bool_var("") for _ in problem.demand] for _ in range(problem.units)]
    for position in placed:
        model.add_exactly_one(position)
    for kind, demand in enumerate(problem.demand.tolist()):
        model.add(sum(position[kind] for position in placed) == demand)

    work_done = []
    for k, window in enumerate(problem.window.tolist()):
        earliest, times = int(problem.start[k]), problem.times[:, k].tolist()
        for position in placed:
            offset, done = model.new_int_var(0, window, ""), model.new_int_var(0, window, "")
            model.add(done <= cp_model.LinearExpr.weighted_sum(position, times))
            model.add(offset >= earliest)
            model.add(offset + done <= window)
            earliest = offset + done - problem.cycle
            work_done.append(int(problem.weight[k]) * done)
    model.maximize(sum(work_done))
    return model, placed
