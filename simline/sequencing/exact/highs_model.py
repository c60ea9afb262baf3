"""The paper's model (1) to (8), with a variable per position and kind instead of per unit.

It imports nothing from simline, so that its process starts without numba.
"""

import time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

_SOLVED, _OUT_OF_TIME = 0, 1
_GAP = 0.5  # costs are whole numbers, so a gap below 1 is closed
_TOLERANCE = 1e-9  # of the day's work: how far off the solver's bound is taken to be


def solve(line: dict[str, Any], deadline: float) -> tuple[list[int] | None, int]:
    """Return the best sequence found by this `time.time()`, if any, and a lower bound on cost.

    `line` holds the fields of a `Problem`.
    """
    units, (kinds, stations) = int(line["demand"].sum()), line["times"].shape
    placings, operations = units * kinds, units * stations
    work = float(line["demand"] @ line["times"] @ line["weight"])
    # The variables are x (a kind at a position), u (work done) and s (the offset).
    completed = np.r_[np.zeros(placings), np.tile(line["weight"], units), np.zeros(operations)]
    lowest = np.r_[np.zeros(placings + operations), line["start"], np.zeros(operations - stations)]
    result = milp(
        -completed,
        constraints=_constraints(line, units),
        integrality=np.r_[np.ones(placings), np.zeros(2 * operations)],
        bounds=Bounds(lowest, np.r_[np.ones(placings), np.full(2 * operations, np.inf)]),
        options={
            "time_limit": max(0, deadline - time.time()),
            "mip_rel_gap": _GAP / max(1, work),
        },
    )
    if result.status not in (_SOLVED, _OUT_OF_TIME):  # the model always has a solution
        raise RuntimeError(result.message)
    if result.x is None:
        return None, 0
    least = work + min(result.mip_dual_bound, result.fun - _GAP) - _TOLERANCE * work
    sequence = result.x[:placings].reshape(units, kinds).argmax(axis=1)
    return sequence.tolist(), int(np.ceil(max(0, least - _GAP / 2)))


def _constraints(line: dict[str, Any], units: int) -> LinearConstraint:
    kinds, stations = line["times"].shape
    each_position, each_operation = sparse.eye(units), sparse.eye(units * stations)
    before = sparse.eye((units - 1) * stations, units * stations)
    after = sparse.eye((units - 1) * stations, units * stations, stations)
    of_each_kind = sparse.kron(np.ones((1, units)), sparse.eye(kinds), "coo")
    at_each_position = sparse.kron(each_position, np.ones((1, kinds)), "coo")
    work_asked = sparse.kron(each_position, line["times"].T, "coo")
    rows = [  # factors of x, u and s; least; most
        ([of_each_kind, None, None], line["demand"], line["demand"]),  # (2)
        ([at_each_position, None, None], 1, np.ones(units)),  # (3)
        ([-work_asked, each_operation, None], -np.inf, np.zeros(units * stations)),  # (4)
        ([None, before, before - after], -np.inf, np.full(before.shape[0], line["cycle"])),  # (6)
        ([None, each_operation, each_operation], -np.inf, np.tile(line["window"], units)),  # (7)
    ]
    return LinearConstraint(
        sparse.bmat([factors for factors, _, _ in rows], "csc", float),
        np.concatenate([np.broadcast_to(least, len(most)) for _, least, most in rows]),
        np.concatenate([most for _, _, most in rows]),
    )
