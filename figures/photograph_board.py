"""Takes the picture of the board, `board.png`. It needs Playwright and Chromium."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright


def plan_and_try_a_move(page: Page) -> None:
    page.click("#example")
    page.click("text=Go on to the plan")
    page.click("#search")
    page.wait_for_selector("text=The search found this plan")
    page.click("[data-tab=holds]")
    page.select_option("[name=day]", index=1)
    page.fill("[name=time]", "06:12")
    page.click("[name=set]")
    page.click("text=Go ahead")
    page.wait_for_selector("#unit-1 >> text=launched")
    page.click("#unit-19")
    page.keyboard.press("p")
    page.wait_for_selector("#unit-19 >> text=pinned")
    page.click("#unit-7")
    for key in ["m", *["ArrowDown"] * 7]:
        page.keyboard.press(key)
    page.wait_for_selector("#effect:not(.stale) >> text=position 14,")


def photograph(path: Path) -> None:
    with tempfile.TemporaryDirectory() as out, sync_playwright() as driver:
        command = [sys.executable, "-m", "simline", "board", "--no-browser", "--json", "--out", out]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(120_000)
                page.goto(json.loads(server.stdout.readline())["address"])
                plan_and_try_a_move(page)
                page.screenshot(path=path)
            finally:
                server.terminate()


if __name__ == "__main__":
    photograph(Path(__file__).with_name("board.png"))
