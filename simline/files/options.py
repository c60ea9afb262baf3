"""What the user says about a file, over and above what it says itself."""

from typing import Any, NamedTuple

from simline.errors import InputError
from simline.support.limits import MAX_UNITS, whole_number
from simline.support.wording import unknown

LAYOUTS = ("products", "stations", "long", "tasks")


class Options(NamedTuple):
    """The arguments of `load`, but for the source."""

    window: Any = None
    cycle_time: Any = None
    exclude: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    orders: Any = None
    demand: str | None = None
    total: int | None = None
    instance: str | int | None = None
    rules: Any = None  # once read, a tuple of rules; `None` leaves a file its own
    before: Any = None
    overlap: Any = None
    teams: Any = None
    pool: int | None = None
    travel: float | None = None

    @property
    def line(self) -> dict[str, Any]:
        """The settings that override the file's, as `Scenario` calls them."""
        names = ("window", "cycle_time", "overlap", "teams", "pool", "travel")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def named_columns(self) -> list[str]:
        """Those that the rules select by."""
        return list(dict.fromkeys(name for rule in self.rules or () for name in rule.columns))

    def check(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {self.decimal!r}")
        if self.layout not in (None, *LAYOUTS):
            raise InputError(unknown("layout", self.layout, LAYOUTS))
        if self.total is not None:
            whole_number(self.total, "total", 1, MAX_UNITS)

    def refuse(self, source: object, kind: str, *names: str) -> None:
        """These arguments would have no effect on this kind of file."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"{source}: this is {kind}, to which --{name} does not apply")
