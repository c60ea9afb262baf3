"""What the user says about a file, over and above what it says itself."""

from typing import Any, NamedTuple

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
