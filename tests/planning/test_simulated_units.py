"""The units that the simulated belt launches in each shift, on one day and over many."""

from collections import Counter
from datetime import datetime, timedelta

import pytest
from scipy import stats

import simline
from simline import Scenario, evaluate, studies

SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00", "breaks": "09:00-09:30"},
    {"shift": "Late", "days": "Mon-Fri", "from": "14:00", "to": "16:05"},
]
LOG = [
    {"station": "S1", "start": "2027-01-11 08:50", "end": "2027-01-11 09:40"},
    {"station": "S2", "start": "2027-01-11 10:00", "end": "2027-01-11 10:30"},
]
# Each minute of work in the first week, with its day and shift.
MINUTES = [
    (moment.date(), "Early" if moment.hour < 14 else "Late")
    for day in range(11, 16)
    for minute in (*range(180), *range(210, 605))
    for moment in [datetime(2027, 1, day, 6) + timedelta(minutes=minute)]
]


@pytest.fixture
def line():
    times = {"A": [12, 8], "B": [7, 11]}
    calendar = {"time_unit": "min", "shifts": SHIFTS, "begin": "2027-01-11"}
    return Scenario(times, [40, 40], cycle_time=10, window=13, **calendar)


def replay(line, **more):
    return simline.run(line, iterations=0, **more)


def test_without_halts_they_are_the_planned_units(line):
    periods = replay(line).periods()
    assert periods.simulated_units.tolist() == periods.units.tolist() == [45, 13, 22]


def test_halts_move_units_into_later_shifts(line):
    result = replay(line.replace(stoppages=LOG))
    assert [row["simulated_units"] for row in result.to_dict()["periods"]] == [40, 13, 27]
    assert result.periods(by_shift=False).simulated_units.tolist() == [53, 27]


def test_units_beyond_the_last_planned_shift_are_in_a_note(line):
    day = evaluate(line.replace(demand=[22, 22], stoppages=LOG))
    assert (day.simulated_units().tolist(), day.simulated_units(False).tolist()) == ([40], [44])
    assert day.notices == ("The halts push 4 units out of the plan's shifts.",)


def test_launched_units_count_where_they_were_recorded(line):
    """The first 20 met a halt, but the next launch is at 13:00 all the same."""
    stoppages = [{"station": "S1", "length": 35, "unit": unit} for unit in (3, 22)]
    line = line.replace(stoppages=stoppages)
    now = {"now": "2027-01-11 13:00", "launched": 20, "iterations": 0}
    result = simline.replan(line, replay(line).plan, **now)
    assert result.periods().units.tolist() == [26, 13, 41]
    assert result.periods().simulated_units.tolist() == [23, 12, 45]
    days = studies.replicate(result.schedule.scenario.replace(cv=0.1), replications=2)
    assert days.periods().simulated_units.tolist() == [23, 12, 45]


@pytest.mark.parametrize(
    ("policy", "changes"),
    [("abandon", {}), ("stop", {}), ("skip", {"mtbf": 150, "mttr": 20, "buffer": 2})],
)
def test_replications_give_the_mean_of_each_days_count(line, policy, changes):
    days = studies.replicate(line.replace(cv=0.3, **changes), None, policy, replications=6)
    launches = [days.day(n).operations.query("station == 'S1'").entry for n in range(1, 7)]
    counts = [Counter(MINUTES[int(minute)] for minute in each) for each in launches]
    for row in days.periods().itertuples():
        sample = [each[row.day, row.shift] for each in counts]
        margin = stats.t.ppf(0.975, 5) * stats.sem(sample)
        assert row.simulated_units == pytest.approx(sum(sample) / 6)
        assert row.simulated_units_high == pytest.approx(sum(sample) / 6 + margin)
    monday = sum(count for each in counts for (day, _), count in each.items() if day.day == 11)
    assert days.periods(by_shift=False).simulated_units[0] == pytest.approx(monday / 6)
    assert days.to_dict()["periods"][1]["day"] == "2027-01-11"


def test_a_result_sets_the_mean_beside_the_day_at_standard_times(line):
    result = replay(line.replace(mtbf=150, mttr=20), replications=20)
    periods, means = result.periods(), result.replications.periods()
    assert periods.simulated_units_mean.tolist() == means.simulated_units.tolist()
    first = periods.iloc[0]
    assert first.simulated_units_low < first.simulated_units_high < first.simulated_units == 45
    assert studies.replicate(line.replace(cv=0.1, begin=None, shifts=None)).periods() is None
