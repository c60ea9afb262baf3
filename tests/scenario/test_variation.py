import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from simline import InputError, Scenario, SimlineWarning, cross_check, evaluate, simulate
from simline.scenario.policy import POLICIES
from simline.scenario.sequence import rows_of
from simline.scenario.variation import VaryingTimes
from tests.common import sequenced_lines


def draw_work(line, rows, seed, replication=0):
    return VaryingTimes(line, rows, seed).days(range(replication, replication + 1))[0]


def uniform(rng, cv, size):
    return 1 + cv * np.sqrt(3) * rng.uniform(-1, 1, size)


def factors(distribution, cv, days=20, seed=0):
    """Days by 1,000 units by 10 stations."""
    line = Scenario([[1] * 10], [1000], cycle_time=1, window=9, cv=cv, distribution=distribution)
    return VaryingTimes(line, line.current_rows, seed).days(range(days)) / 1e6


def reference(distribution, cv):
    """SciPy's own distribution with mean 1 and this cv."""
    if distribution == "gamma":
        return stats.gamma(cv**-2, scale=cv**2)
    if distribution == "lognormal":
        return stats.lognorm(np.sqrt(np.log(1 + cv**2)), scale=(1 + cv**2) ** -0.5)

    def cut_at_zero(centre, scale=1):
        return stats.truncnorm(-centre, np.inf, loc=centre * scale, scale=scale)

    centre = optimize.brentq(lambda m: cut_at_zero(m).std() / cut_at_zero(m).mean() - cv, -9, 99)
    return cut_at_zero(centre, 1 / cut_at_zero(centre).mean())


@pytest.mark.parametrize("distribution", ["lognormal", "gamma", "normal"])
@pytest.mark.parametrize("cv", [0.05, 0.8])
def test_factors_follow_their_distribution_around_the_tables_time(distribution, cv):
    """Mean, spread, shape and far tail match SciPy's, also where the normal's cut matters."""
    sample, truth = factors(distribution, cv, days=100).ravel(), reference(distribution, cv)
    assert sample.mean() == pytest.approx(1, abs=4 * cv / 1000)
    assert sample.std() == pytest.approx(cv, rel=0.01)
    assert stats.kstest(sample[:50_000], truth.cdf).pvalue > 0.001
    assert 60 < np.sum(sample > truth.isf(1e-4)) < 140


def test_factors_are_uncorrelated_across_days_units_stations_and_seeds():
    sample = factors("lognormal", 0.1)
    others = [np.roll(sample, 1, axis) for axis in range(3)] + [factors("lognormal", 0.1, seed=1)]
    for other in others:
        assert abs(np.corrcoef(sample.ravel(), other.ravel())[0, 1]) < 4 / np.sqrt(sample.size)


@pytest.mark.parametrize("distribution", ["lognormal", uniform])
def test_the_nth_unit_of_a_kind_draws_the_same_wherever_it_stands(example, distribution):
    line = example.replace(cv=0.2, distribution=distribution)
    blocks, mixed = (draw_work(line, rows_of(line, s), 7, 3) for s in ("AAABBB", "BABABA"))
    assert np.array_equal(blocks, mixed[[1, 3, 5, 0, 2, 4]])
    assert len(np.unique(blocks)) == blocks.size


def test_orders_with_equal_times_share_their_draws():
    line = Scenario({"x": [5], "y": [7], "z": [5]}, cycle_time=6, window=9, cv=0.2)
    assert np.array_equal(*(draw_work(line, rows_of(line, s), 0) for s in ("xyz", "zyx")))


def test_another_demand_leaves_the_draws_of_the_units_that_stay(example):
    line = example.replace(cv=0.2)
    fewer = line.replace(demand={"A": 1})
    whole = draw_work(line, rows_of(line, "AAABBB"), 0)
    assert np.array_equal(draw_work(fewer, rows_of(fewer, "ABBB"), 0), whole[[0, 3, 4, 5]])


@pytest.mark.parametrize("distribution", ["gamma", uniform])
def test_a_day_is_the_same_alone_and_in_any_batch(example, distribution):
    line = example.replace(cv=0.2, distribution=distribution)
    batch = VaryingTimes(line, line.current_rows, 5).days(range(2, 9))
    assert np.array_equal(batch[4], draw_work(line, line.current_rows, 5, replication=6))


@pytest.mark.parametrize("distribution", ["normal", uniform])
def test_each_station_varies_by_its_own_cv(distribution):
    sample = factors(distribution, [0, 0.1, 0.3, *[0] * 7], days=10)
    assert (sample[..., 0] == 1).all()
    assert sample.std(axis=(0, 1))[1:3] == pytest.approx([0.1, 0.3], rel=0.03)


@given(
    sequenced_lines(),
    st.sampled_from([*POLICIES]),
    st.sampled_from([1e-6, 0.3]),
    st.integers(0, 99),
)
def test_both_engines_agree_on_varying_times(case, policy, cv, seed):
    """A tiny cv leaves many ties, and many misses by one tick."""
    line, sequence = case[0].replace(cv=cv), case[1]
    days = (engine(line, sequence, policy, seed=seed) for engine in (simulate, evaluate))
    assert cross_check(*days) == line.units * len(line.stations)


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        (lambda rng: 1, "takes .rng, cv, size."),
        (lambda rng, cv, size: 1.0, "the shape"),
        (lambda rng, cv, size: rng.normal(1, 1, size), "gave -"),
        (lambda rng, cv, size: np.full(size, np.nan), "gave nan"),
        (lambda rng, cv, size: ["slow"] * size, "failed"),
        (lambda rng, cv, size: np.random.default_rng().gamma(9, 1 / 9, size), "from the `rng`"),
        ("normal", "use lognormal or gamma"),
    ],
)
def test_a_distribution_that_cannot_serve_is_refused(example, distribution, message):
    with pytest.raises(InputError, match=message):
        simulate(example.replace(cv=1.5, distribution=distribution), seed=0)


def test_a_callable_that_shifts_the_mean_earns_a_warning(example):
    line = example.replace(cv=0.1, distribution=lambda rng, cv, size: np.full(size, 2))
    with pytest.warns(SimlineWarning, match="average 2, not 1"):
        assert draw_work(line, line.current_rows, 0)[0].tolist() == [26_000_000, 16_000_000]


def test_draws_that_could_overflow_are_refused():
    line = Scenario([[1e9]], [100], cycle_time=1e9, window=1e9, cv=5)
    with pytest.raises(InputError, match="too long to be added exactly"):
        draw_work(line, line.current_rows, 0)
