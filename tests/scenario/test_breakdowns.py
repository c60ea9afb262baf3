"""A downtime log gives the stations' mtbf and mttr."""

import numpy as np
import pytest

from simline import InputError, Scenario, evaluate
from simline.support.notices import collecting

LINE = Scenario([[5, 5, 5]], [9], cycle_time=10, window=10, time_unit="min")


def log(*rows):
    return [dict(zip(("station", "start", "end"), row, strict=True)) for row in rows]


def fitted(line, rows, **more):
    with collecting() as notices:
        line = line.replace(downtime=rows, **more)
    return line.mtbf.tolist(), line.mttr.tolist(), " ".join(notices)


def test_each_belt_has_its_own_running_time():
    rows = log(("S1", 100, 120), ("S2", 300, 330), ("S1", 500, 560), ("S3", 1090, 1100))
    assert fitted(LINE, rows)[:2] == ([440, 880, 880], [40, 30, 10])
    assert fitted(LINE, rows, buffer={"S2": 2})[:2] == ([445, 890, 990], [40, 30, 10])


def test_pauses_and_overlaps_count_once():
    """From 08:00 to 13:00 are 270 working minutes. The belt stands for 30 + 40 + 20 + 10."""
    shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "14:00", "breaks": "09:00-09:30"}]
    spans = [
        ("S1", "08:00", "08:30"),
        ("S2", "08:10", "08:20"),
        ("S3", "08:20", "09:40"),
        ("", "11:00", "11:20"),
        ("S1", "12:50", "13:00"),
    ]
    rows = log(*((name, f"2026-12-01 {a}", f"2026-12-01 {b}") for name, a, b in spans))
    mtbf, mttr, notices = fitted(LINE.replace(shifts=shifts, begin="2027-01-11"), rows)
    assert (mtbf, mttr) == ([85, np.inf, 170], [20, 0, 40])
    assert "Left out 1 stop lying wholly" in notices and "1 stop without a station" in notices


def test_the_log_replaces_old_values_but_not_those_given_with_it():
    rows, old = log(("S1", 0, 20), ("S1", 200, 220)), LINE.replace(mtbf=500, mttr=5)
    assert fitted(old, rows)[:2] == ([90, np.inf, np.inf], [20, 0, 0])
    assert fitted(old, rows, mtbf={"S1": 70})[:2] == ([70, np.inf, np.inf], [20, 0, 0])
    assert old.replace(downtime=rows) == LINE.replace(mtbf={"S1": 90}, mttr={"S1": 20})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (log(("S1", 0, 20)), r"downtime\[0\]\['station'\]: .* needs a longer log"),
        (log(("S1", 0, 20), ("S4", 90, 99)), r"downtime\[1\]\['station'\]: unknown station"),
        (log(("S1", "06:00", "06:20")), "needs a calendar"),
        (log(("", 0, 20)), "nothing to fit"),
        (log(("S1", 46391.29, 46391.3), ("S1", 46450.4, 46450.5)), "look like dates"),
        ([], "nothing to fit"),
        ([{"station": "S1", "at": 5, "length": 5}], "needs a start and an end"),
    ],
)
def test_a_log_that_cannot_be_fitted_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        LINE.replace(downtime=rows)


def test_the_log_of_a_simulated_line_gives_back_its_values():
    mtbf, mttr = np.array([200, 500, 1000]), np.array([15, 40, 90])
    line = LINE.replace(demand=[40_000], mtbf=mtbf, mttr=mttr)
    halts = evaluate(line, seed=2).halts
    rows = log(
        *zip(halts["station"], halts["start"], halts["start"] + halts["length"], strict=True)
    )
    errors = 4 / np.sqrt(line.units * line.cycle_time / mtbf)  # both have a cv of about 1
    fit = LINE.replace(downtime=rows)
    assert (abs(fit.mtbf / mtbf - 1) < errors).all() and (abs(fit.mttr / mttr - 1) < errors).all()
