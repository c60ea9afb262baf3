"""Random requests in any order, with repeats, undo, newer books, releases and restarts."""

import gzip
import random
from collections import Counter
from contextlib import ExitStack

import pytest

from tests.board.boards import (
    FILES,
    MONDAY,
    ORDERS,
    RATIO,
    TUESDAY,
    book,
    counts,
    serving,
    write_day,
)

pytestmark = pytest.mark.slow


def random_request(board, rng):
    """Return an action and its values. Many are slips."""
    sequence, plan = board.sequence, board.plan
    orders = rng.sample(sequence, min(len(sequence), rng.choice([1, 1, 3])))
    moment = {"day": rng.choice([MONDAY, MONDAY, TUESDAY])}
    moment["time"] = rng.choice(["", "05:00", "06:25", "06:25", "07:00", "14:10"])
    line = {
        "launched": rng.choice(["", "", "", "0", "4"]),
        "freeze": rng.choice(["", "2", "30 min"]),
    }
    held = rng.choice([{"orders": orders}, {"orders": orders}, {"selection": "colour=red"}])
    requests = {
        "move": {"orders": orders, "to": rng.randrange(len(sequence))},
        "pin": {"orders": orders},
        "unpin": {"orders": [each["name"] for each in plan["pins"][:1]]},
        "hold": held | rng.choice([{}, moment, {"position": "18"}]),
        "lift": {"orders": rng.choice(plan["holds"] or [{"orders": "none"}])["orders"]},
        "rule": {"key": RATIO, "off": rng.random() < 0.3},
        "now": rng.choice([moment, moment, {}]) | line | {"as_shown": rng.random() < 0.2},
        "search": {"seconds": "0.05", "moves": rng.choice(["0", None])},
        "release": {"force": True},
        "undo": {},
        "redo": {},
    }
    action = rng.choice([*requests, "move", "now", "hold", "load", "load"])
    if action != "load":
        return action, requests[action]
    gone = ORDERS[: rng.choice([0, 3, 15])] + rng.sample(ORDERS, 2)
    files = book(gone, more=f"N{rng.randrange(4)},red,,8,9\n")
    files["shifts.csv"] = FILES["shifts.csv"].replace("06:00", rng.choice(["06:00", "05:30"]))
    begin = rng.choice([MONDAY, MONDAY, TUESDAY])
    return action, board.with_files(files, begin=begin) | {"keep": rng.random() < 0.9}


def where_orders_are(board, in_the_book):
    """Return the launched orders and all that are not dropped, having checked that none is lost."""
    plan, sequence = board.plan, board.sequence
    launched, planned = sequence[: plan["launched"]], sequence[plan["launched"] :]
    backlog = [order for order, _ in plan["backlog"]]
    everywhere = [*launched, *planned, *backlog, *plan["dropped"]]
    assert len(set(everywhere)) == len(everywhere)
    assert {*planned, *backlog} == in_the_book - set(launched)
    for pin in plan["pins"]:
        assert sequence[pin["position"]] == pin["name"]
    return launched, {*sequence, *backlog}


def orders_in_the_file(board, out):
    digest = board.get("api/state")["inputs"]["files"][0]["digest"]
    text = gzip.decompress((out / f"board/inputs/{digest}.gz").read_bytes()).decode()
    names = (line.split(",")[0] for line in text.splitlines())
    return {name for name in names if name[0] in "VN"}


def work_at_random(tmp_path, seed, requests):
    rng, out = random.Random(seed), tmp_path / "out"
    with ExitStack() as running:
        board = running.enter_context(serving(out, *write_day(tmp_path)))
        launched, present = where_orders_are(board, set(ORDERS))
        for _ in range(requests):
            action, values = random_request(board, rng)
            before = board.get("api/state")
            values["revision"] = before["revision"]
            answer, counted = board.post(action, **values), Counter()
            if preview := answer.get("preview"):
                assert board.get("api/state") == before
                values["confirmed"], counted = preview["token"], counts(preview)
                answer = board.post(action, **values)
            state = board.when_idle()
            assert "That failed" not in answer.get("error", "") + state["news"]["text"]
            if "error" in answer:
                assert state == before
                continue
            if action != "search" and rng.random() < 0.5:
                assert board.post(action, **values)["revision"] == state["revision"]
                assert board.when_idle()["plan"] == state["plan"]

            earlier, was_present = launched, present
            launched, present = where_orders_are(board, orders_in_the_file(board, out))
            assert counted["launched"] == len(set(launched) - set(earlier))
            assert counted["unlaunched"] == len(set(earlier) - set(launched))
            assert counted["dropped"] == len(was_present - present)
            if action not in ("now", "undo", "redo", "load"):
                assert launched == earlier
            if action == "release":
                assert board.launch_list(len(state["releases"])) == board.listed
                assert state["plan"]["clock"] == before["plan"]["clock"]
                assert state["plan"]["changes"]["summary"].endswith("nothing has changed.")
            if rng.random() < 0.08:
                running.close()
                board = running.enter_context(serving(out))
                assert board.plan | {"conflicts": []} == state["plan"] | {"conflicts": []}
        assert board.get("api/status")["revision"] > requests / 4


def test_any_requests(tmp_path, no_plots):
    work_at_random(tmp_path, 0, 50)


@pytest.mark.parametrize("seed", range(1, 5))
def test_any_requests_at_length(tmp_path, no_plots, seed):
    work_at_random(tmp_path, seed, 120)
