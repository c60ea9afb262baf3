"""A sweep's grid: from the values that users list to every combination of them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, product
from numbers import Real
from typing import Any, NamedTuple

from simline.errors import InputError
from simline.scenario import Scenario, fields
from simline.scenario.line_checks import checked_value
from simline.scenario.policy import policy_named
from simline.scenario.settings import SETTINGS
from simline.scenario.shares import checked_share, with_shares
from simline.sequencing.line_objective import check_plan_for
from simline.studies.steps import Changes
from simline.support import limits
from simline.support.arguments import argument
from simline.support.notices import collecting
from simline.support.wording import number, some, unknown

OF_THE_CASE = ("plan_for", "policy")  # the axes that leave the scenario as it is
_OF_THE_LAUNCH_ORDER = ("dropout", "delay", "store")
_NOT_SET = {"pool": "unlimited", "fill": "half"}


class AxisValue(NamedTuple):
    """One value of an axis: what the table shows, and what the scenario is given."""

    label: float | str
    value: Any


class SweepAxis(NamedTuple):
    """One thing that a sweep varies."""

    field: str
    member: str | None  # the one station or product that it changes
    values: list[AxisValue]

    @property
    def column(self) -> str:
        return self.field if self.member is None else f"{self.field}_{self.member}"


Point = dict[str, AxisValue]  # by column


def axes_of(scenario: Scenario, given: dict[str, Any]) -> list[SweepAxis]:
    """Return the axes of the arguments that are not `None`, with every value checked."""
    return [
        axis
        for field, values in given.items()
        if values is not None
        for axis in _axes(scenario, field, values)
    ]


def size_of(axes: Sequence[SweepAxis]) -> int:
    return math.prod(len(axis.values) for axis in axes)


def points_of(axes: Sequence[SweepAxis]) -> Iterator[Point]:
    """Yield every combination. The last axis changes fastest."""
    columns = [axis.column for axis in axes]
    for values in product(*(axis.values for axis in axes)):
        yield dict(zip(columns, values, strict=True))


def labels_of(axes: Sequence[SweepAxis]) -> dict[str, list[Any]]:
    """Return the table's columns that say which point a row is."""
    points = list(points_of(axes))
    return {axis.column: [point[axis.column].label for point in points] for axis in axes}


def changes_at(point: Point, axes: Sequence[SweepAxis]) -> Changes:
    """Return the changes that these axes make to the scenario at this point."""
    changes: Changes = {}
    for axis in (axis for axis in axes if axis.field not in OF_THE_CASE):
        if axis.member is None:
            changes[axis.field] = point[axis.column].value
        else:
            changes.setdefault(axis.field, {})[axis.member] = point[axis.column].value
    return changes


def name_of(point: Point) -> str:
    return ", ".join(f"{column} {_text(value.label)}" for column, value in point.items())


def _axes(scenario: Scenario, field: str, given: Any) -> list[SweepAxis]:
    if field == "share":
        return _share_axes(scenario, given)
    setting = SETTINGS.get(field)
    if setting and not scenario.stations and field not in _OF_THE_LAUNCH_ORDER:
        raise InputError(f"this day has no stations, so it has no {field} to sweep")
    if setting and setting.kind == "range" and _is_pair_of_numbers(given):
        given = [given]
    has_members = field == "demand" or (setting and setting.per_station)
    if not (has_members and fields.is_named(given)):
        values = [_axis_value(scenario, field, value) for value in listed(field, given)]
        return [_axis(field, None, values)]

    by_name = fields.by_name(given)
    if not by_name:
        raise InputError(f"{argument(field)} has no values to sweep")
    if field == "demand" and by_name.keys().isdisjoint(scenario.products):
        mixes = [
            AxisValue(name, _axis_value(scenario, field, mix).value)
            for name, mix in by_name.items()
        ]
        return [SweepAxis(field, None, mixes)]
    return [_members_axis(scenario, field, member, values) for member, values in by_name.items()]


