"""`sweep`: what if the line, its variation or the demand were different?"""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Unpack

from simline.errors import InputError
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.scenario.keywords import Number, Numbers, Range, SettingKeywords
from simline.scenario.settings import SETTINGS
from simline.sequencing.solver import UsersMethod
from simline.studies import grid
from simline.studies.candidates import Source, method_or_sequence
from simline.studies.cases import Study, check_scenario, check_study_size
from simline.studies.running.runner import Runner
from simline.studies.steps import IGNORED_BY_ALL_PLANS, IGNORED_BY_STANDARD_PLANS, ChangedScenario
from simline.studies.table import tabulate
from simline.support.signatures import with_keywords
from simline.support.wording import unknown

if TYPE_CHECKING:
    from pandas import DataFrame


_WINDOWS_STAY = (
    "The windows are the same at every cycle time. If the stations keep their lengths, give "
    "`scale_windows=True`."
)

_Values = Number | Iterable[Number]
_ValuesOfStations = Number | Iterable[Numbers] | Mapping[Any, _Values]


class AxisKeywords(
    SettingKeywords[_Values, _ValuesOfStations, Range | Iterable[Range]], total=False
):
    """The line's settings, as a sweep takes them."""


@with_keywords(dict.fromkeys(SETTINGS))
def sweep(
    scenario: Scenario,
    *,
    demand: Iterable[Any] | None = None,
    share: Mapping[str, float | str | Iterable[float | str]] | None = None,
    scale_windows: bool = False,
    policy: str | Iterable[str] = "abandon",
    plan_for: str | Iterable[str] = "standard",
    method: str | UsersMethod | None = None,
    resequence: bool = True,
    sequence: Iterable[str] | Plan | None = None,
    replications: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **settings: Unpack[AxisKeywords],
) -> "DataFrame":
    """Return a row for every combination of the values listed.

    settings: a list of values for any of the line's settings, such as `cycle_time` or `buffer`.
        One of the stations also takes {station: list}, and each value may itself be a list or a
        mapping by station, as in `Scenario.replace`. A value of `None` unsets `pool` or `mtbf`.
    policy, plan_for: a list of values.
    demand: a list of mixes, {name: mix}, or {product: list of counts}.
    share: {selection: list of shares}, as for `Scenario.with_shares`, with this `seed`.
    scale_windows: let windows, overlaps and starts scale with each cycle time.
    method: finds the sequence at each point; `auto` by default. "current" keeps the current one.
    resequence: if false, the method runs once, on the line as it is, and its sequence is kept.
    sequence: one to keep at every point, in place of a method.

    The other arguments are those of `compare`.
    """
    check_scenario(scenario)
    for name in settings.keys() - SETTINGS.keys():
        raise InputError(unknown("axis", name, (*SETTINGS, "demand", "share", *grid.OF_THE_CASE)))
    given = {name: settings.get(name) for name in SETTINGS} | {"demand": demand, "share": share}
    objectives = grid.listed("plan_for", "standard" if plan_for is None else plan_for)
    given["plan_for"] = None if objectives == ["standard"] else objectives
    axes = grid.axes_of(scenario, given | {"policy": "abandon" if policy is None else policy})
    check_study_size(grid.size_of(axes), scenario.units)
    source = method_or_sequence(scenario, method, sequence, "auto", "line" in objectives)
    if isinstance(source, tuple) and (demand is not None or share is not None):
        raise InputError("one sequence cannot serve other mixes: give a method instead")
    if scale_windows and given["cycle_time"] is None:
        raise InputError("`scale_windows=` needs some values of `cycle_time=` to scale with")
    runner = Runner(executor, workers, save, progress)
    study = Study(runner, replications, time_limit, iterations, seed)

    def changed(point: grid.Point, along: list[grid.SweepAxis]) -> ChangedScenario:
        changes = grid.changes_at(point, along)
        if scale_windows and "cycle_time" in changes:
            changes["scale_windows"] = True
        return ChangedScenario(
            scenario, changes | ({"share_seed": seed} if "share" in changes else {})
        )

    for point in grid.points_of(axes):
        line = changed(point, axes)
        objective = point["plan_for"].value if "plan_for" in point else "standard"
        seen = [axis for axis in axes if _method_sees(axis, line, source, objective, resequence)]
        planned = changed(point, seen)
        study.add(grid.name_of(point), line, point["policy"].value, source, objective, planned)
    table = tabulate(study.run(), grid.labels_of(axes))
    if given["cycle_time"] is not None and given["window"] is None and not scale_windows:
        table.attrs["notices"] = [_WINDOWS_STAY]
    return table


def _method_sees(
    axis: grid.SweepAxis, line: ChangedScenario, method: Source, plan_for: str, resequence: bool
) -> bool:
    """Return whether this axis can change the sequence that the method finds."""
    if resequence and axis.field in line.fields_that_move_rules:
        return True
    if axis.field in IGNORED_BY_ALL_PLANS:
        return resequence and callable(method)
    if axis.field in IGNORED_BY_STANDARD_PLANS and not (plan_for == "line" or callable(method)):
        return False
    return resequence or axis.field in ("demand", "share") or len(axis.values) == 1
