"""The paper's bounds C and K, worked by hand and against every sequence's own figures."""

from hypothesis import given

from simline import Scenario, evaluate
from simline.analytic import unavoidable_idle_time, unavoidable_overload
from tests.common import sequenced_lines


def test_by_hand():
    """Four units have 3 × 10 + 12 = 42 at S1 for 50 of work, and fill 26 of 40 at S2."""
    scenario = Scenario([[12, 6], [14, 8]], [3, 1], cycle_time=10, window=[12, 12])
    assert unavoidable_overload(scenario).tolist() == [8, 0]
    assert unavoidable_idle_time(scenario).tolist() == [0, 14]


@given(sequenced_lines())
def test_no_sequence_loses_or_idles_less(case):
    scenario, sequence = case
    stations = evaluate(scenario, sequence).stations
    assert (unavoidable_overload(scenario) <= stations.lost_work).all()
    assert (unavoidable_idle_time(scenario) <= stations.idle_time).all()
