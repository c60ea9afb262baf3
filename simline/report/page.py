"""Puts the report's parts into its frame."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from importlib.resources import files
from io import BytesIO
from string import Template
from typing import Any

from matplotlib.figure import Figure

from simline import __version__
from simline.plan import Plan
from simline.plots import style
from simline.plots.colours import COLOURS
from simline.report import answer, recording, tables
from simline.report.content import Content
from simline.report.markup import Markup, join, note, tag
from simline.schedule import Schedule
from simline.support.wording import number


def report_html(content: Content, figures: Mapping[str, Figure]) -> str:
    """Return the page, with the figures that `overview` gives. Write it as UTF-8."""
    schedule, compliance = content.schedule, content.compliance
    script = "\n".join(map(_source, recording.SCRIPTS))
    parts = {
        "title": content.title,
        "scenario": answer.setting(schedule),
        "alarms": _sentences(content.alarms, "alarms"),
        "headline": answer.headline(content),
        "tiles": answer.tiles(content),
        "caveats": _sentences(content.caveats, "caveats"),
        "rules": tables.rules(compliance),
        "figures": join(_embedded(figure) for figure in figures.values()),
        "launch_list": tables.launch_list(schedule, compliance),
        "notices": _notices(content.notices),
        "made_by": _made_by(content.plan),
        "styles": Markup(_source("page.css") + _colour_classes()),
        "script": Markup(script),
        "script_hash": b64encode(sha256(script.encode()).digest()).decode(),
    }
    page = _filled("page.html", parts | _of_the_line(schedule, content.replications))
    return page.encode(errors="replace").decode()  # a file's name may hold bytes that are no text


def _of_the_line(schedule: Schedule, replications: Mapping[str, Any] | None) -> dict[str, str]:
    if not schedule.scenario.stations:
        return dict.fromkeys(("totals", "stations", "replay", "recording"), "")
    replayed = recording.recorded_part(schedule)
    left_out = note(recording.what_is_left_out(schedule, replayed))
    data = recording.recording(schedule, replayed)
    return {
        "totals": answer.totals(schedule, replications),
        "stations": tag("section", tables.worst_stations(schedule), id="stations"),
        "replay": _filled("replay.html", {"left_out": left_out}),
        "recording": tag("script", data, id="recording", type="application/json"),
    }


def _filled(frame: str, parts: Mapping[str, str]) -> Markup:
    return Markup(Template(_source(frame)).substitute({k: join([v]) for k, v in parts.items()}))


def _source(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _colour_classes() -> str:
    return "".join(f".colour-{n} {{ --colour: {hue}; }}\n" for n, hue in enumerate(COLOURS))


def _embedded(figure: Figure) -> Markup:
    """As an image, an SVG can run nothing, and its styles and ids stay its own."""
    svg = BytesIO()
    style.save(figure, svg, "svg")
    source = "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
    described = figure.axes[0].get_title().replace("\n", ". ") if figure.axes else ""
    return tag("figure", tag("img", src=source, alt=described))


def _sentences(sentences: Iterable[str], name: str) -> Markup:
    paragraphs = [tag("p", *_with_code(sentence)) for sentence in sentences]
    return tag("div", *paragraphs, id=name) if paragraphs else Markup()


def _notices(notices: Sequence[str]) -> Markup:
    if not notices:
        return Markup()
    listed = (tag("li", *_with_code(notice)) for notice in notices)
    return tag("ul", *listed, id="notices", class_="note")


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
