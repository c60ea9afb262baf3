"""The board in real Chromium. Every test also fails on a script error or a foreign request."""

import re

import pandas as pd
import pytest

import simline
from tests.board.boards import (
    FILES,
    MONDAY,
    ORDERS,
    TUESDAY,
    book,
    library_figures,
    serving,
    write_day,
)

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
pytestmark = pytest.mark.slow
PATIENCE = 120_000  # milliseconds: a first search compiles


@pytest.fixture
def visit(browser):
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)

    def visit(board):
        page = context.new_page()
        page.on("console", lambda said: "Failed to load" in said.text or faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error))
        own = (board.address, "blob:")
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(board.address)
        return page

    yield visit
    context.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).locator("visible=true").last.click()


def upload(page, files):
    given = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
    page.set_input_files("#chosen-files", given)


def expect_order(page, names):
    for position, name in names.items():
        expect(page.locator(f"#unit-{position} .name")).to_have_text(name)


def expect_figures(page, folder, sequence):
    hard, changes, cost = library_figures(folder, sequence)
    kept = re.compile(rf"^{hard} violation")
    expect(page.locator("#figures dd:not(.against)").nth(0)).to_have_text(kept)
    expect(page.locator("#figures dd:not(.against)").nth(1)).to_have_text(f"{changes} changes")
    expect(page.locator("#figures dd:not(.against)").nth(2)).to_have_text(f"{cost:g} min")


def test_loading_shows_the_cell_asks_and_takes_a_role(visit, empty_board, tmp_path):
    page, understood = visit(empty_board), "#understood"
    upload(page, {"day.csv": FILES["day.csv"].replace("V09,white,,8", "V09,white,,-8")})
    expect(page.locator(".card.bad")).to_contain_text("day.csv, cell D10")
    expect(page.locator(".at-fault")).to_have_text("-8")

    upload(page, FILES | {"day.csv": FILES["day.csv"].replace("2027-01-11", "01/02/2027")})
    expect(page.locator(understood)).to_contain_text("One question first")
    page.locator(".card.question button").first.click()
    expect(page.locator(understood)).to_contain_text("24 orders of 2 kinds, 2 stations")
    page.wait_for_function("() => document.querySelector('.plot').naturalWidth > 0")

    page.get_by_label("Role of Seats").select_option("ignore")
    expect(page.locator(understood)).to_contain_text("1 station,")
    press(page, "Go on to the plan")
    expect(page.locator(".period").first).to_contain_text("Mon 1 Feb, Early")


def test_the_template_and_the_example_week(visit, empty_board):
    page = visit(empty_board)
    with page.expect_download() as download:
        page.get_by_text("Download the template").click()
    assert simline.load(download.value.path()).stations
    press(page, "Open the example week")
    press(page, "Go on to the plan")
    expect_order(page, {1: "V1001"})
    page.locator("#list").press("End")
    page.locator("#list").press("End")
    expect(page.locator("#unit-750")).to_be_in_viewport()
    assert page.locator(".unit").count() < 60
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 1366


def test_planning_a_rule_and_a_conflict(visit, board, tmp_path):
    page = visit(board)
    expect_figures(page, tmp_path, ORDERS)
    expect(page.locator("#alarm")).to_contain_text("breaks 1 hard rule")
    page.fill("#seconds", "0.5")
    page.click("#search")
    expect(page.locator("#panel")).to_contain_text("The search found this plan")
    expect(page.locator("#search")).to_be_visible()
    expect_figures(page, tmp_path, board.sequence)
    assert library_figures(tmp_path, board.sequence)[0] == 0

    page.get_by_label("Window of sunroof").fill("6")
    page.keyboard.press("Tab")
    expect(page.locator("#panel .card.bad")).to_contain_text("Allow 1 in 4")
    page.get_by_label("Apply: Allow 1 in 4").dblclick()
    expect(page.get_by_label("Window of sunroof")).to_have_value("4")
    page.get_by_label("Use the rule sunroof").uncheck()
    expect(page.locator("#panel")).to_contain_text("is switched off")
    expect(page.locator("#alarm")).to_be_hidden()


