"""One message, as each front spells its arguments."""

import pytest

from simline.board.views.words import for_the_page
from simline.support.arguments import argument, as_flag, spelled, spelling


@pytest.mark.parametrize(
    ("name", "value", "python", "terminal"),
    [
        ("until", None, "`until=`", "--until"),
        ("cycle_time", 60, "`cycle_time=60`", "--cycle-time 60"),
        ("force", True, "`force=True`", "--force"),
        ("rules", False, "`rules=False`", "--no-rules"),
        ("now", "2027-01-11 10:40", "`now='2027-01-11 10:40'`", '--now "2027-01-11 10:40"'),
        ("role", {"Name": "order"}, "`role={'Name': 'order'}`", "--role Name=order"),
        ("exclude", "a`b", r"`exclude='a\x60b'`", '--exclude "a`b"'),
    ],
)
def test_python_and_the_terminal(name, value, python, terminal):
    message = f"give {argument(name, value)}."
    assert spelled(message) == message == f"give {python}."
    with spelling(as_flag):
        assert spelled(message) == f"give {terminal}."


def test_the_board_names_its_fields_and_else_the_flag():
    assert for_the_page("`until=` needs `cycle_time=`") == "“Until” needs “Cycle time”"
    assert for_the_page("give `layout='long'`") == "Give “The rows are: long”"
    assert for_the_page("choose another `out=`") == "Choose another --out"


def test_the_users_own_text_stays():
    text = "no order '`a=b c`', and no column '--x'"
    assert spelled(text, as_flag) == text
