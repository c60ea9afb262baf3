"""How quickly the board answers in Chromium, on synthetic plans of up to a month.

A move's effect is timed from the key press to the frame that shows it. Its baseline is what the
public `count_violations` and `evaluate` take for the same sequence. Scrolling is timed frame by
frame, beside the frames of the page at rest. It needs `pip install -e '.[dev]'` and Chromium.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from month import write_month
from playwright.sync_api import Page, sync_playwright

import simline

# Returns the milliseconds from a key press until a frame in which the selector matches.
KEY_TO_FRAME = """async ([key, selector]) => {
  const began = performance.now();
  document.getElementById("list").dispatchEvent(new KeyboardEvent("keydown", { key }));
  do await new Promise(requestAnimationFrame); while (!document.querySelector(selector));
  await new Promise((painted) => setTimeout(painted));
  return performance.now() - began;
}"""
# Returns the milliseconds between frames while the list scrolls by so many pixels a frame.
FRAMES = """async (pixels) => {
  const [list, times] = [document.getElementById("list"), []];
  list.scrollTop = 0;
  for (let frame = 0; frame < 240; frame++) {
    times.push(await new Promise(requestAnimationFrame));
    list.scrollTop += pixels;
  }
  return times.slice(1).map((time, at) => time - times[at]);
}"""


def middle_and_worst(times: list[float]) -> str:
    return f"{statistics.median(times):.0f} ({max(times):.0f})"


def library_times(day: dict[str, object]) -> list[float]:
    scenario, times = simline.load(**day), []
    sequence = scenario.current_sequence
    for _ in range(11):
        began = time.perf_counter()
        simline.count_violations(scenario, sequence)
        simline.evaluate(scenario, sequence)
        times.append(1000 * (time.perf_counter() - began))
    return times[1:]


def page_times(page: Page, moves: int) -> list[list[float]]:
    """Return the times of effects, of drops, of frames while scrolling, and of frames at rest."""
    page.wait_for_selector("#saved:text-is('All changes are saved.')", timeout=0)
    shown, drops = "#moving:not([hidden]) #effect:not(.stale)", []
    for _ in range(5):
        page.click("#unit-2")
        page.evaluate(KEY_TO_FRAME, ["m", shown])
        page.evaluate(KEY_TO_FRAME, ["ArrowDown", shown])
        drops.append(page.evaluate(KEY_TO_FRAME, ["Enter", "#unit-3[aria-selected=true]"]))
    effects = [page.evaluate(KEY_TO_FRAME, [key, shown]) for key in ["m"] + ["PageDown"] * moves]
    page.keyboard.press("Escape")
    return [effects, drops, page.evaluate(FRAMES, 120), page.evaluate(FRAMES, 0)]


def measure(page: Page, orders: int, moves: int) -> list[str]:
    """Return one row of the table. The order book's own sequence breaks rules all over."""
    with tempfile.TemporaryDirectory() as scratch:
        day = write_month(Path(scratch), orders, seed=0)
        flags = [f"--{name}={value}" for name, value in day.items() if name != "source"]
        command = [sys.executable, "-m", "simline", "board", str(day["source"]), *flags]
        command += ["--out", scratch, "--no-browser", "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                page.goto(json.loads(server.stdout.readline())["address"])
                effects, *others = page_times(page, moves)
            finally:
                server.terminate()
        return [f"{orders:,}", *map(middle_and_worst, [effects, library_times(day), *others])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[2000, 20000])
    parser.add_argument("--moves", type=int, default=40)
    given = parser.parse_args()
    print(
        "| orders | a move's effect | the library alone | a drop | scrolling frame | idle frame |"
    )
    print("|--:|--:|--:|--:|--:|--:|")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for orders in given.orders:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            print(f"| {' | '.join(measure(page, orders, given.moves))} |", flush=True)
            page.close()


if __name__ == "__main__":
    main()
