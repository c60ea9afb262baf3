"""The line's settings, each declared once.

The arguments of `Scenario`, the rows that a table may have, the flags, the axes of a sweep and the
fingerprint all follow from `SETTINGS`. Code that treats some settings apart asks for a `Trait`.
"""

from enum import Flag, auto
from typing import Any, Literal, NamedTuple

from simline.support import limits


class Trait(Flag):
    """What sets a setting apart from the others."""

    NONE = 0
    REQUIRED = auto()
    POSITIVE = auto()  # 0 is refused
    STANDARD_COST = auto()  # it changes the cost of an undisturbed day under `abandon`
    DISTURBANCE = auto()  # the search plans for the line without it
    RANDOM = auto()  # it has an effect only on a day that is drawn
    NEIGHBOURS = auto()  # it says how a station lies to its neighbour, and so moves later ones
    # How a table's reader takes it:
    SOME_STATIONS = auto()  # few stations have it, so a value under one is for that one alone
    EVERYDAY_WORD = auto()  # a task or a station may well have this name
    RARE_WORD = auto()  # a task of this name is probably a slip


class Setting(NamedTuple):
    """One setting of the line."""

    name: str
    # A "time" is in the scenario's unit, a "count" is whole, and a "range" is two counts.
    kind: Literal["time", "count", "number", "range"]
    per_station: bool
    default: Any  # `None`: it has no value unless one is given
    most: float
    help: str
    traits: Trait = Trait.NONE

    @property
    def required(self) -> bool:
        return Trait.REQUIRED in self.traits

    @property
    def positive(self) -> bool:
        return Trait.POSITIVE in self.traits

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
_NEEDED = Trait.REQUIRED | Trait.POSITIVE | Trait.STANDARD_COST
_OF_BREAKDOWNS = Trait.DISTURBANCE | Trait.RANDOM | Trait.SOME_STATIONS | Trait.RARE_WORD
_OF_BUFFERS = Trait.DISTURBANCE | Trait.NEIGHBOURS | Trait.SOME_STATIONS | Trait.EVERYDAY_WORD
_OF_DROPOUTS = Trait.DISTURBANCE | Trait.RANDOM

# fmt: off
SETTINGS = {setting.name: setting for setting in (
    Setting("cycle_time", "time", _ONE, None, _TIME, "The time between two launches", _NEEDED),
    Setting("window", "time", _EACH, None, _TIME, "How long a unit is in a station", _NEEDED),
    Setting("weight", "number", _EACH, 1, limits.MAX_WEIGHT,
            "The number of people in a team", Trait.STANDARD_COST),
    Setting("walk", "time", _EACH, 0, _TIME, "The walk back after a job", Trait.STANDARD_COST),
    Setting("start", "time", _EACH, 0, _TIME, "The operator's offset at the first unit",
            Trait.STANDARD_COST),
    Setting("cv", "number", _EACH, 0, limits.MAX_CV,
            "How much times vary: standard deviation over mean", Trait.RANDOM),
    Setting("overlap", "time", _EACH, 0, _TIME, "The overlap with the next station",
            Trait.STANDARD_COST | Trait.NEIGHBOURS | Trait.RARE_WORD),
    Setting("beside", "count", _EACH, 0, 1,
            "1 if the station shares its stretch of belt with the one before",
            Trait.NEIGHBOURS | Trait.SOME_STATIONS | Trait.RARE_WORD),
    Setting("teams", "count", _EACH, 1, limits.MAX_TEAMS,
            "The number of teams that take the units in turn",
            Trait.POSITIVE | Trait.STANDARD_COST | Trait.RARE_WORD),
    Setting("pool", "count", _ONE, None, limits.MAX_POOL,
            "The number of utility workers under skip, or inf for no limit"),
    Setting("travel", "time", _ONE, 0, _TIME, "A utility worker's travel per call"),
    Setting("mtbf", "time", _EACH, None, _TIME, "The mean running time between breakdowns",
            _OF_BREAKDOWNS),
    Setting("mttr", "time", _EACH, 0, _TIME, "The mean length of a breakdown", _OF_BREAKDOWNS),
    Setting("buffer", "count", _EACH, 0, _PLACES,
            "The number of places in a buffer after the station", _OF_BUFFERS | Trait.RARE_WORD),
    Setting("fill", "count", _EACH, None, _PLACES,
            "How many units the buffer holds on an undisturbed day, by default half",
            _OF_BUFFERS),
    Setting("dropout", "number", _ONE, 0, 1, "The share of units that arrive late", _OF_DROPOUTS),
    Setting("delay", "range", _ONE, (0, 0), _UNITS,
            "The fewest and most places by which they are late",
            _OF_DROPOUTS | Trait.EVERYDAY_WORD),
    Setting("store", "count", _ONE, 0, _UNITS, "The size of the resequencing store",
            _OF_DROPOUTS | Trait.EVERYDAY_WORD),
    Setting("warm_up", "count", _ONE, 0, _UNITS,
            "How many units to leave out of the stop time and the output",
            Trait.DISTURBANCE | Trait.EVERYDAY_WORD),
)}
# fmt: on

PER_STATION = tuple(name for name, setting in SETTINGS.items() if setting.per_station)


def settings_with(trait: Trait) -> tuple[str, ...]:
    """Return the names of the settings that have a trait."""
    return tuple(name for name, setting in SETTINGS.items() if trait in setting.traits)
