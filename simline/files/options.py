"""The reading options: what the user says about a file, over and above what it says itself.

Each is a field of `Options`, from which the arguments of `load` and the flags of the commands
follow. `ReadingKeywords` tells type checkers what a caller may give for it.
"""

# ruff: noqa: RUF009  (`_option` returns a `field`)

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import InputError
from simline.scenario.keywords import DayKeywords
from simline.scenario.settings import SETTINGS as LINE_SETTINGS
from simline.support.arguments import argument
from simline.support.dates import with_iso_dates
from simline.support.limits import MAX_UNITS, whole_number
from simline.support.wording import unknown

if TYPE_CHECKING:
    from pandas import DataFrame

LAYOUTS = ("products", "stations", "long", "tasks")
ROLES = ("station", "task", "time", "product", "order", "ignore")


class Option(NamedTuple):
    """One reading option, as a flag shows it."""

    name: str
    default: Any
    metavar: str
    help: str
    type: type = str  # or int, float, Path, bool (a switch), list (repeatable) or dict (KEY=VALUE)
    # "table" options need a file to read. All others can also change a ready `Scenario`.
    group: str = "table"  # or "rules", "calendar", "line", "variation", "units" or "what if"


def _option(metavar: str, help: str, type: type = str, group: str = "table") -> Any:
    default = {list: (), bool: False}.get(type)
    return field(default=default, metadata={"row": (default, metavar, help, type, group)})


class ReadingKeywords(DayKeywords, total=False):
    """The keywords of `load`: those of a day, and those that say how to read a table."""

    sheet: str | int | None
    layout: str | None
    role: Mapping[str, str] | None
    orders: "str | os.PathLike[str] | DataFrame | None"
    demand: str | None
    total: int | None
    instance: str | int | None
    exclude: Iterable[str] | None
    repeated: str | None
    decimal: str | None
    dates: str | None
    encoding: str | None
    share: Mapping[str, float | str] | None
    scale_windows: bool