def test_a_search_is_watched_and_stopped(visit, empty_board):
    page = visit(empty_board)
    press(page, "Open the example week")
    press(page, "Go on to the plan")
    page.fill("#seconds", "600")
    page.click("#search")
    expect(page.locator(".steps tbody tr:last-child td").nth(1)).to_have_text("0 violations")
    page.click("#stop")
    expect(page.locator("#search")).to_be_visible()
    expect(page.locator("#figures")).to_contain_text("hard0 violations")


def test_seeing_the_list_a_unit_and_the_replay(visit, board, tmp_path):
    page = visit(board)
    expect(page.locator(".period").nth(1)).to_contain_text("Mon 11 Jan, Late")
    page.locator("#find").press_sequentially("colour=blue")
    expect(page.locator(".unit .name")).to_have_text(ORDERS[1::3])
    page.fill("#find", "")
    page.select_option("#only", "With an overload")
    overloaded = simline.evaluate(simline.load(tmp_path / "day.csv")).unfinished
    expect(page.locator(".unit .name")).to_have_text(overloaded["product"].tolist())
    expect(page.locator(".unit .number.bad")).to_have_text(
        [f"{n:g}" for n in overloaded["lost_work"]]
    )

    width = page.locator("#strip-area").bounding_box()["width"]
    page.click("#strip-area", position={"x": width * 19.5 / 24, "y": 22})
    expect(page.locator("#unit-20")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("w")
    expect(page.locator("#panel .card.bad")).to_contain_text("4 min late, after units that take")
    page.click("#unit-3")
    expect(page.locator("#panel .card.bad")).to_contain_text("'sunroof: at most 1 in 3' is broken")
    expect(page.locator("#panel .card.bad")).to_contain_text("station at Roof")
    press(page, "Operators' positions")
    page.wait_for_function("() => document.querySelector('dialog .plot').naturalWidth > 0")
    press(page, "Close")
    press(page, "Replay")
    expect(page.locator("#replay")).to_contain_text("V03")


def test_moving_by_keys_by_dragging_and_to_the_best_place(visit, board, tmp_path):
    page = visit(board)
    page.click("#unit-2")
    for key in ["Shift+ArrowDown", "m", *["ArrowDown"] * 7]:
        page.keyboard.press(key)
    moved = ["V01", *ORDERS[3:10], "V02", "V03", *ORDERS[10:]]
    expect(page.locator("#effect:not(.stale)")).to_contain_text("position 9,")
    now, then = library_figures(tmp_path, ORDERS), library_figures(tmp_path, moved)
    for title, *values in zip(("sunroof", "colour", "Cost"), now, then, strict=True):
        cells = page.locator("#effect tr", has_text=title).locator("td").all_inner_texts()
        assert list(map(float, cells[2:4])) == values
    assert board.sequence == ORDERS
    page.keyboard.press("Enter")
    expect_order(page, {9: "V02", 10: "V03"})
    expect_figures(page, tmp_path, moved)

    page.hover("#unit-1")
    page.mouse.down()
    page.hover("#unit-14", position={"x": 90, "y": 3})
    expect(page.locator("#effect:not(.stale)")).to_contain_text("position 13,")
    page.mouse.up()
    expect_order(page, {12: "V13", 13: "V01", 14: "V14"})
    page.keyboard.press("Control+z")
    expect_order(page, {1: "V01"})
    page.keyboard.press("Control+y")
    expect_order(page, {13: "V01"})

    before = library_figures(tmp_path, board.sequence)
    page.click("#unit-2")
    page.keyboard.press("b")
    page.locator("#places button").first.click()
    expect(page.locator("#unit-2 .name")).not_to_have_text("V05")
    assert library_figures(tmp_path, board.sequence) < before


def test_releasing_then_holding_pinning_and_replanning(visit, board, no_plots):
    page = visit(board)
    press(page, "Release")
    press(page, "Release as version 1")
    expect(page.locator("#dialog")).to_contain_text("breaks 1 hard rule")
    press(page, "Release it all the same")
    expect(page.locator("#versions")).to_contain_text("agree on all 48 operations")
    with page.expect_download() as download:
        page.get_by_text("Launch list").click()
    assert pd.read_csv(download.value.path())["order"].tolist() == ORDERS
    press(page, "Export…")
    page.fill("[name=select]", "colour=red")
    press(page, "Download")
    expect(page.locator("dialog [role=alert]")).to_contain_text("Nothing is exported")
    page.check("[name=force]")
    with page.expect_download() as download:
        press(page, "Download")
    assert pd.read_csv(download.value.path())["order"].tolist() == ORDERS[::3]
    expect(page.locator("dialog [role=status]")).to_contain_text("breaks 1 hard rule")
    press(page, "Close")

    page.click("[data-screen=plan]")
    press(page, "Now and holds")
    page.select_option("[name=day]", MONDAY)
    page.fill("[name=time]", "06:05")
    press(page, "Set")
    press(page, "Go ahead")
    expect(page.locator("#unit-1")).to_contain_text("launched")
    page.click("#unit-8")
    page.keyboard.press("p")
    expect(page.locator("#unit-8")).to_contain_text("pinned")
    page.click("#unit-7")
    page.keyboard.press("h")
    page.fill("dialog [name=time]", "14.00")
    page.keyboard.press("Enter")
    expect(page.locator("#unit-7")).to_contain_text("held")
    page.fill("#seconds", "0.5")
    page.click("#replan")
    expect(page.locator("#figures")).to_contain_text("hard0 violations")
    expect(page.locator("#search")).to_be_visible()
    sequence = board.sequence
    assert (sequence[0], sequence[7], sequence.index("V07") >= 9) == ("V01", "V08", True)

    page.reload()
    press(page, "Changes")
    expect(page.locator("#tab-changes tr", has_text="V07")).to_contain_text("held")
    expect(page.locator("#unit-8")).to_contain_text("pinned")


def test_two_tabs_and_a_server_that_is_gone(visit, tmp_path):
    with serving(tmp_path / "out", *write_day(tmp_path)) as board:
        page = visit(board)
        page.click("#unit-4")
        page.route("**/api/status", lambda route: route.abort())  # so that this tab stays behind
        board.do("move", orders=["V01"], to=5)
        for key in ("m", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        expect(page.locator("#message.bad")).to_contain_text("in another tab")
        expect_order(page, {3: "V04", 6: "V01"})
        page.unroute("**/api/status")
        board.do("undo")
        expect_order(page, {1: "V01"})
        expect(page.locator("#gone")).to_be_hidden()
    expect(page.locator("#gone")).to_be_visible()


def test_users_text_stays_text(visit, empty_board):
    markup = "<img src=x onerror=console.log(1)>"
    page = visit(empty_board)
    upload(page, {"day.csv": FILES["day.csv"].replace("V01", markup).replace("Roof", "<b>R</b>")})
    press(page, "Go on to the plan")
    page.click("#unit-1")
    expect(page.locator("#panel h2")).to_have_text(markup)
    expect(page.locator("#panel td").first).to_have_text("<b>R</b>")
    assert page.locator("#plan img").count() == 0


def type_slowly(page, *keys):
    """Press keys, with time between them for the server's answers to come in."""
    for key in keys:
        page.keyboard.press(key)
        page.wait_for_timeout(250)


def test_typing_with_pauses_and_double_clicks_on_load(visit, board):
    page = visit(board)
    press(page, "Load")
    expect(page.locator(".shifts")).to_contain_text("Mon 11 Jan 2027Late14:00 to 14:506")
    page.click("[name=cycle_time]")
    type_slowly(page, *"9,5", "Tab", *"900")
    board.do("pin", orders=["V20"])  # in another tab
    expect(page.locator("#undo")).to_be_enabled()
    type_slowly(page, "Space", "s")
    page.get_by_role("button", name="keep the plan").dblclick(delay=100)
    expect(page.locator("#preview")).to_contain_text("will be launched earlier")
    page.get_by_role("button", name="Go ahead").dblclick()
    expect(page.locator("#unit-3")).to_contain_text("06:19")
    assert board.get("api/state")["inputs"]["arguments"] == {"cycle_time": "9,5", "window": "900 s"}

    press(page, "Load")
    upload(page, {"week3.csv": book(without=["V09"])["day.csv"]})
    press(page, "The work, or a whole day or week, in place of day.csv")
    expect(page.locator("#understood h2").first).to_contain_text("week3.csv: 23 orders")


def test_typing_with_pauses_and_double_clicks_on_the_plan(visit, board, no_plots):
    page, other = visit(board), visit(board)
    page.get_by_label("Number of sunroof").click(click_count=3)
    type_slowly(page, "2", "Tab", "5", "Enter")
    expect(other.locator("#panel")).to_contain_text("changed to 'sunroof: at most 2 in 5'")

    press(page, "Now and holds")
    page.select_option("[name=day]", TUESDAY)
    page.click("[name=time]")
    type_slowly(page, *"06")
    other.click("#unit-24")
    other.dblclick("#pin", delay=100)
    expect(page.locator("#panel")).to_contain_text("V24")
    type_slowly(page, *":00")
    page.dblclick("[name=set]", delay=100)
    expect(page.locator("#preview")).to_contain_text("15 orders will count as launched")
    press(page, "Cancel")
    expect(page.locator("[name=time]")).to_have_value("06:00")
    assert board.plan["launched"] == 0

    for position in (8, 12):
        page.click(f"#unit-{position}")
        page.keyboard.press("h")
        page.select_option("[name=end]", "position")
        page.fill("[name=position]", "20")
        board.do("move", orders=[board.sequence[0]], to=15)  # while the dialog is open
        expect_order(page, {1: board.sequence[0]})
        page.locator("#dialog .primary").dblclick(delay=100)
        expect(page.locator("#dialog")).to_be_hidden()
    assert [each["label"] for each in board.plan["holds"]] == ["V08", "V13"]
    press(page, "Now and holds")
    page.get_by_label("Lift the hold on V08").dblclick(delay=300)
    expect(page.get_by_label("Lift the hold on V08")).to_be_hidden()
    assert [each["label"] for each in board.plan["holds"]] == ["V13"]

    page.click("#unit-2")
    page.fill("#find", "V07")
    type_slowly(page, "Enter")
    expect(page.locator(".unit[aria-selected=true] .name")).to_have_text("V07")
    page.keyboard.press("p")
    expect(other.locator(".tag.pinned")).to_have_count(2)
    assert [each["name"] for each in board.plan["pins"]] == ["V07", "V24"]

    page.fill("#find", "")
    page.click("#unit-1")
    first = board.sequence[0]
    type_slowly(page, "m", *"12")
    page.get_by_role("button", name="Drop here").dblclick(delay=100)
    expect_order(other, {12: first})
    assert board.get("api/state")["undo"] == f"Move {first} to position 12"

    press(page, "Release")
    page.get_by_role("button", name="Release as version 1").dblclick(delay=100)
    page.get_by_role("button", name="Release it all the same").dblclick(delay=100)
    expect(page.locator("#versions")).to_contain_text("is changed to")
    assert len(board.when_idle()["releases"]) == 1

    press(page, "Export…")
    page.check("[name=force]")
    page.click("[name=select]")
    type_slowly(page, *"sun")
    other.click("#undo")
    expect(page.locator("#redo")).to_be_enabled()
    type_slowly(page, *"roof")
    with page.expect_download() as download:
        page.locator("#dialog .primary").dblclick()
    assert download.value.suggested_filename == "version-001-export-sunroof.csv"