def _share_axes(scenario: Scenario, given: Any) -> list[SweepAxis]:
    """Return an axis for each selection. A share that cannot be had even alone is refused."""
    if not (isinstance(given, Mapping) and given):
        raise InputError("`share=` takes the shares of selections, as in {'engine=EV': [0.3, 0.4]}")
    axes = []
    for selection, values in given.items():
        shares = [checked_share(selection, value) for value in listed("share", values)]
        with collecting():
            for extreme in {min(shares), max(shares)}:
                with_shares(scenario, {selection: extreme}, seed=0)
        axes.append(SweepAxis("share", selection, [AxisValue(share, share) for share in shares]))
    return axes


def _members_axis(scenario: Scenario, field: str, member: str, given: Any) -> SweepAxis:
    checked = (_axis_value(scenario, field, {member: value}) for value in listed(field, given))
    values = (each.value[member] for each in checked)
    return _axis(field, member, [AxisValue(_label(field, value), value) for value in values])


def _axis(field: str, member: str | None, values: list[AxisValue]) -> SweepAxis:
    """Return an axis whose labels are all numbers, or else all text."""
    if not all(isinstance(label, float) for label, _ in values):
        values = [AxisValue(_text(label), value) for label, value in values]
    return SweepAxis(field, member, values)


def _is_pair_of_numbers(given: Any) -> bool:
    return isinstance(given, tuple) and [isinstance(end, Real) for end in given] == [True, True]


def listed(field: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    values = list(islice(given, limits.MAX_CASES + 1))
    if not values:
        raise InputError(f"{argument(field)} has no values to sweep")
    if len(values) > limits.MAX_CASES:
        raise InputError(
            f"{argument(field)} has more values than the limit of {limits.MAX_CASES:,} cases"
        )
    return values


def _axis_value(scenario: Scenario, field: str, value: Any) -> AxisValue:
    """Check one value of an axis: a number, a list by station or product, or a mapping.

    What is wrong on any line is refused here. What only clashes with another value fails as a case.
    """
    if field == "policy":
        return AxisValue(policy_named(value).name, value)
    if field == "plan_for":
        return AxisValue(check_plan_for(value), value)
    members = fields.Axis("station", scenario.stations)
    if field == "demand":
        members = fields.Axis("product", scenario.products)
    elif not SETTINGS[field].per_station:
        value = checked_value(field, value, members)
        if SETTINGS[field].kind == "range":
            return AxisValue("-".join(map(str, dict.fromkeys(value))), list(value))
        return AxisValue(_label(field, value), value)

    if fields.is_named(value):
        by_name = fields.by_name(value)
        for name in by_name.keys() - set(members.names):
            raise InputError(f"{argument(field)}: {unknown(members.noun, name, members.names)}")
        values = _checked(members._replace(names=tuple(by_name)), field, [*by_name.values()])
        by_name = dict(zip(by_name, values, strict=True))
        label = some(f"{name}={_text(_label(field, each))}" for name, each in by_name.items())
        return AxisValue(label or "unchanged", by_name)
    values = _checked(members, field, value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return AxisValue(_label(field, values[0]), values[0])
    return AxisValue(" ".join(_text(_label(field, each)) for each in values), values)


def _checked(members: fields.Axis, field: str, given: Any) -> list[float | None]:
    """Return a value per station or product, as JSON can hold it: `None` where it is not set."""
    if field == "demand":
        values = fields.along(members, field, given, limits.MAX_UNITS)
        fields.require(members, field, values % 1 == 0, "must be a whole number", values)
    else:
        values = checked_value(field, given, members)
    return [None if math.isinf(value) else float(value) for value in values.tolist()]


def _label(field: str, value: float | None) -> float | str:
    return _NOT_SET.get(field, "none") if value is None else float(value)


def _text(label: float | str) -> str:
    return label if isinstance(label, str) else number(label)
