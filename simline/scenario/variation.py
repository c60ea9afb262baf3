"""Varying times: the table's time, multiplied by a random factor.

A factor is a pure function of (seed, replication, kind, which unit of that kind, station). So
every sequence gets the same draws, and no result depends on batches, threads or machines.

A named distribution is drawn by inversion, from a table of its quantiles. Each half of the table
is spaced like floating-point numbers, ever finer towards the tail, so the bits of a random float
say which cell it falls in, and where. Its mean is 1. A station with readings inverts the same
random number on its sorted factors, so a job that is long by one is long by the other.
"""

import inspect
from collections.abc import Iterable
from functools import lru_cache, partial
from hashlib import sha256
from typing import NamedTuple

import numpy as np
from scipy import special

from simline.errors import InputError
from simline.scenario.scenario import Distribution, Scenario
from simline.support.compiling import helper, kernel
from simline.support.limits import MAX_TICKS, MAX_UNITS, whole_number
from simline.support.notices import warn
from simline.support.splitmix import branch
from simline.support.ticks import FINEST, Floats, Ints, to_ticks
from simline.support.wording import number

_OCTAVES = 33  # the rarest draw has a chance of 2**-33
_CELL_BITS = 6  # 64 cells to an octave keep a normal quantile within 1e-4 of the truth
_HALF = (_OCTAVES << _CELL_BITS) + 1  # entries
_PLACE_BITS = 52 - _CELL_BITS
_BITS_OF_ONE = 1023 << 52
_MOST_NORMAL_CV = 0.99
_TRIAL_SIZE = 10_000


def check_distribution(scenario: Scenario, cv: Floats) -> None:
    """Refuse a distribution that cannot serve the highest of these cvs, before any work is done."""
    cv = _where_unmeasured(scenario, cv)
    if not cv.any():
        return
    if callable(scenario.distribution):
        station = scenario.stations[cv.argmax()]
        _check_callable(_for_station(scenario.distribution, station), float(cv.max()))
    else:
        _quantiles(scenario.distribution, float(cv.max()))


class VaryingTimes:
    """The drawn work of one sequence, for any of a seed's replications.

    With `by_name`, a factor belongs to the names of the order and the station, so that two
    scenarios share the factors of all that they have in common.
    """

    def __init__(self, scenario: Scenario, rows: Ints, seed: int, by_name: bool = False) -> None:
        scenario.check_fits_grid(FINEST)
        self._scenario = scenario
        self._seed = whole_number(seed, "`seed=`")
        if by_name:
            units, stations = unit_keys(scenario, rows), name_keys(scenario.stations)
        else:
            kinds = scenario.kind_of_row[rows]
            units, stations = kinds * MAX_UNITS + _occurrence(kinds), np.arange(len(scenario.cv))
        self._rank = np.argsort(np.argsort(units))
        self._work = _StandardWork(
            units, stations.astype(np.int64), to_ticks(scenario.times)[rows].astype(float)
        )
        self._total_work = float(self._work.ticks.sum())

        cv = _where_unmeasured(scenario, scenario.cv)
        self._users = _users_distributions(scenario, cv)
        different = {(id(call), each): (call, each) for call, each in self._users.values()}
        for distribution, each in different.values():
            _check_callable(distribution, each)
        self._tables = _tables_of(scenario, cv * 0 if self._users else cv)
        if self._tables:
            self._check_fits(self._tables.factors.max())

    def days(self, replications: range) -> Ints:
        """Return the work in ticks of the finest grid: replications by units by stations."""
        work = np.empty((len(replications), *self._work.ticks.shape), dtype=np.int64)
        if self._tables:
            _draw(self._work, self._tables, self._seed, replications.start, work)
        else:
            work[:] = self._work.ticks
        if self._users:
            for day, replication in zip(work, replications, strict=True):
                day[:] = np.rint(day * self._users_factors(replication))
        return work

    def _users_factors(self, replication: int) -> Floats:
        factors, keys = np.ones_like(self._work.ticks), self._work.station_keys.tolist()
        for station, (distribution, cv) in self._users.items():
            key = np.random.SeedSequence(self._seed, spawn_key=(replication, keys[station]))
            factors[:, station] = _call(distribution, key, cv, len(factors))
        self._check_fits(factors.max())
        return factors[self._rank]

    def _check_fits(self, largest_factor: float) -> None:
        if largest_factor * self._total_work > 2 * MAX_TICKS:
            remedy = "give `trim=`" if self._scenario.observed else "lower cv"
            raise InputError(
                f"times of up to {largest_factor:,.3g} times the table's are too long to be added "
                f"exactly: {remedy}, or use a larger time unit"
            )


