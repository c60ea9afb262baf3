"""The line's settings, each declared once.

The arguments of `Scenario`, the rows that a table may have, the flags, the axes of a sweep and the
fingerprint all follow from `SETTINGS`.
"""

from typing import Any, Literal, NamedTuple

from simline.support import limits


class Setting(NamedTuple):
    """One setting of the line."""

    name: str
    # A "time" is in the scenario's unit, a "count" is whole, and a "range" is two counts.
    kind: Literal["time", "count", "number", "range"]
    per_station: bool
    default: Any  # `None`: it has no value unless one is given
    most: float
    help: str
    positive: bool = False  # 0 is refused
    required: bool = False
    in_standard_cost: bool = False  # it changes the cost of an undisturbed day under `abandon`

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def metavar(self) -> str:
        return {"time": "TIME", "count": "N", "number": "X", "range": "N-M"}[self.kind]

    @property
    def is_time(self) -> bool:
        return self.kind == "time"

    @property
    def is_optional(self) -> bool:
        """Whether `None` and infinity mean that it is not set."""
        return self.default is None and not self.required


_EACH, _ONE = True, False  # a value for each station, or one for the line
_TIME, _UNITS, _PLACES = limits.MAX_TIME, limits.MAX_UNITS, limits.MAX_PLACES
_NEEDED = {"positive": True, "required": True, "in_standard_cost": True}

# fmt: off
SETTINGS = {setting.name: setting for setting in (
    Setting("cycle_time", "time", _ONE, None, _TIME, "The time between two launches", **_NEEDED),
    Setting("window", "time", _EACH, None, _TIME, "How long a unit is in a station", **_NEEDED),
    Setting("weight", "number", _EACH, 1, limits.MAX_WEIGHT, "The people in a team",
            in_standard_cost=True),
    Setting("walk", "time", _EACH, 0, _TIME, "The walk back after a job", in_standard_cost=True),
    Setting("start", "time", _EACH, 0, _TIME, "The operator's offset at the first unit",
            in_standard_cost=True),
    Setting("cv", "number", _EACH, 0, limits.MAX_CV,
            "How much times vary: standard deviation over mean"),
    Setting("overlap", "time", _EACH, 0, _TIME, "The overlap with the next station",
            in_standard_cost=True),
    Setting("teams", "count", _EACH, 1, limits.MAX_TEAMS, "Teams that take the units in turn",
            positive=True, in_standard_cost=True),
    Setting("pool", "count", _ONE, None, limits.MAX_POOL,
            "Utility workers under skip; inf for no limit"),
    Setting("travel", "time", _ONE, 0, _TIME, "A utility worker's travel per call"),
    Setting("mtbf", "time", _EACH, None, _TIME, "The mean running time between breakdowns"),
    Setting("mttr", "time", _EACH, 0, _TIME, "The mean length of a breakdown"),
    Setting("buffer", "count", _EACH, 0, _PLACES, "Places in a buffer after the station"),
    Setting("fill", "count", _EACH, None, _PLACES,
            "Units in the buffer on an undisturbed day; by default half"),
    Setting("dropout", "number", _ONE, 0, 1, "The share of units that arrive late"),
    Setting("delay", "range", _ONE, (0, 0), _UNITS,
            "The fewest and most places by which they are late"),
    Setting("store", "count", _ONE, 0, _UNITS, "Places in the resequencing store"),
    Setting("warm_up", "count", _ONE, 0, _UNITS,
            "Units to leave out of the stop time and the output"),
)}
# fmt: on

PER_STATION = tuple(name for name, setting in SETTINGS.items() if setting.per_station)
