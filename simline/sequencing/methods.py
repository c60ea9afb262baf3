"""The sequencing methods: a record for each, which says where it is and what it can do."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from simline.errors import InputError
from simline.support.wording import unknown


class Method(NamedTuple):
    """A sequencing method. Its module has `run(problem, incumbent)`, for the plain problem.

    One that `searches` or `enumerates` also has `run_ranked(objective, incumbent, relaxed)`,
    which sees the rules and the real line.
    """

    module: str  # within `simline.sequencing`; it is imported only when the method runs
    searches: bool = False  # it seeks the rules and the line's objective on a day of any size
    enumerates: bool = False  # it does so only where it can try every possibility
    never_worse: bool = False  # it returns the current sequence rather than a worse one
    needs_clock: bool = False  # only a time limit can stop it, not a number of iterations

    @property
    def sees_rules(self) -> bool:
        return self.searches or self.enumerates

    def load(self) -> ModuleType:
        return import_module(f"simline.sequencing.{self.module}")


METHODS = {
    "auto": Method("auto", searches=True, never_worse=True),
    "search": Method("search.method", searches=True, never_worse=True),
    "exact": Method("exact.dynamic", enumerates=True, never_worse=True, needs_clock=True),
    "milp": Method("exact.milp", never_worse=True, needs_clock=True),
    "yr": Method("paper.yr"),
    "ud1": Method("paper.ud1"),
    "yr-ex": Method("paper.yr_ex"),
    "ud1-ex": Method("paper.ud1_ex"),
    "regenerative": Method("paper.regenerative"),
    "greedy-overload": Method("paper.greedy_overload"),
    "greedy-idle": Method("paper.greedy_idle"),
    "min-displacement": Method("paper.min_displacement"),
    "spacing": Method("paper.spacing"),
    "level": Method("level"),
}


def method_named(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(unknown("method", name, METHODS))
    return METHODS[name]
