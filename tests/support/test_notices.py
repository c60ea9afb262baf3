"""Notices reach the innermost collector, or else become warnings."""

import pickle
import threading

import pytest

from simline.errors import Choice, InputError, Place, SimlineWarning
from simline.support.notices import Notice, collecting, notify, warn

CELL = Place("day.xlsx", "work", "C7")
ANSWER = Choice("It is a station", {"role": {"Cell": "station"}})


def test_the_innermost_collector_gets_each_notice_once():
    with collecting() as outer:
        notify("One.")
        with collecting() as inner:
            warn("Two.", place=CELL)
            warn("Two.")
        assert outer == ["One."]
        notify(*inner)
    assert [(n, n.kind, n.place) for n in outer] == [
        ("One.", "note", None),
        ("Two.", "warning", CELL),
    ]


def test_uncollected_warnings_point_at_the_users_line_and_notes_are_dropped():
    with pytest.warns(SimlineWarning) as heard:
        notify("A note.")
        warn("A warning.")
    assert [(str(each.message), each.filename) for each in heard] == [("A warning.", __file__)]


def test_another_thread_has_its_own_collector():
    with collecting() as notices:
        other = threading.Thread(target=notify, args=["Elsewhere."])
        other.start()
        other.join()
    assert notices == []


@pytest.mark.parametrize(
    "said",
    [Notice("Why?", place=CELL, choices=[ANSWER]), InputError.at(CELL, "why?", [ANSWER])],
    ids=["notice", "error"],
)
def test_place_and_choices_survive_a_pickle(said):
    copy = pickle.loads(pickle.dumps(said))
    assert (str(copy), copy.place, copy.choices) == (str(said), CELL, (ANSWER,))


def test_an_error_names_its_place():
    assert str(InputError.at(CELL, "no")) == "day.xlsx, sheet 'work', cell C7: no"
    assert str(InputError.at(Place("day.csv", cell="line 3"), "no")) == "day.csv, line 3: no"


def test_an_answer_keeps_the_earlier_ones():
    given = {"sheet": "work", "role": {"Note": "ignore"}}
    roles = {"Note": "ignore", "Cell": "station"}
    assert ANSWER.applied_to(given) == {"sheet": "work", "role": roles}
