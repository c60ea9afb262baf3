import pytest

from simline import InputError
from simline.scenario.rules.selection import Attributes

COLUMNS = {
    "Paint  colour": ["Red", "blue", " red", "", "black & tan"],
    "roof": ["x", "", "1.0", "No", "TRUE"],
    "litres": ["1,5", "1.50", "2", "2.0", "20"],
    "seats": ["7", "7E+00", "7,00E+00", "7E0", "7.0E+01"],
    "due": ["1/13/2027", "1/2/2027 6:00 AM", "", "1/12/2027 23:00", "00.00.0000"],
    "trim": ["cloth or vinyl", "<5", "", "", ""],
    "over > 4m": ["", "x", "", "", ""],
}


@pytest.mark.parametrize(
    ("selection", "groups"),
    [
        ("", [0, 0, 0, 0, 0]),
        ("paint colour", [0, 1, 0, -1, 2]),
        ("PAINT COLOUR == RED", [0, -1, 0, -1, -1]),
        ('paint colour = blue | "black & tan"', [-1, 0, -1, -1, 0]),
        ("paint colour!=red|blue", [-1, -1, -1, 0, 0]),
        ("paint colour=", [-1, -1, -1, 0, -1]),
        ("roof", [0, -1, 0, -1, 0]),
        ("roof=yes", [0, -1, 0, -1, 0]),
        ("litres=1.5|2.00", [0, 0, 0, 0, -1]),
        ("seats=7", [0, 0, 0, -1, -1]),
        ("roof & litres & paint colour", [0, -1, 1, -1, 2]),
        ("litres>1.5", [-1, -1, 0, 0, 0]),
        ("litres >= 2 & litres < 20", [-1, -1, 0, 0, -1]),
        ("due<=2027-01-12", [-1, 0, -1, 0, -1]),
        ("due ≥ 2027-01-12 23:00", [0, -1, -1, 0, -1]),
        ("due<12.01.2027", [-1, 0, -1, -1, -1]),
        ("paint colour=blue OR roof & litres>1.5", [-1, 0, 0, -1, 0]),
        ("trim=cloth or vinyl", [0, -1, -1, -1, -1]),
        ('trim="cloth or vinyl" or trim=<5', [0, 0, -1, -1, -1]),
        ("over > 4m", [-1, 0, -1, -1, -1]),
    ],
)
def test_what_is_selected(selection, groups):
    assert Attributes(COLUMNS, 5).groups(selection).tolist() == groups


@pytest.mark.parametrize(
    "selection", ["=red", "roof &", "& roof", "roof|litres", "roof=1|litres=2"]
)
def test_what_is_no_selection(selection):
    with pytest.raises(InputError, match="is no selection"):
        Attributes(COLUMNS, 5).selected(selection)


@pytest.mark.parametrize(
    ("selection", "cause"),
    [
        ("paint colour=red or blue", "unknown column 'blue'.*write colour=red.blue"),
        ("litres>big", "> needs a number, a date or a time"),
        ("paint colour<3", "'paint colour': 'Red' cannot be compared with '3'"),
        ("due<5", "cannot be compared"),
    ],
)
def test_a_selection_that_does_not_fit_the_table(selection, cause):
    with pytest.raises(InputError, match=cause):
        Attributes(COLUMNS, 5).selected(selection)
