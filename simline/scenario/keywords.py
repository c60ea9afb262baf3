"""The types of a scenario's arguments, for type checkers and editors."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, Generic, Literal, SupportsFloat, TypedDict, TypeVar

if TYPE_CHECKING:
    from simline.scenario.calendar import LaunchRecord
    from simline.scenario.data import Distribution
    from simline.scenario.observed import Observed

# These take NumPy's and pandas' objects by what they can do. Naming a class of pandas would let
# any value pass for a user who lacks its type stubs.
Number = SupportsFloat | None
Numbers = Number | Iterable[Number] | Mapping[Any, Number]  # one for all, a list, or by name
Range = Number | Iterable[Number] | str  # such as (10, 40) or "10-40"
Table = str | os.PathLike[str] | Iterable[Any] | None  # a path, a DataFrame or a list of rows

OfLine = TypeVar("OfLine")
OfStations = TypeVar("OfStations")
OfRange = TypeVar("OfRange")


class SettingKeywords(TypedDict, Generic[OfLine, OfStations, OfRange], total=False):
    """A keyword for each of `SETTINGS`. A scenario takes a value for it, and a sweep a list."""

    cycle_time: OfLine
    window: OfStations
    weight: OfStations
    walk: OfStations
    start: OfStations
    cv: OfStations
    overlap: OfStations
    beside: OfStations
    teams: OfStations
    pool: OfLine
    travel: OfLine
    mtbf: OfStations
    mttr: OfStations
    buffer: OfStations
    fill: OfStations
    dropout: OfLine
    delay: OfRange
    store: OfLine
    warm_up: OfLine


class LineKeywords(SettingKeywords[Number, Numbers, Range], total=False):
    """The line's settings, as a scenario takes them."""


class DayKeywords(LineKeywords, total=False):
    """The keywords that mean the same to `Scenario.replace` and to `load`."""

    time_unit: str | None
    rules: Table | Literal[False]
    before: Table
    lots: bool
    shifts: Table
    begin: str | date | None
    stoppages: Table
    distribution: "str | Distribution"
    observed: "Table | Observed | Literal[False]"
    trim: Number
    downtime: Table | Literal[False]


class ScenarioKeywords(DayKeywords, total=False):
    """All arguments of `Scenario`, as `replace` takes them."""

    times: Iterable[Any] | None
    demand: Numbers
    products: Iterable[str] | None
    stations: Iterable[str] | None
    details: Mapping[str, Iterable[object]] | None
    row_order: bool
    tasks: Iterable[Any] | None
    launch_record: "LaunchRecord | None"
