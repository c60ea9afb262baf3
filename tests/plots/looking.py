"""Reads back what a plot has drawn, and builds the days that are hard to draw."""

from io import BytesIO
from itertools import combinations
from unittest.mock import patch

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from scenarios.benchmarks.synthetic import order_book
from simline import Scenario, evaluate
from simline.plots import style
from simline.plots.colours import RED
from tests.common import worked_example

HOSTILE = ["</script><script>alert(1)</script>", r"$\frac{$", '"><img src=x onerror=alert(2)>']
SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "10:00", "breaks": "09:00-09:15"},
    {"shift": "Late", "days": "Mon-Fri", "from": "10:00", "to": "14:00"},
]


def hostile_day(policy="abandon"):
    """Every name that a user can give is markup or a broken formula."""
    scenario = Scenario(
        [[13, 8, 9], [6, 12, 9], [13, 12, 11]],
        [2, 2, 2],
        cycle_time=10,
        window=[14, 12, 11],
        products=HOSTILE,
        stations=["_$x^$", "<!--<script>", "${title} & \x07"],
        time_unit="<b>$^$",
        details={"<i>colour": HOSTILE},
    )
    return evaluate(scenario, sorted(scenario.current_sequence), policy)


def stopped_day(**changes):
    """Unit 1 is held up for 25 before S2. The first belt stands 2 for overloads and 13 for room."""
    stoppage = {"station": "S2", "unit": 1, "length": 25, "cause": "no seats"}
    line = worked_example().replace(buffer=[1, 0], fill=0, stoppages=[stoppage], **changes)
    return evaluate(line, "AAABBB", "stop")


def long_names():
    book = order_book(60, 12)
    names = [f"Final assembly of the underbody, left side {number}" for number in range(12)]
    return book.replace(stations=names)


def drawn(plot, *arguments, **options):
    return plot(*arguments, ax=style.detached_axes(), **options)


def shapes(ax, label):
    """The corners or ends of each shape in the collection with this label."""
    (collection,) = (found for found in ax.collections if found.get_label() == label)
    if collection.get_hatch():  # all rectangles in one path, each with a vertex that closes it
        return collection.get_paths()[0].vertices.reshape(-1, 5, 2)[:, :4]
    return [path.vertices for path in collection.get_paths()]


def spans(ax, label, lane=None):
    """From when to when each such shape reaches, in one lane or in all."""
    return [
        (points[:, 0].min(), points[:, 0].max())
        for points in shapes(ax, label)
        if lane is None or round(points[:, 1].mean()) == lane
    ]


def marks(ax):
    """The time and the lane of each overload's mark."""
    (line,) = (found for found in ax.lines if found.get_label() == "overload")
    return sorted((x, round(y)) for x, y in line.get_xydata().tolist())


def overload_labels(ax):
    """The sizes that are written at the marks, in the order of drawing."""
    return [text for text, _ in written(ax.figure, lambda text: text.get_color() == RED)]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def written(figure, wanted=lambda text: True):
    """Every text that rendering really puts on the page, with its box in pixels."""
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text() and wanted(text):
            box = text.get_window_extent(renderer).frozen()
            if text.get_text().endswith("\n"):  # an empty last line covers nothing
                box.y0 += box.height / (text.get_text().count("\n") + 1)
            boxes[text] = text.get_text(), box

    canvas = FigureCanvasAgg(figure)
    with patch.object(Text, "draw", record):
        canvas.draw()
    return list(boxes.values())


def collisions(figure):
    """Pairs of texts that overlap, and texts that stick out of the figure."""
    texts, page = written(figure), figure.bbox.padded(1)
    outside = [
        text for text, box in texts if not np.all([page.contains(*p) for p in box.corners()])
    ]
    shrunk = [(text, box.padded(-0.5)) for text, box in texts]
    return outside + [
        (a, b) for (a, one), (b, other) in combinations(shrunk, 2) if one.overlaps(other)
    ]


def saved(figure, format):
    file = BytesIO()
    style.save(figure, file, format)
    return file.getvalue()
