"""The report in real Chromium. Every test also fails on a console error or a network request."""

import json
import re
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from scenarios.benchmarks.synthetic import order_book
from simline import Scenario, simulate
from simline.cli import app
from simline.plots.colours import INK
from simline.plots.overview import overview
from simline.report import STATIC
from simline.report.recording import recording
from simline.scenario.policy import POLICIES
from tests.common import ROOT
from tests.plots.looking import HOSTILE, SHIFTS, hostile_day, long_names, stopped_day
from tests.report.pages import report

pytestmark = pytest.mark.slow
playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = playwright.expect


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(offline=True), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.endswith("/report.html") or faults.append(sent.url))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def show(page, tmp_path):
    def show(schedule, **parts):
        (tmp_path / "report.html").write_text(report(schedule, **parts), encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())

    return show


def figure_in(page, selector):
    return float(re.match(r"[\d,.]+", page.inner_text(selector))[0].replace(",", ""))


def scrub(page, ticks):
    page.locator(".replay-scrubber").fill(str(ticks))


def picture(page):
    return page.locator(".replay-scene").evaluate("canvas => canvas.toDataURL()")


def pixels(page, row):
    """Red, green, blue and opacity along one row of the scene."""
    png = b64decode(picture(page).partition(",")[2])
    return np.asarray(Image.open(BytesIO(png)).convert("RGBA"))[row]


def operator(page):
    """How far across the one station shown its operator's head is drawn, as a share."""
    floor = np.flatnonzero(pixels(page, 128)[:, 3])[2:-2]
    head = floor[pixels(page, 95)[floor, 0] < 200]
    return (head.mean() - floor[0] + 1) / (len(floor) + 1)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_commands_report_plays_seeks_and_has_the_totals_of_its_json(page, tmp_path, policy):
    table = ROOT / "scenarios" / "engine-line.csv"
    command = ["simulate", str(table), "--policy", policy, "--json", "--out", str(tmp_path)]
    result = json.loads(CliRunner().invoke(app, command, catch_exceptions=False).stdout)
    page.goto((tmp_path / "report.html").as_uri())

    loss, other = ("stop_time", "overloads") if policy == "stop" else ("lost_work", "cost")
    for key in (loss, other, "idle_time"):
        assert figure_in(page, f"[data-key={key}]") == result[key] > 0
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") >= 3

    clock, before = page.inner_text(".replay-clock"), picture(page)
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".replay-clock")).not_to_have_text(clock)
    assert picture(page) != before

    page.get_by_role("button", name="Next overload").click()
    expect(page.locator(".replay-status")).to_contain_text("Unit ")
    expect(page.locator(".replay-play")).to_have_text("Play")

    page.locator(".replay-scrubber").press("End")
    assert figure_in(page, ".replay-stood" if policy == "stop" else ".replay-lost") == result[loss]
    assert figure_in(page, ".replay-count") == result["overloads"]


def test_next_and_previous_visit_the_overloads_of_the_worked_example(page, show, example):
    show(simulate(example, list("AAABBB")))
    visited = []
    for button in [".replay-next"] * 5 + [".replay-previous"]:
        page.click(button)
        visited.append((figure_in(page, ".replay-clock"), figure_in(page, ".replay-lost")))
    assert visited == [(24, 2), (34, 5), (66, 7), (76, 9), (24, 2), (76, 9)]
    assert (
        page.inner_text(".replay-status") == "Unit 6 (B) leaves S2 unfinished, with 2 still to do."
    )


def test_overloads_at_the_same_instant_are_visited_one_by_one(page, show, example):
    twins = example.replace(times=[[13, 13], [6, 6]], window=10)
    show(simulate(twins, list("AAABBB")))
    said = set()
    for _ in range(6):
        page.click(".replay-next")
        said.add(page.inner_text(".replay-status"))
    assert len(said) == 6


def test_the_operator_rides_down_with_the_unit_and_walks_back(page, show, example):
    show(simulate(example.replace(walk=2), list("ABABAB")))
    page.click("summary")
    page.get_by_role("checkbox", name="S2").uncheck()
    # A is done at 13, at place 13. B is then met at 15, at place 5.
    for time, place in [(7, 7), (14, 9), (15, 5)]:
        scrub(page, time)
        assert operator(page) == pytest.approx(place / 14, abs=0.01)


def test_under_stop_the_belt_stands_while_the_clock_runs(page, show, example):
    show(simulate(example, list("AAABBB"), "stop"))
    slats = {}
    for time in (22, 23, 24.5, 25.5):
        scrub(page, time)
        slats[time] = pixels(page, 79).tolist()
    assert slats[22] != slats[23]
    assert slats[24.5] == slats[25.5]
    assert page.inner_text(".replay-status") == "The belt stands for 2: overload at S1."


