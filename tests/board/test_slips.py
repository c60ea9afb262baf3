"""A planner's ordinary slips: each is shown before it counts, and can be corrected."""

import pytest

from tests.board.boards import FILES, MONDAY, ORDERS, TUESDAY, book

pytestmark = pytest.mark.slow

MONDAYS = ORDERS[:15]


def alternative(board, action, **values):
    """Return the values with those of the one alternative that the preview offers."""
    (offered,) = board.post(action, **values)["preview"]["alternatives"]
    return values | offered["values"]


@pytest.mark.parametrize("steps", ["time, load", "load, time", "load, move, hold, lift, time"])
@pytest.mark.parametrize("begin", [MONDAY, TUESDAY])
def test_tuesdays_book_and_tuesdays_time_come_in_any_order(board, steps, begin):
    board.do("now", day=MONDAY, time="06:25")
    expected = board.listed
    for step in steps.split(", "):
        if step == "time":
            board.do("now", day=TUESDAY, time="06:00")
        elif step == "load":
            board.do("load", **board.with_files(book(without=MONDAYS), begin=begin))
        elif step == "move":
            board.do("move", orders=["V24"], to=len(board.sequence) - 2)
            expected[22:] = [("V24", *expected[22][1:]), ("V23", *expected[23][1:])]
        else:
            board.do(step, orders=["V18"])
    assert (board.listed, board.plan["launched"]) == (expected, 15)


def test_a_book_without_the_next_orders_asks_whether_they_were_built(board):
    board.do("now", day=MONDAY, time="06:25")
    newer = board.with_files(book(without=MONDAYS))
    assert board.preview("load", **newer)["dropped"] == 12
    plan = board.do("load", **alternative(board, "load", **newer))
    assert (board.sequence, plan["launched"], plan["now"]["day"]) == (ORDERS, 15, TUESDAY)

    board.do("undo")
    assert "probably built" in board.do("load", **newer)["warning"]
    assert board.preview("search", seconds="1", moves="0")["forgotten"] == 12
    assert board.preview("release", force=True)["forgotten"] == 12


def test_a_wrong_time_is_counted_first_and_leaves_no_trace(board):
    board.do("now", day=TUESDAY, time="06:00")
    board.do("pin", orders=["V22"])
    plan = board.do("load", **board.with_files(book(without=MONDAYS)))
    slip = {"day": MONDAY, "time": "06:00"}
    effects = board.preview("now", **slip)
    assert (effects["unlaunched"], effects["dropped"], effects["pins"]) == (15, 15, 1)
    assert alternative(board, "now", **slip)["day"] == TUESDAY
    assert "Choose the day" in board.post("now", time="06:00")["error"]
    board.do("now", **slip)
    assert board.do("now", day=TUESDAY, time="6") == plan


@pytest.mark.parametrize(
    ("files", "arguments", "first"),
    [
        ({}, {"begin": "2027-01-08"}, ("06:00", "Fri 8 Jan, Early")),
        ({}, {"begin": "2027-01-18"}, ("06:00", "Mon 18 Jan, Early")),
        (
            {"shifts.csv": FILES["shifts.csv"].replace("06:00", "05:00")},
            {},
            ("05:00", "Mon 11 Jan, Early"),
        ),
    ],
)
def test_another_begin_moves_the_plan_and_launches_nothing(board, files, arguments, first):
    newer = board.with_files(files, **arguments)
    assert board.preview("load", **newer).keys() == {"retimed"}
    assert (board.do("load", **newer)["launched"], board.listed[0]) == (0, ("V01", *first))


@pytest.mark.parametrize("day", ["2027-01-08", "2027-01-18"])
def test_the_time_can_go_by_a_begin_that_no_search_has_settled(board, day):
    board.do("load", **board.with_files(begin=day))
    assert board.do("now", **alternative(board, "now", day=day, time="06:25"))["launched"] == 3


def test_a_begin_that_comes_too_late_is_not_passed_over_in_silence(board):
    board.do("now", day=MONDAY, time="06:25")
    effects = board.post("load", **board.with_files(begin="2027-01-08"))["preview"]["effects"]
    assert "begin on Fri 8 Jan 06:00, but that is not used" in effects[0]["text"]


@pytest.mark.parametrize("edit", ["pin", "move"])
def test_a_rush_order_stays_free_to_move_after_other_edits(board, edit):
    rush = {"rules.csv": "rule,units,to,priority\nwithin,colour=gold,5,1\n"}
    board.do("load", **board.with_files(book(more="V99,gold,,8,9\n") | rush))
    board.do(edit, orders=["V20"], to=24)
    others = [name for name in board.sequence if name not in ("V99", "V20")]
    board.do("search", seconds="0.3", moves="0")
    assert board.sequence.index("V99") < 5
    assert [name for name in board.sequence if name not in ("V99", "V20")] == others


