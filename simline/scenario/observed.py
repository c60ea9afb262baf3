"""Measured times: the factors of each station's readings, and how a line varies with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from simline.errors import FieldError
from simline.scenario import fields
from simline.support.limits import MAX_TIME
from simline.support.notices import notify, warn
from simline.support.ticks import Floats
from simline.support.wording import counted, listed, number, unknown

FEWEST_READINGS = 20  # from which a station draws


@dataclass(frozen=True, eq=False, repr=False)
class Observed:
    """The readings of a line. A reading's factor is its time over its standard time."""

    factors: Mapping[str, Floats]  # by station, in ascending order

    @cached_property
    def digest(self) -> str:
        """A digest of the factors, which is the same in whatever order the readings were listed."""
        digest = sha256()
        for station, factors in sorted(self.factors.items()):
            digest.update(ascii((station, len(factors))).encode())
            digest.update(factors.astype("<f8").tobytes())
        return digest.hexdigest()

    def at(self, station: str, trim: float | None = None) -> Floats:
        """Return a station's factors in ascending order, without those above `trim`."""
        factors = self.factors.get(station, np.zeros(0))
        kept = factors[: None if trim is None else factors.searchsorted(trim, side="right")]
        kept.setflags(write=False)
        return kept

    def renamed(self, names: Mapping[str, str]) -> "Observed | None":
        """Return the readings of just these stations, under their new names, if they have any."""
        kept = {new: self.factors[old] for old, new in names.items() if old in self.factors}
        return Observed(kept) if kept else None

    def check_stations(self, stations: Sequence[str]) -> None:
        """Refuse the readings of another line."""
        for station in sorted(self.factors.keys() - set(stations)):
            raise FieldError(f"observed: {unknown('station', station, stations)}", "observed")

    def __repr__(self) -> str:
        return f"<Observed {self.digest}>"  # which a scenario's fingerprint is made from


class Summary(NamedTuple):
    """The figures of one or more factors."""

    pace: float  # their mean
    cv: float
    largest: float

    @classmethod
    def of(cls, factors: Floats) -> "Summary":
        pace = float(factors.mean())
        cv = float(factors.std()) / pace if pace else 0.0
        return cls(pace, cv, float(factors.max()))


class Variation(NamedTuple):
    """The factors that each station draws: from its readings, or else from the distribution."""

    readings: tuple[Floats, ...]  # their factors; none where there are too few to draw from
    pace: Floats  # the mean of the factors
    cv: Floats

    @classmethod
    def of(cls, readings: Sequence[Floats], cv: Floats) -> "Variation":
        """Return the variation of stations that have these readings, and otherwise this cv."""
        used = tuple(each if len(each) >= FEWEST_READINGS else each[:0] for each in readings)
        pace, cv = np.ones(len(cv)), cv.copy()
        for station, factors in enumerate(used):
            if len(factors):
                pace[station], cv[station], _ = Summary.of(factors)
        return cls(used, pace, cv)

    @property
    def is_measured(self) -> np.ndarray:
        """Per station, whether it draws from its readings."""
        return np.array([len(factors) > 0 for factors in self.readings], bool)


def checked_trim(given: object) -> float | None:
    """Return the largest factor that counts, or `None` if all do."""
    if given is None or given == np.inf:
        return None
    trim = fields.single("trim", given, MAX_TIME)
    if trim <= 1:
        cause = f"is {number(trim)}, but must be a factor above 1: 3 leaves out the readings "
        raise fields.error("trim", cause + "that are over 3 times their standard time")
    return trim


def report_use(observed: Observed | None, trim: float | None, stations: Sequence[str]) -> None:
    """Say how many readings are left out, and which stations have too few."""
    if observed is None:
        return
    counts = {station: len(observed.at(station, trim)) for station in stations}
    if trim is not None:
        total = sum(map(len, observed.factors.values()))
        left_out = f"{total - sum(counts.values()):,} of {counted(total, 'reading')}"
        notify(f"Left out {left_out}, whose factors are above {number(trim)}.")
    if few := [station for station, count in counts.items() if count < FEWEST_READINGS]:
        say = warn if len(few) == len(stations) else notify
        say(f"A station with fewer than {FEWEST_READINGS} readings keeps its cv: {listed(few)}.")
