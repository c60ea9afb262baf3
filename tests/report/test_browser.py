"""The report in real Chromium. Every test also fails on a console error or a network request."""

import json
import re
import shutil
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from scenarios.benchmarks.synthetic import order_book
from simline import simulate
from simline.cli import app
from simline.plots.overview import overview
from simline.scenario.day import POLICIES
from tests.common import ROOT
from tests.plots.looking import HOSTILE, hostile_day, long_names
from tests.report.pages import report

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
expect = playwright.expect


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        own = driver.chromium.executable_path
        on_path = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        found = own if Path(own).exists() else next(filter(None, on_path), None)
        if found is None:
            pytest.skip("there is no Chromium: run `playwright install chromium`")
        yield driver.chromium.launch(executable_path=found)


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

    loss = "stop_time" if policy == "stop" else "lost_work"
    for key in {loss, "overloads", "idle_time", "stop_time" if policy == "stop" else "cost"}:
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
