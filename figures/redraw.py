"""Redraws every plot in this folder: `python figures/redraw.py [FOLDER]`."""

import sys
from pathlib import Path

import pandas as pd
from PIL import Image

import simline
from simline import plots
from simline.data.example import bundled_example
from simline.data.trim_line import line_tables
from simline.plots import style

HERE = Path(__file__).resolve().parent


def redraw(folder: Path, time_limit: float = 3) -> None:
    example = bundled_example()
    best = simline.solve(example, "exact").sequence
    engines = simline.load(HERE.parent / "scenarios" / "engine-line.csv")
    plan = simline.solve(engines, time_limit=time_limit)
    level = simline.simulate(engines)
    real = simline.Scenario(
        {"A": [13, 24, 9], "B": [6, 15, 12], "C": [10, 21, 7]},
        [4, 4, 3],
        stations=["Seats", "Engine", "Doors"],
        cycle_time=10,
        window=[14, 26, 13],
        overlap=[4, 5, 0],
        teams=[1, 2, 1],
        pool=1,
        travel=6,
    )

    sections = engines.replace(buffer={"S7": 6, "S14": 6}, mtbf=40_000, mttr=500)
    tasks, orders = (pd.DataFrame(t[1:], columns=t[0]) for t in line_tables().values())
    trim_day = simline.load(tasks, orders=orders, demand="D1")
    next_quarter = {"days": "day", "share": {"engine=EV": 0.55}, "moves": 10}
    balance = simline.balance(tasks, orders=orders, **next_quarter, iterations=3_000_000, threads=2)

    for name, plot, subject in [
        ("positions", plots.positions, simline.simulate(example, best)),
        ("gantt", plots.gantt, simline.simulate(example, best)),
        ("positions-stop", plots.positions, simline.simulate(example, best, "stop")),
        ("gantt-skip", plots.gantt, simline.simulate(example, best, "skip")),
        ("gantt-pool", plots.gantt, simline.simulate(real, "AABCABBACCB", "skip")),
        ("heatmap", plots.heatmap, level),
        ("belts", plots.belts, simline.simulate(sections, plan, "stop", seed=1)),
        ("utility_need", plots.utility_need, level),
        ("convergence", plots.convergence, plan),
        ("yamazumi", plots.yamazumi, trim_day),
        ("balance", plots.yamazumi, balance),
    ]:
        path = folder / f"{name}.png"
        with style.drawing(path, "png") as ax:
            plot(subject, ax=ax)
        shrink(path)


def shrink(path: Path) -> None:
    """A palette makes a plot a third of the size. Pillow comes with Matplotlib."""
    with Image.open(path) as picture:
        paletted = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    paletted.save(path, optimize=True)


if __name__ == "__main__":
    redraw(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