@dataclass(frozen=True)
class Options:
    """The arguments of `load`. Those that override a setting of the line are kept in `line`."""

    sheet: str | int | None = _option("NAME", "Read the work from this sheet of the workbook.")
    layout: str | None = _option(
        "KIND", "Say what the rows are: products, stations, long or tasks."
    )
    role: Mapping[str, str] | None = _option(
        "COLUMN=ROLE", f"Say what a column holds: {', '.join(ROLES)}. Repeat it for others.", dict
    )
    orders: Any = _option("FILE|SHEET", "Read the order book or the demand from here.")
    demand: str | None = _option(
        "COLUMN", "Take the demand from this column, or from this one of several days."
    )
    total: int | None = _option("N", "Turn the shares of the products into this many units.", int)
    instance: str | int | None = _option(
        "NAME", "Read this one of several instances in a CSPLib file."
    )
    exclude: tuple[str, ...] = _option(
        "NAME", "Leave out this column or row. Repeat it for others.", list
    )
    repeated: str | None = _option(
        "sum|mean", "Say whether repeated times of one job are added up (the default) or averaged."
    )
    decimal: str | None = _option("MARK", "Say whether the decimal mark is '.' or ','.")
    dates: str | None = _option(
        "dmy|mdy", "Say whether the day or the month comes first in a date."
    )
    encoding: str | None = _option("NAME", "Read the text in this encoding, such as cp1252.")
    time_unit: str | None = _option(
        "LABEL",
        "Name the unit of the times, such as s or min, if the table does not.",
        group="units",
    )
    rules: Any = _option("FILE", "Use this rule table in place of the file's own.", Path, "rules")
    before: Any = _option(
        "FILE",
        "Read the units already launched, such as yesterday's, from this file.",
        Path,
        "rules",
    )
    lots: bool = _option("", "Keep each row's units together, as one lot.", bool, "rules")
    shifts: Any = _option(
        "FILE", "Use these working hours in place of the file's own.", Path, "calendar"
    )
    begin: Any = _option(
        "DATE", "Start the plan on this date, or at this date and time.", group="calendar"
    )
    stoppages: Any = _option(
        "FILE", "Use these known halts in place of the file's own.", Path, "line"
    )
    observed: Any = _option(
        "FILE", "Draw varying times from these measured times.", Path, "variation"
    )
    trim: float | None = _option(
        "X", "Leave out the readings of over X times their standard time.", float, "variation"
    )
    downtime: Any = _option(
        "FILE", "Fit the stations' mtbf and mttr to this log of stops.", Path, "variation"
    )
    distribution: Any = _option(
        "NAME",
        "Draw varying times from this distribution: lognormal (the default), gamma or normal.",
        group="variation",
    )
    share: Mapping[str, Any] | None = _option(
        "SELECTION:40%",
        "Give this selection this share, by copying orders. Repeat it for others.",
        dict,
        "what if",
    )
    scale_windows: bool = _option(
        "", "Let windows, overlaps and starts scale with a new cycle time.", bool, "what if"
    )
    line: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0  # which decides the orders that `share` repeats
    fallback_begin: Any = None  # for shifts that come without a `begin`
    to_balance: bool = False  # whether the table is known to be a task list, and may lack stations

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Options":
        """Return the checked options for these arguments. `None` is the same as leaving one out."""
        refuse_unknown(arguments, ARGUMENTS)
        given = {name: value for name, value in arguments.items() if value is not None}
        line = {name: given.pop(name) for name in LINE_SETTINGS if name in given}
        if isinstance(given.get("role"), Mapping) and not given["role"]:
            del given["role"]
        exclude = given.get("exclude", ())
        given["exclude"] = (exclude,) if isinstance(exclude, str) else tuple(map(str, exclude))
        if isinstance(given.get("begin"), str) and given.get("dates") in ("dmy", "mdy"):
            given["begin"] = with_iso_dates(given["begin"], given["dates"])
        options = cls(**given, line=line)
        options._check()
        return options

    @property
    def for_scenario(self) -> dict[str, Any]:
        """The given options, other than the line's settings, that `Scenario` takes as they are."""
        names = (each.name for each in READING_OPTIONS if each.group not in ("table", "what if"))
        given = {name: getattr(self, name) for name in names} | {"begin": self.begin_or_fallback}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def begin_or_fallback(self) -> Any:
        return self.fallback_begin if self.begin is None and self.shifts else self.begin

    @property
    def has_calendar(self) -> bool:
        return self.begin is not None or self.shifts is not None

    @property
    def named_columns(self) -> list[str]:
        """The columns that the rules select by."""
        return list(dict.fromkeys(name for rule in self.rules or () for name in rule.columns))

    def window_factor(self, own_cycle_time: float | None) -> float:
        """Return the factor on a file's windows, given the cycle time that it has itself."""
        from simline.scenario.scaling import window_factor  # loads NumPy, which `--help` does not

        new = self.line.get("cycle_time")
        return window_factor(own_cycle_time, new, self.scale_windows, self.line)

    def refuse(self, source: object, kind: str, *names: str) -> None:
        """Raise if one of these options is given, since it does nothing to this kind of file."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(
                    f"{source}: this is {kind}, to which {argument(name)} does not apply"
                )

    def _check(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {self.decimal!r}")
        if self.dates not in (None, "dmy", "mdy"):
            raise InputError(f"the order of dates is 'dmy' or 'mdy', not {self.dates!r}")
        if self.layout not in (None, *LAYOUTS):
            raise InputError(unknown("layout", self.layout, LAYOUTS))
        if self.repeated not in (None, "sum", "mean"):
            raise InputError(f"`repeated=` is 'sum' or 'mean', not {self.repeated!r}")
        if self.lots not in (True, False):
            raise InputError(f"`lots=` is True or False, not {self.lots!r}")
        if self.total is not None:
            whole_number(self.total, "`total=`", 1, MAX_UNITS)
        if not isinstance(self.role or {}, Mapping):
            raise InputError("`role=` is a mapping, such as {'Cell': 'station'}")
        for role in (self.role or {}).values():
            if role not in ROLES:
                raise InputError(unknown("role", role, ROLES))


READING_OPTIONS = tuple(
    Option(each.name, *each.metadata["row"]) for each in fields(Options) if each.metadata
)
# Every argument of `load`, with its default.
ARGUMENTS = {each.name: each.default for each in READING_OPTIONS} | dict.fromkeys(LINE_SETTINGS)


def refuse_unknown(arguments: Mapping[str, Any], known: Collection[str]) -> None:
    """Raise for an argument that is not among the known ones, and suggest the nearest."""
    for name in arguments:
        if name not in known:
            raise InputError(unknown("argument", name, known, len(known)))