def test_a_delay_that_is_released_is_what_the_line_follows(board, no_plots):
    board.do("now", day=MONDAY, time="07:00", launched="2")
    later = {"day": MONDAY, "time": "07:25"}
    assert board.preview("now", **later)["launched"] == 7  # as if the delay had been a slip
    assert board.preview("now", **alternative(board, "now", **later))["launched"] == 3
    board.do("release", force=True)
    assert board.launch_list(1) == board.listed
    assert board.listed[5] == ("V06", "14:00", "Mon 11 Jan, Late")
    assert board.preview("now", **later) == {"launched": 3}


@pytest.mark.parametrize(
    ("files", "arguments", "said"),
    [
        ({}, {"cycle_time": "9"}, "other times at 23 positions"),
        ({}, {"window": "15"}, "another line (window)"),
        ({"day.csv": FILES["day.csv"].replace("V10,red", "V10,blue")}, {}, "1 order (V10)"),
        ({"rules.csv": FILES["rules.csv"].replace("1,3", "2,3")}, {}, "other rules"),
    ],
)
def test_the_same_sequence_is_not_always_the_same_plan(board, no_plots, files, arguments, said):
    assert "nothing has changed" in board.do("release", force=True)["changes"]["summary"]
    assert said in board.do("load", **board.with_files(files, **arguments))["changes"]["summary"]


def test_a_pin_keeps_its_position_and_blocks_nothing(board):
    board.do("pin", orders=["V10", "V24"])
    assert board.preview("hold", orders=["V03"])["pins"] == 1  # the plan ends before V24's
    plan = board.do("hold", orders=["V03"])
    assert (board.sequence[8:11], len(plan["lapsedPins"])) == (["V11", "V10", "V12"], 1)
    board.do("pin", orders=["V12"])
    board.do("unpin", orders=["V12"])
    plan = board.do("lift", orders=["V03"])
    assert (board.sequence, len(plan["pins"])) == (ORDERS, 2)


def test_a_request_that_is_sent_twice_does_the_same_as_once(board):
    board.do("hold", orders=["V08"], position="20")
    for action, values in (
        ("hold", {"orders": ["V09"], "position": "20"}),
        ("lift", {"orders": ["V08"]}),
        ("pin", {"orders": ["V05"]}),
        ("move", {"orders": ["V02"], "to": 7}),
    ):
        once = board.do(action, **values), board.get("api/status")["revision"]
        assert (board.do(action, **values), board.get("api/status")["revision"]) == once
    assert [each["label"] for each in board.plan["holds"]] == ["V09"]


def test_a_confirmation_is_good_only_for_what_it_showed(board):
    later = {"day": MONDAY, "time": "06:25"}
    token = board.post("now", **later)["preview"]["token"]
    board.do("move", orders=["V20"], to=0)  # in another tab
    assert board.preview("now", **later, confirmed=token) == {"launched": 3}


def test_a_hold_ends_at_a_time_and_then_marks_nothing(board):
    plan = board.do("hold", orders=["V20"], day=MONDAY, time="15.00")
    assert (plan["holds"][0]["until"], plan["tags"]) == ("2027-01-11 15:00", {"19": ["held"]})
    plan = board.do("now", day=TUESDAY, time="06:05")
    assert (plan["holds"][0]["isOver"], plan["tags"], plan["remarks"][1:]) == (True, {}, [])
    assert "already past" in board.post("hold", orders=["V21"], day=MONDAY, time="9")["error"]


@pytest.mark.parametrize(
    ("typed", "second"), [("9,5", "06:09"), ("720 s", "06:12"), ("0:08:00", "06:08")]
)
def test_a_setting_takes_what_a_cell_may_hold(board, typed, second):
    assert board.do("load", **board.with_files(cycle_time=typed))["clock"][1] == second


def test_a_number_that_reads_two_ways_is_asked_about(board):
    asked = board.post("read", **board.with_files(cycle_time="9,500"))
    assert [each["label"] for each in asked["choices"]] == ["9500", "9.5000"]


def test_a_dropped_file_replaces_nothing_on_a_guess(board):
    def dropped(name, inputs):
        return board.post("add", inputs=inputs, files=[board.upload(name, "other")])

    def names(inputs):
        return {file["role"]: file["name"] for file in inputs["files"]}

    saved = board.get("api/state")["inputs"]
    assert names(dropped("rules-2.csv", saved)["inputs"]) == names(saved) | {"rules": "rules-2.csv"}
    answers = dropped("week3.csv", saved)["answers"]
    assert names(answers[1]["inputs"]) == names(saved) | {"orders": "week3.csv"}
    alone = board.post("add", inputs=answers[-1]["inputs"], files=answers[-1]["files"])["inputs"]
    assert names(alone) == {"day": "week3.csv"}

    saved["files"][0]["name"], saved["arguments"] = "week.xlsx", {"cycle_time": "9"}
    assert "rules.csv, shifts.csv, cycle time" in dropped("week.xlsx", saved)["question"]
