"""A sweep's grid: from the values that users list to every combination of them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from simline.errors import InputError
from simline.scenario import Scenario, fields
from simline.scenario.day import check_policy
from simline.scenario.settings import PER_STATION, pool_size
from simline.sequencing.line_objective import check_plan_for
from simline.studies.steps import Changes
from simline.support import limits
from simline.support.wording import number, some, unknown

OF_THE_CASE = ("plan_for", "policy")  # the axes that leave the scenario as it is
_ONE_VALUE = ("cycle_time", "pool", "travel", *OF_THE_CASE)


class AxisValue(NamedTuple):
    """One value of an axis: what the table shows, and what the scenario is given."""

    label: float | str
    value: Any


class Axis(NamedTuple):
    field: str
    member: str | None  # the one station or product that it changes
    settings: list[AxisValue]

    @property
    def column(self) -> str:
        return self.field if self.member is None else f"{self.field}_{self.member}"


Point = dict[str, AxisValue]  # by column


def axes_of(scenario: Scenario, given: dict[str, Any]) -> list[Axis]:
    """Return the axes of the arguments that are not `None`, with every value checked."""
    return [
        axis
        for field, values in given.items()
        if values is not None
        for axis in _axes(scenario, field, values)
    ]


def size_of(axes: Sequence[Axis]) -> int:
    return math.prod(len(axis.settings) for axis in axes)


def points_of(axes: Sequence[Axis]) -> Iterator[Point]:
    """Yield every combination. The last axis changes fastest."""
    columns = [axis.column for axis in axes]
    for settings in product(*(axis.settings for axis in axes)):
        yield dict(zip(columns, settings, strict=True))


def labels_of(axes: Sequence[Axis]) -> dict[str, list[Any]]:
    """Return the table's columns that say which point a row is."""
    points = list(points_of(axes))
    return {axis.column: [point[axis.column].label for point in points] for axis in axes}


def changes_at(point: Point, axes: Sequence[Axis]) -> Changes:
    """Return the changes that these axes make to the scenario at this point."""
    changes: Changes = {}
    for axis in (axis for axis in axes if axis.field not in OF_THE_CASE):
        if axis.member is None:
            changes[axis.field] = point[axis.column].value
        else:
            changes.setdefault(axis.field, {})[axis.member] = point[axis.column].value
    return changes


def name_of(point: Point) -> str:
    return ", ".join(f"{column} {_text(setting.label)}" for column, setting in point.items())


def _axes(scenario: Scenario, field: str, given: Any) -> list[Axis]:
    if not scenario.stations and field not in ("demand", *OF_THE_CASE):
        raise InputError(f"this day has no stations, so it has no {field} to sweep")
    if field in _ONE_VALUE or not fields.is_named(given):
        settings = [_setting(scenario, field, value) for value in listed(field, given)]
        if not all(isinstance(setting.label, float) for setting in settings):
            settings = [AxisValue(_text(label), value) for label, value in settings]
        return [Axis(field, None, settings)]

    by_name = fields.by_name(given)
    if not by_name:
        raise InputError(f"{field} has no values to sweep")
    if field == "demand" and by_name.keys().isdisjoint(scenario.products):
        mixes = [
            AxisValue(name, _setting(scenario, field, mix).value) for name, mix in by_name.items()
        ]
        return [Axis(field, None, mixes)]
    return [_members_axis(scenario, field, member, values) for member, values in by_name.items()]


def _members_axis(scenario: Scenario, field: str, member: str, values: Any) -> Axis:
    checked = (_setting(scenario, field, {member: value}) for value in listed(field, values))
    return Axis(field, member, [AxisValue(value[member], value[member]) for _, value in checked])


def listed(field: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    values = list(islice(given, limits.MAX_CASES + 1))
    if not values:
        raise InputError(f"{field} has no values to sweep")
    if len(values) > limits.MAX_CASES:
        raise InputError(f"{field} has more values than the limit of {limits.MAX_CASES:,} cases")
    return values


def _setting(scenario: Scenario, field: str, value: Any) -> AxisValue:
    """Check one value of an axis: a number, a list by station or product, or a mapping."""
    if field == "policy":
        return AxisValue(check_policy(value), value)
    if field == "cycle_time":
        return AxisValue(fields.cycle(value), fields.cycle(value))
    if field == "plan_for":
        return AxisValue(check_plan_for(value), value)
    if field == "pool":
        size = pool_size(value)
        return AxisValue("unlimited" if size is None else float(size), size)
    if field == "travel":
        travel = fields.single(field, value, limits.MAX_TIME)
        return AxisValue(travel, travel)

    members = fields.Axis("station", scenario.stations)
    if field == "demand":
        members = fields.Axis("product", scenario.products)
    if fields.is_named(value):
        by_name = fields.by_name(value)
        for name in by_name.keys() - set(members.names):
            raise InputError(f"{field}: {unknown(members.noun, name, members.names)}")
        values = _checked(members._replace(names=tuple(by_name)), field, [*by_name.values()])
        by_name = dict(zip(by_name, values, strict=True))
        label = some(f"{name}={_text(each)}" for name, each in by_name.items())
        return AxisValue(label or "unchanged", by_name)
    values = _checked(members, field, value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return AxisValue(values[0], values[0])
    return AxisValue(" ".join(map(_text, values)), values)


def _checked(members: fields.Axis, field: str, given: Any) -> list[float]:
    """Refuses what is wrong on any line. What only clashes with another value fails as a case."""
    most = limits.MAX_UNITS if field == "demand" else PER_STATION[field][0]
    values = fields.along(members, field, given, most)
    if field in ("window", "teams"):
        fields.require(members, field, values > 0, "must be more than 0", values)
    if field in ("demand", "teams"):
        fields.require(members, field, values % 1 == 0, "must be a whole number", values)
    return values.tolist()


def _text(label: float | str) -> str:
    return label if isinstance(label, str) else number(label)