def test_playing_can_be_paused_and_stops_by_itself_at_the_end(page, show, example):
    show(simulate(example, list("AAABBB")))
    page.click(".replay-play")
    page.click(".replay-play")
    paused = picture(page)
    page.wait_for_timeout(100)
    assert picture(page) == paused

    page.select_option(".replay-speed", "16")
    page.click(".replay-play")
    expect(page.locator(".replay-count")).to_have_text("4")
    expect(page.locator(".replay-play")).to_have_text("Play")


def test_seeking_keeps_to_the_chosen_stations(page, show, example):
    show(simulate(example, list("AAABBB")))
    page.click("summary")
    page.click(".replay-none")
    expect(page.locator(".replay-next")).to_be_disabled()
    page.get_by_role("checkbox", name="S2").check()
    page.click(".replay-next")
    assert figure_in(page, ".replay-clock") == 66


def test_a_day_of_random_times_replays_to_its_own_totals(page, show):
    schedule = simulate(order_book(50, 5).replace(cv=0.2, walk=2), policy="stop", seed=3)
    show(schedule)
    page.locator(".replay-scrubber").press("End")
    assert figure_in(page, ".replay-stood") == pytest.approx(schedule.stop_time, abs=1e-3)


def test_users_names_stay_text(page, show):
    schedule = hostile_day()
    show(schedule, title=HOSTILE[0], notices=HOSTILE, figures=overview(schedule))
    page.click(".replay-next")
    assert page.inner_text("h1") == HOSTILE[0]
    assert page.locator("#notices p").all_inner_texts() == HOSTILE
    assert page.locator("#launch td:nth-child(3)").all_inner_texts() == schedule.sequence
    assert page.locator(".replay-key li").all_inner_texts()[:3] == HOSTILE
    assert page.locator("script").count() == 2
    assert page.locator("img:not(figure img), i").count() == 0


def test_on_a_phone_the_page_does_not_scroll_sideways(page, show):
    page.set_viewport_size({"width": 340, "height": 700})
    schedule = simulate(long_names())
    show(schedule, title="x" * 100, figures=overview(schedule))
    page.click("summary")
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_the_launch_list_prints_whole_and_by_itself(page, show):
    show(simulate(order_book(200, 3)))
    page.evaluate("window.print = () => {}")
    page.click("#print")
    page.emulate_media(media="print")
    expect(page.locator("#answer")).to_be_hidden()
    assert page.locator("#launch .scrolls").evaluate("box => box.scrollHeight <= box.clientHeight")
    assert page.locator("#launch tbody tr").count() == 200


def test_the_replay_follows_the_pools_calls(page, show, example):
    show(simulate(example.replace(pool=1, travel=30), "AABBAB", "skip"))
    page.click(".replay-next")
    assert "handed to utility worker 1 at S1" in page.inner_text(".replay-status")
    assert page.inner_text(".replay-pool").endswith("so far: 0.")
    page.click(".replay-next")
    assert page.inner_text(".replay-status").endswith("2 still to do: no utility worker was free.")
    assert page.inner_text(".replay-pool").endswith("so far: 1.")
    for time, away in [(12, False), (13, True), (55, True), (56, False)]:
        scrub(page, time)
        assert (pixels(page, 11)[24].tolist() == [0xCC, 0x33, 0x11, 255]) == away


def test_a_blocked_team_rides_along_in_amber(page, show, example):
    """Unit 2 is the second team's. It enters S2 at 20, and is worked on at S1 until 24."""
    show(simulate(example.replace(overlap=4, teams=[1, 2]), "AAABBB"))
    page.click("summary")
    page.get_by_role("checkbox", name="S1").uncheck()
    for time, blocked in [(19, False), (23, True), (24, False)]:
        scrub(page, time)
        amber = np.flatnonzero((pixels(page, 112) == [0xB3, 0x6B, 0, 255]).all(axis=1))
        assert bool(len(amber)) == blocked
        if blocked:
            floor = np.flatnonzero(pixels(page, 128)[:, 3])
            assert (amber.mean() - floor[0]) / len(floor) == pytest.approx(3 / 12, abs=0.01)


def test_stations_side_by_side_show_a_unit_at_one_place(page, show, example):
    """At 6 both operators ride with the first unit, though their windows differ."""
    show(simulate(example.replace(beside={"S2": 1}), "AAABBB"))
    scrub(page, 6)
    ink = [*bytes.fromhex(INK[1:]), 255]
    heads = [np.flatnonzero((pixels(page, row) == ink).all(axis=1)) for row in (95, 95 + 132)]
    assert len(heads[0]) and heads[0].tolist() == heads[1].tolist()
    floors = [np.count_nonzero(pixels(page, row)[:, 3]) for row in (128, 128 + 132)]
    assert floors[1] / floors[0] == pytest.approx(12 / 14, abs=0.01)


