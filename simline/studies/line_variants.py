"""`variants`: lines side by side, with the same draws wherever they have the same names."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from simline.errors import InputError
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.scenario.policy import policy_named
from simline.sequencing.line_objective import check_plan_for
from simline.sequencing.solver import UsersMethod
from simline.studies.candidates import CURRENT, method_or_sequence
from simline.studies.cases import Study, check_scenario, check_study_size
from simline.studies.differences import differences_from_first
from simline.studies.ranking import have_same_rules
from simline.studies.running.runner import Runner
from simline.studies.steps import ChangedScenario
from simline.studies.table import tabulate
from simline.support.notices import warn
from simline.support.wording import some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

GivenSequence = Iterable[str] | Plan | None


def variants(
    lines: Mapping[str, Scenario],
    sequence: GivenSequence | Mapping[str, GivenSequence] = None,
    policy: str = "abandon",
    *,
    method: str | UsersMethod | None = None,
    plan_for: str = "standard",
    replications: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "DataFrame":
    """Return a row per line, with its paired differences from the first and their intervals.

    Draws are matched by the names of orders and stations, so a change at one station leaves the
    draws at the others as they were.

    lines: the scenarios, by name. The first is the one that the others are measured from.
    sequence: a sequence or plan for all lines, or {name: sequence}. By default each line's current.
    method: finds a sequence for each line, in place of `sequence`.

    The other arguments are those of `compare`.
    """
    _check_lines(lines)
    policy_named(policy)
    for_line = check_plan_for(plan_for) == "line"
    sequences = _sequence_by_line(sequence, lines)
    runner = Runner(executor, workers, save, progress)
    study = Study(runner, replications, time_limit, iterations, seed)
    for name, line in lines.items():
        try:
            source = method_or_sequence(line, method, sequences.get(name), CURRENT, for_line)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        study.add(str(name), ChangedScenario(line, {}), policy, source, plan_for)

    found = study.run(paired=True, by_name=True)
    if not have_same_rules(found):
        warn("the variants have different rules, so `rank` leaves the rules out")
    labels = {"variant": [each.case.name for each in found]}
    return tabulate(found, labels, **differences_from_first(found))


def _check_lines(lines: Mapping[str, Scenario]) -> None:
    if not isinstance(lines, Mapping) or not lines:
        raise InputError("variants needs scenarios by name, such as {'today': line, 'new': other}")
    for line in lines.values():
        check_scenario(line)
    check_study_size(len(lines), max(line.units for line in lines.values()))
    units = dict.fromkeys(line.time_unit for line in lines.values())
    if len(units) > 1:
        raise InputError(
            f"the variants must share one time unit, but have {some(map(repr, units))}"
        )


def _sequence_by_line(
    sequence: GivenSequence | Mapping[str, GivenSequence], lines: Mapping[str, Scenario]
) -> Mapping[str, GivenSequence]:
    if isinstance(sequence, Mapping):
        for name in sequence.keys() - lines.keys():
            raise InputError(f"`sequence=`: {unknown('variant', name, map(str, lines))}")
        return sequence
    return dict.fromkeys(lines, list(sequence) if isinstance(sequence, Iterator) else sequence)
