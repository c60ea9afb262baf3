"""Stations draw from their readings, and everything that follows from varying times knows it."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simline
from simline import InputError, Scenario, cross_check, evaluate, simulate, studies
from simline.scenario.day import unused_settings
from simline.scenario.observed import Observed
from simline.scenario.policy import POLICIES
from simline.scenario.variation import VaryingTimes
from simline.support.notices import collecting

FACTORS = np.linspace(0.7, 1.7, 21)
FLAT = Scenario([[1, 1, 1]], [1000], cycle_time=1, window=9)


def readings(**factors):
    rows = [(station, factor) for station, each in factors.items() for factor in each]
    return pd.DataFrame(rows, columns=["station", "time"]).assign(standard=1)


def drawn(line, days=20, by_name=False):
    """The factors of a line whose times are 1: units of all days, by stations."""
    work = VaryingTimes(line, line.current_rows, 5, by_name).days(range(days))
    return work.reshape(-1, len(line.stations)) / 1e6


@pytest.mark.parametrize("count", [20, 21])
def test_each_reading_is_as_likely_as_the_others_and_none_is_scaled(count):
    sample = drawn(FLAT.replace(observed=readings(S2=FACTORS[:count], S3=FACTORS + 1)))
    values, counts = np.unique(sample[:, 1], return_counts=True)
    assert values == pytest.approx(FACTORS[:count])
    assert stats.chisquare(counts).pvalue > 0.001
    assert (sample[:, 0] == 1).all() and np.unique(sample[:, 2]) == pytest.approx(FACTORS + 1)


@pytest.mark.parametrize("by_name", [False, True])
def test_readings_take_the_random_numbers_of_any_other_distribution(by_name):
    """Readings that are a lognormal's quantiles give nearly that lognormal's draws."""
    truth = stats.lognorm(np.sqrt(np.log(1.04)), scale=1.04**-0.5)
    line = FLAT.replace(cv=0.2)
    measured = line.replace(observed=readings(S2=truth.ppf((np.arange(1000) + 0.5) / 1000)))
    ours, theirs = (drawn(each, by_name=by_name) for each in (measured, line))
    assert np.abs(truth.cdf(ours[:, 1]) - truth.cdf(theirs[:, 1])).max() < 0.0006
    assert np.array_equal(ours[:, [0, 2]], theirs[:, [0, 2]])


def test_a_station_with_too_few_readings_keeps_its_cv():
    line = FLAT.replace(cv={"S1": 0.2})
    with collecting() as notices:
        few = line.replace(observed=readings(S1=FACTORS[:19]))
    assert "fewer than 20 readings keeps its cv: 'S1'" in notices[0]
    assert np.array_equal(drawn(few), drawn(line))
    assert not few.replace(cv=0).is_random


def test_trim_leaves_out_the_factors_above_it_and_can_be_lifted():
    line = FLAT.replace(observed=readings(S1=[*FACTORS, 2, 9]))
    with collecting() as notices:
        trimmed = line.replace(trim=2)
    assert "Left out 1 of 23 readings, whose factors are above 2." in notices
    assert (drawn(trimmed).max(), drawn(line).max()) == (2, 9)
    assert trimmed != line == trimmed.replace(trim=None)
    with pytest.raises(InputError, match=r"trim is 0\.05, but must be a factor above 1"):
        line.replace(trim=0.05)


def test_settings_without_effect_are_named():
    assert unused_settings(FLAT.replace(trim=3), "stop")[0].startswith("The trim is not used")
    both = FLAT.replace(cv=0.1, observed=readings(S1=FACTORS))
    assert unused_settings(both, "stop")[0].startswith("The cv is not used at the stations")


def test_readings_drawn_from_a_known_line_give_back_its_pace_and_cv(example):
    rng, count = np.random.default_rng(3), 20_000
    product, station = rng.integers(2, size=(2, count))
    pace, cv = np.array([1.1, 0.95]), np.array([0.1, 0.3])
    factors = pace[station] * rng.gamma(cv[station] ** -2, cv[station] ** 2)
    log = pd.DataFrame(
        {
            "station": np.take(example.stations, station),
            "product": np.take(example.products, product),
            "time": example.times[product, station] * factors,
        }
    )
    fitted = example.replace(observed=log).variation
    errors = 4 * cv / np.sqrt(count / 2)
    assert (abs(fitted.pace / pace - 1) < errors).all() and (abs(fitted.cv - cv) < errors).all()


@pytest.mark.parametrize("policy", POLICIES)
def test_both_engines_and_the_replications_have_the_same_day(example, policy):
    line = example.replace(observed=readings(S1=FACTORS), cv={"S2": 0.2}, mtbf=50, mttr=5)
    day = simulate(line, "ABABAB", policy, seed=4)
    cross_check(day, evaluate(line, "ABABAB", policy, seed=4))
    first = studies.replicate(line, "ABABAB", policy, replications=3, seed=4).runs.iloc[0]
    assert (first["cost"], first["stop_time"]) == pytest.approx((day.cost, day.stop_time))


def test_a_day_of_equal_readings_is_the_day_of_longer_times(example):
    slow = example.replace(observed=readings(S1=[1.5] * 20, S2=[1.25] * 20))
    longer = evaluate(example.replace(times=example.times * [1.5, 1.25])).cost
    assert simulate(slow, seed=1).cost == longer != simulate(slow).cost
    table = studies.sweep(slow, cycle_time=[10, 11], sequence="current", replications=4, workers=1)
    assert table["cost"][0] == longer and table["replications"].tolist() == [4, 4]


def test_a_search_for_the_mean_plans_for_the_measured_pace():
    """Nothing is lost at standard times, but at the measured pace the long jobs must alternate."""
    line = Scenario({"A": [10], "B": [4]}, [30, 50], cycle_time=10, window=15)
    line = line.replace(row_order=True, observed=readings(S1=np.linspace(1.35, 1.45, 20)))
    plan = simline.solve(line, plan_for="line", iterations=50_000, threads=1)
    assert plan.objective.name.startswith("mean")
    assert simulate(line, plan, seed=1).cost == 0 < simulate(line, seed=1).cost


def test_the_fingerprint_knows_the_readings_but_not_their_order(example, tmp_path):
    log = readings(S1=FACTORS, S2=FACTORS[:3])
    line, other = (example.replace(observed=each) for each in (log, log[1:]))
    assert line == example.replace(observed=log[::-1]) == pickle.loads(pickle.dumps(line))
    assert line.replace(window=20).observed is line.observed
    assert line.replace(observed=None) == example != line != other

    def reused(scenario):
        cases = {"replications": 2, "save": tmp_path, "workers": 1}
        return studies.compare(scenario, ["current"], **cases).attrs["reused"]

    assert [reused(each) for each in (line, other, line)] == [0, 0, 1]


def test_readings_follow_their_stations(example):
    line = example.replace(observed=readings(S2=FACTORS))
    assert line.replace(stations=["X", "Y"]).variation.pace == pytest.approx([1, 1.2])
    table = pd.DataFrame(example.times, example.products, example.stations)
    assert line.replace(times=table[["S2"]]).variation.pace == pytest.approx([1.2])
    assert line.replace(times=table[["S1"]]).observed is None
    with pytest.raises(InputError, match="observed: unknown station 'X'"):
        example.replace(observed=Observed({"X": FACTORS}))


def test_a_replan_keeps_the_readings(example):
    line = example.replace(observed=readings(S1=FACTORS))
    new = simline.replan(line, list("ABABAB"), launched=2, iterations=100, threads=1)
    assert new.schedule.scenario.observed.digest == line.observed.digest


def test_a_users_distribution_is_told_its_station_if_it_needs_one():
    def by_station(rng, cv, size, station):
        return 1 + rng.choice([-1, 1], size) * {"S1": 0.5, "S2": 0.25}[station]

    def released(rng, cv, size, station="S2"):
        return by_station(rng, cv, size, station)

    line = FLAT.replace(cv=0.1, observed=readings(S3=FACTORS))
    assert drawn(line.replace(distribution=by_station)).max(axis=0).tolist() == [1.5, 1.25, 1.7]
    assert drawn(line.replace(distribution=released)).max(axis=0).tolist() == [1.25, 1.25, 1.7]
