"""Puts the report's parts into its frame."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from importlib.resources import files
from io import BytesIO
from string import Template
from typing import Any

from matplotlib.figure import Figure

from simline import __version__
from simline.plan import Plan
from simline.plots import style
from simline.report import answer, recording, tables
from simline.report.markup import Markup, join, note, tag
from simline.schedule import Schedule
from simline.support.wording import number

_SCRIPTS = ("line.js", "scene.js", "player.js")


def report_html(
    schedule: Schedule,
    *,
    title: str,
    figures: Mapping[str, Figure],
    operations_checked: int | None,
    plan: Plan | None = None,
    current: Schedule | None = None,
    replications: Mapping[str, Any] | None = None,
    notices: Iterable[str] = (),
) -> str:
    """The page for a schedule that has passed the cross-check. Write it as UTF-8.

    figures: what `overview` gives.
    current: the schedule of the current sequence under the same policy, to show the saving.
    replications: what `Replications.to_dict` gives.
    notices: what the reader should know about how the table was read.
    """
    script = "\n".join(map(_source, _SCRIPTS))
    replayed = recording.recorded_part(schedule)
    parts = {
        "title": title,
        "scenario": f"{schedule.scenario}. {answer.POLICY_IN_WORDS[schedule.policy]}",
        "headline": answer.headline(schedule),
        "tiles": answer.tiles(schedule, plan, current, operations_checked),
        "totals": answer.totals(schedule, replications),
        "stations": tables.worst_stations(schedule),
        "left_out": note(recording.what_is_left_out(schedule, replayed)),
        "figures": join(_embedded(figure) for figure in figures.values()),
        "launch_list": tables.launch_list(schedule),
        "notices": _notices(list(notices)),
        "made_by": _made_by(plan),
        "styles": Markup(_source("page.css") + _colour_classes()),
        "recording": recording.recording(schedule, replayed),
        "script": Markup(script),
        "script_hash": b64encode(sha256(script.encode()).digest()).decode(),
    }
    page = Template(_source("page.html")).substitute({k: join([v]) for k, v in parts.items()})
    return page.encode(errors="replace").decode()  # a file's name may hold bytes that are no text


def _source(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _colour_classes() -> str:
    return "".join(f".colour-{n} {{ --colour: {hue}; }}\n" for n, hue in enumerate(style.COLOURS))


def _embedded(figure: Figure) -> Markup:
    """As an image, an SVG can run nothing, and its styles and ids stay its own."""
    svg = BytesIO()
    style.save(figure, svg, "svg")
    source = "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
    described = figure.axes[0].get_title().replace("\n", ". ") if figure.axes else ""
    return tag("figure", tag("img", src=source, alt=described))


def _notices(notices: list[str]) -> Markup:
    if not notices:
        return Markup()
    listed = tag("ul", *(tag("li", *_with_code(notice)) for notice in notices))
    return tag("section", tag("h2", "Notes on the input"), listed, id="notices")


def _with_code(notice: str) -> Iterator[str]:
    """Notices are worded for the terminal, where a command stands between backticks."""
    for place, piece in enumerate(re.split(r"`([\w .=-]+)`", notice)):
        yield tag("code", piece) if place % 2 else piece


def _made_by(plan: Plan | None) -> str:
    made = f"Made by simline {__version__}."
    if plan is None:
        return made
    cut_short = ", when it was interrupted" if plan.interrupted else ""
    return f"{made} Sequenced by {plan.method} in {number(plan.seconds, 2)} s{cut_short}."