def name_keys(names: Iterable[str]) -> Ints:
    """Return a key for each name that is the same in every process."""
    digests = (sha256(name.encode(errors="replace")).digest()[:7] for name in names)
    return np.array([int.from_bytes(digest) for digest in digests], np.int64)


def unit_keys(scenario: Scenario, rows: Ints) -> Ints:
    """Return a key for each unit, from its name and from how many of that name came before it."""
    return name_keys(scenario.products)[rows] + _occurrence(rows)


def _occurrence(values: Ints) -> Ints:
    """Return, for each value, how many equal ones come before it."""
    rank = np.argsort(np.argsort(values, kind="stable"))
    return rank - np.searchsorted(np.sort(values), values)


class _StandardWork(NamedTuple):
    unit_keys: Ints  # a unit keeps its key wherever it stands in the sequence
    station_keys: Ints
    ticks: Floats  # whole numbers, units by stations


class _Tables(NamedTuple):
    """The factors that the stations draw from: tables of quantiles, and then sorted readings."""

    factors: Floats
    first: Ints  # per station, where its own begin
    readings: Ints  # per station, how many it has; 0 if it draws from quantiles


def _where_unmeasured(scenario: Scenario, cv: Floats) -> Floats:
    """Return the cvs that the distribution has to serve."""
    return np.where(scenario.variation.is_measured, 0.0, cv)


def _tables_of(scenario: Scenario, cv: Floats) -> _Tables | None:
    """Return the tables of the readings and of these cvs, or `None` if all factors would be 1."""
    readings = scenario.variation.readings
    counts = np.array([len(factors) for factors in readings], np.int64)
    if not (cv.any() or counts.any()):
        return None
    cvs, table_of = np.unique(cv, return_inverse=True)
    name = "" if callable(scenario.distribution) else scenario.distribution
    factors = np.concatenate([*(_quantiles(name, each) for each in cvs), *readings])
    first_reading = len(factors) - np.cumsum(counts[::-1])[::-1]
    return _Tables(factors, np.where(counts, first_reading, table_of * 2 * _HALF), counts)


@kernel
def _draw(standard: _StandardWork, tables: _Tables, seed: int, first: int, work: Ints) -> None:
    days, count, stations = work.shape
    cells, places = np.empty(count, np.uint64), np.empty(count)
    for day in range(days):
        day_key = branch(branch(np.uint64(0), seed), first + day)
        for k in range(stations):
            station_key, keys = branch(day_key, standard.station_keys[k]), standard.unit_keys
            table, readings = tables.factors[tables.first[k] :], tables.readings[k]
            # Each of the loops that locate becomes vector instructions, if it stands on its own.
            if readings:
                for unit in range(count):
                    cells[unit] = _locate_reading(branch(station_key, keys[unit]), readings)
                for unit in range(count):
                    places[unit] = table[cells[unit]]
                for unit in range(count):
                    work[day, unit, k] = int(standard.ticks[unit, k] * places[unit] + 0.5)
                continue
            for unit in range(count):
                cells[unit], places[unit] = _locate(branch(station_key, keys[unit]))
            for unit in range(count):
                near, far = table[cells[unit]], table[cells[unit] + np.uint64(1)]
                factor = near + places[unit] * (far - near)
                work[day, unit, k] = int(standard.ticks[unit, k] * factor + 0.5)


@helper
def _half_and_tail(bits: np.uint64) -> tuple[np.int64, np.int64]:
    """Return a uniform draw as 0 or 1 for its half, and its distance from that half's end."""
    return np.int64(bits >> np.uint64(63)), np.int64(bits) & (2**_OCTAVES - 1) | 1


@helper
def _locate_reading(bits: np.uint64, readings: int) -> np.uint64:
    """Return a uniform draw as one of so many readings, each as likely as the others."""
    half, tail = _half_and_tail(bits)
    from_end = tail * readings >> (_OCTAVES + 1)
    return np.uint64(readings - 1 - from_end if half else from_end)


@helper
def _locate(bits: np.uint64) -> tuple[np.uint64, float]:
    """Return a uniform draw as a cell of the table, and the place in it from 0 to 1."""
    half, tail = _half_and_tail(bits)
    pattern = np.float64(tail).view(np.int64) - _BITS_OF_ONE
    place = (pattern & (2**_PLACE_BITS - 1)) * 2.0**-_PLACE_BITS
    return np.uint64(half * _HALF + (pattern >> _PLACE_BITS)), float(place)


