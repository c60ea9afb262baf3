"""Breakdowns and drop-outs follow their laws, and draws stay with the names they belong to."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simline import InputError, Scenario
from simline.scenario.draws import Draws, launch_order


def draws(line, days, seed=0, **how):
    return Draws(line, line.current_rows, seed, **how).batch(range(days))


def launched_one_by_one(delays, store):
    """The manual's words, read with lists."""
    arrivals = []
    for place in range(len(delays) + max(delays)):
        arrivals += [place] * (place < len(delays) and not delays[place])
        arrivals += [unit for unit, delay in enumerate(delays) if delay and unit + delay == place]
    waiting, launched = [], []
    for unit in arrivals:
        waiting = sorted([*waiting, unit])
        if len(waiting) > store:
            launched.append(waiting.pop(0))
    return launched + waiting


@given(st.lists(st.just(0) | st.integers(0, 6), min_size=1, max_size=14), st.integers(0, 7))
def test_the_launch_order_is_that_of_a_store_worked_by_hand(delays, store):
    (order,) = launch_order(np.array([delays]), store).tolist()
    assert order == launched_one_by_one(delays, store)
    if store >= max(delays):
        assert order == sorted(order)


def test_units_drop_out_at_the_given_share_and_by_each_delay_equally_often():
    """With one unit in a hundred delayed, two rarely cross."""
    line = Scenario([[1]], [500], cycle_time=1, window=1, dropout=0.01, delay=(2, 4))
    order = draws(line, 2000).order[:, :-4]
    later_by = (np.arange(496) - order).ravel()
    shares = np.bincount(later_by[later_by > 0], minlength=6) / later_by.size
    assert shares[2:5] == pytest.approx([0.01 / 3] * 3, rel=0.08)
    assert shares[5:].sum() == 0


def test_a_unit_that_drops_out_takes_its_work_with_it(example):
    steady = draws(example.replace(cv=0.2), 50)
    late = draws(example.replace(cv=0.2, dropout=0.5, delay=(1, 3)), 50)
    assert (late.order != steady.order).any()
    for order, work, planned in zip(late.order, late.work, steady.work, strict=True):
        assert (work == planned[order]).all()


def test_breakdowns_come_at_the_given_rate_with_exponential_lengths():
    line = Scenario([[1] * 3], [1000], cycle_time=2, window=2, mtbf=[40, None, 2], mttr=[7, 0, 1])
    lengths = draws(line, 100).breakdowns / 1e6
    assert (lengths > 0).mean(axis=(0, 1)) == pytest.approx([0.05, 0, 1], abs=0.002)
    first = lengths[..., 0][lengths[..., 0] > 0]
    assert stats.kstest(first, stats.expon(scale=7).cdf).pvalue > 0.001
    assert abs(np.corrcoef(lengths[..., 0].ravel(), lengths[..., 2].ravel())[0, 1]) < 0.01


def test_breakdowns_depend_on_neither_the_sequence_nor_the_other_stations(example):
    line = example.replace(mtbf=30, mttr=5)
    other = line.replace(mtbf={"S1": None}, cv=0.1, dropout=0.5, delay=2)
    ours = draws(line, 30).breakdowns
    theirs = Draws(other, np.array([1, 1, 1, 0, 0, 0]), 0).batch(range(30)).breakdowns
    assert ours[..., 1].any()
    assert (ours[..., 1] == theirs[..., 1]).all()


def uniform(rng, cv, size):
    return 1 + cv * rng.uniform(-1, 1, size)


@pytest.mark.parametrize("distribution", ["lognormal", uniform])
def test_draws_by_name_survive_other_times_another_order_and_a_new_station(distribution):
    times = {f"order {n}": {"S1": 8 + n % 3, "S2": 9} for n in range(12)}
    changed = {name: {"new": 5, "S2": 9, "S1": row["S1"]} for name, row in reversed(times.items())}
    changed["order 0"]["S1"] += 1
    line = {"cycle_time": 10, "window": 20, "cv": 0.1, "distribution": distribution}
    before = draws(Scenario(times, **line), 5, by_name=True).work
    after = draws(Scenario(changed, **line), 5, by_name=True).work[:, ::-1, :0:-1]
    assert (before[:, 1:] == after[:, 1:]).all()
    assert after[:, 0, 0] / before[:, 0, 0] == pytest.approx(9 / 8, abs=1e-5)
    assert len(np.unique(before[..., 1])) == 60


def test_released_draws_are_kept(example):
    """The values are those of version 0.2.0."""
    assert draws(example.replace(cv=0.1), 2, seed=7).work[1, :2].tolist() == [
        [13421281, 6709351],
        [6087147, 10234985],
    ]


def test_breakdowns_too_long_to_add_up_are_refused():
    line = Scenario([[1]], [1000], cycle_time=1, window=1, mtbf=1, mttr=1e9)
    with pytest.raises(InputError, match="lower mttr"):
        draws(line, 1)