def test_the_replay_shows_which_belt_stands_and_what_the_buffer_holds(page, show):
    show(stopped_day())
    page.click(".replay-stoppage")
    assert page.inner_text(".replay-status") == "The belt of S2 stands for 25: no seats at S2."
    page.evaluate(
        """() => {
            const context = document.querySelector(".replay-sections").getContext("2d");
            context.clearRect = () => (window.texts = []);
            context.fillText = (text) => texts.push(text);
        }"""
    )
    for time, shown in {
        5: ["S1", "running", "stood 0", "buffer", "0 of 1", "S2", "empty", "stood 0"],
        30: ["S1", "buffer full", "stood 6", "buffer", "1 of 1", "S2", "no seats", "stood 16"],
    }.items():
        scrub(page, time)
        assert page.evaluate("texts") == shown
    page.locator(".replay-scrubber").press("End")
    assert figure_in(page, ".replay-stood") == 29


def test_the_replays_clock_skips_the_break_and_names_the_shift(page, show):
    show(stopped_day(time_unit="min", shifts=SHIFTS, begin="2027-01-11 08:40"))
    for time, clock, shift in [
        (19.5, "08:59:30", "Early"),
        (20, "09:15:00", "Early"),
        (70, "10:05:00", "Late"),
    ]:
        scrub(page, time)
        assert page.inner_text(".replay-clock") == f"Mon 11 Jan {clock}"
        assert page.inner_text(".replay-shift") == shift


def test_the_launch_list_is_filtered_by_words_by_day_and_by_marks(page, show):
    orders = Scenario(
        {f"V{n}": [11 if n == 50 else 9] for n in range(1, 61)},
        details={"paint": ["red", "dark blue"] * 30},
        cycle_time=10,
        window=10,
        time_unit="min",
        shifts=SHIFTS,
        begin="2027-01-11",
    )
    show(simulate(orders))
    shown = page.locator("#launch tbody tr:visible td:nth-child(5)")
    page.fill("#search", "BLUE v4")
    assert shown.all_inner_texts() == ["V4", "V40", "V42", "V44", "V46", "V48"]
    page.select_option("#day", "Tue 12 Jan")
    assert shown.all_inner_texts() == ["V48"]
    assert page.inner_text("#found") == "1 of 60 units shown"
    page.fill("#search", "")
    page.check("#marked")
    assert shown.all_inner_texts() == ["V50"]


@pytest.mark.parametrize(("columns", "millimetres"), [(3, 182), (18, 269), (60, 269)])
def test_every_column_of_the_launch_list_fits_across_a4(page, show, columns, millimetres):
    details = {f"characteristic_{n}": ["2027-01-11", "W"] * 5 for n in range(columns)}
    show(simulate(order_book(10, 3).replace(details=details)))
    assert page.locator(".sideways").count() == (millimetres == 269)
    page.set_viewport_size({"width": (width := int(millimetres / 25.4 * 96)), "height": 700})
    page.emulate_media(media="print")
    assert page.locator("#launch table").bounding_box()["width"] <= width


def test_another_page_can_mount_the_replay_again_and_again_under_a_strict_policy(browser, example):
    host = (
        '<link rel="stylesheet" href="tokens.css"><link rel="stylesheet" href="replay.css">'
        '<div id="host"></div>'
    )

    def serve(route):
        if name := route.request.url.rpartition("/")[2]:
            route.fulfill(path=STATIC / name)
        else:
            policy = {"Content-Security-Policy": "default-src 'self'"}
            route.fulfill(body=host, content_type="text/html", headers=policy)

    page, faults = browser.new_page(offline=True), []
    page.on("console", lambda message: faults.append(message.text))
    page.route("**/*", serve)
    page.goto("http://localhost/")
    mount = """async ([data, unit]) => {
        const { mountReplay } = await import("./replay.js");
        mountReplay(document.getElementById("host"), data).seekUnit(unit);
    }"""
    day = simulate(example, "AAABBB")
    for units, unit, said in [
        (None, 2, "Unit 2 (A) leaves S1"),
        ((4, 6), 6, "Unit 6 (B) leaves S2"),
    ]:
        page.evaluate(mount, [json.loads(json.dumps(recording(day, units))), unit])
        assert page.inner_text(".replay-status").startswith(said)
    assert page.locator(".replay").count() == 1
    page.close()
    assert faults == []