@lru_cache(maxsize=64)
def _quantiles(distribution: str, cv: float) -> Floats:
    """Return the quantiles of the lower half, then the upper, each from its tail to the median."""
    octave, cell = np.divmod(np.arange(_HALF), 2**_CELL_BITS)
    tail = (1 + cell / 2**_CELL_BITS) * 2.0 ** (octave - _OCTAVES - 1)
    if cv == 0:
        return np.ones(2 * _HALF)
    halves = np.maximum(0, _SHAPES[distribution](cv, tail))
    # The mean of what is really drawn, interpolation included, is made 1.
    mean = np.average((halves[:, :-1] + halves[:, 1:]).mean(axis=0) / 2, weights=np.diff(tail))
    return halves.ravel() / mean


def _lognormal(cv: float, tail: Floats) -> Floats:
    return np.exp(np.outer([1, -1], np.sqrt(np.log1p(cv**2)) * special.ndtri(tail)))


def _gamma(cv: float, tail: Floats) -> Floats:
    return np.array([special.gammaincinv(cv**-2, tail), special.gammainccinv(cv**-2, tail)])


def _truncated_normal(cv: float, tail: Floats) -> Floats:
    """Return quantiles of a standard normal's excess over the cut that leaves it with this cv."""
    from scipy.optimize import brentq  # slow to load, and only this distribution needs it

    if cv > _MOST_NORMAL_CV:
        raise InputError(
            f"cv is {number(cv)}, but a normal distribution cut off at 0 reaches only "
            f"{_MOST_NORMAL_CV}: use lognormal or gamma"
        )

    def cv_above(cut: float) -> float:
        hazard = np.sqrt(2 / np.pi) / special.erfcx(cut / np.sqrt(2))
        return np.sqrt(1 - hazard * (hazard - cut)) / (hazard - cut)

    cut = brentq(lambda cut: cv_above(cut) - cv, -1 / cv - 1, 20)
    log_beyond = np.array([np.log1p(-tail), np.log(tail)]) + special.log_ndtr(-cut)
    return -special.ndtri_exp(log_beyond) - cut


_SHAPES = {"lognormal": _lognormal, "gamma": _gamma, "normal": _truncated_normal}


def _users_distributions(scenario: Scenario, cv: Floats) -> dict[int, tuple[Distribution, float]]:
    """Return the user's own distribution and its cv, for each station that draws from it."""
    distribution, stations = scenario.distribution, scenario.stations
    if not callable(distribution):
        return {}
    return {
        station: (_for_station(distribution, stations[station]), each)
        for station, each in enumerate(cv.tolist())
        if each > 0
    }


def _for_station(distribution: Distribution, station: str) -> Distribution:
    """Return a distribution with its `station` filled in, if it cannot be called without one."""
    try:
        parameters = inspect.signature(distribution).parameters
    except ValueError:  # a built-in has no signature
        return distribution
    asked = parameters.get("station") if len(parameters) > 3 else None
    is_needed = asked is not None and asked.default is asked.empty
    return partial(distribution, station=station) if is_needed else distribution


def _check_callable(distribution: Distribution, cv: float) -> None:
    """Refuse a callable whose draws cannot be repeated, and warn of one that shifts the mean."""
    factors, again = (_call(distribution, 0, cv, _TRIAL_SIZE) for _ in range(2))
    if not np.array_equal(factors, again):
        raise InputError(
            "the distribution gave other factors for the same generator: "
            "it must take all its randomness from the `rng` that it is given"
        )
    if abs(factors.mean() - 1) > 0.005 + 5 * factors.std() / np.sqrt(_TRIAL_SIZE):
        warn(
            f"the distribution's factors average {factors.mean():.3g}, not 1, "
            "so the table's times are not the mean times"
        )


def _call(
    distribution: Distribution, key: int | np.random.SeedSequence, cv: float, size: int
) -> Floats:
    contract = "a distribution takes (rng, cv, size) and returns `size` factors from 0 up"
    try:
        factors = np.array(distribution(np.random.default_rng(key), cv, size), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{contract}, but this one failed: {error}") from error
    if factors.shape != (size,):
        raise InputError(f"{contract}, but this one gave the shape {factors.shape} for {size}")
    fits = np.isfinite(factors) & (factors >= 0)
    if not fits.all():
        raise InputError(f"{contract}, but this one gave {factors[fits.argmin()]:.6g}")
    return factors
